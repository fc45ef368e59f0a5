"""How long a web request waits for a lock. Each holds one of a few threads meanwhile; jobs and commands just wait."""

import time
from collections.abc import Callable
from contextvars import ContextVar

from django.http import HttpRequest, HttpResponse

USUAL_WAIT_MS = 3000  # ample for saves that are taking turns
# Once a wait has run out, something long holds a lock, and its project's users will keep trying. At the usual wait
# they would fill every thread.
BRIEF_WAIT_MS = 200
BRIEF_FOR_SECONDS = 10

_timeout_ms: ContextVar[int | None] = ContextVar("lock_timeout_ms", default=None)
_brief_until = 0.0


def lock_timeout_ms() -> int | None:
    """Return None outside a request."""
    return _timeout_ms.get()


def note_lock_timeout() -> None:
    global _brief_until
    _brief_until = time.monotonic() + BRIEF_FOR_SECONDS


def limit_lock_waits(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        token = _timeout_ms.set(BRIEF_WAIT_MS if time.monotonic() < _brief_until else USUAL_WAIT_MS)
        try:
            return respond(request)
        finally:
            _timeout_ms.reset(token)

    return middleware
