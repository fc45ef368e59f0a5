"""Findings and the working are stored in grams and Mg/m³, with their quantities. This words them for a project."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from ..calculation.declaration import Calculator
from ..calculation.fields import reading_specs, result_specs
from ..calculation.shapes import owner_of
from ..calculation.sheet import Finding, Step
from ..measures.messages import worded
from ..measures.rounding import plain
from ..measures.scientific import number_of
from ..measures.shown_units import is_us, shown_unit
from ..measures.units import convert

_NAMES = {"Mg/m³": "_mg_m3", "kg/m³": "_mg_m3", "kN/m³": "_kn_m3", "g": "_g", "cm³": "_cm3", "m³": "_m3"}
_NUMBER = r"\d+(?:\.\d+)?"
_QUANTITY = re.compile(rf"(?<![\d.,])(?:({_NUMBER}) to )?({_NUMBER}) ({'|'.join(_NAMES)})(?![\w/])")


def _is_bulk(calculator: Calculator, path: str) -> bool:
    """Whether the reading, derived cell or result at `path` is one that a US project has in pounds or cubic feet."""
    for model in (calculator.readings, calculator.results):
        try:
            owner, name = owner_of(model, path)
            specs: Mapping[str, Any] = (reading_specs if model is calculator.readings else result_specs)(owner)
        except (AttributeError, KeyError, ValueError):
            continue
        if spec := specs.get(name) or next((c for c in getattr(owner, "derived", ()) if c.name == name), None):
            return bool(spec.bulk)
    return False


def restate_finding(calculator: Calculator, finding: Finding, units: str) -> Finding:
    """Return the finding with its quantities in the units of the cell that it points at."""
    bulk = _is_bulk(calculator, (finding["field"] or "").removeprefix("readings."))
    if units == "mg_m3" and not bulk:
        return finding
    restated: Finding = {**finding, "message": message_in(finding, units, bulk=bulk)}
    restated.pop("quantities", None)
    return restated


def message_in(finding: Finding, units: str, *, bulk: bool = False) -> str:
    """Return a finding's message in a system of units."""
    if quantities := finding.get("quantities"):
        return worded(finding["message"], quantities, units, bulk=bulk)
    return restate_message(finding["message"], units, bulk=bulk)


def restate_message(message: str, units: str, *, bulk: bool = False) -> str:
    """Restate a sentence that carries no quantities, as those stored by release 0.3.0 do not, by reading its units."""
    if units == "mg_m3" or '"' in message:  # a quoted entry stays as it was typed
        return message

    def restated(match: re.Match[str]) -> str:
        *numbers, given = match.groups()
        unit = shown_unit(_NAMES[given], units, bulk=bulk)
        if not unit.step:
            return match[0]
        values = (unit.of(convert(float(each), given, _NAMES[given])) for each in numbers if each)
        return f"{' to '.join(plain(value, 4) for value in values)} {unit.symbol}"

    return _QUANTITY.sub(restated, message)


def restate_value(calculator: Calculator, key: str, value: float | str, units: str) -> str:
    """Return a step's value with the project's unit, or nothing where that is the unit of the working."""
    unit = shown_unit(key, units, bulk=is_us(units) and _is_bulk(calculator, key))
    return f"{number_of(key, unit.of(value), 5)} {unit.symbol}" if unit.step and not isinstance(value, str) else ""


def restate_step(calculator: Calculator, step: Step, units: str) -> tuple[str, str] | None:
    """Return the step's numbers and its answer in the project's units, or nothing unless it can be given in them."""
    numbers, outcome = step.get("quantities", []), step.get("outcome", [])
    bulk = _weighs_in_bulk(calculator)
    if not any(shown_unit(ending, units, bulk=bulk).step for *_, ending in (*numbers, *outcome)):
        return None
    if isinstance(value := step["value"], str):
        facts, answer = worded(step["numbers"], numbers, units, bulk=bulk), worded(value, outcome, units, bulk=bulk)
    else:
        facts, unit = (
            worded(step["numbers"], numbers, units, bulk=bulk, in_formula=True),
            shown_unit(step["key"], units, bulk=bulk),
        )
        answer = f"{number_of(step['key'], unit.of(value), 5)} {unit.symbol}".strip()
    return facts, answer


@cache
def _weighs_in_bulk(calculator: Calculator) -> bool:
    return any(spec.bulk for spec in reading_specs(calculator.readings).values())
