"""A declaration as a tree of cells, groups and tables, and the one walk over it.

A node is declared once. A `Place` is a node where it stands, such as the load in row 3 of specimen 2:

    for place in walk(readings_tree(model)):      # the test's own cells, groups and tables
        for row in place.rows_in(readings):       # each specimen
            paths = [each.path for each in walk(row)]
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cache, cached_property
from typing import Any, Generic, Literal, TypeVar

from pydantic import BaseModel

from ..calculation.fields import MOST_ROWS, Readings, ReadingSpec, Results, ResultSpec, reading_specs, result_specs
from ..calculation.paths import value_at
from ..calculation.recording import is_recording, recording_name
from ..calculation.shapes import Shape, shape_of
from ..measures.shown_units import ShownUnit, shown_unit

Spec = TypeVar("Spec", bound=ReadingSpec | ResultSpec)
CellType = Literal["number", "numbers", "text", "choice", "flag", "time"]


def unit_shown(name: str, spec: ReadingSpec | ResultSpec, units: str) -> ShownUnit:
    return ShownUnit(spec.own_unit) if spec.own_unit else shown_unit(name, units, bulk=spec.bulk)


@dataclass(frozen=True, eq=False)
class Node(Generic[Spec]):
    name: str
    spec: Spec

    @property
    def label(self) -> str:
        return self.spec.label

    def unit(self, units: str) -> ShownUnit:
        return unit_shown(self.name, self.spec, units)

    def heading(self, units: str) -> str:
        symbol = self.unit(units).symbol
        return type(self.label)(f"{self.label} ({symbol})") if symbol else self.label  # a `Verbatim` stays one


@dataclass(frozen=True, eq=False)
class Cell(Node[Spec]):
    """One reading or result. One of type "numbers" holds a list of them."""

    type: CellType
    default: Any
    choices: Mapping[Any, str]  # the label of each word that it may hold
    can_be_derived: bool  # left blank, it shows what the sheet works out from other readings


@dataclass(frozen=True, eq=False)
class DerivedCell(Node[ReadingSpec]):
    shares_a_cell: bool  # it is named as a reading, and is shown in that reading's cell


@dataclass(frozen=True, eq=False)
class Branch(Node[Spec]):
    children: tuple[Node[Spec], ...]

    @cached_property
    def by_name(self) -> dict[str, Node[Spec]]:
        """The children that have a place of their own."""
        shared = {each for each in self.children if isinstance(each, DerivedCell) and each.shares_a_cell}
        return {each.name: each for each in self.children if each not in shared}


class Group(Branch[Spec]):
    """Cells under one heading, such as an oversize correction."""


@dataclass(frozen=True, eq=False)
class Table(Branch[Spec]):
    """Rows that each hold the same children."""

    recording: str = ""  # the name of the reading beside it that may stand in for it

    @property
    def holds_specimens(self) -> bool:
        """Whether each row is a thing with a number of its own, such as Specimen 2 or Stage 5."""
        return bool(self.spec.row_label)

    @property
    def holds_lists(self) -> bool:
        """Whether a row has a table or a list of numbers in it, and so cannot be drawn as one line."""
        return any(place.is_table or place.is_list for place in walk(Place(self)))


@dataclass(frozen=True, slots=True)
class Place(Generic[Spec]):
    node: Node[Spec]
    path: str = ""  # such as "specimens.1.rows.2.load_n"
    above: "Place[Spec] | None" = None
    row: int | None = None  # it is this one row of a table, or this one number of a list

    @property
    def is_table(self) -> bool:
        return isinstance(self.node, Table)

    @property
    def is_group(self) -> bool:
        return isinstance(self.node, Group)

    @property
    def is_list(self) -> bool:
        return isinstance(self.node, Cell) and self.node.type == "numbers"

    @property
    def holds_specimens(self) -> bool:
        return isinstance(self.node, Table) and self.node.holds_specimens

    @property
    def trail(self) -> "list[Place[Spec]]":
        """The groups and rows that lead here from the top, and then this place."""
        return [*self.above.trail, self] if self.above else []

    def trail_from(self, start: "Place[Spec]") -> "list[Place[Spec]]":
        """Return the part of the trail that lies inside `start`."""
        return self.trail[len(start.trail) :]

    @property
    def number(self) -> int:
        """A row's number as people count, from 1."""
        return (self.row or 0) + 1

    @property
    def row_name(self) -> str:
        """Such as "Specimen 2"."""
        return f"{self.node.spec.row_label or self.node.label} {self.number}"

    def child(self, node: Node[Spec]) -> "Place[Spec]":
        return Place(node, f"{self.path}.{node.name}" if self.path else node.name, self)

    def at_row(self, row: int) -> "Place[Spec]":
        return Place(self.node, f"{self.path}.{row}", self.above, row)

    def rows_in(self, values: Any) -> "list[Place[Spec]]":
        """Return each row that these readings or results have of this table or list, blank ones too."""
        rows = value_at(values, self.path)
        return [self.at_row(row) for row in range(len(rows))] if isinstance(rows, list) else []


def walk(start: Place[Spec], *, into: type[Branch[Any]] | None = Group) -> Iterator[Place[Spec]]:
    """Yield what stands in a sheet, group or row, in the order of the sheet. A branch comes before its contents.

    The walk goes `into` groups and stops at tables, whose rows are the caller's to choose. With `Branch` it goes into
    tables too, by paths that have no row numbers; with None, into neither.
    """
    if not isinstance(start.node, Branch):
        return
    for node in start.node.by_name.values():
        yield (place := start.child(node))
        if into and isinstance(node, into):
            yield from walk(place, into=into)


def locate(start: Place[Spec], path: str) -> Place[Spec] | None:
    """Return the place at `path`, or None where no sheet can have one. Each table on the way needs a row's number."""
    place = start
    for key in path.split("."):
        if (place.is_table or place.is_list) and place.row is None:
            most = place.node.spec.most_rows if isinstance(place.node.spec, ReadingSpec) else MOST_ROWS
            if not (key.isascii() and key.isdecimal() and len(key) < 5 and int(key) < most):
                return None
            place = place.at_row(int(key))
        elif isinstance(place.node, Branch) and key in place.node.by_name:
            place = place.child(place.node.by_name[key])
        else:
            return None
    return place


@cache
def readings_tree(model: type[Readings]) -> Place[ReadingSpec]:
    """Return the top of a sheet: its readings in their order, then its derived cells."""
    return Place(Group("", ReadingSpec(""), _nodes(model)))


@cache
def results_tree(model: type[Results]) -> Place[ResultSpec]:
    return Place(Group("", ResultSpec(""), _nodes(model)))


def _nodes(model: Any) -> tuple[Node[Any], ...]:
    if issubclass(model, Results):
        return tuple(_node(model, name, spec) for name, spec in result_specs(model).items())
    # A recording is not typed, so it has no cell: it stands in for the table of rows beside it.
    specs = {name: spec for name, spec in reading_specs(model).items() if not is_recording(model, name)}
    derived = (
        DerivedCell(
            each.name, ReadingSpec(each.label, when=each.when, section=each.section, bulk=each.bulk), each.name in specs
        )
        for each in model.derived
    )
    return (*(_node(model, name, spec) for name, spec in specs.items()), *derived)


def _node(model: type[BaseModel], name: str, spec: Spec) -> Node[Spec]:
    shape = shape_of(model, name)
    if shape.model and shape.many:
        recording = recording_name(name) if recording_name(name) in model.model_fields else ""
        return Table(name, spec, _nodes(shape.model), recording)
    if shape.model:
        return Group(name, spec, _nodes(shape.model))
    labels = spec.choices if isinstance(spec, ReadingSpec) else {}
    return Cell(
        name,
        spec,
        type=_type_of(shape),
        default=None if shape.many else model.model_fields[name].default,
        choices={word: labels.get(str(word), str(word)) for word in shape.words},
        can_be_derived=issubclass(model, Readings) and any(each.name == name for each in model.derived),
    )


def _type_of(shape: Shape) -> CellType:
    if shape.many:
        return "numbers"
    if shape.number:
        return "number"
    if shape.words:
        return "choice"
    if bool in shape.types:
        return "flag"
    return "time" if datetime in shape.types else "text"
