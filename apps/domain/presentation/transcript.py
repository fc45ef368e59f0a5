"""A test's readings as they are read back in a review or a report: what was typed, with the derived cells."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..calculation.declaration import Kind
from ..calculation.fields import is_blank, owner_of, reading_specs
from ..calculation.outcome import Calculation
from ..calculation.paths import value_at
from ..measures.rounding import plain
from .display import reading_unit, show_cells, show_reading
from .layout import layout

Field = dict[str, Any]
Pair = tuple[str, str]
MARKS = {"assumed": "*", "test": "†", "equipment": "‡"}
_ORIGINS = {"assumed": "Assumed, not measured", "test": "From another test", "equipment": "From a calibration"}
_WORDS = ("text", "choice", "flag", "time")
_layout = cache(layout)  # it takes longer than the rest of a page, and nothing here changes it


@dataclass(frozen=True)
class Table:
    title: str
    heads: list[Pair]  # label and unit
    rows: list[list[str]]
    words: list[int]  # the columns of text


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}".strip() if text else ""


class Transcript:
    """Marks each value that was not typed, and leaves out the cells, columns and tables that hold nothing."""

    def __init__(self, kind: Kind, typed: Any, calculation: Calculation, units: str) -> None:
        self.model, self.typed, self.inputs, self.units = kind.readings, typed, calculation.inputs, units
        self.cells = show_cells(kind, calculation, units)

    def contents(self) -> tuple[list[Pair], list[Table]]:
        """Return the single readings, each with its label, and the tables."""
        pairs: list[Pair] = []
        tables: list[Table] = []
        self._gather(_layout(self.model, self.units), "", "", pairs, tables)
        return [pair for pair in pairs if pair[1]], tables

    def origins(self) -> list[Pair]:
        """Say where the marked values came from, naming each source once."""
        found: dict[str, dict[str, dict[str, None]]] = {}
        for path, given in self.inputs.items():
            if given["origin"] in MARKS:
                source = "" if given["origin"] == "assumed" else f" ({given['label']})"
                found.setdefault(given["origin"], {}).setdefault(source, {})[self._label(path)] = None
        return [
            (
                f"{MARKS[origin]} {_ORIGINS[origin]}",
                "; ".join(", ".join(labels) + source for source, labels in sources.items()) + ".",
            )
            for origin, sources in found.items()
        ]

    def assumed(self) -> str:
        """Name the values that were assumed, for a page that does not print the readings."""
        given = {self._label(path): each["value"] for path, each in self.inputs.items() if each["origin"] == "assumed"}
        return "; ".join(f"{label} {value}" for label, value in given.items())

    def _label(self, path: str) -> str:
        owner, name = owner_of(self.model, path)
        spec = reading_specs(owner).get(name)
        return spec.label if spec else name.replace("_", " ")

    def _gather(self, fields: list[Field], at: str, lead: str, pairs: list[Pair], tables: list[Table]) -> None:
        for field in _once(fields):
            path, label = at + field["name"], lead + field["label"]
            if field["type"] == "table":
                tables += self._rows(field, path, label)
            elif field["type"] == "group":
                self._gather(field["fields"], f"{path}.", f"{label}: ", pairs, tables)
            else:
                text, mark = self._text(field, path)
                own_unit = text[-1:].isalpha() or text[-1:] in "³²%\"'"
                pairs.append((label, text and with_unit(text, "" if own_unit else field["unit"]) + mark))

    def _rows(self, field: Field, path: str, title: str) -> Iterator[Table]:
        columns = list(_columns(field["fields"]))
        inner = [each for each in columns if each[2]["type"] == "table"]
        columns = [each for each in columns if each not in inner]
        rows = [
            ["".join(self._text(column, f"{path}.{index}.{key}")) for key, _, column in columns]
            for index, row in enumerate(value_at(self.typed, path) or [])
            if not is_blank(row)
        ]
        if used := [index for index in range(len(columns)) if any(row[index] for row in rows)]:
            heads = [(columns[index][1], columns[index][2]["unit"]) for index in used]
            words = [at for at, index in enumerate(used) if columns[index][2]["type"] in _WORDS]
            yield Table(title, heads, [[row[index] for index in used] for row in rows], words)
        for index in range(len(value_at(self.typed, path) or [])):
            for key, label, table in inner:
                yield from self._rows(table, f"{path}.{index}.{key}", f"{title}, row {index + 1}: {label}")

    def _text(self, field: Field, path: str) -> tuple[str, str]:
        """Return a cell's text and the mark of its origin."""
        typed = value_at(self.typed, path)
        if field["type"] == "derived":
            return self.cells.get(path, ""), ""
        mark, unit = "", reading_unit(self.model, path, self.units)
        if is_blank(typed):
            if path not in self.inputs:
                return self.cells.get(path, ""), ""
            typed, mark = self.inputs[path]["value"], MARKS.get(self.inputs[path]["origin"], "")
            if isinstance(typed, float) and self.inputs[path]["origin"] == "test":
                typed = float(plain(unit.of(typed), 4)) * unit.size  # rounded once, in the unit that it is shown in
        if field["type"] == "choice":
            return next((label for word, label in field["choices"] if str(word) == str(typed)), str(typed)), mark
        values = typed if isinstance(typed, list) else [typed]
        return ", ".join(show_reading(each, field["name"], unit) for each in values if not is_blank(each)), mark


def _once(fields: list[Field]) -> list[Field]:
    """A derived cell named as a reading shares that reading's cell."""
    named: dict[str, Field] = {}
    for field in fields:
        named.setdefault(field["name"], field)
    return list(named.values())


def _columns(fields: list[Field], at: str = "", lead: str = "") -> Iterator[tuple[str, str, Field]]:
    for field in _once(fields):
        if field["type"] == "group":
            yield from _columns(field["fields"], f"{at}{field['name']}.", f"{field['label']}: ")
        else:
            yield at + field["name"], lead + field["label"], field
