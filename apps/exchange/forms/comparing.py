"""The sheet's own answers against GeoLab's."""

import math
from collections import defaultdict
from typing import Any

from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.paths import value_at

from ..sheets.grid import folded
from .outcomes import Answer, Comparison

MOST_FIGURES = 4  # a formula's stored value has fifteen, which no laboratory means


def compare(answers: list[Answer], calculation: Calculation) -> list[Comparison]:
    """Compare each answer in the sheet's unit, to as many places as it has, or as its column has."""
    places: dict[str, int] = defaultdict(int)
    for answer in answers:
        if answer.number is not None:
            places[answer.key] = max(places[answer.key], _places_of(answer.text))
    return [_compared(answer, places[answer.key], *_ours(answer, calculation)) for answer in answers]


def _places_of(digits: str) -> int:
    mantissa, _, exponent = digits.lower().partition("e")
    return len(mantissa.partition(".")[2]) - int(exponent or 0)


def _ours(answer: Answer, calculation: Calculation) -> tuple[Any, Any]:
    """Return GeoLab's value, and its text as reported."""
    if answer.path in calculation.cells and "." in answer.path:
        return calculation.cells[answer.path], None
    if not (path := _own_row(answer, calculation.results)):
        return None, None
    value = value_at(calculation.results, path)
    return calculation.cells.get(path) if value is None else value, value_at(calculation.reported, path)


def _own_row(answer: Answer, results: dict[str, Any]) -> str:
    """A curve runs from coarse to fine and holds only measured points, so its rows are told by their size."""
    table, _, name = answer.path.rpartition(".")
    table = table.rpartition(".")[0]
    rows = value_at(results, table) if table else None
    if not isinstance(rows, list) or name == "size_mm" or not (size := answer.beside.get("size_mm")):
        return answer.path
    near = [(abs(math.log(row["size_mm"] / size)), n) for n, row in enumerate(rows) if row.get("size_mm") and size > 0]
    return f"{table}.{min(near)[1]}.{name}" if near and min(near)[0] < 0.1 else ""


def _compared(answer: Answer, places: int, value: Any, reported: Any) -> Comparison:
    theirs, ours = as_shown(answer), reported if isinstance(reported, str) else ""
    agrees = bool(ours) and _plain(answer.text) == _plain(ours)
    if answer.number is not None and isinstance(value, int | float) and not isinstance(value, bool):
        value /= answer.unit_size
        if magnitude := abs(answer.number) or abs(value):
            places = min(places, _most_places(magnitude))
        as_reported = agrees and answer.unit_size == 1
        agrees = as_reported or abs(value - answer.number) <= 10.0**-places / 2 * (1 + 1e-9)
        theirs, ours = (f"{each:.{max(places, 0)}f}" for each in (answer.number, value))
    known = {"key": answer.key, "label": answer.label, "at": answer.at, "unit": answer.unit}
    return {**known, "theirs": theirs, "ours": ours, "agrees": agrees}  # type: ignore[typeddict-item]


def as_shown(answer: Answer) -> str:
    """Return the sheet's answer without the figures that only a formula's stored value has."""
    if answer.number and _places_of(answer.text) > (places := _most_places(answer.number)):
        return f"{answer.number:.{places}f}"
    return answer.text


def _most_places(number: float) -> int:
    return max(0, MOST_FIGURES - 1 - math.floor(math.log10(abs(number))))


def _plain(text: str) -> str:
    return folded(text).replace("n.p.", "np").replace("n/p", "np")


def in_words(comparison: Comparison) -> str:
    unit = f" {comparison['unit']}" if comparison["unit"] else ""
    ours = f"GeoLab gets {comparison['ours']}{unit}" if comparison["ours"] else "GeoLab cannot determine it"
    return f"{comparison['label']}: the sheet says {comparison['theirs']}{unit} in {comparison['at']}, and {ours}."
