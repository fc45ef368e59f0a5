"""Finding the tables and notes on a sheet, among its titles, gaps and totals."""

from apps.exchange.sheets.grid import Grid, as_text, is_missing

from .across import blocks_beside, blocks_of_lines
from .blocks import Block
from .header_rows import Headers
from .lines import Line
from .matching import Matcher
from .panels import cut_panels
from .reshaping import last_weighings, samples_across, sizes_across, stacked
from .signs import is_pan, is_value, present
from .table_rows import TableRows


def find_blocks(grid: Grid, matcher: Matcher, at: str, *, is_list: bool) -> list[Block]:
    """Return the sheet's blocks from top to bottom. A list of samples or tins is one table, which may be all text.

    `at` is what comes before a row's number in a finding, such as "Row".
    """
    finder = _Finder(grid, matcher, at, is_list)
    if is_list:
        return finder.one_table()
    blocks, is_curve = finder.every_table(), "passing.size_mm" in matcher.by_path
    if is_curve:
        blocks = [samples_across(stacked(block, matcher), grid, matcher) for block in blocks]
    last_weighings(blocks, matcher)
    titles = [column.title for block in blocks for column in block.columns]
    has_sizes = any(each.name == "size_mm" for title in titles for each in matcher.named(title))
    if is_curve and not has_sizes and (curves := sizes_across(finder.lines, matcher, at)):
        return [curves]
    if any(not block.is_notes for block in blocks) or sum(map(matcher.names_a_number, titles)) > 1:
        return blocks
    return finder.one_table()  # nothing is known, so show the user its columns to match


class _Finder:
    def __init__(self, grid: Grid, matcher: Matcher, at: str, is_list: bool) -> None:
        self.matcher, self.at, self.is_text = matcher, at, bool(grid.separator)
        self.lines = [Line(number, row) for number, row in enumerate(grid.rows, 1) if any(cell != "" for cell in row)]
        self.headers = Headers(self.lines, matcher, is_list)

    def one_table(self) -> list[Block]:
        """Take the likeliest header, the notes above it, and all that is under it as its rows."""
        index = self.headers.likeliest()
        header = (self.headers.at(index) if index >= 0 else None) or ([], max(index, 0))
        above, title = blocks_of_lines(self.lines[: max(index, 0)], self.matcher, self.at, "")
        return [*above, self._table(*header, title, alone=True)[0]]

    def every_table(self) -> list[Block]:
        """Take each header that has numbers under it. The lines between are titles, notes or tables on their side."""
        blocks: list[Block] = []
        loose: list[Line] = []
        index, title, headings = 0, "", list[str]()
        while index < len(self.lines):
            self.matcher.effort.spend(len(present(self.lines[index].cells)))
            blocks += self._cut_panels(index)
            if header := self.headers.of_a_table(index):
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

    def _table(self, headings: list[str], start: int, title: str, *, alone: bool) -> tuple[Block, int]:
        return TableRows(self.headers, headings, self.at, alone=alone, is_text=self.is_text).gather(start, title)

    def _cut_panels(self, index: int) -> list[Block]:
        headings = (self.headers.at(index) or ([as_text(cell) for cell in self.lines[index].cells], 0))[0]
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
        numbers, cells = self.matcher.number_columns(headings), present(line.cells)
        if not numbers or not cells or cells[-1][0] >= len(headings):
            return False
        (first, label), values = cells[0], [cell for index, cell in cells if index in numbers]
        if not (is_value(label) or is_pan(label)) and not (self.matcher.named(headings[first]) and len(cells) > 2):
            return False
        if len(as_text(label)) > 2 and not is_pan(label) and self.matcher.number_columns([as_text(label)]):
            return False
        return len(values) >= min(2, len(numbers)) and all(is_value(cell) or is_pan(cell) for cell in values)
