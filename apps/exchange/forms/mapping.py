"""`cells`: what a form's teacher pointed at. docs/reference/forms.md describes the format.

    {
        "dry_mass_g": {"at": "B2", "unit": "kg"},     a cell, with its unit
        "sieves.size_mm": "A4:A9",                    a range, down or across: a row of the table for each cell
        "specimens.1.rows.load_n": "Sheet2!C4:C30",   a row's number, from 0, picks one specimen or trial
        "cumulative": {"value": true},                a fixed value; a list gives one for each row
        "@sample": "B1", "@tested_on": "D1",          details; see `targets.DETAILS`
        "results.fines_pct": "F12",                   the sheet's own answers: results, or the worksheet's derived cells
        "more": [{"kind": "atterberg", "cells": {}}]  further tests, which share the details that they do not give
    }

A range for one of the test's own readings, or for "@sample", gives a test for each row or for each sample's rows.
"""

from dataclasses import dataclass, replace
from typing import Any

from apps.domain.measures.quantities import parse_quantity
from apps.domain.registry import KINDS

from ..sheets.grid import folded
from ..sheets.report import quoted, some
from ..sheets.units import fits
from .addresses import parse_address
from .outcomes import Problem
from .targets import Target, target_named

MOST_TARGETS = 500
MOST_ENTRIES = 30
DATE_ORDERS = ("day_first", "month_first")
_OPTIONS = ("at", "unit", "value", "label", "means")
_LONGEST_VALUE = 200


@dataclass
class Mapping:
    kinds: list[str]  # of each entry: the form's own, then those of `more`
    targets: list[Target]
    problems: list[Problem]


def parse_cells(kind: str, cells: Any) -> Mapping:
    """Return the entries that make sense, and a problem for each of the others."""
    mapping = Mapping([kind], [], [])
    if not isinstance(cells, dict):
        _refuse(mapping, "", 'Give a JSON object that maps each reading to its cells, such as {"dry_mass_g": "B2"}.')
        return mapping
    entries = [{name: spec for name, spec in cells.items() if name != "more"}]
    more = cells.get("more", [])
    if not isinstance(more, list) or len(more) >= MOST_ENTRIES:
        _refuse(mapping, "more", f"Give a list of at most {MOST_ENTRIES - 1} further tests.")
        more = []
    for index, entry in enumerate(more):
        if not _is_entry(entry):
            _refuse(mapping, f"more.{index}", 'Give each further test as {"kind": …, "cells": {…}}, of a known kind.')
            break
        mapping.kinds.append(entry.get("kind", kind))
        entries.append(entry["cells"])
    if any(KINDS[each].defined_as for each in mapping.kinds):
        _refuse(mapping, "", "A form cannot give a defined test, as that has no readings to calculate from.")
        return mapping
    if sum(map(len, entries)) > MOST_TARGETS:
        _refuse(mapping, "", f"A form may have at most {MOST_TARGETS} cells and ranges.")
        return mapping
    for number, entry in enumerate(entries):
        for name, spec in entry.items():
            try:
                mapping.targets.append(
                    _with_spec(replace(target_named(mapping.kinds[number], name), entry=number), spec)
                )
            except ValueError as problem:
                _refuse(mapping, f"more.{number - 1}.cells.{name[:80]}" if number else name[:80], str(problem))
    return mapping


def _refuse(mapping: Mapping, key: str, message: str) -> None:
    mapping.problems.append(Problem("error", "invalid", message, key))


def _is_entry(entry: Any) -> bool:
    if not isinstance(entry, dict) or entry.keys() - {"kind", "cells"} or not isinstance(entry.get("cells"), dict):
        return False
    return "kind" not in entry or (isinstance(entry["kind"], str) and entry["kind"] in KINDS)


def _with_spec(target: Target, spec: Any) -> Target:
    if not isinstance(spec, dict):
        spec = {"at": spec} if isinstance(spec, str) else {"value": spec}
    if unknown := [quoted(name) for name in spec if name not in _OPTIONS]:
        raise ValueError(f"There is no option {unknown[0]}. They are {some(list(_OPTIONS))}.")
    if ("at" in spec) == ("value" in spec):
        raise ValueError('Give either "at", a cell or range, or a fixed "value".')
    if any(not isinstance(spec.get(name) or "", str) for name in ("at", "unit", "label")):
        raise ValueError('"at", "unit" and "label" must be text.')
    target = replace(target, unit=_unit(target, spec.get("unit") or ""), means=_means(target, spec.get("means", {})))
    if "value" in spec:
        return replace(target, value=_fixed(target, spec["value"]))
    sheet, area = parse_address(spec["at"] or "")
    label_at = parse_address(spec["label"])[1] if spec.get("label") else None
    return replace(target, sheet=sheet, area=area, label_at=label_at and (label_at.first_row, label_at.first_column))


def _unit(target: Target, unit: str) -> str:
    if target.field.type in ("date", "time"):
        if unit not in ("", *DATE_ORDERS):
            raise ValueError('The unit of a date is its order: "day_first" or "month_first".')
    elif unit and (len(unit) > 20 or not fits(unit, target.field)):
        raise ValueError(f"The unit {quoted(unit)} does not fit {target.field.label.lower()}.")
    return unit


def _means(target: Target, means: Any) -> tuple[tuple[str, Any], ...]:
    choices = [True, False] if target.field.type == "flag" else list(target.field.choices)
    if not isinstance(means, dict) or len(means) > 50 or any(each not in choices for each in means.values()):
        raise ValueError(f'"means" maps the form\'s own words to the choices, which are {choices}.')
    return tuple((folded(word), choice) for word, choice in means.items())


def _fixed(target: Target, value: Any) -> Any:
    if target.role == "answer":
        raise ValueError("An answer must be a cell of the sheet.")
    if isinstance(value, list) and not (target.table and 0 < len(value) <= _LONGEST_VALUE):
        raise ValueError(f"Only a column of a table takes a list, of 1 to {_LONGEST_VALUE} values.")
    for each in value if isinstance(value, list) else [value]:
        if not isinstance(each, str | int | float) or len(str(each)) > _LONGEST_VALUE or each == "":
            raise ValueError(f"A fixed value is a number, true, false, or text of up to {_LONGEST_VALUE} characters.")
        if not isinstance(each, str | bool):
            parse_quantity(each, "")  # refuses what is endless or no number
    return value
