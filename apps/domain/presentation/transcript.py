"""A test's readings as they are read back in a review or a report: what was typed, with the derived cells."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..calculation.declaration import Kind
from ..calculation.fields import ReadingSpec, is_blank, reading_specs
from ..calculation.outcome import Calculation
from ..calculation.paths import value_at
from ..calculation.recording import recording_name
from ..calculation.shapes import owner_of
from ..measures.rounding import nearest, plain
from ..measures.spelling import spelt
from .dialect import texts_in
from .display import Shown, show_cells, show_reading
from .entries import as_gauged
from .recorded import FILE, columns_in_words
from .tree import Cell, Place, locate, readings_tree, walk

Field = dict[str, Any]  # a reading as `layout` describes it
Pair = tuple[str, str]
MARKS = {"assumed": "*", "test": "†", "equipment": "‡"}
_ORIGINS = {"assumed": "Assumed, not measured", "test": "From another test", "equipment": "From a calibration"}
_WORDS = ("text", "choice", "flag", "time")
_MOST_ACROSS = 7


@dataclass(frozen=True)
class Table:
    title: str
    heads: list[Pair]  # label and unit
    rows: list[list[str]]
    words: list[int]  # the columns of text

    def fitted(self) -> "Table":
        """Return a table of numbered specimens on its side, with a column for each, where that makes it narrower."""
        if len(self.heads) <= _MOST_ACROSS or len(self.rows) >= len(self.heads) - 1:
            return self
        (row_label, _), *heads = self.heads
        numbers, *columns = zip(*self.rows, strict=True)
        rows = [
            [f"{label} ({unit})" if unit else label, *cells]
            for (label, unit), cells in zip(heads, columns, strict=True)
            if any(cells)
        ]
        return Table(self.title, [("", ""), *((f"{row_label} {number}", "") for number in numbers)], rows, [0])


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}".strip() if text else ""


class Transcript:
    """Marks each value that was not typed, and leaves out the cells, columns and tables that hold nothing."""

    rounds_conversions = False  # whether 943.7 cm³ is read back as 0.0333 ft³, or with all the digits that it implies

    def __init__(self, kind: Kind, typed: Any, calculation: Calculation, units: str) -> None:
        self.model, self.typed, self.inputs, self.units = kind.readings, typed, calculation.inputs, units
        self.kind, self.calculation, self.standard = kind, calculation, calculation.standard

    @cached_property
    def cells(self) -> dict[str, str]:
        return show_cells(self.kind, self.calculation, self.units)

    def contents(self, left_out: Collection[str] = ()) -> tuple[list[Pair], list[Table]]:
        """Return the single readings, each with its label, and the tables."""
        pairs: list[Pair] = []
        tables: list[Table] = []
        top = readings_tree(self.model)
        for place in walk(top):
            if place.path in left_out:
                continue
            if place.is_table:
                tables += self._tables(place, _label_within(top, place))
            elif not place.is_group and (text := self._with_own_unit(place)):
                pairs.append((_label_within(top, place), text))
        return [(spelt(label, self.standard), text) for label, text in pairs], [*map(self._spelt, tables)]

    def _spelt(self, table: Table) -> Table:
        heads = [(spelt(label, self.standard), unit) for label, unit in table.heads]
        return Table(spelt(table.title, self.standard), heads, table.rows, table.words)

    def reading(self, path: str) -> Shown:
        """Return one reading, without the mark of its origin."""
        place = locate(readings_tree(self.model), path)
        if place is None:
            raise KeyError(f"{self.model.__name__} has no reading at {path}.")
        text = self._text(place)[0]
        return Shown(path, place.node.label, text, "" if _has_unit(text) else place.node.unit(self.units).symbol)

    def origins(self) -> list[Pair]:
        """Say where the marked values came from, naming each source once."""
        found: dict[str, dict[str, dict[str, None]]] = {}
        for path, given in self.inputs.items():
            if given["origin"] in MARKS:
                source = (
                    ""
                    if given["origin"] == "assumed"
                    else f" ({spelt(given['label'], self.standard, texts_in(self.typed))})"
                )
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
        given = {}
        for path, each in self.inputs.items():
            if each["origin"] == "assumed":
                shown = self.reading(path) if locate(readings_tree(self.model), path) else None
                given[self._label(path)] = (shown and with_unit(shown.text, shown.unit)) or each["value"]
        return "; ".join(f"{label} {value}" for label, value in given.items())

    def _label(self, path: str) -> str:
        owner, name = owner_of(self.model, path)
        spec = reading_specs(owner).get(name)
        return spelt(spec.label if spec else name.replace("_", " "), self.standard)

    def _with_own_unit(self, place: Place[ReadingSpec]) -> str:
        text, mark = self._text(place)
        return text and with_unit(text, "" if _has_unit(text) else place.node.unit(self.units).symbol) + mark

    def _tables(self, table: Place[ReadingSpec], title: str) -> Iterator[Table]:
        """Yield the table of these rows' own cells, then the tables that each row holds."""
        if recorded := self.inputs.get(at := recording_name(table.path)):
            file = [FILE, f"{recorded['value']} ({recorded['label']})"]
            columns_used = columns_in_words(self.model, at, value_at(self.typed, at))
            yield Table(title, [("Reading", ""), ("Taken from", "")], [file, *columns_used], [0, 1])
            return
        rows = [row for row in table.rows_in(self.typed) if not is_blank(value_at(self.typed, row.path))]
        columns = _cells_in(table)
        lines = [["".join(self._text(cell)) for cell in _cells_in(row)] for row in rows]
        if used := [index for index in range(len(columns)) if any(line[index] for line in lines)]:
            shown = [columns[index] for index in used]
            heads = [(_label_within(table, each), each.node.unit(self.units).symbol) for each in shown]
            words = [at for at, each in enumerate(shown) if isinstance(each.node, Cell) and each.node.type in _WORDS]
            own = Table(title, heads, [[line[index] for index in used] for line in lines], words)
            yield _numbered(self._spelt(own), rows).fitted() if table.holds_specimens else own
        for row in rows:
            name = row.row_name if table.holds_specimens else f"{title.removesuffix('s')} {row.number}"
            for inner in walk(row):
                if inner.is_table:
                    yield from self._tables(inner, f"{name}: {_label_within(row, inner)}")

    def _text(self, place: Place[ReadingSpec]) -> tuple[str, str]:
        """Return a cell's text and the mark of its origin."""
        node, path = place.node, place.path
        if not isinstance(node, Cell):
            return self.cells.get(path, ""), ""
        typed, mark, unit = value_at(self.typed, path), "", node.unit(self.units)
        if is_blank(typed):
            if path not in self.inputs:
                return self.cells.get(path, ""), ""
            typed, mark = self.inputs[path]["value"], MARKS.get(self.inputs[path]["origin"], "")
            if isinstance(typed, float) and self.inputs[path]["origin"] == "test":
                step = "0.1" if unit.symbol == "%" else unit.step
                return nearest(step)(unit.of(typed)) if step else plain(typed, 4), mark
            if isinstance(typed, float) and self.inputs[path]["origin"] == "equipment" and path.endswith("_mm"):
                return as_gauged(typed, unit), mark
        if self.rounds_conversions and unit.step and type(typed) in (int, float):
            return nearest(unit.step)(unit.of(typed)), mark
        if node.type == "choice":
            labels = {str(word): spelt(label, self.standard) for word, label in node.choices.items()}
            return labels.get(str(typed), str(typed)), mark
        values = typed if isinstance(typed, list) else [typed]
        return ", ".join(show_reading(each, node.name, unit) for each in values if not is_blank(each)), mark


def _has_unit(text: str) -> bool:
    return text[-1:].isalpha() or text[-1:] in "³²%\"'"


def _cells_in(row: Place[ReadingSpec]) -> list[Place[ReadingSpec]]:
    return [each for each in walk(row) if not (each.is_table or each.is_group)]


def _label_within(start: Place[ReadingSpec], place: Place[ReadingSpec]) -> str:
    """Return a label after those of the groups that it does not name itself: "Depth calibration: Bulb volume"."""
    *groups, label = (each.node.label for each in place.trail_from(start))
    if not groups:
        return label  # which may be a `Verbatim`
    return ": ".join([*(group for group in groups if group.split()[0].lower() not in label.lower().split()), label])


def _numbered(table: Table, specimens: list[Place[ReadingSpec]]) -> Table:
    heads = [(specimens[0].node.spec.row_label, ""), *table.heads]
    rows = [[str(specimen.number), *row] for specimen, row in zip(specimens, table.rows, strict=True)]
    return Table(table.title, heads, rows, [column + 1 for column in table.words])
