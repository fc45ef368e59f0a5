"""A register has a column of samples' names. A blank there may mean "as above", or a name that was forgotten."""

from collections.abc import Iterator
from itertools import pairwise
from statistics import median_low

from ..sheets.grid import as_text
from ..sheets.report import quoted
from .layout.page import Page, Place
from .layout.texts import is_filled
from .outcomes import Problem

_LONGER = 1.5  # times the lines of a usual test


def blank_names(page: Page, tests: list[list[Place]], key: str) -> Iterator[Problem]:
    """Tell of the lines that name no sample. `tests` has the cell for the name on each line of each test."""
    merged = [area for area in page.grid.merged if is_filled(page.at(area[:2]))]

    def is_blank(place: Place) -> bool:
        row, column = place
        return not is_filled(page.at(place)) and not any(
            top <= row <= bottom and left <= column <= right for top, left, bottom, right in merged
        )

    pairs = (pair for places in tests for pair in pairwise(places))
    names_every_line = any(all(is_filled(page.at(place)) for place in pair) for pair in pairs)
    lengths, is_told = sorted(map(len, tests)), False
    usual = median_low(lengths[:-1] or lengths or [0])
    for places in tests:
        if not (blank := next(filter(is_blank, places), None)):
            continue
        at, name = page.address(blank), page.at(places[0])
        if blank == places[0]:
            yield Problem("warning", "no_sample", f"{at} names no sample. Was its name forgotten?", key, at)
            continue
        message = f"{at} names no sample, and was read as part of {quoted(as_text(name))}."
        if names_every_line:
            yield Problem("warning", "sample_above", f"{message} Was a name forgotten?", key, at)
        elif len(places) >= _LONGER * usual:
            doubt = f"That gives it {len(places)} lines, where others have {usual}. Was a name forgotten?"
            yield Problem("warning", "sample_above", f"{message} {doubt}", key, at)
        elif not is_told:
            is_told = True
            yield Problem("info", "sample_above", f"{message} Other blanks go with the name above them too.", key, at)
