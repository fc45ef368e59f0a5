"""A small, strict reader of loggers' files. It imports numpy, so import it inside the function that needs it.

`delimited` and `workbook` give rows of text, `locating` finds the table among the first of them, and `table` reads the
rest into `columns`.
"""

from apps.recordings.hints import Hints

from . import delimited, workbook
from .rows import refusal
from .table import Table, read_table

_OTHER_FORMATS = (b"\xd0\xcf\x11\xe0", b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"<?xml", b"<!", b"<html")


def read_recording(content: bytes, hints: Hints) -> Table:
    """Return the table in a file of delimited text or XLSX, or raise a refusal that says why there is none."""
    if not content or content.isspace():
        raise refusal("The file is empty.", "empty")
    if content[:20].removeprefix(b"\xef\xbb\xbf").startswith(_OTHER_FORMATS):
        raise refusal("This is neither delimited text nor XLSX. Have the logger export CSV, or save the file as XLSX.")
    source = (
        workbook.open_rows(content, hints) if content.startswith(b"PK\x03\x04") else delimited.open_rows(content, hints)
    )
    return read_table(source, hints)
