"""An ASGI request's line and headers, as WSGI names them."""

import sys
from typing import IO, Any
from urllib.parse import unquote_to_bytes
from wsgiref.util import FileWrapper

Environ = dict[str, Any]
_WITHOUT_PREFIX = ("CONTENT_LENGTH", "CONTENT_TYPE")


def environ_of(scope: dict[str, Any]) -> Environ:
    """Return all but `wsgi.input`."""
    environ: Environ = {
        "REQUEST_METHOD": scope["method"],
        "SCRIPT_NAME": "",
        "PATH_INFO": unquote_to_bytes(scope["raw_path"]).decode("latin-1"),
        "QUERY_STRING": scope["query_string"].decode("latin-1"),
        "SERVER_PROTOCOL": f"HTTP/{scope['http_version']}",
        "SERVER_NAME": scope["server"][0],
        "SERVER_PORT": str(scope["server"][1]),
        "REMOTE_ADDR": scope["client"][0],
        "wsgi.version": (1, 0),
        "wsgi.url_scheme": scope["scheme"],
        "wsgi.errors": sys.stderr,
        "wsgi.multithread": True,
        "wsgi.multiprocess": True,
        "wsgi.run_once": False,
        "wsgi.file_wrapper": _in_one_piece,
    }
    for name, value in scope["headers"]:
        if b"_" in name:  # "X_Forwarded_For" would pass for the proxy's own "X-Forwarded-For"
            continue
        key, text = name.decode("latin-1").upper().replace("-", "_"), value.decode("latin-1")
        if key in _WITHOUT_PREFIX:
            environ[key] = text
        elif (key := f"HTTP_{key}") in environ:
            environ[key] += f"; {text}" if key == "HTTP_COOKIE" else f",{text}"
        else:
            environ[key] = text
    return environ


def _in_one_piece(file: IO[bytes], block_size: int) -> FileWrapper:
    """A download is already in memory. Cutting it into blocks, to join them again, would copy it twice."""
    return FileWrapper(file, -1)
