"""The form on which a user corrects the match, on a worksheet or for a list."""

from collections.abc import Mapping
from typing import Any

from apps.core.text import require_storable
from apps.domain.calculation.declaration import Kind
from apps.domain.presentation.entries import show_entries

from ..sheets.field import Field, Fields
from .reading.headings import heading_key
from .reading.table import Table

AS_FOUND = "?"  # the choice that corrects nothing
_LEVELS = ("error", "warning", "info")


def corrections_from(form: Mapping[str, Any]) -> dict[str, dict[str, str]]:
    corrections: dict[str, dict[str, str]] = {}
    for name, value in form.items():
        group, _, key = name.partition(":")
        if group in ("columns", "units", "answers") and value != AS_FOUND:
            corrections.setdefault(group, {})[key] = str(value)
    require_storable(corrections)
    return corrections


def match_form(preview: Mapping[str, Any], fields: Fields, corrections: Mapping[str, Any]) -> dict[str, Any]:
    """Return what tables/match.html shows of `Table.preview`."""

    def select(group: str, key: str, choices: Mapping[str, str], now: str) -> dict[str, Any]:
        said = key in {name if group == "answers" else heading_key(name) for name in corrections.get(group, {})}
        options = [
            (value if said or value != now else AS_FOUND, label, value == now) for value, label in choices.items()
        ]
        return {"name": f"{group}:{key}", "options": options}

    targets = {"": "Not read"} | {each.path: _label(each, fields) for each in fields}
    columns = []
    for column in preview["columns"]:
        key, units = heading_key(column["heading"]), {unit: unit for unit in (column["unit"], *column["units"]) if unit}
        unit = select("units", key, units, column["unit"]) if column["unit"] and len(units) > 1 else None
        columns.append(column | {"match": select("columns", key, targets, column["field"]), "unit_choice": unit})
    questions = [
        each
        | select(
            "answers", each["name"], ({} if each["answer"] else {"": "Choose…"}) | dict(each["choices"]), each["answer"]
        )
        for each in preview["questions"]
    ]
    findings = sorted(preview["findings"], key=lambda each: _LEVELS.index(each["level"]))
    # The guesser does not ask which form is meant, so that answer would be lost at the next correction.
    is_asked = any(each["name"] == "form" for each in questions)
    form_answer = "" if is_asked else corrections.get("answers", {}).get("form", "")
    return {"columns": columns, "questions": questions, "findings": findings, "form_answer": form_answer}


def is_in_doubt(preview: Mapping[str, Any]) -> bool:
    """Whether the guesser refused a file, asked about it or warned of it, so that teaching its form would help."""
    asked = any(not each["answer"] and each["name"] not in ("samples", "form") for each in preview["questions"])
    return asked or any(each["level"] != "info" for each in preview["findings"])


def cells_to_load(kind: Kind, table: Table, typed: dict[str, Any], units: str) -> dict[str, str] | None:
    """Return the worksheet's cells as the file would fill them, or None while something stands in the way."""
    # A cell that cannot be read is loaded as written, to be mended on the sheet. Other faults would not show there.
    if not typed or any(each["code"] not in ("not_a_number", "impossible") for each in table.report.errors):
        return None
    return as_cells(kind, typed, units)


def as_cells(kind: Kind, typed: dict[str, Any], units: str) -> dict[str, str]:
    # New sieve masses are not cumulative unless the file says so, whatever the sheet held.
    cleared = {"readings.cumulative": ""} if kind.name == "sieve" and "sieves" in typed else {}
    return cleared | show_entries(kind.readings, typed, units, "readings.")


def _label(field: Field, fields: Fields) -> str:
    shared = sum(each.label == field.label for each in fields) > 1
    return f"{field.label}, in {field.table_label.lower()}" if shared and field.table else field.label
