"""Receiving a request's body: whole, within the size limit, from a sender that keeps moving."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from apps.core.errors import RefusalError, UnavailableError
from apps.core.uploads import MOST_REQUEST_BYTES, require_within_limit

from .environ import Environ

Receive = Callable[[], Awaitable[dict[str, Any]]]
MOST_BYTES_IN_MEMORY = 2**18  # of one body; a longer one goes to a temporary file
MOST_BYTES_HELD = 20 * MOST_REQUEST_BYTES  # of all bodies together: they are taken before anyone has signed in
_LINGER_SECONDS = 2


class CutOffError(RefusalError):
    code = "cut_off"

    def __init__(self) -> None:
        super().__init__("Only part of the request arrived, so none of it was used. Send it again.")


class StalledError(CutOffError):
    status = 408
    code = "stalled"


class Bodies:
    """The bodies that one process holds. Only its event loop calls this."""

    def __init__(self, *, idle_seconds: float) -> None:
        self.idle_seconds = idle_seconds
        self.bytes_held = 0

    @asynccontextmanager
    async def received(self, environ: Environ, receive: Receive) -> AsyncIterator[None]:
        """Put the whole body and its true length into `environ`, or raise a refusal."""
        stated = _stated_length(environ)
        require_within_limit(stated or 0)
        with SpooledTemporaryFile(MOST_BYTES_IN_MEMORY) as body:
            size, more = 0, stated != 0
            try:
                while more:
                    piece, more = await self._next_piece(receive)
                    size += len(piece)
                    self.bytes_held += len(piece)
                    self._keep(piece, body, size)
                    more = more and size != stated
                if stated is not None and size != stated:
                    raise CutOffError
                body.seek(0)
                environ.pop("HTTP_TRANSFER_ENCODING", None)
                environ.update({"CONTENT_LENGTH": str(size), "wsgi.input": body})
                yield
            finally:
                self.bytes_held -= size

    async def _next_piece(self, receive: Receive) -> tuple[bytes, bool]:
        """Return the next bytes, and whether more follow."""
        try:
            async with asyncio.timeout(self.idle_seconds):
                event = await receive()
        except TimeoutError:
            raise StalledError from None
        if event["type"] != "http.request":
            raise CutOffError
        return event["body"], event["more_body"]

    def _keep(self, piece: bytes, body: IO[bytes], size: int) -> None:
        require_within_limit(size)
        if size > MOST_BYTES_IN_MEMORY and self.bytes_held > MOST_BYTES_HELD:
            raise UnavailableError("Many files are being uploaded just now. Try again in a moment.")
        try:
            body.write(piece)
            body.flush()
        except OSError as error:
            message = f"The server cannot hold the upload: {error.strerror}. Tell your administrator."
            raise UnavailableError(message) from error


def _stated_length(environ: Environ) -> int | None:
    """Return None for a body whose length shows only at its end. The server has checked the headers' form."""
    if "HTTP_TRANSFER_ENCODING" in environ:
        return None
    if "CONTENT_LENGTH" in environ:
        return int(environ["CONTENT_LENGTH"])
    return 0 if environ["SERVER_PROTOCOL"].startswith("HTTP/1") else None


async def discard_rest(environ: Environ, receive: Receive) -> None:
    """Read on for a moment: a client whose connection closes while it is sending sees a reset, and not the refusal."""
    if "HTTP_EXPECT" in environ:  # this client listens, and may not have begun
        return
    with suppress(TimeoutError):
        async with asyncio.timeout(_LINGER_SECONDS):
            while (await receive()).get("more_body"):
                pass
