"""What stands beside a table that runs down, past an empty column: notes, working and the lists behind drop-downs."""

from itertools import groupby, takewhile

from apps.exchange.sheets.grid import is_missing

from .lines import Line
from .matching import Matcher
from .signs import is_result, is_value

_LOOK_AHEAD = 12


def cut_panels(lines: list[Line], index: int, headings: list[str], matcher: Matcher) -> list[list[Line]]:
    """Take the panels out of the lines of the table that these headings start, and return the lines of each."""
    own = {at: name for at, text in enumerate(headings) if (name := _reading(text, lines, index, at, matcher))}
    if not own:
        return []
    body = _body(lines, index, min(own))
    filled = {at for line in body[:_LOOK_AHEAD] for at, cell in enumerate(line.cells) if cell != ""}
    bands = [list(band) for used, band in groupby(range(max(filled) + 1), filled.__contains__) if used]
    if len(bands) < 2:
        return []
    main = max(bands, key=lambda band: len({own[at] for at in band if at in own}))
    kept = [band for band in bands if band is main or _belongs(band, main, own, headings, body[1:], matcher)]
    with_readings = [band for band in kept if own.keys() & band]
    start = with_readings[0][0] if any(band not in kept for band in bands if band < main) else 0
    end = with_readings[-1][-1] + 1
    for band in takewhile(kept.__contains__, (band for band in bands if band[0] > end)):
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


def _belongs(
    band: list[int], main: list[int], own: dict[int, str], headings: list[str], lines: list[Line], matcher: Matcher
) -> bool:
    """Whether these adjoining columns are the table's, though an empty column parts them from its `main` ones."""
    names = {own[at] for at in band if at in own}
    if len(names) > 1:
        return True
    others = [at for at in (*main, *own) if at not in band]
    firsts, overruns = [], 0
    for line in lines:
        cells = [line.at(at) for at in band if not is_missing(line.at(at))]
        firsts += cells[:1]
        overruns += bool(cells) and all(line.at(at) == "" for at in others)
    if names:  # a list of sieves or of tares is longer than the table, or says again what that has
        return overruns < 2 and (names != {"size_mm"} or "size_mm" not in map(own.get, main))
    if any(_is_label(cell, matcher) for cell in firsts[:_LOOK_AHEAD]):
        return False
    if band < main:
        return True
    heads = [text for text in headings[band[0] : band[-1] + 1] if text]
    is_plain = len(band) == 1 or all(map(matcher.named, heads)) or all(map(is_value, firsts[1:]))
    return is_plain and bool(heads) and not overruns and not any(map(is_value, heads))


def _reading(heading: str, lines: list[Line], index: int, column: int, matcher: Matcher) -> str:
    """Return the name of the reading in a table that this heading names, if numbers stand under it."""
    named = [] if is_value(heading) else [each for each in matcher.named(heading) if each.is_measured]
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
