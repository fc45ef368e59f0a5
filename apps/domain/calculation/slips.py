"""Slips of the finger: values outside the range declared with their field, and what was probably meant."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from math import inf
from typing import Any

from ..measures.messages import bare, say, with_unit
from ..measures.rounding import plain
from .fields import Range, Readings, Results, reading_specs, result_specs
from .shapes import shape_of
from .sheet import Finding, Sheet
from .specimens import specimen_at

# The range of a result that is not checked, such as the hundreds of points that a chart is drawn from.
UNCHECKED: Range = (-inf, inf)
_POINT = "Is the decimal point misplaced?"
_INCHES, _MM_PER_INCH = re.compile(r"\d ?in$"), 25.4


@dataclass(frozen=True)
class Slip:
    """A guess at what was meant in one cell."""

    path: str
    typed: float
    meant: float
    question: str

    @property
    def message(self) -> str:
        meant, typed = with_unit(self.meant, self.path), bare(self.typed, self.path)
        return say(f"{self.question} ", meant, " in place of ", typed, " would fit.")

    def __str__(self) -> str:
        return str(self.message)


def best_slip(cells: Mapping[str, float], miss: Callable[[str, float], float], allowed: float) -> Slip | None:
    """Return the slip in one of `cells`, given by path, that best explains why they disagree.

    `miss` takes a cell's path and another value for it, and says how far off the readings would then be.
    A guess that misses by more than `allowed` explains nothing, and nor does one that another row's guess rivals.
    """
    guesses = [
        (miss(path, meant), Slip(path, typed, meant, question))
        for path, typed in cells.items()
        if typed
        for meant, question in _slips(typed, path)
    ]
    fitting = sorted((guess for guess in guesses if guess[0] <= allowed), key=lambda guess: guess[0])
    if not fitting:
        return None
    off, slip = fitting[0]
    rivals = {other.path.rpartition(".")[0] for other_off, other in fitting if other_off <= off + allowed / 4}
    return slip if len(rivals) == 1 else None


def likely_slip(value: float, name: str, fits: Callable[[float], bool]) -> str:
    """Ask about the first common slip that would explain `value`. `fits` says whether a value would be ordinary.

    `name` is that of the quantity, and gives its unit. The answer is "" when no slip explains the value.
    """
    for meant, question in _slips(value, name):
        if fits(meant):
            return say(f"{question} ", with_unit(meant, name), " would fit.")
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


def _range_text(bounds: Range, name: str) -> str:
    return say(bare(bounds[0], name), " to ", with_unit(bounds[1], name))


def within(bounds: Range) -> Callable[[float], bool]:
    """Binary noise at a bound is rounded away. A permeability is smaller than that noise, and is taken as it is."""
    return lambda value: bounds[0] <= value <= bounds[1] or bounds[0] <= round(value, 9) <= bounds[1]


def check_readings(model: type[Readings], numbers: Mapping[str, Any], sheet: Sheet) -> None:
    """Query each reading outside its usual range, unless the calculation has had more to say about that cell.

    A column typed in the wrong unit is one slip, so a column is queried once, at its first such cell.
    """
    doubted = sheet.doubted()
    unusual = (each["field"] for each in sheet.findings if each["code"] == "unusual" and each["level"] == "warning")
    queried = {_column(field.removeprefix(sheet.prefix)) for field in unusual if field}
    columns = defaultdict(list)
    for path, name, spec, value in _ranged_values(model, numbers):
        is_empty_tare = value == 0 and spec.tare  # `check_tares` says what a container of no mass means
        if within(spec.usual)(value) or is_empty_tare or path in doubted or _column(path) in queried:
            continue
        columns[_column(path)].append((path, name, spec, value))
    for (path, name, spec, value), *others in columns.values():
        facts = say(f"{spec.label} is ", with_unit(value, name), ", outside the usual ", _range_text(spec.usual, name))
        if others:
            facts = say(facts, f", as it is in {len(others)} more {'rows' if others[1:] else 'row'}")
        fits = within(spec.usual)
        advice = _inches_for_mm(value, sheet.as_typed(path), fits) or likely_slip(value, name, fits) or "Check it."
        sheet.warn("unusual", say(facts, ". ", advice), path)


def _inches_for_mm(value_mm: float, typed: str, fits: Callable[[float], bool]) -> str:
    """US laboratories measure with metric callipers too, and type what those show under a heading in inches."""
    digits = value_mm / _MM_PER_INCH
    return f"If it is in millimetres, type {plain(digits)} mm." if _INCHES.search(typed) and fits(digits) else ""


def _column(path: str) -> tuple[str, ...]:
    return tuple(key for key in path.split(".") if not key.isdecimal())


def check_results(model: type[Results], results: Mapping[str, Any], sheet: Sheet) -> None:
    """Refuse a result that cannot be, or query the first unusual one. One slip moves many results, and is told once."""
    if any(finding["level"] == "error" for finding in sheet.findings):
        return
    explained = any(_tells_of_slip(finding) for finding in sheet.findings)
    for path, name, spec, value in _ranged_values(model, results):
        impossible = spec.possible and not within(spec.possible)(value)
        if not impossible and (explained or within(spec.usual)(value)):
            continue
        cell = path if path in sheet.cells else ""
        whose = specimen_at(model, path)
        facts = say(whose and f"{whose}: ", f"{spec.label} works out as ", with_unit(value, name, 4))
        advice = "Check the readings, their decimal points and their units."
        if impossible:
            sheet.refuse(cell, say(facts, f", which cannot be. {advice}"))
            return
        if not (cell and sheet.has_doubted(cell)):
            sheet.warn(
                "unusual", say(facts, ", outside the usual ", _range_text(spec.usual, name), f". {advice}"), cell
            )
        explained = True


def _tells_of_slip(finding: Finding) -> bool:
    is_at_cell = finding["code"] in ("inconsistent", "off_line") and finding["field"] is not None
    return finding["level"] == "warning" and (finding["code"] == "unusual" or is_at_cell)


@cache
def _fields_to_check(model: Any) -> list[tuple[str, Any, Any]]:
    """Return the name, the declaration and any nested model of each field that has a range or holds fields."""
    specs = reading_specs(model) if issubclass(model, Readings) else result_specs(model)
    fields = [(name, spec, shape_of(model, name).model) for name, spec in specs.items()]
    return [(name, spec, nested) for name, spec, nested in fields if nested or spec.usual not in (None, UNCHECKED)]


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
