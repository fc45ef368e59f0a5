"""Between the HTTP server and Django: a request gets a thread only once all of it has arrived.

Granian reads the network and hands over each piece as an ASGI event, which costs no thread. Django then runs as plain
WSGI on a few threads, and gives its answer back whole, so a slow reader holds no thread either. A streamed
answer may be far larger than memory should hold, so it waits in a temporary file.
"""

import asyncio
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from io import BytesIO
from tempfile import TemporaryFile
from typing import IO, Any

from django.core.handlers.wsgi import WSGIHandler, WSGIRequest

from apps.core.errors import RefusalError, TooLargeError, UnavailableError
from apps.core.refusals import refused
from geolab.health import HEALTH_PATH

from .bodies import Bodies, Receive, discard_rest
from .environ import Environ, environ_of

PIECE_BYTES = 2**18


@dataclass(frozen=True)
class Answer:
    status: int
    headers: list[tuple[str, str]]
    content: bytes | IO[bytes]


class Gateway:
    """An ASGI application that serves a WSGI one."""

    def __init__(self, application: WSGIHandler, *, threads: int, idle_seconds: float) -> None:
        self.application = application
        self.bodies = Bodies(idle_seconds=idle_seconds)
        self.threads = ThreadPoolExecutor(threads, "web")
        # Apart, so that a monitor does not take a busy server for a dead one and restart it.
        self.health_thread = ThreadPoolExecutor(1, "health")

    async def __call__(self, scope: dict[str, Any], receive: Receive, send: Any) -> None:
        environ = environ_of(scope)
        threads = self.health_thread if scope["path"] == HEALTH_PATH else self.threads
        try:
            async with self.bodies.received(environ, receive):
                answer = await asyncio.get_running_loop().run_in_executor(threads, self._run_django, environ)
        except RefusalError as refusal:
            if isinstance(refusal, TooLargeError | UnavailableError):
                await discard_rest(environ, receive)
            answer = _refusal(environ, refusal)
        headers = [(name.lower().encode("latin-1"), value.strip().encode("latin-1")) for name, value in answer.headers]
        await send({"type": "http.response.start", "status": answer.status, "headers": headers})
        if isinstance(answer.content, bytes):
            await send({"type": "http.response.body", "body": answer.content})
            return
        with answer.content as file:
            while piece := file.read(PIECE_BYTES):
                await send({"type": "http.response.body", "body": piece, "more_body": True})
        await send({"type": "http.response.body", "body": b""})

    def _run_django(self, environ: Environ) -> Answer:
        started: list[Any] = []

        def start_response(status: str, headers: list[tuple[str, str]], exc_info: Any = None) -> Any:
            started[:] = int(status[:3]), headers

        response: Any = self.application(environ, start_response)
        with closing(response):  # this gives the thread's database connection back
            content = _spooled(response) if getattr(response, "streaming", False) else b"".join(response)
        status, headers = started
        return Answer(status, headers, content)


def _spooled(pieces: Iterable[bytes]) -> IO[bytes]:
    with ExitStack() as on_failure:
        file = on_failure.enter_context(TemporaryFile())
        file.writelines(pieces)
        file.seek(0)
        on_failure.pop_all()
    return file


def _refusal(environ: Environ, refusal: RefusalError) -> Answer:
    response = refused(WSGIRequest(environ | {"wsgi.input": BytesIO()}), refusal)
    response["Connection"] = "close"
    return Answer(response.status_code, list(response.items()), response.content)
