"""A sheet as rows of tidy cells, and the limits on its size."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, time, timedelta

from apps.core.errors import TooLargeError

MOST_ROWS = 50_000
MOST_COLUMNS = 256
MOST_CELLS = 1_000_000
LONGEST_CELL = 4000

# Text, or what a workbook holds as a number, date or time. An empty cell is "".
Cell = str | float | date | time | timedelta

MISSING = frozenset({"", "-", "--", "---", "–", "—", "na", "n/a", "n.a.", "nan", "null", "."})
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\u200b\ufeff\ud800-\udfff]")


@dataclass
class Grid:
    name: str
    rows: list[list[Cell]]
    separator: str = ""  # of a text file


def tidy(text: str) -> str:
    if len(text) > LONGEST_CELL:
        raise TooLargeError(f"A cell may hold at most {LONGEST_CELL:,} characters. Is a quotation mark left open?")
    text = _UNPRINTABLE.sub("", text).strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def folded(cell: Cell) -> str:
    """Return a cell for comparing: case, width and runs of spaces do not count."""
    return " ".join(unicodedata.normalize("NFKC", as_text(cell)).casefold().split())


def as_text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in MISSING


def require_size(rows: int, columns: int, cells: int, most_cells: int = MOST_CELLS) -> None:
    for count, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (cells, most_cells, "cells"),
    ):
        if count > most:
            raise TooLargeError(f"A table may hold at most {most:,} {what}. Split the file, or clear its stray cells.")
