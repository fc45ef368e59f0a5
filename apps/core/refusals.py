"""Answering a refusal or an outage that no view handled, as a page or as the API's JSON."""

import logging
from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import TooManyFilesSent
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views.defaults import page_not_found
from psycopg.errors import DeadlockDetected, LockNotAvailable

from .errors import BusyError, NotFoundError, RefusalError, TooLargeError, UnavailableError
from .locks import note_lock_timeout

Handler = Callable[[HttpRequest], HttpResponse]


def as_refusal(error: Exception) -> Exception:
    """Tell a database that is busy or away from a fault in GeoLab: trying again mends only the first."""
    if isinstance(error, TooManyFilesSent):
        return TooLargeError(
            f"At most {settings.DATA_UPLOAD_MAX_NUMBER_FILES:,} files can be sent at once. Put them in a ZIP."
        )
    if not isinstance(error, OperationalError | InterfaceError):
        return error
    if isinstance(error.__cause__, LockNotAvailable):
        note_lock_timeout()
    if isinstance(error.__cause__, LockNotAvailable | DeadlockDetected):
        return BusyError("Other work, such as an import, is changing the same records. Try again in a moment.")
    logging.getLogger(__name__).error("The database failed a request: %s", error)
    return UnavailableError("The database cannot be reached just now. Try again in a moment.")


def refused(request: HttpRequest, refusal: RefusalError) -> HttpResponse:
    headers = {"Retry-After": str(refusal.retry_after_seconds)} if refusal.retry_after_seconds else {}
    if request.path.startswith("/api/"):
        errors = [{"attr": None, "code": refusal.code, "detail": str(refusal)}]
        kind = "client_error" if refusal.status < 500 else "server_error"
        return JsonResponse({"type": kind, "errors": errors}, status=refusal.status, headers=headers)
    # Without the request, whose user would be read from a database that may be away.
    page = render_to_string("refused.html", {"reason": str(refusal)})
    return HttpResponse(page, status=refusal.status, headers=headers)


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
