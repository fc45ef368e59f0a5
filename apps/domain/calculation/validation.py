"""Turning what was typed into readings, cell by cell, so that one bad cell does not cost the others."""

from collections.abc import Iterator
from copy import deepcopy
from difflib import get_close_matches
from functools import cache
from itertools import islice
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ..measures.messages import say, with_unit
from ..measures.quantities import AmbiguousNumberError
from .fields import MOST_ROWS, Readings, reading_specs
from .recording import is_recording
from .shapes import shape_of
from .sheet import Finding, Sheet

# Findings with these codes mean that the readings are not of the kind's shape at all, which no worksheet produces.
MALFORMED = frozenset({"unknown_field", "malformed"})
MOST_UNKNOWN = 20  # each costs a search for the name that was meant
MOST_FINDINGS = 100
MOST_CELLS = 10_000  # more than a worksheet with every table full
MOST_LOGGED_CELLS = 150_000  # besides, in the tables that may be longer than MOST_ROWS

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
    if _is_oversized(model, typed, sheet):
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


def capped(findings: list[Finding]) -> list[Finding]:
    """Return at most MOST_FINDINGS findings and a count of the rest. What stops a test is the last to go."""
    if len(findings) <= MOST_FINDINGS:
        return findings
    first_missing = next((each for each in findings if each["code"] == "incomplete"), None)

    def rank(finding: Finding) -> int:
        if finding is first_missing or finding["code"] in MALFORMED:
            return 0
        return {"error": 1, "warning": 2, "info": 3}[finding["level"]]

    ranked = sorted(findings, key=rank)
    kept, rest = ranked[:MOST_FINDINGS], ranked[MOST_FINDINGS:]
    code = rest[0]["code"] if rest[0]["code"] in MALFORMED else "more"
    return [*kept, {"code": code, "level": rest[0]["level"], "message": _and_more(len(rest)), "field": None}]


def _and_more(count: int) -> str:
    return f"… and {count:,} more."


def _is_oversized(model: type[Readings], typed: dict[str, Any], sheet: Sheet) -> bool:
    """Refuse, before any cell is read, what has more unknown names or more cells than can be answered one by one."""
    if (logged := _logged_cells(model, typed)) > MOST_LOGGED_CELLS:
        facts = f"The rows have {logged:,} cells, more than the {MOST_LOGGED_CELLS:,} allowed."
        sheet.refuse("", f"{facts} Add the logger's file in their place.", "malformed")
        return True
    groups = list(_groups(model, typed, ""))
    strangers = [(owner, at, group.keys() - owner.model_fields.keys(), group) for owner, at, group in groups]
    if (count := sum(len(names) for _, _, names, _ in strangers)) > MOST_UNKNOWN:
        unknown = ((owner, at, name) for owner, at, names, group in strangers for name in group if name in names)
        for owner, at, name in islice(unknown, MOST_UNKNOWN):
            _refuse_unknown(sheet, owner, f"{at}{name}", str(name))
        sheet.refuse("", _and_more(count - MOST_UNKNOWN), "unknown_field")
        return True
    if (cells := sum(len(group) for _, _, group in groups)) > MOST_CELLS + logged:
        sheet.refuse("", f"The readings have {cells:,} cells, more than the {MOST_CELLS:,} allowed.", "malformed")
        return True
    return False


def _logged_cells(model: type[Readings], typed: Any) -> int:
    """Count the cells of the tables that may be longer than MOST_ROWS. A blank row counts as one."""
    if not isinstance(typed, dict):
        return 0
    count = 0
    for name, nested in _nested_models(model).items():
        held, most = typed.get(name), reading_specs(model)[name].most_rows
        rows = held[:most] if isinstance(held, list) else [held] if held else []
        if most > MOST_ROWS:
            count += sum(len(row) if row and isinstance(row, dict) else 1 for row in rows)
        elif _nested_models(nested):
            count += sum(_logged_cells(nested, row) for row in rows)
    return count


def _groups(model: type[Readings], typed: Any, at: str) -> Iterator[tuple[type[Readings], str, dict[str, Any]]]:
    """Yield the readings and each row or group within them, with its model and the start of its paths."""
    if not typed or not isinstance(typed, dict):
        return
    yield model, at, typed
    for name, nested in _nested_models(model).items():
        held = typed.get(name)
        if isinstance(held, list):
            most = reading_specs(model)[name].most_rows  # a longer table is refused whole
            for index, row in enumerate(held[:most]):
                yield from _groups(nested, row, f"{at}{name}.{index}.")
        else:
            yield from _groups(nested, held, f"{at}{name}.")


@cache
def _nested_models(model: type[Readings]) -> dict[str, type[Readings]]:
    return {name: nested for name in model.model_fields if (nested := shape_of(model, name).model)}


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


def _refuse_unknown(sheet: Sheet, owner: type[Readings], where: str, name: str) -> None:
    hint = "".join(f' Did you mean "{near}"?' for near in get_close_matches(name[:60], owner.model_fields, 1))
    sheet.refuse(where, f'There is no reading called "{name[:60]}".{hint}', "unknown_field")


def _refuse(sheet: Sheet, owner: type[Readings], path: tuple[str | int, ...], error: ErrorDetails) -> None:
    where = ".".join(map(str, path))
    name = next((key for key in reversed(path) if isinstance(key, str)), "")
    if name not in owner.model_fields:
        _refuse_unknown(sheet, owner, where, name)
        return
    label, fault, context = reading_specs(owner)[name].label, error["type"], error.get("ctx", {})
    if is_recording(owner, name):
        part = ".".join(map(str, error["loc"][len(path) : len(path) + 2]))[:80]
        sheet.refuse(where, f"{label}{part and f', {part}'}: {error['msg']}.", "malformed")
    elif fault in _BOUNDS:
        bound, words = _BOUNDS[fault]
        limit = with_unit(context[bound], name)
        got = with_unit(error["input"], name) if isinstance(error["input"], float) else None
        sheet.refuse(where, say(f"{label} {words} ", limit, say(", but is ", got) if got else "", "."))
    elif fault in _WRONG_SHAPE:
        sheet.refuse(where, f"{label} {_WRONG_SHAPE[fault].format(**context)}.", "malformed")
    elif isinstance(cause := context.get("error"), AmbiguousNumberError):
        sheet.refuse(where, f"{label}: {cause}", "ambiguous")
        sheet.findings[-1]["choices"] = list(cause.choices)
    elif fault == "int_from_float":
        sheet.refuse(where, f"{label} must be a whole number.", "invalid")
    else:
        sheet.refuse(where, f"{label}: {cause or error['msg'] + '.'}", "invalid")
