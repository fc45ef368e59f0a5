"""The results that come in rows, as text: a curve's points, and specimens with the tables that each holds."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from ..calculation.declaration import Calculator
from ..calculation.fields import Results, ResultSpec
from ..calculation.outcome import Calculation
from ..calculation.specimens import STAGE, staged_tables
from .display import Shown, show_result
from .tree import Cell, Place, results_tree, walk


@dataclass(frozen=True)
class ResultTable:
    label: str
    rows: list[list[Shown]]
    numbered: bool = False  # its rows are specimens, and the first cell of each is its number
    within: tuple[Shown, ...] = ()  # the number of the specimen that it belongs to

    @property
    def title(self) -> str:
        """Such as "Specimen 2: Curve"."""
        return ": ".join([*(f"{each.label} {each.text}" for each in self.within), self.label])


def tables_of(calculator: Calculator, calculation: Calculation, units: str) -> Iterator[ResultTable]:
    """Yield each table that has rows. One of specimens is followed by the tables that they hold."""

    def show(place: Place[ResultSpec]) -> Shown:
        stored = (calculation.results, calculation.reported, calculation.standard)
        return show_result(calculator.results, place.path, *stored, units)

    def tables_at(table: Place[ResultSpec], within: tuple[Shown, ...]) -> Iterator[ResultTable]:
        if not (rows := table.rows_in(calculation.results)):
            return
        if table.is_list:
            yield ResultTable(table.node.label, [[show(row)] for row in rows], within=within)
            return
        # Every row has the same parts, so those that are shown are picked once.
        shown = [each.trail_from(rows[0]) for each in filter(_is_shown, walk(rows[0]))]
        cells = [trail for trail in shown if _is_single(trail[-1])]
        inner = [trail for trail in shown if trail[-1].is_table or trail[-1].is_list]
        lines = [[show(_within(row, trail)) for trail in cells] for row in rows]
        if table.holds_specimens:
            lines = [[_number(row), *line] for row, line in zip(rows, lines, strict=True)]
        yield ResultTable(table.node.label, lines, table.holds_specimens, within)
        for row in rows:
            for trail in inner:
                yield from tables_at(_within(row, trail), (*within, _number(row)))

    for place in filter(_is_shown, walk(results_tree(calculator.results), into=None)):
        yield from tables_at(place, ())


def show_result_tables(calculator: Calculator, calculation: Calculation, units: str) -> dict[str, list[list[Shown]]]:
    """Return the rows of each result table that has any, by its title."""
    staged = staged_tables(calculator.readings, calculation.readings)
    tables = (
        _as_stages(each) if staged and each.numbered else each for each in tables_of(calculator, calculation, units)
    )
    return {table.title: table.rows for table in tables}


def _as_stages(table: ResultTable) -> ResultTable:
    rows = [[replace(number, label=STAGE), *cells] for number, *cells in table.rows]
    return replace(table, label=f"{STAGE}s", rows=rows)


def specimen_results(model: type[Results], results: object = None) -> list[Place[ResultSpec]]:
    """Return the single results of each specimen in `results`; with none given, each result that a specimen has."""
    tables = [place for place in walk(results_tree(model), into=None) if place.holds_specimens]
    rows = tables if results is None else [row for table in tables for row in table.rows_in(results)]
    return [cell for row in rows for cell in _single_cells(row)]


@lru_cache(maxsize=1024)  # the history asks at every save, for every specimen
def _single_cells(row: Place[ResultSpec]) -> tuple[Place[ResultSpec], ...]:
    return tuple(each for each in walk(row) if _is_single(each) and _is_shown(each))


def _is_single(place: Place[ResultSpec]) -> bool:
    return isinstance(place.node, Cell) and not place.is_list


def _within(row: Place[ResultSpec], trail: list[Place[ResultSpec]]) -> Place[ResultSpec]:
    """Return the place in this row that `trail` leads to in another."""
    for each in trail:
        row = row.child(each.node)
    return row


def _is_shown(place: Place[ResultSpec]) -> bool:
    return not any(each.node.spec.hidden for each in place.trail)


def _number(row: Place[ResultSpec]) -> Shown:
    return Shown(row.path, row.node.spec.row_label or row.node.label, str(row.number), "")
