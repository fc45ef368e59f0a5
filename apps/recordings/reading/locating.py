"""Finding where the table begins, under whatever the logger wrote above it."""

from dataclasses import dataclass
from itertools import groupby

from apps.core.errors import TooLargeError
from apps.domain.calculation.recording import MOST_COLUMNS

from .delimited import SPACES
from .headings import looks_like_unit, named_columns
from .rows import SAMPLE_ROWS, Row, count_numbers, filled_width, is_empty, is_number, refusal

_MOST_HEADING_ROWS = 3  # names, units, and on some loggers how each value was sampled
_ENOUGH_NUMBERS = 10_000  # to have left any preamble behind
_FEWEST_ROWS = 3  # more rows of numbers than this above a row of words are part of the table


@dataclass(frozen=True)
class Start:
    line: int  # of the first row
    columns: list[tuple[str, str]]  # each one's heading and unit
    headings: list[list[str]]  # the rows above the first, which a logger may repeat at each stage
    typical: list[str]  # a sound row


def find_start(sample: list[Row], separator: str, heading_line: int | None) -> Start:
    """Find the table among the first rows of a file. Its longest run of numbers is surely in it."""
    rows, numbers, numbers_seen = [], [], 0
    for line, cells in sample:
        if line >= (heading_line or 0) and not is_empty(cells) and numbers_seen < _ENOUGH_NUMBERS:
            rows.append((line, cells))
            numbers.append(count_numbers(cells))
            numbers_seen += numbers[-1]
    shapes = [(len(cells) if separator else 1) * (count > 1) for (_, cells), count in zip(rows, numbers, strict=True)]
    runs = [list(run) for shape, run in groupby(range(len(rows)), key=shapes.__getitem__) if shape]
    if not runs:
        raise refusal(f"No table with two or more columns of numbers begins in the first {SAMPLE_ROWS:,} lines.")
    run = max(reversed(runs), key=len)
    typical = rows[run[len(run) // 2]][1]
    if heading_line:
        first = next((at for at in range(1, len(rows)) if numbers[at]), run[0])
        block = rows[:first]
    elif heading_line == 0:
        first, block = _first_row(rows, numbers, run[len(run) // 2], separator)[0], []
    else:
        first, block = _first_row(rows, numbers, run[len(run) // 2], separator)
    names, units = _names_and_units([cells for _, cells in block], named_first=bool(heading_line))
    width = len(typical) if separator else max(filled_width(cells) for cells in (names, *(c for _, c in rows[first:])))
    if width > MOST_COLUMNS:
        raise TooLargeError(f"A recording may have at most {MOST_COLUMNS} columns.")
    if names and separator and not filled_width(typical) <= len(names) >= filled_width(names) <= width:
        line = rows[run[len(run) // 2]][0]
        advice = "Have the logger part them with tabs or semicolons." if separator in (SPACES, ",") else ""
        raise refusal(f"There are {filled_width(names)} headings, but line {line} has {width} cells. {advice}".strip())
    if separator == SPACES and len(units) not in (0, width):
        units = []  # a blank among them has moved the others
    return Start(rows[first][0], named_columns(names, units, width), [cells for _, cells in block], typical)


def _first_row(rows: list[Row], numbers: list[int], sound: int, separator: str) -> tuple[int, list[Row]]:
    """Return the place of the table's first row and the rows of headings above it, going up from a sound row.

    A faulty row on the way must not pass for the top of the table, or the rows above it would be lost.
    """
    typical = rows[sound][1]
    pattern = [is_number(cell) for cell in typical]

    def is_like(at: int) -> bool:
        cells = rows[at][1]
        fits = all(wanted == is_number(cell) for wanted, cell in zip(pattern, cells, strict=False) if cell.strip())
        return numbers[at] > 1 and fits and (not separator or len(cells) == len(typical))

    def is_words(at: int) -> bool:
        filled = [cell for cell in rows[at][1] if cell.strip()]
        if all(map(looks_like_unit, filled)):
            return True
        is_wide = len(set(filled)) > 1 and len(filled) * 2 >= sum(pattern)  # unlike a title, or ERR in every cell
        return is_wide and numbers[at] * 2 < min(len(filled), sum(pattern))

    first = sound
    for at in range(sound - 1, -1, -1):
        if is_like(at):
            first = at
        elif is_words(at):
            top = at
            while top and at - top + 1 < _MOST_HEADING_ROWS and is_words(top - 1):
                top -= 1
            is_repeat = any(cells == rows[at][1] for _, cells in rows[:top])
            is_inside = top >= _FEWEST_ROWS and all(is_like(above) for above in range(top - _FEWEST_ROWS, top))
            if not is_repeat and not is_inside:
                return at + 1, rows[top : at + 1]
    # With no headings, a faulty first row is told from a preamble by starting as the others do.
    while first and numbers[first - 1] and (numbers[first - 1] > 1 or is_number(rows[first - 1][1][0])):
        first -= 1
    return first, []


def _names_and_units(block: list[list[str]], *, named_first: bool) -> tuple[list[str], list[str]]:
    for at in range(1, len(block)):
        filled = [cell for cell in block[at] if cell.strip()]
        if sum(map(looks_like_unit, filled)) * 2 >= len(filled):
            return block[0 if named_first else at - 1], block[at]
    if not block:
        return [], []
    return block[0 if named_first else -1], []
