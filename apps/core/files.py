"""Files that are written once and checked when read. A file's name holds its SHA-256."""

import hashlib
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO, Any

from django.core.files.base import ContentFile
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


def keep_file(content: bytes) -> str:
    """Store `content` and return its name, which fits 100 characters. Call it before saving the row."""
    digest = hashlib.sha256(content).hexdigest()
    name = f"{digest[:2]}/{digest}"
    with _store():
        if default_storage.exists(name) and _intact(name) is not None:
            return name
        return default_storage.save(name, ContentFile(content))


def read_file(name: str) -> bytes:
    with _store():
        content = _intact(name)
    if content is None:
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


def _intact(name: str) -> bytes | None:
    with default_storage.open(name) as file:
        content: bytes = file.read()
    return content if hashlib.sha256(content).hexdigest() == checksum_of(name) else None


@contextmanager
def _store() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # each backend has errors of its own
        logging.getLogger(__name__).warning("The file store cannot be used: %s", error)
        cause = getattr(error, "strerror", None) or type(error).__name__
        raise FileStoreError(f"The file store cannot be used: {cause}. Tell your administrator.") from error
