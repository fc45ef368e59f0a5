"""What the two formats have in common: numbered rows of text, and how a cell is told to be a number."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from apps.core.errors import InvalidError, TooLargeError
from apps.recordings.hints import MOST_ROWS

Row = tuple[int, list[str]]  # its line, and its cells

SAMPLE_ROWS = 1000  # the table must begin within these
UNREADABLE = "\0"  # the only cell of a row whose quotation marks are out of place
NOT_READ = frozenset({"", "nan", "n/a", "na", "null", "-", "--", "---"})  # what loggers write where they have no value
CLOCK = re.compile(r"(\d{1,7}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)", re.ASCII)
_NUMBER = re.compile(r"[-+−]?(?:\d+(?:[ '’\xa0\u202f]\d{3})*(?:[.,]\d+)*\.?|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_NOTHING = re.compile(r"[-=_*~+|\s\x1a]*")  # blank, or a line drawn under the headings


@dataclass
class Source:
    rows: Iterator[Row]
    separator: str = ""  # none in a workbook, where a cell's place is never in doubt
    last_line: int = 0  # where that is known before reading
    sheet: str = ""
    notes: list[str] = field(default_factory=list)
    # Takes the last line read, the table's width and its decimal mark. If the next lines are all whole rows of plain
    # numbers, it reads them at once, which is twice as fast. Otherwise it leaves them to `rows`.
    plain_rows: Callable[[int, int, str], NDArray[np.float64] | None] = lambda after_line, width, mark: None


def is_number(cell: str) -> bool:
    text = cell.strip()
    return text.isdigit() or bool(_NUMBER.fullmatch(text) or CLOCK.fullmatch(text))


def count_numbers(cells: list[str]) -> int:
    return sum(map(is_number, cells))


def is_empty(cells: list[str]) -> bool:
    return bool(_NOTHING.fullmatch("".join(cells)))


def filled_width(cells: list[str]) -> int:
    """Return how many cells there are up to the last that holds something."""
    return next((place for place in range(len(cells), 0, -1) if cells[place - 1].strip()), 0)


def tidy(text: str, longest: int = 100) -> str:
    """Return text from a file as one short, printable line."""
    printable = "".join(char if char.isprintable() else " " for char in text[: 10 * longest])
    return " ".join(printable.split())[:longest].strip()


def refusal(message: str, code: str = "invalid") -> InvalidError:
    return InvalidError.at("file", message, code)


def too_many_rows() -> TooLargeError:
    return TooLargeError(f"A recording may hold at most {MOST_ROWS:,} rows. Export fewer stages, or log less often.")
