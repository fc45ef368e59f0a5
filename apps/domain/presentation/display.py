"""Readings, derived cells and results as text in a project's units. Pages and reports print these and nothing else."""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any

from ..calculation.declaration import Calculator
from ..calculation.fields import Readings, Results, reading_specs, result_specs
from ..calculation.outcome import Calculation
from ..calculation.paths import value_at
from ..calculation.shapes import owner_of, shape_of
from ..measures.quantities import split_unit
from ..measures.rounding import nearest, plain
from ..measures.scientific import figures_in, is_permeability, is_scientific, scientific, with_exponent
from ..measures.shown_units import ShownUnit, shown_unit
from ..measures.spelling import spelt
from ..measures.units import spelling
from .tree import unit_shown

ASSUMED = " (assumed)"  # follows an outside laboratory's figure that it did not measure
_ALSO_IN_CM_S = ("astm", "aashto", "is")  # these standards give a permeability in both units


@dataclass(frozen=True)
class Shown:
    key: str
    label: str
    text: str
    unit: str
    headline: bool = False


def show_result(model: type[Results], path: str, results: Any, reported: Any, standard: str, units: str) -> Shown:
    """Return one result. A converted one is rounded from the unrounded value; an undetermined one has no text."""
    value, text = value_at(results, path), value_at(reported, path) or ""
    is_single = isinstance(text, str) and not isinstance(value, (list, dict))
    return (_remembered if is_single else _shown)(model, path, value, text, standard, units)


def _shown(model: type[Results], path: str, value: Any, text: Any, standard: str, units: str) -> Shown:
    owner, name = owner_of(model, path)
    spec = result_specs(owner)[name]
    unit = unit_shown(name, spec, units)
    mark = ASSUMED if isinstance(text, str) and text.endswith(ASSUMED) else ""
    parts = split_unit(text.removesuffix(mark)) if isinstance(text, str) else None
    if unit.step and isinstance(value, int | float) and parts and not parts[1]:
        if unit.symbol == "kg/m³":  # the standard's own rounding, with the point moved
            text = f"{Decimal(text.removesuffix(mark)).scaleb(3):f}{mark}"
        elif spec.same_figures and (rounding := spec.rounding_under(standard)):
            text = rounding(unit.of(value)) + mark
        elif is_permeability(name):
            text = scientific(figures_in(parts[0]))(unit.of(value)) + mark
        else:
            text = nearest(spec.steps.get((standard, unit.symbol), unit.step))(unit.of(value)) + mark
    return Shown(path, spec.label, text, "" if text == "NP" else unit.symbol, spec.headline)


# A save shows each result for its answer, and before and after for its history. Most have not moved.
_remembered = lru_cache(maxsize=4096, typed=True)(_shown)


def show_results(
    calculator: Calculator,
    calculation: Calculation,
    units: str,
    *,
    headlines_only: bool = False,
    as_declared: bool = False,
) -> list[Shown]:
    """Return the single-valued results that people read, determined or not, in declared order.

    `as_declared` keeps each label the same from test to test, as the headings of a table must be. Otherwise the labels
    are in the dialect of the test's standard.
    """
    model, shown = calculator.results, []
    restyled = {} if as_declared else model.restyled(calculation.results, calculation.standard)
    for name, spec in result_specs(model).items():
        label, headline = restyled.get(name, (spec.label, spec.headline))
        shape = shape_of(model, name)
        if spec.hidden or shape.many or shape.model or not label or (headlines_only and not headline):
            continue
        result = show_result(model, name, calculation.results, calculation.reported, calculation.standard, units)
        label = label if as_declared else spelt(label, calculation.standard)
        shown.append(Shown(result.key, label, result.text, result.unit, headline))
        if headline and is_permeability(name) and not (headlines_only or as_declared):
            shown += _in_other_unit(shown[-1], calculation.standard)
    return shown


def _in_other_unit(permeability: Shown, standard: str) -> list[Shown]:
    """Return a permeability again in the other of m/s and cm/s, under the standards that give both."""
    if standard not in _ALSO_IN_CM_S or not is_scientific(permeability.text):
        return []
    unit, shift = ("cm/s", 2) if permeability.unit == "m/s" else ("m/s", -2)
    text = with_exponent(Decimal(permeability.text).scaleb(shift))
    return [Shown(f"{permeability.key}_in_other_unit", f"{permeability.label}, in {unit}", text, unit)]


def label_of(calculator: Calculator, calculation: Calculation, name: str) -> str:
    restyled = calculator.results.restyled(calculation.results, calculation.standard)
    return restyled.get(name, ("",))[0] or result_specs(calculator.results)[name].label


@dataclass(frozen=True)
class Moved:
    label: str
    before: str
    after: str


def moved_results(calculator: Calculator, then: Calculation, now: Calculation | None, units: str) -> list[Moved]:
    """Return the stored results that now report otherwise, the headlines first. With no `now`, just the headlines."""

    def text(shown: Shown) -> str:
        return shown.text and f"{shown.text} {shown.unit}".strip()

    after = {each.key: text(each) for each in show_results(calculator, now, units)} if now else {}
    return [
        Moved(each.label, text(each), after.get(each.key, ""))
        for each in sorted(show_results(calculator, then, units), key=lambda each: not each.headline)
        if each.key in then.results and text(each) != after.get(each.key, "") and (now or each.headline)
    ]


def show_cells(calculator: Calculator, calculation: Calculation, units: str) -> dict[str, str]:
    """Return the text of each derived cell that has a value, by its path."""
    shown = {}
    for path, value in calculation.cells.items():
        owner, name = owner_of(calculator.readings, path)
        if cell := next((each for each in owner.derived if each.name == name), None):
            unit = shown_unit(name, units, bulk=cell.bulk)
            rounding = nearest(cell.step or unit.step) if unit.step and not is_permeability(name) else cell.rounding
            shown[path] = rounding(unit.of(value))
    return shown


def reading_unit(model: type[Readings], path: str, units: str) -> ShownUnit:
    owner, name = owner_of(model, path)
    spec = reading_specs(owner).get(name)
    return unit_shown(name, spec, units) if spec else shown_unit(name, units)


def show_reading(typed: object, name: str, unit: ShownUnit) -> str:
    """Return a reading for a cell headed with `unit`: the digits as typed, with their own unit if that differs."""
    if typed is None:
        return ""
    if isinstance(typed, bool):
        return "yes" if typed else "no"
    if isinstance(typed, int | float):
        return plain(unit.of(typed), 5) if unit.step else plain(typed, 12)
    if not (parts := split_unit(str(typed).strip())) or not unit.symbol:
        return str(typed)
    digits, given = parts
    given = given or shown_unit(name, "mg_m3").symbol
    if not given or spelling(given) == spelling(unit.symbol):
        return digits
    return str(typed) if parts[1] else f"{digits} {given}"
