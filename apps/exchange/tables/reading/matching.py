"""Giving each column of a table its field: as the user said, as it was last corrected, or by its heading."""

import re
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass, field

from apps.core.errors import InvalidError, TooLargeError
from apps.domain.calculation.sheet import Level
from apps.exchange.sheets.field import Field, Fields
from apps.exchange.sheets.grid import Cell, as_text, is_missing
from apps.exchange.sheets.report import TEACH, Report, quoted
from apps.exchange.sheets.units import as_unit, fits

from .blocks import Block, Column
from .clues import could_be_blows, holds_numbers, holds_weighings, numbers_the_rows, tin_symbols
from .detail_fields import PART
from .fields import DROPS, THREADS
from .headings import (
    NATURAL,
    Score,
    best_fields,
    heading_key,
    nearest_fields,
    read_heading,
    table_named,
    unit_by_its_capitals,
)

_MOST_HEADINGS = 5000
_CHOSEN: Score = (100,)
_NEAREST: Score = (0,)
WATER_TITLE = re.compile(r"(water|moisture)[ _]content|hygroscopic", re.IGNORECASE)


_Offer = tuple[Score, Fields, Column]  # how well a column names these fields


def _rank(offer: _Offer) -> tuple[bool, Score]:
    return not all(each.stands_for for each in offer[1]), offer[0]


def _field_for(column: Column, fields: Fields, block: Block, taken: Container[str]) -> Field | None:
    """Of the fields that a column names, return that of its block's table, or else the specimen's, or the test's own.

    A note beside a table looks the other way round.
    """
    order = list(dict.fromkeys([block.table, *(each.specimens for each in fields if each.specimens), ""]))
    usable = [each for table in (order[::-1] if block.is_notes else order) for each in fields if each.table == table]
    usable = usable or [each for each in fields if len(fields) == 1 and (column.chosen or not each.rare_table)]
    if len(usable) > 1 and usable[0].path in taken and usable[1].path == column.title:
        del usable[0]  # temperature_c beside rows.temperature_c
    if not usable or any(f"{usable[0].table}.{name}" in taken for name in usable[0].stands_for):
        return None
    return usable[0]


@dataclass
class Effort:
    """Bounds the search for one file's tables. Rows under a header cost little; what stands elsewhere costs much."""

    most_cells: int
    cells: int = 0
    texts: set[str] = field(default_factory=set)

    def spend(self, cells: int) -> None:
        self.cells += cells
        if self.cells > self.most_cells:
            raise TooLargeError(f"This file has over {self.most_cells:,} cells outside the rows of its tables.")


class Matcher:
    """Knows what the texts of one sheet name. Finding its tables asks it first, and `match_all` then settles them."""

    def __init__(self, fields: Fields, report: Report, effort: Effort) -> None:
        self.fields, self.report = fields, report
        self.by_path = {each.path: each for each in fields}
        self.chosen = {heading_key(heading): path for heading, path in report.options.columns.items()}
        self.units = {heading_key(heading): unit for heading, unit in report.options.units.items() if unit}
        self._named: dict[str, Fields] = {}
        self._nearest: dict[str, Fields] = {}
        self.effort = effort
        if unknown := sorted(set(self.chosen.values()) - {"", *self.by_path}):
            raise InvalidError.at("columns", f"There is no field {quoted(unknown[0])}. Use {', '.join(self.by_path)}.")

    def named(self, cell: Cell) -> Fields:
        """Return the fields that a cell would name as a heading. A column that is left out still marks its table."""
        if not isinstance(cell, str) or is_missing(cell):
            return ()
        if cell not in self._named:
            self.effort.texts.add(cell)
            if len(self.effort.texts) > _MOST_HEADINGS:
                raise TooLargeError(f"This file has over {_MOST_HEADINGS:,} cells of text outside its tables.")
            said = self.by_path.get(self.said(cell) or "")
            self._named[cell] = (said,) if said else best_fields(cell, self.fields)[1]
        return self._named[cell]

    def number_columns(self, headings: list[str]) -> list[int]:
        return [at for at, fields in enumerate(map(self.named, headings)) if fields and fields[0].type == "number"]

    def names_a_number(self, text: str) -> bool:
        """Whether this text names a numeric field, or comes near one."""
        return any(each.type == "number" for each in (self.named(text) or nearest_fields(text, self.fields))[:1])

    def said(self, heading: str) -> str | None:
        """Return the path that the user gave this heading, now or earlier: "" to leave it out, None if nothing."""
        key = heading_key(heading)
        path = self.chosen.get(key, self.report.options.remembered.get(key, (None, ""))[0])
        return path if not path or path in self.by_path else None

    def match_all(self, blocks: list[Block], sheet: str) -> None:
        """A reading that no heading names may go to the one unknown heading that comes near it."""
        columns = [column for block in blocks for column in block.columns if column.filled and not column.chosen]
        named = {each.name for column in columns for each in self.named(column.title)}
        near = {each.title: nearest_fields(each.title, self.fields) for each in columns if not self.named(each.title)}
        wanted = Counter(name for fields in near.values() for name in {each.name for each in fields} - named)
        self._nearest = {
            title: fields
            for title, fields in near.items()
            if len({each.name for each in fields}) == 1 and wanted[fields[0].name] == 1
        }
        for block in blocks:
            self.match(block, sheet)

    def match(self, block: Block, sheet: str) -> None:
        """Settle which of the kind's tables the block fills, and give each field to the column that names it best."""
        offers, named = self._offers(block), table_named(block.title) or table_named(sheet)
        block.table = self._table([fields for _, fields, _ in offers], named, block)
        taken: dict[str, tuple[Score, Column]] = {}
        for score, fields, column in sorted(offers, key=_rank, reverse=True):
            if not (wanted := _field_for(column, fields, block, taken)):
                continue
            if wanted.path not in taken:
                taken[wanted.path] = score, column
                column.field, column.unit = wanted, self._unit(column, wanted)
                if score == _NEAREST:
                    self.report.say("warning", "nearest", f"{quoted(column.heading)} was taken as {wanted.label}.")
            elif (rival := taken[wanted.path])[0] == score and rival[1].cells != column.cells:
                message = f"{quoted(rival[1].heading)} and {quoted(column.heading)} both look like {wanted.label}."
                level: Level = "error" if wanted.type == "number" else "warning"
                advice = f"Leave one out, or match it to something else. {'' if wanted.is_detail else TEACH}"
                self.report.say(level, "column_twice", f"{message} {advice}".strip())
        if block.table == THREADS and not named:
            self._doubt_threads(block)

    def _offers(self, block: Block) -> list[_Offer]:
        offers: list[_Offer] = []
        symbols = {} if "mould_g" in self.by_path else tin_symbols(block)  # a mould's W1 and W2 are its own
        for column in block.columns:
            said = self.said(column.heading)
            column.chosen |= said is not None
            column.remembered = said is not None and heading_key(column.heading) not in self.chosen
            if said:
                offers.append(((*_CHOSEN, not column.remembered), (self.by_path[said],), column))
            elif not column.chosen and column.filled:
                name = symbols.get(read_heading(column.title).words, column.title)
                offers.append((*self._guess(column, name, bool(WATER_TITLE.search(block.title))), column))
        return offers

    def _guess(self, column: Column, name: str, in_tin: bool) -> tuple[Score, Fields]:
        """Return the fields that a column's heading names, unless its cells show that it means something else."""
        score, fields = best_fields(name, self.fields, in_tin)
        first = fields[0] if fields else Field("", "")
        if not fields and name in self._nearest and holds_numbers(column):
            return _NEAREST, self._nearest[name]
        if first.table.endswith("_trials") and first.name in DROPS and numbers_the_rows(column):
            return (), ()
        if first.equipment in ("tin", "pycnometer") and holds_weighings(column):
            weighed = best_fields(f"{column.title} mass", self.fields, in_tin)  # "Can" over 15.26 is its mass
            if weighed[1] and not read_heading(column.title).counted:
                return weighed
        if first.path in ("hydrometer", "instrument") and len(set(column.filled)) > 1:
            return best_fields("Reading", self.fields)  # a test has one hydrometer
        if PART in self.by_path and first.path in ("", PART, "@test"):
            parts = [table_named(as_text(cell)) for cell in column.filled]
            if all(parts) or (first.path == PART and any(parts)):
                return (1,), (self.by_path[PART],)
        return ((), ()) if first.path == PART else (score, fields)

    def _doubt_threads(self, block: Block) -> None:
        """Tins pass for plastic limit trials only if no unknown column could hold their blows or penetrations."""
        for column in filter(could_be_blows, block.columns):
            if column.is_unread and not self.named(column.title) and not read_heading(column.title).weighed:
                advice = "If it holds blows or penetrations, match it. If these are plastic limit trials, leave it out."
                self.report.say("error", "unread_column", f"{quoted(column.heading)} is not known. {advice} {TEACH}")

    def _table(self, offers: list[Fields], named: str, block: Block) -> str:
        """Return the table that explains most columns. A rarely used one must explain more than the sheet itself."""
        votes = Counter(table for fields in offers for table in dict.fromkeys(each.table for each in fields))
        # One column that only a specimen's own table has makes these its rows, whatever stands beside them.
        for fields in offers:
            if fields and all(each.specimens not in ("", each.table) for each in fields):
                return fields[0].table
        has_drops = any(each.table and each.name in DROPS for fields in offers for each in fields)
        if not has_drops and named in ("", NATURAL):
            named = THREADS
        if named and votes[named] and not (named == THREADS and has_drops):
            return named
        rare = {each.table for each in self.fields if each.rare_table}
        tables = [table for table in dict.fromkeys(each.table for each in self.fields) if table and votes[table]]
        tables = [
            each for each in tables if each not in rare or (votes[each] > max(1, votes[""]) and not block.is_notes)
        ]
        return max(tables, key=lambda table: (votes[table], table not in rare), default="")

    def _unit(self, column: Column, field: Field) -> str:
        key = heading_key(column.heading)
        if (unit := self.units.get(key)) and field.type == "number":
            if fits(unit, field):
                return unit
            self.report.say("error", "unit", f"{quoted(column.heading)}: {field.label} cannot be in {quoted(unit)}.")
        kept = self.report.options.remembered.get(key, ("", ""))[1]
        stated = (
            kept,
            unit_by_its_capitals(column.title, field),
            read_heading(column.title).unit,
            as_unit(column.title),
        )
        return next((unit for unit in stated if unit and fits(unit, field)), "")
