"""Taking an uploaded file within limits, and handing a file out."""

import unicodedata
from io import BytesIO
from typing import Any

from django.core.files.uploadedfile import InMemoryUploadedFile, UploadedFile
from django.core.files.uploadhandler import TemporaryFileUploadHandler
from django.http import FileResponse, HttpRequest, HttpResponse

from .errors import InvalidError, RefusalError, TooLargeError
from .refusals import Handler, refused

MOST_UPLOAD_MB = 50
MOST_REQUEST_BYTES = (MOST_UPLOAD_MB + 1) * 2**20  # with room for the form around the file
_MOST_BYTES_OF_A_SMALL_FILE = 2**19


class LengthRequiredError(RefusalError):
    status = 411
    code = "length_required"


class FewOpenFiles(TemporaryFileUploadHandler):
    """Keeps each small file of a large request in memory, or hundreds of them would use up the process's open files."""

    def file_complete(self, file_size: int) -> Any:
        upload: Any = super().file_complete(file_size)
        if file_size > _MOST_BYTES_OF_A_SMALL_FILE:
            return upload
        with upload:
            content = BytesIO(upload.read())
        return InMemoryUploadedFile(
            content, self.field_name, upload.name, upload.content_type, file_size, upload.charset
        )


def require_within_limit(request_bytes: int) -> None:
    if request_bytes > MOST_REQUEST_BYTES:
        raise TooLargeError(f"A file may hold at most {MOST_UPLOAD_MB} MB.")


def limit_request_size(respond: Handler) -> Handler:
    """Refuse by the stated length, before anything reads the body. This is for WSGI servers other than our own."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if not length and "HTTP_TRANSFER_ENCODING" in request.META:  # Django would take the body to be empty
            return refused(request, LengthRequiredError("Send the request with a Content-Length."))
        try:
            require_within_limit(int(length) if length.isdecimal() else 0)
        except TooLargeError as refusal:
            return refused(request, refusal)
        return respond(request)

    return middleware


def content_of(upload: "UploadedFile[Any] | None", *, most_mb: int = MOST_UPLOAD_MB, field: str = "file") -> bytes:
    if upload is None:
        raise InvalidError.at(field, "Choose a file.", "required")
    if (upload.size or 0) > most_mb * 2**20:
        raise TooLargeError(f"A file may hold at most {most_mb} MB.")
    content: bytes = upload.read()
    return content


def tidy_file_name(name: str, longest: int = 255) -> str:
    """Return an uploaded file's name as it is kept. A long one loses its start, so that its type stays."""
    return "".join(char if char.isprintable() else "_" for char in unicodedata.normalize("NFC", name))[-longest:]


def download(content: bytes, *, name: str, content_type: str, inline: bool = False) -> FileResponse:
    name = "".join(char if char.isprintable() and char not in '/\\"' else "_" for char in name)
    return FileResponse(BytesIO(content), as_attachment=not inline, filename=name, content_type=content_type)
