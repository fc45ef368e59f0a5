"""What every reader of XLSX needs in order to open a stranger's file safely."""

import zipfile
import zlib
from collections.abc import Callable
from typing import IO
from xml.parsers import expat

# All that zipfile and expat raise for a damaged file, and that a reader's own handlers do.
DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, ValueError, LookupError, RuntimeError, EOFError, OSError)


def open_part(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> IO[bytes]:
    """Only for the two usual methods does zipfile unpack no more than it is asked for."""
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError
    return archive.open(part)


def xml_parser(start: Callable[[str, dict[str, str]], None], text: Callable[[str], None] | None) -> expat.XMLParserType:
    """Return a parser that calls `start` for each element, and `text` for what stands between them."""
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler, parser.buffer_text = start, text, True
    parser.StartDoctypeDeclHandler = _no_doctype
    return parser


def _no_doctype(*_: object) -> None:
    """A document type may define entities that multiply, and no workbook has one."""
    raise ValueError


def column_number(letters: str) -> int:
    """Return 1 for "A"."""
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number
