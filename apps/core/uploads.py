"""Taking an uploaded file within limits, and handing a file out."""

from io import BytesIO
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, HttpRequest, HttpResponse

from .errors import InvalidError, TooLargeError
from .refusals import Handler, refused

MOST_UPLOAD_MB = 50
_MOST_REQUEST_BYTES = (MOST_UPLOAD_MB + 1) * 2**20  # with room for the form around the file


def limit_request_size(respond: Handler) -> Handler:
    """Refuse by the stated length, before anything reads the body."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isdecimal() and int(length) > _MOST_REQUEST_BYTES:
            return refused(request, TooLargeError(f"A file may hold at most {MOST_UPLOAD_MB} MB."))
        return respond(request)

    return middleware


def content_of(upload: "UploadedFile[Any] | None", *, most_mb: int = MOST_UPLOAD_MB, field: str = "file") -> bytes:
    if upload is None:
        raise InvalidError.at(field, "Choose a file.", "required")
    if (upload.size or 0) > most_mb * 2**20:
        raise TooLargeError(f"A file may hold at most {most_mb} MB.")
    content: bytes = upload.read()
    return content


def download(content: bytes, *, name: str, content_type: str, inline: bool = False) -> FileResponse:
    name = "".join(char if char.isprintable() and char not in '/\\"' else "_" for char in name)
    return FileResponse(BytesIO(content), as_attachment=not inline, filename=name, content_type=content_type)
