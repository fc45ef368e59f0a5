"""A declaration as plain data, in a project's units: what worksheets, reports and table readers are built from."""

from collections.abc import Mapping
from dataclasses import asdict
from datetime import datetime
from typing import Any

from ..calculation.fields import Readings, Shape, reading_specs, shape_of
from ..measures.units import shown_unit


def layout(model: type[Readings], units: str) -> list[dict[str, Any]]:
    """Describe each reading, then each derived cell. Tables and groups hold theirs under "fields".

    "type" is number, numbers, text, choice, flag, time, group, table or derived. "unit" is the unit shown, and
    "unit_size" how much one of it is in the stored unit. The other keys are those of `reading`.
    """
    described = []
    for name, spec in reading_specs(model).items():
        shape, unit = shape_of(model, name), shown_unit(name, units, bulk=spec.bulk)
        default = None if shape.many else model.model_fields[name].default
        described.append(
            asdict(spec)
            | {
                "name": name,
                "type": _type_of(shape),
                "unit": unit.symbol,
                "unit_size": unit.size,
                "default": round(unit.of(default), 2) if unit.step and default else default,
                "choices": [[word, spec.choices.get(str(word), str(word))] for word in shape.words],
                "fields": layout(shape.model, units) if shape.model else [],
            }
        )
    for cell in model.derived:
        described.append(
            {
                "name": cell.name,
                "type": "derived",
                "label": cell.label,
                "unit": shown_unit(cell.name, units, bulk=cell.bulk).symbol,
                "when": dict(cell.when),
                "section": cell.section,
            }
        )
    return described


def _type_of(shape: Shape) -> str:
    if shape.model:
        return "table" if shape.many else "group"
    if shape.number:
        return "numbers" if shape.many else "number"
    if shape.words:
        return "choice"
    return "flag" if bool in shape.types else "time" if datetime in shape.types else "text"


def applies(when: Mapping[str, Any], model: type[Readings], readings: Mapping[str, Any], standard: str) -> bool:
    """Whether a reading or cell declared with `when` belongs on the sheet of these top-level readings."""
    return all(
        (standard if name == "standard" else readings.get(name, model.model_fields[name].default)) in values
        for name, values in when.items()
    )
