"""Finding the tables and notes on a sheet, among its titles, gaps and totals."""

import re
from itertools import takewhile, zip_longest

from .fields import PART, Fields
from .grid import Cell, Grid, as_text, column_letter, folded, is_missing
from .headings import as_unit, read_heading, table_named
from .lines import Line, blocks_beside, blocks_of_lines, counts, is_pan, is_result, is_total, is_value, present
from .matching import Block, Column, Matcher
from .panels import cut_panels
from .report import quoted
from .reshaping import last_weighings, samples_across, sizes_across, stacked
from .vocabulary import QUALIFIERS

_HEADER_WITHIN = 100  # rows from the top of a list
_LOOK_AHEAD = 12
_STATISTIC = re.compile(r"(s\.?d|st(andar)?d\.? ?(dev|err)\w*|median|range|min(imum)?|max(imum)?|co?v|n|count)\W*")
_FRACTION = re.compile("gravel|sand|silt|clay|fines")
_NOTE = re.compile(r"[:=] ?[\d.,]+ ?\S{0,6}$")  # "Blows = 25" heads no column, whatever stands below it
_SHARE = re.compile(r"(?i)(%|per ?cent(age)?)?( by \w+)?(?<=.)")


def find_blocks(grid: Grid, matcher: Matcher, at: str, *, is_list: bool) -> list[Block]:
    """Return the sheet's blocks from top to bottom. A list of samples or tins is one table, which may be all text."""
    finder = _Finder(grid, matcher, at, is_list)
    if not is_list:
        is_curve = "passing.size_mm" in matcher.by_path
        blocks = finder.walk(None)
        if is_curve:
            blocks = [samples_across(stacked(block, matcher), grid, matcher) for block in blocks]
        last_weighings(blocks, matcher)
        has_sizes = any(each.name == "size_mm" for b in blocks for c in b.columns for each in matcher.named(c.title))
        if is_curve and not has_sizes and (curves := sizes_across(finder.lines, matcher, at)):
            return [curves]
        if any(not block.is_notes for block in blocks) or finder.has_readings(blocks):
            return blocks
    return finder.walk(finder.likeliest_header())


class _Finder:
    def __init__(self, grid: Grid, matcher: Matcher, at: str, is_list: bool) -> None:
        self.matcher, self.is_list, self.is_text = matcher, is_list, bool(grid.separator)
        self.lines = [Line(number, row) for number, row in enumerate(grid.rows, 1) if any(cell != "" for cell in row)]
        self.at = at

    def has_readings(self, blocks: list[Block]) -> bool:
        return sum(self.matcher.names_a_number(column.title) for block in blocks for column in block.columns) > 1

    def likeliest_header(self) -> int:
        """Return the row that names most fields, or else the widest in words; -1 when there are only values."""
        top = [(index, line.cells) for index, line in enumerate(self.lines[:_HEADER_WITHIN]) if _is_words(line.cells)]
        ranked = [((self._hits(cells), len(present(cells)), -index), index) for index, cells in top]
        return max(ranked, default=((), -1))[1]

    def walk(self, only: int | None) -> list[Block]:
        """Take every header that has numbers under it, or `only` the one at that line, or with -1 none at all."""
        if only is not None:
            found_at = (self._header(only) if only >= 0 else None) or ([], max(only, 0))
            above, title = blocks_of_lines(self.lines[: max(only, 0)], self.matcher, self.at, "")
            return [*above, self._table(*found_at, title, alone=True)[0]]
        blocks: list[Block] = []
        loose: list[Line] = []
        index, title, headings = 0, "", list[str]()
        while index < len(self.lines):
            self.matcher.effort.spend(len(present(self.lines[index].cells)))
            blocks += self._cut_panels(index)
            if (header := self._header(index)) and self._heads_a_table(*header):
                headings, start, title = *header, ""
            elif loose and self._goes_on(self.lines[index], headings) and not self._has_own_headings(index, loose[-1]):
                start = index
            else:
                loose.append(self.lines[index])
                index += 1
                continue
            found, title = blocks_of_lines(loose, self.matcher, self.at, title)
            block, index = self._table(headings, start, title, alone=False)
            blocks += [*found, block]
            loose, title = [], block.titles[-1] if block.titles else title
        return blocks + blocks_of_lines(loose, self.matcher, self.at, "")[0]

    def _cut_panels(self, index: int) -> list[Block]:
        headings = (self._header(index) or ([as_text(cell) for cell in self.lines[index].cells], 0))[0]
        panels = cut_panels(self.lines, index, headings, self.matcher)
        return [block for lines in panels for block in blocks_beside(lines, self.matcher, self.at)]

    def _has_own_headings(self, index: int, above: Line) -> bool:
        """Whether this is a lone row of numbers that each stand under a word, as a sheet's results do."""
        over = [above.at(at) for at, cell in present(self.lines[index].cells) if is_value(cell)]
        following = present(self.lines[index + 1].cells) if index + 1 < len(self.lines) else []
        is_lone = not following or not (is_value(following[0][1]) or is_pan(following[0][1]))
        return is_lone and sum(not is_missing(cell) and not is_value(cell) for cell in over) > 1

    def _goes_on(self, line: Line, headings: list[str]) -> bool:
        """Whether this line is a row of the table above, which a subtitle or a note interrupted."""
        numbers, cells = self._number_columns(headings), present(line.cells)
        if not numbers or not cells or cells[-1][0] >= len(headings):
            return False
        (first, label), values = cells[0], [cell for index, cell in cells if index in numbers]
        if not (is_value(label) or is_pan(label)) and not (self.matcher.named(headings[first]) and len(cells) > 2):
            return False
        if len(as_text(label)) > 2 and not is_pan(label) and self._number_columns([as_text(label)]):
            return False
        return len(values) >= min(2, len(numbers)) and all(is_value(cell) or is_pan(cell) for cell in values)

    def _hits(self, cells: "list[Cell] | list[str]") -> int:
        return len({fields for cell in cells if (fields := self.matcher.named(cell))})

    def _header(self, index: int) -> tuple[list[str], int] | None:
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

    def _continues(self, upper: list[str], lower: list[Cell], joined: list[str]) -> bool:
        """Whether the lower line finishes the upper one's headings, as "retained" does "Mass of soil"."""
        named, tops = self.matcher.named, [top for top in upper if not is_missing(top)]
        if self.is_list or len(tops) < 2:
            return False
        if tops[0].endswith(":") or (len(tops) == 2 and any(each.path[0] == "@" for each in named(tops[0]))):
            return False  # "Sample, B1" is a note
        return any(
            new not in (old, low) and named(new) and (named(new) != named(low) or named(new) == named(old))
            for new, old, low in zip_longest(joined, upper, lower, fillvalue="")
        )

    def _joined(self, upper: list[str], lower: list[Cell]) -> list[str]:
        joined, span = [], ""
        for top, cell in zip_longest(upper, lower, fillvalue=""):
            span, low = (
                str(top) or span,
                "" if is_missing(cell) else as_text(cell),
            )  # a merged cell runs on to the right
            if not low:
                joined.append(str(top))
            elif as_unit(low):
                joined.append(f"{top or span} ({low.strip('()[] ')})")
            else:
                tried = (f"{span} {low}".strip(), low, str(top))
                if _qualifies(span) or _qualifies(low):  # "Retained" under "Percent" is no mass
                    joined.append(tried[0])
                    continue
                joined.append(next(filter(self.matcher.named, tried), f"{top} {low}".strip()))
        return joined

    def _number_columns(self, headings: list[str]) -> list[int]:
        named = map(self.matcher.named, headings)
        return [index for index, fields in enumerate(named) if fields and fields[0].type == "number"]

    def _heads_a_table(self, headings: list[str], start: int) -> bool:
        """Whether numbers stand under these headings. "Tin, A, B" above "Tare, 12, 13" is a table on its side."""
        numbers, below = self._number_columns(headings), self.lines[start : start + _LOOK_AHEAD]
        if len(numbers) == 1 and self.matcher.named(headings[numbers[0]])[0].table == "liquid_limit_trials":
            numbers = [] if counts([line.at(numbers[0]) for line in below[:2]]) else numbers  # "n" over 1, 2
        if len({fields for line in takewhile(_is_labelled, below) if (fields := self._trials_along(line))}) > 1:
            return False
        for line in below:
            first, label = next(iter(present(line.cells)), (0, ""))
            if not is_value(label) and not any(headings[first : first + 1]) and self._number_columns([as_text(label)]):
                return False
            if any(is_value(line.at(index)) for index in numbers):
                return True
            if any(not is_missing(line.at(index)) for index in numbers) and self._hits(line.cells):
                return False
        return not below and len(numbers) > 1

    def _trials_along(self, line: Line) -> Fields:
        cells = [cell for _, cell in present(line.cells)]
        named = self.matcher.named(cells[0]) if sum(map(is_value, cells)) > 1 and len(as_text(cells[0])) > 2 else ()
        return tuple(each for each in named if each.table and each.type == "number")

    def _table(self, headings: list[str], start: int, title: str, *, alone: bool) -> tuple[Block, int]:
        numbers, rows, titles = self._number_columns(headings), list[Line](), []
        words = {index for index, heading in enumerate(headings) if self.matcher.named(heading)} - set(numbers)
        same, end, summed = [folded(heading) for heading in headings if heading], start, False
        for end in range(start, len(self.lines) + 1):
            if end == len(self.lines):
                break
            line = self.lines[end]
            cells = present(line.cells)
            if not cells or (len(cells) == len(same) and [folded(cell) for _, cell in cells] == same):
                continue
            place, (first, label) = f"{self.at} {line.number}", cells[0]
            gap = end > start and line.number > self.lines[end - 1].number + 1
            is_answer = (
                first not in words and is_result(label) and (folded(label)[0] == "d" or not self.matcher.named(label))
            )
            if first not in numbers and len(numbers) > 1 and all(is_value(line.at(at)) for at in numbers):
                is_answer &= not _FRACTION.fullmatch(folded(label))  # "Sand" beside the first of its sieves
            is_answer |= summed and bool(_STATISTIC.fullmatch(folded(label)))
            summed |= is_total(label) or any(is_pan(cell) for _, cell in cells)
            if is_answer and not alone and len(cells) > 1 and not any(is_value(cell) for _, cell in cells):
                break  # the headings of its answers
            if is_total(label) or (is_answer and not self.is_list) or self._is_footnote(end, gap, rows):
                self.matcher.report.say("info", "unread_row", f"{place} ({quoted(label)}) was not read.")
            elif not alone and len(cells) == 1 and first not in words - {0} and _is_subtitle(as_text(label)):
                if (header := end + 1 < len(self.lines) and self._header(end + 1)) and self._heads_a_table(*header):
                    break
                title = as_text(label)
            elif not alone and self._ends_table(end, numbers, words, gap or summed, headings):
                break
            else:
                if self.is_text and headings and cells[-1][0] >= len(headings) and is_value(cells[-1][1]):
                    cause = "has more cells than there are headings. Has a decimal comma split a number?"
                    self.matcher.report.say("error", "ragged_row", f"{place} {cause}")
                rows.append(line)
                titles.append(title)
        columns = []
        for index in range(max([len(headings), *(len(row.cells) for row in rows)])):
            heading = " ".join(headings[index].split()) if index < len(headings) else ""
            column = Column(heading or f"Column {column_letter(index)}", [row.at(index) for row in rows], heading)
            column.spots = [(row.number, index + 1) for row in rows]
            if heading or column.filled:
                columns.append(column)
        return Block(columns, [f"{self.at} {row.number}" for row in rows], titles), end

    def _is_footnote(self, index: int, gap: bool, rows: list[Line]) -> bool:
        """Whether this is a comment, or a lone line of text that stands apart below a list's fuller rows."""
        cells = present(self.lines[index].cells)
        if len(cells) > 1 or not isinstance(text := cells[0][1], str):
            return False
        apart = self.is_list and gap and len(self.lines) - index < 4 and " " in text
        return (text.startswith("# ") and (self.is_list or ":" not in text)) or (
            apart and all(len(present(row.cells)) > 1 for row in rows)
        )

    def _ends_table(self, index: int, numbers: list[int], words: set[int], gap: bool, headings: list[str]) -> bool:
        """Whether this line is a new header, a note or a title, rather than a row with an unreadable cell."""
        cells = present(self.lines[index].cells)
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
        if not values and len(cells) > 1 and (header := self._header(index)) and self._heads_a_table(*header):
            return True
        text = as_text(label)
        if self.matcher.named(re.split("[:=]", text)[0]) or self.matcher.named(re.sub(r" \d.*", "", text)):
            if first in words:  # "LL" under "Test type" and "Sample 2" under "Sample" are values
                is_part = table_named(text) and self.matcher.named(headings[first])[0].path in (PART, "@test")
                return len(text) > 2 and not is_part and values < 2 and not re.search(r"^[^:=]* \d", text)
            return first in numbers or gap or not values
        return not values and (len(cells) == 1 or bool(strays and first not in words))


def _qualifies(text: str) -> bool:
    return bool(_SHARE.fullmatch(text) or read_heading(text).bags[0] & QUALIFIERS)


def _is_subtitle(text: str) -> bool:
    return bool(table_named(text)) and not _NOTE.search(text[-40:])


def _is_labelled(line: Line) -> bool:
    return any(not is_value(cell) for _, cell in present(line.cells)[:1])


def _is_words(cells: list[Cell]) -> bool:
    filled = [cell for _, cell in present(cells)]
    return bool(filled) and sum(map(is_value, filled)) <= len(filled) // 5
