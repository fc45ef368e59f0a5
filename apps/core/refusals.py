"""Answering a refusal or an outage that no view handled, as a page or as the API's JSON."""

import logging
from collections.abc import Callable

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views.defaults import page_not_found

from .errors import NotFoundError, RefusalError, UnavailableError

Handler = Callable[[HttpRequest], HttpResponse]


def as_refusal(error: Exception) -> Exception:
    """Tell a database that is away from a fault in GeoLab: trying again mends only the first."""
    if not isinstance(error, OperationalError | InterfaceError):
        return error
    logging.getLogger(__name__).error("The database failed a request: %s", error)
    return UnavailableError("The database cannot be reached just now. Try again in a moment.")


def refused(request: HttpRequest, refusal: RefusalError) -> HttpResponse:
    if request.path.startswith("/api/"):
        errors = [{"attr": None, "code": refusal.code, "detail": str(refusal)}]
        kind = "client_error" if refusal.status < 500 else "server_error"
        return JsonResponse({"type": kind, "errors": errors}, status=refusal.status)
    # Without the request, whose user would be read from a database that may be away.
    return HttpResponse(render_to_string("refused.html", {"reason": str(refusal)}), status=refusal.status)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return refused(request, NotFoundError("There is no such route."))
    return page_not_found(request, exception)


class RefusalPages:
    def __init__(self, respond: Handler) -> None:
        self.respond = respond

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.respond(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        refusal = as_refusal(error)
        return refused(request, refusal) if isinstance(refusal, RefusalError) else None
