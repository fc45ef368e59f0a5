"""A block's cells as values, each read as its field's type."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from dataclasses import field as default
from datetime import date, datetime, time
from itertools import pairwise
from typing import Any

from apps.domain.calculation.sheet import Level
from apps.domain.mechanics.phases import water_content_pct
from apps.exchange.sheets.cells import depth_span, read_cell
from apps.exchange.sheets.dates import Dates
from apps.exchange.sheets.field import Field, Fields
from apps.exchange.sheets.grid import UNCALCULATED, Cell, Grid, Spot, address, as_text, folded, is_missing
from apps.exchange.sheets.numbers import loose_number, number_in
from apps.exchange.sheets.report import OpenQuestionError, Report, quoted

from .answers import leave_out_worked
from .blocks import Block, Column
from .column_units import Numbers
from .detail_fields import PART
from .fields import DROPS, THREADS, kind_fields
from .headings import best_fields, table_named
from .settling import TIN, water_of
from .signs import is_pan, is_value

_CLOCK = re.compile(r"(?!0?0:)\d\d?:\d\d")


@dataclass
class Row:
    place: str
    title: str
    values: dict[Field, Any]
    is_pan: bool = False
    passing: tuple[float, float] | None = None  # the size, and the file's own percentage passing it
    origins: dict[Field, tuple[Spot, str]] = default(default_factory=dict)  # each value's cell, and its column's unit
    group: tuple[str, ...] = ()  # what unknown columns and titles call it, where they seem to name tests
    is_doubted: bool = False  # whether its tin may be for something else than the plastic limit
    is_apart: bool = False  # whether a gap or a heading stands above it
    unread: tuple[float | None, ...] = ()  # a sieve's numbers in the columns that are not read
    falls: bool = False  # whether its column of masses falls anywhere from one sieve to a finer one

    def get(self, path: str) -> Any:
        return next((value for field, value in self.values.items() if field.path == path), None)

    def number(self, name: str) -> float | None:
        return number_in({field.name: value for field, value in self.values.items()}, name)

    def water_content(self) -> float | None:
        return water_of({field.name: value for field, value in self.values.items()})


class Values:
    """Reads the blocks of one sheet. A number that cannot be read is reported and kept as it was written."""

    def __init__(self, grid: Grid, blocks: list[Block], fields: Fields, report: Report, *, keeps_details: bool) -> None:
        def cells(*types: str) -> Iterator[Cell]:
            columns = (column for block in blocks for column in block.columns)
            return (cell for each in columns if each.field and each.field.type in types for cell in each.cells)

        self.sheet = grid.name
        self.report, self.base = report, next((each for each in fields if each.path == "@depth_base_m"), None)
        # A test's date and depth are not readings. Where they are not kept, they are no reason to ask or refuse.
        self.unkept = set() if keeps_details else {each for each in fields if each.is_detail}
        if any(cells("time")):
            self.unkept = {each for each in self.unkept if each.type != "date"}
        self.numbers, self.dates = (
            Numbers(cells("number"), grid.separator, report),
            Dates(cells("date", "time"), report),
        )

    def rows(self, block: Block) -> list[Row]:
        water = block.column_of("water_content_pct")
        leave_out_worked(block, self.report)
        self._refuse_clock_times(block.column_of("elapsed_min"))
        rows = [
            Row(place, title, {}, is_doubted=block.is_doubted)
            for place, title in zip(block.places, block.titles, strict=True)
        ]
        if sizes := block.column_of("size_mm"):
            for index, row in enumerate(rows):
                row.is_pan = _is_the_pan(block, index, sizes.cells[index])
        for field, column in block.matched.items():
            try:
                column.unit = self.numbers.unit_of_column(column, field) if field.type == "number" else ""
            except OpenQuestionError:
                continue
            for row, spot in zip(rows, column.spots, strict=False):
                row.origins[field] = (Spot(self.sheet, *spot), column.unit)
            for row, cell in zip(rows, column.cells, strict=True):
                if cell == UNCALCULATED and field not in self.unkept:
                    self._tell_of_formula(row, field, column)
                elif block.is_notes and field.type == "number" and not (is_value(cell) or field.choices):
                    place = f"{row.place}, {quoted(column.heading)}"  # as in "Washed: yes"
                    message = f"{place}: {quoted(cell)} is not a number, and was not read."
                    self.report.say("info" if field in self.unkept else "warning", "unread_row", message)
                elif field.name == "blows" and field.table and table_named(as_text(cell)) == THREADS:
                    row.title = as_text(cell)
                elif not is_missing(cell) and not (row.is_pan and column is sizes):
                    self._put(row, field, column, cell)
        if part := next((field for field in block.matched if field.path == PART), None):
            _carry_down(rows, part)
        if water and not water.field:
            self._check_water(rows, water)
        if sizes:
            _note_passing(rows, block)
        spots = next((column.spots for column in block.columns if column.spots), [])
        for row, (above, spot) in zip(rows, pairwise([(-1, -1), *spots]), strict=False):
            row.is_apart = abs(spot[0] - above[0]) + abs(spot[1] - above[1]) > 1
        return rows

    def _refuse_clock_times(self, elapsed: Column | None) -> None:
        """Under "Time", 10:32 is what the clock showed."""
        if not elapsed or elapsed.chosen or "elapsed" in elapsed.title.lower() or not elapsed.filled:
            return
        if isinstance(elapsed.filled[0], datetime) or _CLOCK.match(as_text(elapsed.filled[0])):
            message = f"{quoted(elapsed.heading)} holds clock times. Match it to Clock time, or to Elapsed time."
            self.report.say("error", "unreadable", message)

    def _tell_of_formula(self, row: Row, field: Field, column: Column) -> None:
        place = f"Cell {address(*row.origins[field][0][1:])}" if field in row.origins else row.place
        cause = f"holds a formula with no stored value ({UNCALCULATED}). Open the workbook and save it again."
        self.report.say("error", "uncalculated", f"{place} of {quoted(self.sheet)}, {quoted(column.heading)}, {cause}")

    def _check_water(self, rows: list[Row], column: Column) -> None:
        """The file's own water contents show whether its masses were understood."""
        for row, cell in zip(rows, column.cells, strict=True):
            tare, wet, dry = (row.number(name) for name in TIN)
            if not (theirs := loose_number(cell)) or tare is None or not wet or not dry:
                continue
            if dry > tare and _agrees(water_content_pct(tare, wet, dry), theirs):
                continue
            if _agrees(water_content_pct(0, wet, dry), theirs):
                gross = {"wet_g": as_text(wet + tare), "dry_g": as_text(dry + tare)}
                row.values |= {each: gross[each.name] for each in row.values if each.name in gross}
                self.report.say("info", "net_masses", "The file's water contents show masses without their tins.")
            elif dry > tare:
                ours = water_content_pct(tare, wet, dry)
                message = f"the masses give {ours:.1f} %, but the file says {as_text(cell)}."
                self.report.say("warning", "inconsistent", f"{row.place}, {quoted(column.heading)}: {message}")

    def _put(self, row: Row, field: Field, column: Column, cell: Cell) -> None:
        place = f"{row.place}, {quoted(column.heading)}"
        try:
            if field.path == "@depth_top_m" and (span := depth_span(cell)):
                cell = span[0]
                if self.base:
                    row.values.setdefault(self.base, self.numbers.read(span[1], self.base, column.unit, place))
            if field in self.unkept:
                row.values[field] = as_text(cell)
            else:
                row.values[field] = read_cell(cell, field, column.unit, place, self.numbers, self.dates)
        except OpenQuestionError:
            pass
        except ValueError as problem:
            spare = field.type in ("choice", "flag") or bool(field.stands_for and not field.table)
            level: Level = "warning" if spare else "error"
            kept = field.type == "number" and not field.is_detail and not spare
            self.report.say(level, "not_a_number" if kept else "unreadable", f"{place}: {problem}")
            if kept:
                row.values[field] = as_text(cell)[:60]


def _is_the_pan(block: Block, index: int, size: Cell) -> bool:
    if is_pan(size) or re.fullmatch(r"0([.,]0*)?", as_text(size)):
        return True
    return not is_value(size) and any(is_pan(column.cells[index]) for column in block.columns)


def _carry_down(rows: list[Row], part: Field) -> None:
    """The name of a limit is often written only beside the first of its tins."""
    for above, row in pairwise(rows):
        if part in above.values and row.values and not any(map(row.number, DROPS)):
            row.values.setdefault(part, above.values[part])


def _agrees(ours: float, theirs: float) -> bool:
    """A file may round to whole numbers, or give a fraction."""
    return any(abs(ours - theirs * scale) <= max(0.55, ours / 100) for scale in (1, 100))


def _note_passing(rows: list[Row], block: Block) -> None:
    curve, unread = kind_fields("grading", "mg_m3"), [each for each in block.columns if not each.field]
    weighed = [(row.number("size_mm") or 0, row.number("retained_g")) for row in rows]
    falls = any(
        coarse > fine > 0 and (above or 0) > (below or 1e9) for (coarse, above), (fine, below) in pairwise(weighed)
    )
    for index, row in enumerate(rows):
        row.falls, row.unread = falls, tuple(loose_number(each.cells[index]) for each in unread)
    for column in unread:
        if [each.name for each in best_fields(column.title, curve)[1]] == ["passing_pct"]:
            for row, cell in zip(rows, column.cells, strict=True):
                size, share = row.number("size_mm"), loose_number(cell)
                row.passing = (size, share) if size and share is not None else None
            return


def moment_of(row: Row, field: Field, day: date | None) -> str:
    """Return a row's date and time, which may lie in up to three columns."""
    clock = row.values[field]
    if isinstance(clock, time):
        half = folded(row.get(f"{field.path}_half") or "").replace(".", "")
        if half in ("am", "pm") and clock.hour <= 12:
            clock = clock.replace(hour=clock.hour % 12 + 12 * (half == "pm"))
        elif half not in ("", "pm"):
            raise ValueError(f"{clock:%H:%M} {quoted(half)} is not a time of day.")
        if not (day := row.get(f"{field.path}_day") or day):
            raise ValueError(f"{field.label} {clock:%H:%M} needs its date, such as 2025-03-30 15:28.")
        clock = datetime.combine(day, clock)
    return str(clock.isoformat(" ", "seconds" if clock.second else "minutes"))
