"""Files that are written once and checked when read. A file's name holds its SHA-256."""

import hashlib
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO, Any

from django.core.files.base import ContentFile, File
from django.core.files.storage import FileSystemStorage, default_storage

from .errors import DamagedFileError, FileStoreError

PROBE = "probe"
# A column that holds a stored file's name has one of these names, by which a backup finds what it must have.
FILE_COLUMNS = frozenset({"file", "arrays", "thumbnail", "logo", "mark", "signature"})


class DurableStorage(FileSystemStorage):
    """A folder whose files are on the disk before the row that names them commits."""

    def _save(self, name: str, content: Any) -> str:
        saved: str = super()._save(name, content)  # type: ignore[misc]
        with open(self.path(saved), "r+b") as file:
            os.fsync(file.fileno())
        return saved


def keep_file(content: bytes | IO[bytes]) -> str:
    """Store `content` and return its name, which fits 100 characters. Call it before saving the row."""
    file = ContentFile(content) if isinstance(content, bytes) else File(content)
    digest = _checksum(file)
    name = f"{digest[:2]}/{digest}"
    with _store():
        if default_storage.exists(name):
            with default_storage.open(name) as stored:
                if _checksum(stored) == digest:
                    return name
        file.seek(0)
        return default_storage.save(name, file)


def read_file(name: str) -> bytes:
    with opened_file(name) as file:
        content = file.read()
    if hashlib.sha256(content).hexdigest() != checksum_of(name):
        raise DamagedFileError("The stored file does not match its checksum. Restore it from a backup.")
    return content


@contextmanager
def opened_file(name: str) -> Iterator[IO[bytes]]:
    """Open a file to read a part of it. The caller checks what it reads, since the whole is not."""
    with _store(), default_storage.open(name) as file:
        yield file


def try_file_store() -> None:
    """Raise FileStoreError unless a new file can be written."""
    with _store():
        default_storage.delete(default_storage.save(PROBE, ContentFile(b"")))


def checksum_of(name: str) -> str:
    return PurePosixPath(name).name[:64]


def _checksum(file: "File[bytes]") -> str:
    digest = hashlib.sha256()
    for piece in file.chunks():
        digest.update(piece)
    return digest.hexdigest()


@contextmanager
def _store() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # each backend has errors of its own
        logging.getLogger(__name__).warning("The file store cannot be used: %s", error)
        cause = getattr(error, "strerror", None) or type(error).__name__
        raise FileStoreError(f"The file store cannot be used: {cause}. Tell your administrator.") from error
