"""Slips of the finger: values outside the range declared with their field, and what was probably meant."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import pairwise
from typing import Any

from .fields import Range, Readings, Results, reading_specs, result_specs, shape_of
from .rounding import plain
from .sheet import Sheet
from .units import unit_of

_POINT = "Is the decimal point misplaced?"


def likely_slip(value: float, name: str, fits: Callable[[float], bool]) -> str:
    """Ask about the first common slip that would explain `value`. `fits` says whether a value would be ordinary.

    `name` is that of the quantity, and gives its unit. The answer is "" when no slip explains the value.
    """
    for meant, question in _slips(value, name):
        if fits(meant):
            return f"{question} {with_unit(meant, name)} would fit."
    return ""


def _slips(value: float, name: str) -> Iterator[tuple[float, str]]:
    if 0 < value < 1 and name.endswith(("_pct", "_limit", "_index")):
        yield value * 100, "Was a fraction typed for a percentage?"
    yield value / 10, _POINT
    yield value * 10, _POINT
    for meant in transpositions(value):
        yield meant, "Are two digits transposed?"
    for factor in (0.01, 100):
        yield value * factor, _POINT
    for factor in (0.001, 1000):
        yield value * factor, "Is it in another unit?"


def transpositions(value: float) -> Iterator[float]:
    """Yield each number that differs from `value` by two neighbouring digits changing places."""
    text = plain(value, 10)
    places = [place for place, character in enumerate(text) if character.isdigit()]
    for first, second in pairwise(places):
        if text[first] != text[second]:
            digits = list(text)
            digits[first], digits[second] = digits[second], digits[first]
            yield float("".join(digits))


def with_unit(value: float, name: str, digits: int = 6) -> str:
    return f"{plain(value, digits)} {unit_of(name)}".strip()


def _range_text(bounds: Range, name: str) -> str:
    return f"{plain(bounds[0])} to {with_unit(bounds[1], name)}"


def _within(bounds: Range) -> Callable[[float], bool]:
    return lambda value: bounds[0] <= round(value, 9) <= bounds[1]


def check_readings(model: type[Readings], numbers: Mapping[str, Any], sheet: Sheet) -> None:
    """Query each reading outside its usual range, unless the calculation has had more to say about that cell."""
    for path, name, spec, value in _ranged_values(model, numbers):
        usual = _within(spec.usual)
        if usual(value) or sheet.has_doubted(path):
            continue
        if value == 0 and spec.tare:  # `check_tares` says what an empty container of no mass means
            continue
        facts = f"{spec.label} is {with_unit(value, name)}, outside the usual {_range_text(spec.usual, name)}."
        sheet.warn("unusual", f"{facts} {likely_slip(value, name, usual) or 'Check it.'}", path)


def check_results(model: type[Results], results: Mapping[str, Any], sheet: Sheet) -> None:
    """Refuse a result that cannot be, or query the first unusual one. One slip moves many results, and is told once."""
    if any(finding["level"] == "error" for finding in sheet.findings):
        return
    explained = any(finding["code"] == "unusual" and finding["level"] == "warning" for finding in sheet.findings)
    for path, name, spec, value in _ranged_values(model, results):
        impossible = spec.possible and not _within(spec.possible)(value)
        if not impossible and (explained or _within(spec.usual)(value)):
            continue
        cell = path if path in sheet.cells else ""
        facts = f"{spec.label} works out as {with_unit(value, name, 4)}"
        advice = "Check the readings, their decimal points and their units."
        if impossible:
            sheet.refuse(cell, f"{facts}, which cannot be. {advice}")
            return
        if not (cell and sheet.has_doubted(cell)):
            sheet.warn("unusual", f"{facts}, outside the usual {_range_text(spec.usual, name)}. {advice}", cell)
        explained = True


@cache
def _fields_to_check(model: Any) -> list[tuple[str, Any, Any]]:
    """Return the name, the declaration and any nested model of each field that has a range or holds fields."""
    specs = reading_specs(model) if issubclass(model, Readings) else result_specs(model)
    fields = [(name, spec, shape_of(model, name).model) for name, spec in specs.items()]
    return [(name, spec, nested) for name, spec, nested in fields if nested or spec.usual]


def _ranged_values(model: Any, values: Mapping[str, Any], at: str = "") -> Iterator[tuple[str, str, Any, float]]:
    """Yield the path, name, declaration and value of each number whose field has a usual range."""
    for name, spec, nested in _fields_to_check(model):
        held = values.get(name)
        if held is None:
            continue
        for index, value in enumerate(held) if isinstance(held, list) else [(None, held)]:
            path = at + name if index is None else f"{at}{name}.{index}"
            if nested:
                yield from _ranged_values(nested, value, f"{path}.")
            elif isinstance(value, int | float):
                yield path, name, spec, value
