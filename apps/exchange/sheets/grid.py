"""A sheet as rows of tidy cells, and the limits on its size."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from itertools import product
from typing import NamedTuple

from apps.core.errors import TooLargeError

MOST_ROWS = 50_000
MOST_COLUMNS = 256
MOST_CELLS = 1_000_000
LONGEST_CELL = 4000

# Text, or what a workbook holds as a number, date or time. An empty cell is "".
Cell = str | float | date | time | timedelta

ERROR, UNCALCULATED = "#ERROR!", "#UNCALCULATED!"  # stand for a formula that failed, or that has no stored value
MISSING = frozenset({"", "-", "--", "---", "–", "—", "na", "n/a", "n.a.", "nan", "null", "."})
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\u200b\ufeff\ud800-\udfff]")


class Spot(NamedTuple):
    """Where a cell is. Rows and columns count from 1, as in Excel."""

    sheet: str
    row: int
    column: int


class Area(NamedTuple):
    """A range of cells, with both its ends. Rows and columns count from 1, as in Excel."""

    first_row: int
    first_column: int
    last_row: int
    last_column: int

    def __str__(self) -> str:
        first, last = address(self.first_row, self.first_column), address(self.last_row, self.last_column)
        return first if first == last else f"{first}:{last}"

    def places(self) -> Iterator[tuple[int, int]]:
        return product(range(self.first_row, self.last_row + 1), range(self.first_column, self.last_column + 1))


@dataclass
class Grid:
    """`rows[0][0]` is A1, and rows may differ in length. A merged range has its value in its first cell."""

    name: str
    rows: list[list[Cell]]
    separator: str = ""  # of a text file
    merged: list[Area] = field(default_factory=list)  # these may reach beyond the last cell that holds a value

    def at(self, row: int, column: int) -> Cell:
        cells = self.rows[row - 1] if 0 < row <= len(self.rows) else []
        return cells[column - 1] if 0 < column <= len(cells) else ""

    def merge(self, areas: Iterable[Area]) -> None:
        """Keep a file's merged ranges, cut to the limits of a sheet."""
        for top, left, bottom, right in areas:
            if 0 < top <= min(bottom, MOST_ROWS) and 0 < left <= min(right, MOST_COLUMNS):
                self.merged.append(Area(top, left, min(bottom, MOST_ROWS), min(right, MOST_COLUMNS)))


def column_letter(index: int) -> str:
    """Return "A" for 0."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def address(row: int, column: int) -> str:
    return f"{column_letter(column - 1)}{row}"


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


def is_ditto(cell: Cell) -> bool:
    """Whether a cell in a column of names holds only a mark, such as " or 〃, and so names nothing new."""
    return isinstance(cell, str) and not any(map(str.isalnum, cell))


def require_size(rows: int, columns: int, cells: int, most_cells: int = MOST_CELLS) -> None:
    for count, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (cells, most_cells, "cells"),
    ):
        if count > most:
            raise TooLargeError(f"A table may hold at most {most:,} {what}. Split the file, or clear its stray cells.")
