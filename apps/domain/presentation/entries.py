"""A sheet on screen: the text of its cells by path, and what a calculation has to show beside them."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from ..calculation.charts import Chart
from ..calculation.declaration import Calculator
from ..calculation.fields import LONGEST_NOTE, Readings, is_blank, reading_specs
from ..calculation.outcome import Calculation
from ..calculation.paths import copied, leaves, set_at, value_at
from ..calculation.recording import as_entry, named_recordings, row_model_at
from ..calculation.shapes import owner_of, shape_of
from ..measures.quantities import split_unit
from ..measures.rounding import nearest, plain
from ..measures.scientific import number_of
from ..measures.shown_units import ShownUnit
from ..measures.units import Dimension, dimension_of
from .display import reading_unit, show_cells, show_reading, show_results
from .recorded import FILE, from_entry
from .restating import restate_finding, restate_step, restate_value
from .result_tables import show_result_tables
from .tree import Cell, locate, readings_tree


def is_cell(model: type[Readings], path: str) -> bool:
    """Whether `path` names one cell of the model's sheet."""
    place = locate(readings_tree(model), path)
    if not place or not isinstance(place.node, Cell):
        return False
    return place.row is not None or not place.is_list


def show_entries(model: type[Readings], typed: Any, units: str, prefix: str = "") -> dict[str, str]:
    """Return the text of each cell that holds something. A recording is one cell."""
    recordings = {prefix + path: as_entry(value_at(typed, path)) for path, _ in named_recordings(model, typed)}
    texts = ((path, _entry(model, path, value, units)) for path, value in leaves(typed) if not is_blank(value))
    return recordings | {prefix + path: text for path, text in texts if text is not None}


@lru_cache(maxsize=8192, typed=True)
def _entry(model: type[Readings], path: str, value: object, units: str) -> str | None:
    """Cached, because every save answers with all the cells, of which one has changed."""
    if not is_cell(model, path):
        return None
    return show_reading(value, owner_of(model, path)[1], reading_unit(model, path, units))


def apply_entries(model: type[Readings], typed: Any, entries: Mapping[str, str], units: str) -> dict[str, Any]:
    """Return the readings with these cells retyped. The others stay exactly as they were.

    Raises ValueError for an entry that no sheet can have made.
    """
    readings = copied(typed)
    for path, text in entries.items():
        if path.endswith("recording") and row_model_at(model, path):
            set_at(readings, path, from_entry(text))
            continue
        if not is_cell(model, path):
            raise ValueError(f'This sheet has no cell "{path[:60]}".')
        if not isinstance(text, str) or len(text) > LONGEST_NOTE:
            raise ValueError(f"A cell holds text of at most {LONGEST_NOTE} characters.")
        text = "".join(each if each.isprintable() else " " for each in text)
        set_at(readings, path, _as_stored(model, path, text.strip(), units))
    return without_blanks(readings)


def _as_stored(model: type[Readings], path: str, text: str, units: str) -> object:
    owner, name = owner_of(model, path)
    shape, unit = shape_of(owner, name), reading_unit(model, path, units)
    if shape.number:
        # A bare number is in the unit of its heading, and must keep that meaning if the project's units change.
        parts = split_unit(" ".join(text.replace("−", "-").split()))
        return f"{text} {unit.symbol}" if unit.step and parts and not parts[1] else text
    if bool in shape.types:
        return {"yes": True, "no": False}.get(text, text)
    return next((word for word in shape.words if str(word) == text), text)


def without_blanks(tree: Any) -> Any:
    """Blank rows stay where a filled one follows, so that no cell's path ever changes."""
    if isinstance(tree, dict):
        return {name: without_blanks(value) for name, value in tree.items() if not is_blank(value)}
    if isinstance(tree, list):
        length = max((index + 1 for index, row in enumerate(tree) if not is_blank(row)), default=0)
        filler: Any = {} if length and isinstance(tree[length - 1], dict) else None
        return [filler if is_blank(row) else without_blanks(row) for row in tree[:length]]
    return tree


def show_answer(
    calculator: Calculator, calculation: Calculation, units: str, charts: list[Chart] | None = None
) -> dict[str, Any]:
    """Return all that the sheet shows of a calculation, as JSON. Cells and inputs are keyed without a prefix."""
    tables = show_result_tables(calculator, calculation, units)
    return {
        "method": calculation.method,
        "cells": show_cells(calculator, calculation, units),
        "inputs": _show_inputs(calculator.readings, calculation, units),
        "results": [vars(shown) for shown in show_results(calculator, calculation, units)],
        "tables": [[label, [[vars(shown) for shown in row] for row in rows]] for label, rows in tables.items()],
        "findings": [restate_finding(calculator, finding, units) for finding in calculation.findings],
        "working": [
            {
                **{name: step[name] for name in ("key", "label", "formula", "numbers", "unit")},
                "value": step["value"] if isinstance(step["value"], str) else number_of(step["key"], step["value"]),
                "restated": restate_value(calculator, step["key"], step["value"], units),
                "worded": restate_step(calculator, step, units),
            }
            for step in calculation.working
        ],
        "charts": [chart.as_json() for chart in (calculator.charts(calculation, units) if charts is None else charts)],
    }


def _show_inputs(model: type[Readings], calculation: Calculation, units: str) -> dict[str, dict[str, Any]]:
    shown = {}
    for path, drawn in calculation.inputs.items():
        if is_cell(model, path):
            owner, name = owner_of(model, path)
            unit, value = reading_unit(model, path, units), drawn["value"]
            if not isinstance(value, float):
                text = show_reading(value, name, unit)
            elif drawn["origin"] == "test" or unit.step:
                text = _as_reported(value, name, unit)
            elif drawn["origin"] == "equipment" and name.endswith("_mm"):
                text = as_gauged(value, unit)
            else:
                text = plain(unit.of(value), 5)
            shown[path] = {**drawn, "text": text, "unit": unit.symbol, "name": reading_specs(owner)[name].label}
        elif drawn["origin"] == "recording":
            shown[path] = {**drawn, "text": drawn["value"], "unit": "", "name": FILE}
    return shown


def as_gauged(value: float, unit: ShownUnit) -> str:
    """Write a length no finer than a gauge reads it, as one that is read off a table has digits without end."""
    return plain(round(unit.of(value), 3 if unit.symbol == "mm" else 5), 6)


def _as_reported(value: float, name: str, unit: ShownUnit) -> str:
    """Round a linked value as a report would. The calculation goes on with the unrounded value."""
    if unit.step:
        return nearest(unit.step)(unit.of(value))
    if dimension_of(name) is Dimension.DENSITY:
        return nearest("0.001")(value)
    if dimension_of(name) is Dimension.PERCENT or name.endswith("_limit"):
        return nearest("0.1")(value)
    return nearest("0.01")(value) if name.endswith("specific_gravity") else plain(value, 4)
