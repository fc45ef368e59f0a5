"""Telling the rows in which a dash, or a word like it, says that a test was not made."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from apps.domain.registry import KINDS

from .groups import GROUPS
from .reader import Row

_NOT_TESTED = re.compile(
    r"[-‐‑‒–—−_/*. ]+|n[./ ]?[atdrm]\.?|#n/a|nil|none|null|nan|no (test|result|data)"
    r"|not (tested|done|determined|measured|applicable|available|required|requested|recorded|reported|scheduled)\.?",
    re.IGNORECASE,
)
_NON_PLASTIC = re.compile(r"(?<!not )\bnon[- ]?plastic", re.IGNORECASE)
_OF_THE_SPECIMEN = ("water_content_pct", "passing_425_pct", "specific_gravity")


def means_not_tested(text: str) -> bool:
    """NP is not among these: it is a result."""
    return bool(_NOT_TESTED.fullmatch(text))


def given(text: str) -> str:
    """Return the text, or a blank if it only says that there is nothing."""
    return "" if means_not_tested(text) else text


def is_nonzero(text: str) -> bool:
    """Some programs fill the columns of a test that was not made with zeros."""
    return bool(given(text).strip("0."))


def is_remarked_non_plastic(remark: str) -> bool:
    return bool(_NON_PLASTIC.search(remark))


def is_untested(name: str, row: Row, points: Sequence[Row] = ()) -> bool:
    """Whether a test of the group `name` has such a mark in place of a result, and has no result."""
    marked = False
    for text in _results(name, row, points):
        if text and not means_not_tested(text):
            return False
        marked = marked or bool(text)
    return marked and not is_remarked_non_plastic(row["LLPL_REM"])


def _results(name: str, row: Row, points: Sequence[Row]) -> Iterator[str]:
    of_test, of_point = _result_headings(name)
    yield from (row[heading] for heading in of_test)
    yield from (point[heading] for point in points or [row] for heading in of_point)


@cache
def _result_headings(name: str) -> tuple[list[str], list[str]]:
    """Return the headings of what a test finds. A water content beside a density only describes the specimen."""
    first = GROUPS[name].kinds[0]
    form, kind = GROUPS[name].forms[first], KINDS[first]
    figures = {**form.figures, **{heading: added.result for heading, added in form.added.items()}}
    found = [heading for heading, result in figures.items() if result not in _OF_THE_SPECIMEN]
    if kind.in_place or not (found or form.rows):
        found = list(figures)
    child = form.rows
    if child is None:
        return found, []
    return found, [heading for heading in (child.y, *child.names) if heading != child.x]
