"""Which lines head a table that runs down. A header may go on for a few lines, with more words, units or symbols."""

import re
from dataclasses import dataclass
from itertools import takewhile, zip_longest

from apps.exchange.sheets.field import Fields
from apps.exchange.sheets.grid import Cell, as_text, is_missing
from apps.exchange.sheets.units import as_unit

from .headings import read_heading, table_named
from .lines import Line
from .matching import Matcher
from .signs import counts, is_value, present
from .vocabulary import QUALIFIERS

_HEADER_WITHIN = 100  # rows from the top of a list
_LOOK_AHEAD = 12
_NOTE = re.compile(r"[:=] ?[\d.,]+ ?\S{0,6}$")  # "Blows = 25" heads no column, whatever stands below it
_SHARE = re.compile(r"(?i)(%|per ?cent(age)?)?( by \w+)?(?<=.)")

Header = tuple[list[str], int]  # the headings, and the index of the line where the rows begin


@dataclass
class Headers:
    """The headers among one sheet's lines. A list of samples or tins may have only words under its own."""

    lines: list[Line]
    matcher: Matcher
    is_list: bool

    def likeliest(self) -> int:
        """Return the row that names most fields, or else the widest in words; -1 when there are only values."""
        top = [(index, line.cells) for index, line in enumerate(self.lines[:_HEADER_WITHIN]) if _is_words(line.cells)]
        ranked = [((self._hits(cells), len(present(cells)), -index), index) for index, cells in top]
        return max(ranked, default=((), -1))[1]

    def at(self, index: int) -> Header | None:
        """Return the headings that start at this line, with their units and second row, and where the rows begin."""
        if not _is_words(self.lines[index].cells):
            return None
        if not self.is_list and all(_NOTE.search(as_text(cell)[-40:]) for _, cell in present(self.lines[index].cells)):
            return None
        headings, end = [as_text(cell) for cell in self.lines[index].cells], index + 1
        for line in self.lines[end : end + 3]:
            cells = [cell for _, cell in present(line.cells)]
            if not cells or any(map(is_value, cells)):
                break
            units = sum(bool(as_unit(as_text(cell))) or cell == "#" for cell in cells)
            symbols = end > index + 1 and all(len(as_text(cell)) < 6 for cell in cells) and not self.is_list
            joined = headings if symbols else self._joined(headings, line.cells)
            if not (symbols or self._continues(headings, line.cells, joined) or units > len(cells) * self.is_list / 2):
                break
            headings, end = joined, end + 1
        return headings, end

    def of_a_table(self, index: int) -> Header | None:
        """Return the header that starts at this line, if a table's numbers stand under it."""
        header = self.at(index) if index < len(self.lines) else None
        return header if header and self._heads_a_table(*header) else None

    def _hits(self, cells: "list[Cell] | list[str]") -> int:
        return len({fields for cell in cells if (fields := self.matcher.named(cell))})

    def _continues(self, upper: list[str], lower: list[Cell], joined: list[str]) -> bool:
        """Whether the lower line finishes the upper one's headings, as "retained" does "Mass of soil"."""
        named, tops = self.matcher.named, [top for top in upper if not is_missing(top)]
        if self.is_list or len(tops) < 2:
            return False
        if tops[0].endswith(":") or (len(tops) == 2 and any(each.is_detail for each in named(tops[0]))):
            return False  # "Sample, B1" is a note
        return any(
            new not in (old, low) and named(new) and (named(new) != named(low) or named(new) == named(old))
            for new, old, low in zip_longest(joined, upper, lower, fillvalue="")
        )

    def _joined(self, upper: list[str], lower: list[Cell]) -> list[str]:
        joined, span = [], ""
        for top, cell in zip_longest(upper, lower, fillvalue=""):
            span = str(top) or span  # a merged cell runs on to the right
            low = "" if is_missing(cell) else as_text(cell)
            if not low:
                joined.append(str(top))
            elif as_unit(low):
                joined.append(f"{top or span} ({low.strip('()[] ')})")
            elif _qualifies(span) or _qualifies(low):  # "Retained" under "Percent" is no mass
                joined.append(f"{span} {low}".strip())
            else:
                tried = (f"{span} {low}".strip(), low, str(top))
                joined.append(next(filter(self.matcher.named, tried), f"{top} {low}".strip()))
        return joined

    def _heads_a_table(self, headings: list[str], start: int) -> bool:
        """Whether numbers stand under these headings. "Tin, A, B" above "Tare, 12, 13" is a table on its side."""
        numbers, below = self.matcher.number_columns(headings), self.lines[start : start + _LOOK_AHEAD]
        if len(numbers) == 1 and self.matcher.named(headings[numbers[0]])[0].table == "liquid_limit_trials":
            numbers = [] if counts([line.at(numbers[0]) for line in below[:2]]) else numbers  # "n" over 1, 2
        if len({fields for line in takewhile(_is_labelled, below) if (fields := self._trials_along(line))}) > 1:
            return False
        for line in below:
            first, label = next(iter(present(line.cells)), (0, ""))
            if (
                not is_value(label)
                and not any(headings[first : first + 1])
                and self.matcher.number_columns([as_text(label)])
            ):
                return False
            if any(is_value(line.at(index)) for index in numbers):
                return True
            if any(not is_missing(line.at(index)) for index in numbers) and self._hits(line.cells):
                return False
        return not below and len(numbers) > 1

    def _trials_along(self, line: Line) -> Fields:
        cells = [cell for _, cell in present(line.cells)]
        named = self.matcher.named(cells[0]) if sum(map(is_value, cells)) > 1 and len(as_text(cells[0])) > 2 else ()
        return tuple(each for each in named if each.is_measured)


def _qualifies(text: str) -> bool:
    return bool(_SHARE.fullmatch(text) or read_heading(text).bags[0] & QUALIFIERS)


def is_subtitle(text: str) -> bool:
    """Whether a lone text names a part of the test, as "Plastic limit" does and "Plastic limit: 21" does not."""
    return bool(table_named(text)) and not _NOTE.search(text[-40:])


def _is_labelled(line: Line) -> bool:
    return any(not is_value(cell) for _, cell in present(line.cells)[:1])


def _is_words(cells: list[Cell]) -> bool:
    filled = [cell for _, cell in present(cells)]
    return bool(filled) and sum(map(is_value, filled)) <= len(filled) // 5
