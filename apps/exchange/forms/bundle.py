"""Many files as one: loose ones and ZIPs go in, and each spreadsheet comes out with its name."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePosixPath

from apps.core.errors import InvalidError, TooLargeError
from apps.core.uploads import tidy_file_name

from .reading import MOST_MB

MOST_FILES = 2000
MOST_UNPACKED_MB = 500
_MOST_ENTRIES = 5 * MOST_FILES  # with folders and clutter
_CLUTTER = ("thumbs.db", "desktop.ini")
_UTF8_FLAG, _ENCRYPTED_FLAG = 0x800, 0x1
_UNICODE_PATH = 0x7075  # the extra field in which some programs repeat a name as UTF-8
_DAMAGE = (zipfile.BadZipFile, zlib.error, ValueError, EOFError, OSError, NotImplementedError, RuntimeError)


@dataclass(frozen=True)
class Member:
    name: str
    archive: zipfile.ZipFile
    entry: zipfile.ZipInfo

    def read(self) -> bytes:
        """Raises a refusal that says why it cannot be had."""
        if self.entry.file_size > MOST_MB * 2**20:
            raise TooLargeError(f"A form's file may hold at most {MOST_MB} MB.")
        if self.entry.flag_bits & _ENCRYPTED_FLAG:
            raise InvalidError.at("file", "It has a password in the ZIP. Pack it again without one.")
        if self.entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InvalidError.at("file", "It is packed in an unusual way. Pack it again as an ordinary ZIP.")
        try:
            with self.archive.open(self.entry) as file:
                content = file.read(self.entry.file_size + 1)
        except _DAMAGE:
            raise InvalidError.at("file", "It is damaged in the ZIP. Pack it again.") from None
        if _as_archive(content):
            raise InvalidError.at("file", "This is a ZIP within a ZIP. Import it by itself.")
        return content


def pack(files: Sequence[tuple[str, bytes]]) -> bytes:
    """Return one ZIP of these files as they are. Refuses none, too many or too much, without unpacking any."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as bundle:
        for number, (name, content) in enumerate(files):
            bundle.writestr(zipfile.ZipInfo(f"{number}/{tidy_file_name(name)}"), content)
    found = members(packed.getvalue())
    if not found:
        raise InvalidError.at("file", "There is no file to import.", "required")
    if sum(each.entry.file_size for each in found) > MOST_UNPACKED_MB * 2**20:
        raise TooLargeError(f"The files may hold at most {MOST_UNPACKED_MB} MB once unpacked. Import them in parts.")
    return packed.getvalue()


def members(packed: bytes) -> list[Member]:
    found: list[Member] = []
    bundle = zipfile.ZipFile(io.BytesIO(packed))
    for entry in bundle.infolist():
        name = entry.filename.partition("/")[2]
        if archive := _as_archive(bundle.read(entry)):
            found += sorted(_within(archive), key=lambda each: each.name)
        elif not _is_clutter(name):
            found.append(Member(name, bundle, entry))
        if len(found) > MOST_FILES:
            raise TooLargeError(f"At most {MOST_FILES:,} files can be imported at once. Import them in parts.")
    return found


def _as_archive(content: bytes) -> zipfile.ZipFile | None:
    """A workbook is a ZIP too, but has its own list of contents."""
    if not content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    if content.count(b"PK\x01\x02") > 20 * _MOST_ENTRIES:  # before the list of them is built
        raise TooLargeError(f"At most {MOST_FILES:,} files can be imported at once. Import them in parts.")
    with suppress(*_DAMAGE):
        archive = zipfile.ZipFile(io.BytesIO(content))
        if not {"[content_types].xml", "mimetype", "content.xml"} & {name.lower() for name in archive.namelist()}:
            return archive
    return None


def _within(archive: zipfile.ZipFile) -> Iterator[Member]:
    for entry in archive.infolist():
        if not _is_clutter(name := _name_of(entry).replace("\\", "/")) and not name.endswith("/"):
            yield Member(tidy_file_name(name), archive, entry)


def _is_clutter(name: str) -> bool:
    """What a Mac, Windows or an open workbook leaves in a folder."""
    path = PurePosixPath(name)
    return "__MACOSX" in path.parts or path.name.startswith((".", "~$")) or path.name.lower() in _CLUTTER


def _name_of(entry: zipfile.ZipInfo) -> str:
    """Python takes an unmarked name for the old IBM alphabet, as Western Windows writes it. A Mac writes UTF-8."""
    if entry.flag_bits & _UTF8_FLAG:
        return entry.filename
    extra = entry.extra
    while len(extra) >= 4:
        tag, length = int.from_bytes(extra[:2], "little"), int.from_bytes(extra[2:4], "little")
        if tag == _UNICODE_PATH:
            return extra[9 : 4 + length].decode("utf-8", "replace")
        extra = extra[4 + length :]
    with suppress(UnicodeError):
        return entry.filename.encode("cp437").decode("utf-8")
    return entry.filename
