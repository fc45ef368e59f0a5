"""The results of a sample's defined tests, as its summary stores them and a project's summary shows them."""

from collections.abc import Iterable
from typing import TypedDict

from ..calculation.sheet import Source

Heading = tuple[str, str]  # a result's name and its unit


class Figure(TypedDict):
    name: str
    unit: str
    text: str


def figures_of(tests: Iterable[Source]) -> list[Figure]:
    return [
        Figure(name=test.definition.name_of(each), unit=each.unit, text=test.reported[each.key])
        for test in tests
        if test.definition
        for each in test.definition.results
        if test.results.get(each.key) is not None
    ]


def by_heading(figures: Iterable[Figure]) -> dict[Heading, str]:
    """Return one sample's cells. A result that it has more than once has a line for each, oldest first."""
    lines: dict[Heading, list[str]] = {}
    for each in figures:
        lines.setdefault((each["name"], each["unit"]), []).append(each["text"])
    return {heading: "\n".join(texts) for heading, texts in lines.items()}


def headings_of(figures: Iterable[Figure]) -> list[Heading]:
    """Return a table's columns. The same result in another unit has a column of its own."""
    return sorted({(each["name"], each["unit"]) for each in figures}, key=lambda each: (each[0].casefold(), each))
