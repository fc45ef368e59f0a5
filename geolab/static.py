"""Serve static files straight from the packages that hold them: compressed, and cached for good."""

import gzip
from functools import cache
from pathlib import Path

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from whitenoise.middleware import WhiteNoiseMiddleware
from whitenoise.responders import StaticFile


@cache
def _compressed(path: str) -> bytes:
    return gzip.compress(Path(path).read_bytes(), compresslevel=6)


class StaticFiles(WhiteNoiseMiddleware):
    def immutable_file_test(self, path: str, url: str) -> bool:
        return not settings.DEBUG  # STATIC_URL holds the files' fingerprint

    def serve(self, static_file: StaticFile, request: HttpRequest) -> HttpResponseBase:
        response: HttpResponseBase = super().serve(static_file, request)
        if settings.DEBUG or not request.path.endswith((".js", ".css", ".ttf", ".svg")):
            return response
        response["Vary"] = "Accept-Encoding"
        if request.method != "GET" or response.status_code != 200:
            return response
        if "gzip" not in request.headers.get("Accept-Encoding", "") or response.has_header("Content-Encoding"):
            return response
        file = response.file_to_stream  # type: ignore[attr-defined]
        file.close()
        body = _compressed(file.name)
        return HttpResponse(body, headers={**response.headers, "Content-Encoding": "gzip", "Content-Length": len(body)})
