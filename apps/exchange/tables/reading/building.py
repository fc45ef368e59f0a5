"""One test's rows and notes as its readings."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.fields import MOST_ROWS, most_rows_of
from apps.domain.calculation.paths import set_at, value_at
from apps.domain.measures.quantities import parse_quantity
from apps.exchange.sheets.field import Field
from apps.exchange.sheets.grid import Spot
from apps.exchange.sheets.numbers import number_in
from apps.exchange.sheets.report import Report, quoted

from .detail_fields import ITEM_SET, PART, SPECIMEN
from .fields import DROPS, THREADS, is_weighed_in_a_mould
from .grouping import disagree
from .headings import ASIDE, NATURAL, table_named
from .matching import WATER_TITLE
from .settling import Settler
from .specimens import into_specimens
from .stack import Stack, without_strays
from .values import Row, moment_of

_PAN = {"retained_g": "pan_g", "cumulative_g": "pan_g", "sieve_g": "pan_empty_g", "with_soil_g": "pan_with_soil_g"}

Registered = Callable[[str, str], bool]  # takes a type of equipment and a code


class Source(NamedTuple):
    """The cell that a reading came from."""

    table: str
    name: str
    value: Any
    spot: Spot
    unit: str


@dataclass
class Draft:
    """One test as the file has it. Numbers are text, as typed."""

    name: str
    place: str
    details: dict[str, Any] = field(default_factory=dict)  # the fields that start with @, without it
    readings: dict[str, Any] = field(default_factory=dict)
    sources: list[Source] = field(default_factory=list)


@dataclass
class Builder:
    draft: Draft
    kind: Kind
    report: Report
    registered: Registered
    spare_masses: dict[str, float] = field(default_factory=dict)  # in the notes that were not read, by their label

    def build(self, parts: list[list[Row]], notes: list[Row]) -> None:
        """`parts` holds the rows that each table of the file has of this test."""
        parts, notes = into_specimens(without_strays(parts, self.report), notes, self.report, self.kind.readings)
        readings, notes = self.draft.readings, self._without_calibration(notes)
        days = {each: value for row in notes for each, value in row.values.items() if each.path.endswith("_day")}
        notes = [replace(row, values=days | row.values) for row in notes]  # a date may have a line of its own
        for row in [*(row for rows in parts for row in rows), *notes]:
            self._take_details(row)
        for rows in parts:
            tables: dict[str, list[dict[str, Any]]] = {}
            are_scattered = all(each.table in ("", THREADS) for row in rows for each in row.values) and disagree(rows)
            for row in rows:
                row.is_doubted |= are_scattered and not row.get(PART)
                for table, cells in self._split(row).items():
                    tables.setdefault(table, []).append(cells)
            for table, found in tables.items():
                self._add_rows(table, found)
        tabled = {table for table in readings if isinstance(readings[table], list)}
        tabled |= {each.table for rows in parts for row in rows for each in row.values if each.specimens}
        for row in (row for row in notes if not self._is_sum(row)):
            for table, cells in self._split(row).items():
                self._add_note(table, cells, row, table in tabled)
        Settler(readings, self.kind, self.report, self.draft.place).settle()
        if self.kind.name == "sieve" and readings.get("sieves") and not self.report.open_questions:
            every = [row for rows in parts for row in rows]
            Stack(readings, every, self.spare_masses, self.kind, self.report, self.draft.place).settle()
        self._leave_out_results()

    def _without_calibration(self, notes: list[Row]) -> list[Row]:
        """A sand cone's form weighs the jar before and after its calibration too, under the same words."""
        own = {each for row in notes if "calibrat" not in row.title.lower() for each in row.values}
        twice = {each for each in own if each.path in ("before_g", "after_g")}
        pours = [row for row in notes if "calibrat" in row.title.lower() and row.values and row.values.keys() <= twice]
        for row in pours:
            self.report.say("info", "unread_row", f"{row.place} belongs to the calibration, and was not read.")
        return [row for row in notes if row not in pours]

    def _take_details(self, row: Row) -> None:
        details = self.draft.details
        for each, value in row.values.items():
            if each.path == "@remarks":
                details["remarks"] = "\n".join(dict.fromkeys([*details.get("remarks", "").splitlines(), value]))[:4000]
            elif each.is_detail and each.path not in (PART, ITEM_SET, SPECIMEN):
                details.setdefault(each.name, value)

    def _split(self, row: Row) -> dict[str, dict[str, Any]]:
        """Set the readings that the whole test shares, and return the others by their table."""
        tables: dict[str, dict[str, Any]] = {}
        part = table_named(row.get(PART) or "") or table_named(row.title)
        if row.get(PART) and not table_named(row.get(PART)):
            self.report.say("error", "unreadable", f"{row.place}: {quoted(row.get(PART))} is neither LL nor PL.")
        if (
            not part
            and (row.is_doubted or WATER_TITLE.search(row.title))
            and any(each.table == THREADS for each in row.values)
        ):
            choices = {NATURAL: "The natural water content", THREADS: "The plastic limit", ASIDE: "Something else"}
            where = f"under {quoted(row.title)}" if row.title else "with no blows or penetration"
            part = self.report.ask("tins", f"What are the tins {where} for?", choices)
        if part == ASIDE and self._has_asides() and any(each.table for each in row.values):
            self.report.say(
                "info", "unread_row", f"What stands under {quoted(row.get(PART) or row.title)} was not read."
            )
            return {}
        if part == NATURAL and any(map(_is_drop, row.values)):
            part = ""  # the soil was tested from its natural state
        for each, value in row.values.items():
            if each.is_detail or each.path.endswith(("_day", "_half")):
                continue
            if each.type == "time":
                try:
                    value = moment_of(row, each, row.get("@tested_on") or self.draft.details.get("tested_on"))
                except ValueError as problem:
                    self.report.say("error" if each.table else "warning", "unreadable", f"{row.place}: {problem}")
                    continue
            if each.equipment and row.get(ITEM_SET) and self.registered(each.equipment, f"{row.get(ITEM_SET)}/{value}"):
                value = f"{row.get(ITEM_SET)}/{value}"
            if row.is_pan and each.table:
                if each.name in _PAN and self.kind.name == "sieve":
                    self._set(_PAN[each.name], each, value, row)
                else:
                    self.report.say("info", "unread_row", f"{row.place}: this test has no reading for the pan.")
            elif not each.table:
                self._set(each.path, each, value, row)
            elif part and each.table.endswith("_trials") and (part not in (THREADS, NATURAL) or not _is_drop(each)):
                tables.setdefault(part, {})[each.name] = value
                self._note_source(part, each.name, each, row)
            else:
                set_at(tables.setdefault(each.table, {}), each.column, value)
                self._note_source(each.table, each.column, each, row)
        return tables

    def _note_source(self, table: str, name: str, field: Field, row: Row) -> None:
        if field in row.origins:
            self.draft.sources.append(Source(table, name, row.values[field], *row.origins[field]))

    def _has_asides(self) -> bool:
        """Whether its sheets print other tables with its columns: a shrinkage limit, or a zero air voids line."""
        return self.kind.name == "atterberg" or is_weighed_in_a_mould(self.kind)

    def _set(self, path: str, field: Field, value: Any, row: Row) -> None:
        earlier = value_at(self.draft.readings, path)
        if earlier is None:
            set_at(self.draft.readings, path, value)
            self._note_source("", path, field, row)
        elif earlier != value and _number(earlier, field.name) != _number(value, field.name):
            if field.type == "text":
                set_at(self.draft.readings, path, "")
                self.report.say("info", "differs", f"{field.label} is not the same on every row, so it was left blank.")
            else:
                message = f"{row.place}: {field.label} is {value} here but {earlier} before, and {_only_one(field)}"
                self.report.say("error", "differs", message, f"readings.{path}")

    def _add_rows(self, table: str, rows: list[dict[str, Any]]) -> None:
        earlier = value_at(self.draft.readings, table) or []
        names = [{name for row in each for name in row} for each in (earlier, rows)]
        if len(earlier) == len(rows) and not names[0] & names[1]:  # a table of moulds above a table of their tins
            rows = [first | second for first, second in zip(earlier, rows, strict=True)]
        else:
            rows = earlier + rows
        most = MOST_ROWS if table == NATURAL else most_rows_of(self.kind.readings, table)
        if len(rows) > most:
            message = f"{self.draft.place}: this test has {len(rows):,} rows, and may have {most:,}."
            self.report.say("error", "too_many_rows", f"{message} Does a column name each row's sample?")
        set_at(self.draft.readings, table, rows[:most])

    def _add_note(self, table: str, cells: dict[str, Any], row: Row, has_rows: bool) -> None:
        """A note such as "Temperature: 22" holds for every row. With no table, the notes are the rows."""
        rows = value_at(self.draft.readings, table) or []
        if not has_rows and rows and not cells.keys() & rows[-1].keys():
            rows[-1] |= cells
        elif not has_rows:
            self._add_rows(table, [cells])
        elif any(each.derived for each in row.values) or any(cells.keys() & each.keys() for each in rows):
            self.report.say("info", "unread_row", f"{row.place} was not read, as the table has its own values.")
        else:
            for each in rows:
                each |= cells

    def _is_sum(self, row: Row) -> bool:
        """Whether this note is the sum under the masses retained, on a sheet that has already given the dry mass."""
        total = number_in({each.path: value for each, value in row.values.items()}, "dry_mass_g")
        if not total or "dry_mass_g" not in (readings := self.draft.readings):
            return False
        masses = [number_in(each, "retained_g") for each in readings.get("sieves", [])] + [number_in(readings, "pan_g")]
        return abs(sum(filter(None, masses)) - total) < 0.11

    def _leave_out_results(self) -> None:
        """A sheet's own answer, written under its trials, is not a reading. A size that the results repeat is."""
        readings, answers = self.draft.readings, (*self.kind.properties, "particle_density_mg_m3")
        for name in [each for each in readings if each in self.kind.results.model_fields]:
            has_trials = readings.get(f"{name}_trials") or (name in answers and readings.get("trials"))
            if has_trials and readings[name] != "NP":
                label = self.kind.readings.model_fields[name].title
                self.report.say("info", "worked_out", f"{label} is worked out again from the trials.")
                del readings[name]
        for name in [name for name, value in readings.items() if value == ""]:
            del readings[name]


def _only_one(field: Field) -> str:
    if not (word := field.row_label.lower()):
        return "a test has only one."
    return f'a {word} has only one. Does a column "{field.row_label}" say which {word} each row belongs to?'


def _is_drop(field: Field) -> bool:
    return field.name.endswith(DROPS)


def _number(typed: Any, name: str) -> Any:
    try:
        return parse_quantity(typed, name)
    except ValueError:
        return typed
