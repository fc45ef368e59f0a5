"""Turning what was typed into readings, cell by cell, so that one bad cell does not cost the others."""

from copy import deepcopy
from difflib import get_close_matches
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from .fields import Readings, reading_specs, shape_of
from .quantities import AmbiguousNumberError
from .rounding import plain
from .sheet import Sheet
from .units import unit_of

# Findings with these codes mean that the readings are not of the kind's shape at all, which no worksheet produces.
MALFORMED = frozenset({"unknown_field", "malformed"})

_BOUNDS = {
    "greater_than": ("gt", "must be above"),
    "greater_than_equal": ("ge", "cannot be below"),
    "less_than": ("lt", "must be below"),
    "less_than_equal": ("le", "cannot be above"),
}
_WRONG_SHAPE = {
    "list_type": "must be a list",
    "model_type": "must be an object",
    "too_long": "has more rows than the {max_length} allowed",
    "string_too_long": "is longer than the {max_length} characters allowed",
}


def read(model: type[Readings], typed: Any, sheet: Sheet) -> Readings:
    """Return the readings that can be read. Each of the others is refused on `sheet` and left out."""
    if not isinstance(typed, dict):
        sheet.refuse("", "The readings must be an object.", "malformed")
        return model()
    while True:
        try:
            return model.model_validate(typed)
        except ValidationError as problem:
            typed = deepcopy(typed)
            faults = {_locate(model, error): error for error in problem.errors(include_url=False)}
            for (owner, path), error in faults.items():
                _refuse(sheet, owner, path, error)
                _remove(typed, path)
            if any(not path for _, path in faults):
                return model()


def _locate(model: type[Readings], error: ErrorDetails) -> tuple[type[Readings], tuple[str | int, ...]]:
    """Return the path of the faulty cell or row, and the model that declares it."""
    owner, path = model, list[str | int]()
    for key in error["loc"]:
        path.append(key)
        if isinstance(key, str):
            owner = model
            if key not in model.model_fields or not (model := shape_of(model, key).model):
                break
    return owner, tuple(path)


def _remove(typed: Any, path: tuple[str | int, ...]) -> None:
    for key in path[:-1]:
        typed = typed[int(key)] if isinstance(typed, list) else typed.get(key, {})
    if isinstance(typed, list):
        typed[int(path[-1])] = {}
    elif path:
        typed.pop(path[-1], None)


def _refuse(sheet: Sheet, owner: type[Readings], path: tuple[str | int, ...], error: ErrorDetails) -> None:
    where = ".".join(map(str, path))
    name = next((key for key in reversed(path) if isinstance(key, str)), "")
    if name not in owner.model_fields:
        hint = "".join(f' Did you mean "{near}"?' for near in get_close_matches(name[:60], owner.model_fields, 1))
        sheet.refuse(where, f'There is no reading called "{name[:60]}".{hint}', "unknown_field")
        return
    label, fault, context = reading_specs(owner)[name].label, error["type"], error.get("ctx", {})
    if fault in _BOUNDS:
        bound, words = _BOUNDS[fault]
        limit = f"{plain(context[bound])} {unit_of(name)}".strip()
        got = f"{plain(error['input'])} {unit_of(name)}".strip() if isinstance(error["input"], float) else None
        sheet.refuse(where, f"{label} {words} {limit}" + (f", but is {got}." if got else "."))
    elif fault in _WRONG_SHAPE:
        sheet.refuse(where, f"{label} {_WRONG_SHAPE[fault].format(**context)}.", "malformed")
    elif isinstance(cause := context.get("error"), AmbiguousNumberError):
        sheet.refuse(where, f"{label}: {cause}", "ambiguous")
        sheet.findings[-1]["choices"] = list(cause.choices)
    elif fault == "int_from_float":
        sheet.refuse(where, f"{label} must be a whole number.", "invalid")
    else:
        sheet.refuse(where, f"{label}: {cause or error['msg'] + '.'}", "invalid")
