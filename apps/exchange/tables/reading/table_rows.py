"""The rows under a header: where they end, and which lines among them are totals, results or subtitles."""

import re

from apps.exchange.sheets.grid import Cell, as_text, column_letter, folded
from apps.exchange.sheets.report import quoted

from .blocks import Block, Column
from .detail_fields import PART
from .header_rows import Headers, is_subtitle
from .headings import table_named
from .lines import Line
from .signs import is_pan, is_result, is_total, is_value, present

_STATISTIC = re.compile(r"(s\.?d|st(andar)?d\.? ?(dev|err)\w*|median|range|min(imum)?|max(imum)?|co?v|n|count)\W*")
_FRACTION = re.compile("gravel|sand|silt|clay|fines")


class TableRows:
    """Gathers one table. One that is `alone` takes every line to the end of the sheet."""

    def __init__(self, headers: Headers, headings: list[str], at: str, *, alone: bool, is_text: bool) -> None:
        self.headers, self.lines, self.matcher = headers, headers.lines, headers.matcher
        self.headings, self.at, self.alone, self.is_text = headings, at, alone, is_text
        self.numbers = self.matcher.number_columns(headings)
        self.words = {index for index, each in enumerate(headings) if self.matcher.named(each)} - set(self.numbers)
        self.rows: list[Line] = []
        self.titles: list[str] = []
        self.is_summed = False  # whether a total or the pan has gone by

    def gather(self, start: int, title: str) -> tuple[Block, int]:
        """Return the table whose rows begin at this line, and the index of the first line after it."""
        header = [folded(heading) for heading in self.headings if heading]
        for index in range(start, len(self.lines)):
            line = self.lines[index]
            cells = present(line.cells)
            if not cells or (len(cells) == len(header) and [folded(cell) for _, cell in cells] == header):
                continue
            first, label = cells[0]
            gap = index > start and line.number > self.lines[index - 1].number + 1
            is_answer = self._is_answer(line, first, label)
            self.is_summed |= is_total(label) or any(is_pan(cell) for _, cell in cells)
            if is_answer and not self.alone and len(cells) > 1 and not any(is_value(cell) for _, cell in cells):
                return self._block(), index  # the headings of its answers
            if is_total(label) or (is_answer and not self.headers.is_list) or self._is_footnote(index, gap):
                self.matcher.report.say(
                    "info", "unread_row", f"{self.at} {line.number} ({quoted(label)}) was not read."
                )
            elif not self.alone and len(cells) == 1 and first not in self.words - {0} and is_subtitle(as_text(label)):
                if self.headers.of_a_table(index + 1):
                    return self._block(), index
                title = as_text(label)
            elif not self.alone and self._ends_table(index, gap or self.is_summed):
                return self._block(), index
            else:
                self._add(line, cells[-1], title)
        return self._block(), len(self.lines)

    def _add(self, line: Line, last: tuple[int, Cell], title: str) -> None:
        if self.is_text and 0 < len(self.headings) <= last[0] and is_value(last[1]):
            cause = "has more cells than there are headings. Has a decimal comma split a number?"
            self.matcher.report.say("error", "ragged_row", f"{self.at} {line.number} {cause}")
        self.rows.append(line)
        self.titles.append(title)

    def _block(self) -> Block:
        columns = []
        for index in range(max([len(self.headings), *(len(row.cells) for row in self.rows)])):
            heading = " ".join(self.headings[index].split()) if index < len(self.headings) else ""
            column = Column(heading or f"Column {column_letter(index)}", [row.at(index) for row in self.rows], heading)
            column.spots = [(row.number, index + 1) for row in self.rows]
            if heading or column.filled:
                columns.append(column)
        return Block(columns, [f"{self.at} {row.number}" for row in self.rows], self.titles)

    def _is_answer(self, line: Line, first: int, label: Cell) -> bool:
        """Whether the line's first cell names one of the sheet's own results, such as D60 or a deviation."""
        if self.is_summed and _STATISTIC.fullmatch(folded(label)):
            return True
        if first in self.words or not is_result(label) or (folded(label)[0] != "d" and self.matcher.named(label)):
            return False
        is_full = len(self.numbers) > 1 and all(is_value(line.at(index)) for index in self.numbers)
        return not (is_full and first not in self.numbers and _FRACTION.fullmatch(folded(label)))  # "Sand" by a sieve

    def _is_footnote(self, index: int, gap: bool) -> bool:
        """Whether this is a comment, or a lone line of text that stands apart below a list's fuller rows."""
        cells = present(self.lines[index].cells)
        if len(cells) > 1 or not isinstance(text := cells[0][1], str):
            return False
        if text.startswith("# ") and (self.headers.is_list or ":" not in text):
            return True
        is_apart = self.headers.is_list and gap and len(self.lines) - index < 4 and " " in text
        return is_apart and all(len(present(row.cells)) > 1 for row in self.rows)

    def _ends_table(self, index: int, gap: bool) -> bool:
        """Whether this line is a new header, a note or a title, rather than a row with an unreadable cell."""
        cells, numbers, words = present(self.lines[index].cells), self.numbers, self.words
        (first, label), under = cells[0], [cell for each, cell in cells if each in numbers]
        values = sum(map(is_value, under))
        strays = [as_text(cell) for cell in under if not is_value(cell)]
        is_thread = folded(label) == "pl"  # in place of its blows
        if any(is_pan(cell) for _, cell in cells) or (values > 1 and (first not in numbers or is_thread)):
            return False
        if gap and values < 2 and any(not re.search(r"\d", text) for text in strays):
            return True
        if gap and len(cells) == 2 and not is_value(label) and first not in words:
            return True  # a label and its value, under the table's total or apart from it
        if is_value(label):
            return False
        if not values and len(cells) > 1 and self.headers.of_a_table(index):
            return True
        text = as_text(label)
        if self.matcher.named(re.split("[:=]", text)[0]) or self.matcher.named(re.sub(r" \d.*", "", text)):
            if first in words:  # "LL" under "Test type" and "Sample 2" under "Sample" are values
                is_part = table_named(text) and self.matcher.named(self.headings[first])[0].path in (PART, "@test")
                return len(text) > 2 and not is_part and values < 2 and not re.search(r"^[^:=]* \d", text)
            return first in numbers or gap or not values
        return not values and (len(cells) == 1 or bool(strays and first not in words))
