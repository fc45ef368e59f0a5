"""One column's cells as numbers, a batch of rows at a time."""

import math
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from apps.domain.calculation.recording import RecordedColumn

from .rows import CLOCK, NOT_READ, tidy

MOST_WORDS = 100  # different texts that a column tells apart
OTHER_TEXT = "other text"
_PLAIN = b"0123456789.,+-eE \n"
_SPACED = re.compile(r"(?<=\d)[ '’\xa0\u202f](?=\d{3}(?!\d))")
_DECIMAL = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
# By the mark: a number such as 1,250, where it may part thousands; and one where it can only be decimal.
_DOUBTFUL = {mark: re.compile(rf"^ *[-+−]?[1-9]\d{{0,2}}[{mark}]\d{{3}} *$", re.MULTILINE) for mark in ".,"}
_SURE = {
    mark: re.compile(rf"^ *[-+−]?(?![1-9]\d{{0,2}}[{mark}]\d{{3}} *$)\d*[{mark}]\d+(?:[eE][-+]?\d+)? *$", re.MULTILINE)
    for mark in ".,"
}
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+(?:[{other}]\d+)?", re.ASCII)
    for mark, other in (".,", ",.")
}


class Column:
    """A lone point or comma is read as decimal. `doubts` holds where it may not be, for the table to settle."""

    def __init__(self, heading: str, unit: str, thousands: str) -> None:
        self.heading, self.unit = heading, unit
        self.thousands = thousands  # the mark that the user has said is not the decimal one
        self.sure: set[str] = set()  # the marks that some cell has as its decimal one
        self.doubts: dict[str, tuple[int, str]] = {}  # by mark, the line and text of the first such as 1,250
        self.is_clock: bool | None = None  # whether it holds times such as 1:30:00; its first value decides
        self.words: dict[str, int] = {}
        self._numbers: list[NDArray[np.float64]] = []
        self._word_at: list[NDArray[np.int16]] = []

    def add(self, cells: Sequence[str], lines: Sequence[int]) -> None:
        count = len(cells)
        if cells[0] == cells[-1] and cells.count(cells[0]) == count:  # as most of a frame's spare channels are
            cells = cells[:1]
        text = "\n".join(cells)
        self._note_marks(text, lines)
        word_at = np.full(1, -1, np.int16)
        if (numbers := self._all_at_once(text, len(cells))) is None:
            read = {cell: self._one(cell) for cell in dict.fromkeys(cells)}
            numbers = np.array([read[cell][0] for cell in cells], np.float64)
            word_at = np.array([read[cell][1] for cell in cells], np.int16)
        self._numbers.append(np.broadcast_to(numbers, count))
        self._word_at.append(np.broadcast_to(word_at, count))

    def add_numbers(self, numbers: NDArray[np.float64]) -> None:
        is_constant = (numbers == numbers[0]).all()
        self._numbers.append(np.broadcast_to(numbers[0], len(numbers)) if is_constant else numbers.copy())
        self._word_at.append(np.broadcast_to(np.int16(-1), len(numbers)))

    def finished(self) -> RecordedColumn:
        numbers, word_at = np.concatenate(self._numbers), np.concatenate(self._word_at) if self.words else None
        self._numbers, self._word_at = [], []
        if self.is_clock:
            self.unit = "s"
        return RecordedColumn(numbers, tuple(self.words), word_at)

    def _note_marks(self, text: str, lines: Sequence[int]) -> None:
        for mark in ".,":
            if mark in self.sure or mark not in text:
                continue
            if _SURE[mark].search(text):
                self.sure.add(mark)
            elif mark not in self.doubts and (found := _DOUBTFUL[mark].search(text)):
                row = min(text.count("\n", 0, found.start()), len(lines) - 1)
                self.doubts[mark] = (lines[row], found[0].strip())

    def _all_at_once(self, text: str, count: int) -> NDArray[np.float64] | None:
        """Return the numbers if every cell is a plain one, which is several times as fast as one by one."""
        if self.is_clock or (self.thousands and self.thousands in text) or text.encode().translate(None, _PLAIN):
            return None
        cells = text.replace(",", ".").split("\n")
        try:
            numbers = np.fromiter(map(float, cells), np.float64, len(cells))
        except ValueError:
            return None
        if len(numbers) != count or not np.isfinite(numbers).all():
            return None
        self.is_clock = False
        return numbers

    def _one(self, cell: str) -> tuple[float, int]:
        """Return a cell's number, or NaN, and the place of its text among the words, or -1."""
        text = cell.strip()
        if text.lower() in NOT_READ:
            return math.nan, -1
        if clock := CLOCK.fullmatch(text):
            number = int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
        else:
            number = self._number(text)
        if math.isfinite(number) and self.is_clock in (None, bool(clock)):
            self.is_clock = bool(clock)
            return number, -1
        word = text if text in self.words else tidy(text, 40) if len(self.words) < MOST_WORDS else OTHER_TEXT
        return math.nan, self.words.setdefault(word, len(self.words))

    def _number(self, text: str) -> float:
        if len(text) > 60:
            return math.nan
        text = _SPACED.sub("", text.replace("−", "-"))
        for mark, form in _GROUPED.items():
            if (mark == self.thousands or text.count(".") + text.count(",") > 1) and form.fullmatch(text):
                text = text.replace(mark, "")
                break
        return float(text.replace(",", ".")) if _DECIMAL.fullmatch(text) else math.nan
