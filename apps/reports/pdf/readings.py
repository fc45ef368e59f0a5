"""A test's readings and results as blocks, derived from its kind's declaration."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from apps.domain.declaration import Kind
from apps.domain.display import (
    owner_of,
    reading_unit,
    show_cells,
    show_reading,
    show_result_tables,
    show_results,
)
from apps.domain.engine import Calculation
from apps.domain.fields import is_blank, reading_specs
from apps.domain.layout import layout
from apps.domain.paths import value_at
from apps.domain.rounding import plain

from . import blocks
from .blocks import Block, Pair

Field = dict[str, Any]
MARKS = {"assumed": "*", "test": "†", "equipment": "‡"}
_WORDS = ("text", "choice", "flag", "time")
_layout = cache(layout)  # it takes longer than the rest of a page, and nothing here changes it


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}".strip() if text else ""


def result_blocks(kind: Kind, calculation: Calculation, units: str) -> tuple[Block, Block]:
    """Return the headline results, which show even when undetermined, and the other determined ones."""
    results = show_results(kind, calculation, units)
    figures = [(r.label, r.text or "–", r.unit if r.text else "") for r in results if r.headline]
    others = [(r.label, with_unit(r.text, r.unit)) for r in results if not r.headline]
    return blocks.headline(figures), _ruled("Results", others)


def result_tables(kind: Kind, calculation: Calculation, units: str) -> Iterator[Block]:
    for title, rows in show_result_tables(kind, calculation, units).items():
        heads = [(cell.label, cell.unit) for cell in rows[0]]
        yield _table(title, heads, [[cell.text for cell in row] for row in rows], [])


def _ruled(title: str, pairs: list[Pair]) -> Block:
    longest = max((len(text) for _, text in pairs), default=0)
    return blocks.facts(pairs, title=title, columns=3 if longest <= 22 else 2, ruled=longest <= 40)


def _table(title: str, heads: list[Pair], rows: list[list[str]], words: list[int]) -> Block:
    """A long, narrow table of figures is folded, to keep a test on one page."""
    block = blocks.table(title, heads, rows, words=words)
    heads, rows = block["heads"], block["items"]
    if len(heads) > 3 or len(rows) < 6 or any(len(cell) > 10 for row in rows for cell in row):
        return block
    folds = 3 if len(heads) == 3 else 4
    height = -(-len(rows) // folds)
    rows += [[""] * len(heads)] * (height * folds - len(rows))
    folded = [[cell for part in rows[index::height] for cell in part] for index in range(height)]
    return blocks.table(title, heads * folds, folded) | {"fold": len(heads)}


class ReadingSheet:
    """Prints what was typed, with the derived cells, and marks each value that was not typed."""

    def __init__(self, kind: Kind, typed: Any, calculation: Calculation, units: str) -> None:
        self.model, self.typed, self.inputs, self.units = kind.readings, typed, calculation.inputs, units
        self.cells = show_cells(kind, calculation, units)

    def as_blocks(self) -> list[Block]:
        pairs: list[Pair] = []
        tables: list[Block] = []
        self._gather(_layout(self.model, self.units), "", "", pairs, tables)
        return [_ruled("Details" if any(each["items"] for each in tables) else "Readings", pairs), *tables]

    def origins(self) -> list[Pair]:
        """Say where the marked values came from."""
        found: dict[str, dict[str, None]] = {}
        for path, given in self.inputs.items():
            if given["origin"] in MARKS:
                words = self._label(path) if given["origin"] == "assumed" else f"{self._label(path)} ({given['label']})"
                found.setdefault(given["origin"], {})[words] = None
        leads = {"assumed": "Assumed, not measured", "test": "From another test", "equipment": "From a calibration"}
        return [(f"{MARKS[origin]} {leads[origin]}", "; ".join(words) + ".") for origin, words in found.items()]

    def assumed(self) -> str:
        """Name the values that were assumed, for a page that does not print the readings."""
        given = {self._label(path): each["value"] for path, each in self.inputs.items() if each["origin"] == "assumed"}
        return "; ".join(f"{label} {value}" for label, value in given.items())

    def _label(self, path: str) -> str:
        owner, name = owner_of(self.model, path)
        spec = reading_specs(owner).get(name)
        return spec.label if spec else name.replace("_", " ")

    def _gather(self, fields: list[Field], at: str, lead: str, pairs: list[Pair], tables: list[Block]) -> None:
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

    def _rows(self, field: Field, path: str, title: str) -> Iterator[Block]:
        columns = list(_columns(field["fields"]))
        inner = [each for each in columns if each[2]["type"] == "table"]
        columns = [each for each in columns if each not in inner]
        rows = [
            ["".join(self._text(column, f"{path}.{index}.{key}")) for key, _, column in columns]
            for index, row in enumerate(value_at(self.typed, path) or [])
            if not is_blank(row)
        ]
        heads = [(label, column["unit"]) for _, label, column in columns]
        yield _table(title, heads, rows, [index for index, each in enumerate(columns) if each[2]["type"] in _WORDS])
        for index in range(len(value_at(self.typed, path) or [])):
            for key, label, table in inner:
                yield from self._rows(table, f"{path}.{index}.{key}", f"{title}, row {index + 1}: {label}")

    def _text(self, field: Field, path: str) -> tuple[str, str]:
        """Return a cell's text and the mark of its origin."""
        typed = value_at(self.typed, path)
        if field["type"] == "derived":
            return self.cells.get(path, ""), ""
        mark = ""
        if is_blank(typed):
            if path not in self.inputs:
                return self.cells.get(path, ""), ""
            typed, mark = self.inputs[path]["value"], MARKS.get(self.inputs[path]["origin"], "")
            if isinstance(typed, float) and self.inputs[path]["origin"] == "test":
                typed = float(plain(typed, 4))
        if field["type"] == "choice":
            return next((label for word, label in field["choices"] if str(word) == str(typed)), str(typed)), mark
        unit = reading_unit(self.model, path, self.units)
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
