"""What a backup archive holds, and whether it has every stored file that its rows name."""

import hashlib
import re
from collections.abc import Iterator
from io import BufferedReader
from zipfile import ZipFile

from apps.core.files import FILE_COLUMNS, checksum_of

MANIFEST, DUMP, FILES = "geolab.json", "database.sql", "files/"

_START_OF_ROWS = re.compile(rb"COPY \S+ \((.*)\) FROM stdin;")
_STORED_NAME = re.compile(rb"[0-9a-f]{2}/[0-9a-f]{64}\w*")


def dump_lines(archive: ZipFile) -> Iterator[tuple[bytes, list[str] | None]]:
    """Yield each line of the dump. A table's row comes with the table's columns, and SQL with None."""
    columns = None
    with archive.open(DUMP) as dump:
        for line in BufferedReader(dump):  # type: ignore[type-var]  # a ZIP entry's own lines are slow
            if line in (b"\\.\n", b"\\.\r\n"):
                columns = None
            yield line, columns
            if columns is None and (start := _START_OF_ROWS.match(line)):
                columns = start[1].decode().split(", ")


def named_files(archive: ZipFile) -> set[str]:
    """Return the stored files that the dump's rows name.

    The dump is asked, and not the database, which has moved on since and may be another release's.
    """
    named = set()
    for line, columns in dump_lines(archive):
        if columns and not FILE_COLUMNS.isdisjoint(columns):
            for column, value in zip(columns, line.rstrip(b"\r\n").split(b"\t"), strict=True):
                if column in FILE_COLUMNS and _STORED_NAME.fullmatch(value):
                    named.add(value.decode())
    return named


def missing_files(archive: ZipFile) -> list[str]:
    """Return the files that the rows name, and that are absent from the archive or do not match their checksum."""
    return sorted(name for name in named_files(archive) if not _holds(archive, name))


def _holds(archive: ZipFile, name: str) -> bool:
    try:
        with archive.open(FILES + name) as content:
            return hashlib.file_digest(content, "sha256").hexdigest() == checksum_of(name)  # type: ignore[arg-type]
    except KeyError:
        return False
