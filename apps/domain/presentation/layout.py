"""A declaration's tree as JSON, in a project's units: what the browser draws a sheet from."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from ..calculation.fields import Readings, ReadingSpec
from ..measures.spelling import spelt
from .dialect import reworded
from .tree import Branch, Cell, DerivedCell, Node, Table, readings_tree


def layout(model: type[Readings], units: str, standard: str = "") -> list[dict[str, Any]]:
    """Describe each reading, then each derived cell. Tables and groups hold theirs under "fields".

    "type" is number, numbers, text, choice, flag, time, group, table or derived. "unit" is the unit shown, and
    "unit_size" how much one of it is in the stored unit. The other keys are those of `reading`.
    With a `standard`, the labels are in its dialect.
    """
    described = _describe_children(readings_tree(model).node, units)
    return _with_spelt_choices(reworded(described, standard), standard) if standard else described


def _with_spelt_choices(described: list[dict[str, Any]], standard: str) -> list[dict[str, Any]]:
    for each in described:
        if each.get("choices"):
            each["choices"] = [[word, spelt(label, standard)] for word, label in each["choices"]]
        _with_spelt_choices(each.get("fields", []), standard)
    return described


def _describe_children(node: Node[ReadingSpec], units: str) -> list[dict[str, Any]]:
    return [_describe(child, units) for child in node.children] if isinstance(node, Branch) else []


def _describe(node: Node[ReadingSpec], units: str) -> dict[str, Any]:
    unit, spec = node.unit(units), node.spec
    named = {"name": node.name, "label": node.label, "unit": unit.symbol}
    if isinstance(node, DerivedCell):
        return named | {"type": "derived", "when": dict(spec.when), "section": spec.section}
    described = asdict(spec) | named | {"unit_size": unit.size, "fields": _describe_children(node, units)}
    if isinstance(node, Table) and node.recording:
        described["recording"] = node.recording
    if not isinstance(node, Cell):
        return described | {"type": "table" if isinstance(node, Table) else "group", "default": None, "choices": []}
    return described | {
        "type": node.type,
        "default": round(unit.of(node.default), 2) if unit.step and node.default else node.default,
        "choices": [[word, label] for word, label in node.choices.items()],
    }


def applies(when: Mapping[str, Any], model: type[Readings], readings: Mapping[str, Any], standard: str) -> bool:
    """Whether a reading or cell declared with `when` belongs on the sheet of these top-level readings."""
    return all(
        (standard if name == "standard" else readings.get(name, model.model_fields[name].default)) in values
        for name, values in when.items()
    )
