"""What stands beside a table that runs down, past an empty column: notes, working and the lists behind drop-downs."""

from itertools import groupby

from .grid import is_missing
from .lines import Line, is_result, is_value
from .matching import Matcher

_LOOK_AHEAD = 12


def cut_panels(lines: list[Line], index: int, headings: list[str], matcher: Matcher) -> list[list[Line]]:
    """Take the panels out of the lines of the table that these headings start, and return the lines of each."""
    own = {at: name for at, text in enumerate(headings) if (name := _reading(text, lines, index, at, matcher))}
    if not own:
        return []
    body = _body(lines, index, min(own))
    filled = {at for line in body[:_LOOK_AHEAD] for at, cell in enumerate(line.cells) if cell != ""}
    bands = [list(band) for used, band in groupby(range(max(filled) + 1), filled.__contains__) if used]
    main = max(bands, key=lambda band: len({own[at] for at in band if at in own}), default=[])
    if len(bands) < 2:
        return []
    rows = {line.number for line in body if any(line.at(at) != "" for at in main)}

    def belongs(band: list[int]) -> bool:
        names, heads = (
            {own[at] for at in band if at in own},
            [each for at in band for each in headings[at : at + 1] if each],
        )
        below = [[cell for at in band if not is_missing(cell := line.at(at))] for line in body[1:]]
        if len(names) > 1:
            return True
        if any(cells and line.number not in rows for line, cells in zip(body[1:], below, strict=True)):
            return band < main and not any(_is_label(cells[0], matcher) for cells in below if cells) and not names
        if names:
            return names != {"size_mm"} or "size_mm" not in map(own.get, main)
        if any(_is_label(cell, matcher) for cells in below for cell in cells[:1]):
            return False
        if band < main:
            return True
        is_plain = all(map(matcher.named, heads)) or all(is_value(cells[0]) for cells in below[1:] if cells)
        return bool(heads) and not any(map(is_value, heads)) and (is_plain or (band is bands[-1] and len(band) == 1))

    first = min((band[0] for band in bands if band < main and not belongs(band)), default=None)
    start = (
        0 if first is None else min(band[0] for band in bands if band is main or (own.keys() & band and belongs(band)))
    )
    end = main[-1] + 1
    for band in (each for each in bands if each > main):
        if belongs(band) and (own.keys() & band or not filled & set(range(end, band[0]))):
            end = band[-1] + 1
    left, right = list[Line](), list[Line]()
    for at, line in enumerate(body, index):
        if line.at(end) != "" or (start and line.at(start - 1) != ""):
            break
        lines[at], beside = line.parted(end)
        right.append(beside)
        if start:
            left.append(Line(line.number, line.cells[:start]))
            lines[at] = Line(line.number, [*[""] * start, *lines[at].cells[start:]])
    return [left, right]


def _reading(heading: str, lines: list[Line], index: int, column: int, matcher: Matcher) -> str:
    """Return the name of the reading in a table that this heading names, if numbers stand under it."""
    named = [each for each in matcher.named(heading) if each.table and each.type == "number"]
    for line in lines[index + 1 : index + 5] if named else ():
        if is_value(cell := line.at(column)):
            return named[0].name
        if _is_label(cell, matcher) and named[0].name not in [each.name for each in matcher.named(cell)]:
            break
    return ""


def _body(lines: list[Line], index: int, column: int) -> list[Line]:
    """Return the lines from the header to the next one that has words in the table's first column of numbers."""
    body, has_begun = [lines[index]], False
    for line in map(lines.__getitem__, range(index + 1, len(lines))):
        cell = line.at(column)
        if has_begun and not is_missing(cell) and not any(map(is_value, line.cells[column : column + 3])):
            break
        has_begun |= is_value(cell)
        body.append(line)
    return body


def _is_label(cell: object, matcher: Matcher) -> bool:
    if not isinstance(cell, str) or len(cell) < 3 or is_value(cell):
        return False
    return (
        cell.endswith(":")
        or is_result(cell)
        or (" " in cell and not cell[-1].isdigit() and matcher.names_a_number(cell))
    )
