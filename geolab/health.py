"""Answer /healthz before any other middleware, whatever host name or scheme the probe uses."""

from django.db import Error, connection
from django.http import HttpRequest, HttpResponse

from apps.core.refusals import Handler

HEALTH_PATH = "/healthz"


def health_check(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path != HEALTH_PATH:
            return get_response(request)
        try:
            with connection.cursor() as cursor:
                cursor.execute("SELECT 1")
        except Error:
            return HttpResponse("The database cannot be reached.\n", "text/plain", status=503)
        return HttpResponse("ok\n", "text/plain")

    return middleware
