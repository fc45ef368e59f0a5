"""Giving each column of a table its field: as the user said, as it was last corrected, or by its heading."""

import dataclasses
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import Any

from apps.core.errors import InvalidError, TooLargeError
from apps.domain.calculation.sheet import Level

from .fields import PART, Field, Fields
from .grid import Cell, as_text, is_missing
from .headings import (
    NATURAL,
    Score,
    as_unit,
    best_fields,
    fits,
    heading_key,
    nearest_fields,
    read_heading,
    table_named,
    unit_by_its_capitals,
)
from .report import TEACH, Report, quoted

_MOST_HEADINGS = 5000
_CHOSEN: Score = (100,)
_NEAREST: Score = (0,)
WATER_TITLE = re.compile(r"(water|moisture)[ _]content|hygroscopic", re.IGNORECASE)
_WEIGHING = re.compile(r"\d+[.,]\d+( ?g)?")
_STARTS_AS_NUMBER = re.compile(r"[-+−]?[.,]?\d+(?!\d*[-/]\d+[-/ ]?\d*$)|(?i:pan|no|#)")
_COULD_BE_BLOWS = re.compile(r"[1-5]\d([.,]\d+)?")
_TIN_SYMBOLS = (("w1", "w2", "w3"), ("m1", "m2", "m3"), ("mc", "mcms", "mcds"))
_LIQUID_ONLY = ("blows", "penetration_mm")


@dataclass
class Column:
    heading: str  # unique in its block
    cells: list[Cell]
    title: str = ""  # the heading without what makes it unique; "" for a column that has none
    field: Field | None = None
    unit: str = ""  # "" until one is stated or worked out
    remembered: bool = False
    chosen: bool = False
    spots: list[tuple[int, int]] = dataclasses.field(default_factory=list)  # each cell's row and column, if known

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if not is_missing(cell)]


@dataclass
class Block:
    """A table, whichever way it runs, or a run of notes such as "Dry mass: 500"."""

    columns: list[Column]
    places: list[str]  # such as "Row 5", for each entry of the columns
    titles: list[str]  # the title that each entry stands under
    is_notes: bool = False
    table: str = field(default="", init=False)  # the kind's table that it fills
    is_doubted: bool = field(default=False, init=False)  # whether its tins may be another test's

    def __post_init__(self) -> None:
        seen: Counter[str] = Counter()
        for column in self.columns:
            seen[key := heading_key(column.heading)] += 1
            column.heading += f" #{seen[key]}" if seen[key] > 1 else ""

    @property
    def matched(self) -> dict[Field, Column]:
        return {column.field: column for column in self.columns if column.field}

    def drop(self, entries: set[int]) -> None:
        lists: list[list[Any]] = [self.places, self.titles]
        lists += [each for column in self.columns for each in (column.cells, column.spots)]
        for values in lists:
            values[:] = [value for index, value in enumerate(values) if index not in entries]


def _numbers_the_rows(column: Column) -> bool:
    """Whether it runs 1, 2, 3, perhaps starting again. No soil closes its groove in so few blows."""
    texts = [as_text(cell).rstrip(".)") for cell in column.filled]
    if len(texts) < 2 or not all(text.isdecimal() for text in texts) or int(texts[0]) > 5:
        return False
    return all(int(below) in (1, int(above) + 1) for above, below in pairwise(texts))


def _middle(column: Column) -> float:
    digits = (re.match(r"\d{1,9}([.,]\d+)?", as_text(cell)) for cell in column.filled)
    return median([float(each[0].replace(",", ".")) for each in digits if each] or [0])


def _rank(offer: tuple[Score, Fields, Column]) -> tuple[bool, Score]:
    return not all(each.stands_for for each in offer[1]), offer[0]


def _tables_in_order(block: Block, fields: Fields) -> list[str]:
    """Return where to look for a column's field: in its block's table, then the specimen, then the test itself.

    A note beside a table looks the other way round.
    """
    order = list(dict.fromkeys([block.table, *(each.specimens for each in fields if each.specimens), ""]))
    return order[::-1] if block.is_notes else order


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

    def names_a_number(self, text: str) -> bool:
        """Whether this text names a numeric field, or comes near one."""
        return any(each.type == "number" for each in (self.named(text) or nearest_fields(text, self.fields))[:1])

    def said(self, heading: str) -> str | None:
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
        title = block.titles[0] if block.titles else ""
        offers: list[tuple[Score, Fields, Column]] = []
        meant = self._tin_symbols(block)
        for column in block.columns:
            key, said = heading_key(column.heading), self.said(column.heading)
            column.chosen |= said is not None
            column.remembered = said is not None and key not in self.chosen
            if said:
                offers.append(((*_CHOSEN, not column.remembered), (self.by_path[said],), column))
            elif not column.chosen and column.filled:
                name = meant.get(read_heading(column.title).words, column.title)
                offers.append((*self._offer(column, name, bool(WATER_TITLE.search(title))), column))
        block.table = self._table([fields for _, fields, _ in offers], table_named(title) or table_named(sheet), block)
        taken: dict[str, tuple[Score, Column]] = {}
        for score, fields, column in sorted(offers, key=_rank, reverse=True):
            order = _tables_in_order(block, fields)
            usable = [each for table in order for each in fields if each.table == table]
            usable = usable or [each for each in fields if len(fields) == 1 and (column.chosen or not each.rare_table)]
            if len(usable) > 1 and usable[0].path in taken and usable[1].path == column.title:
                del usable[0]  # temperature_c beside rows.temperature_c
            if usable and any(f"{usable[0].table}.{name}" in taken for name in usable[0].stands_for):
                continue
            if usable and usable[0].path not in taken:
                column.field, taken[usable[0].path] = usable[0], (score, column)
                column.unit = self._unit(column, usable[0])
                if score == _NEAREST:
                    self.report.say("warning", "nearest", f"{quoted(column.heading)} was taken as {usable[0].label}.")
            elif usable and (rival := taken[usable[0].path])[0] == score and rival[1].cells != column.cells:
                message = f"{quoted(rival[1].heading)} and {quoted(column.heading)} both look like {usable[0].label}."
                level: Level = "error" if usable[0].type == "number" else "warning"
                advice = f"Leave one out, or match it to something else. {TEACH if usable[0].path[0] != '@' else ''}"
                self.report.say(level, "column_twice", f"{message} {advice}".strip())

        if block.table == "plastic_limit_trials" and not (table_named(title) or table_named(sheet)):
            self._doubt_threads(block)

    def _tin_symbols(self, block: Block) -> dict[tuple[str, ...], str]:
        """Return what bare symbols mean, if they are the three of a tin. A bottle has a fourth, and a mould its own.

        Manuals number them in different orders, but the tare is always the least and the wet mass the most.
        """
        found = {read_heading(column.title).words: column for column in block.columns}
        if not found.keys() & {("w4",), ("m4",)} and "mould_g" not in self.by_path:
            for symbols in _TIN_SYMBOLS:
                if found.keys() >= set(words := [(each,) for each in symbols]):
                    words.sort(key=lambda each: _middle(found[each]))
                    return dict(zip(words, ("Tare", "Dry + tin", "Wet + tin"), strict=True))
        return {}

    def _doubt_threads(self, block: Block) -> None:
        """Tins pass for plastic limit trials only if no unknown column could hold their blows or penetrations."""
        for column in block.columns:
            texts = {as_text(cell) for cell in column.filled}
            unknown = not (
                column.chosen or column.field or self.named(column.title) or read_heading(column.title).weighed
            )
            if unknown and 1 < len(texts) == len(column.filled) < 8 and all(map(_COULD_BE_BLOWS.fullmatch, texts)):
                advice = "If it holds blows or penetrations, match it. If these are plastic limit trials, leave it out."
                self.report.say("error", "unread_column", f"{quoted(column.heading)} is not known. {advice} {TEACH}")

    def _offer(self, column: Column, name: str, in_tin: bool) -> tuple[Score, Fields]:
        score, fields = best_fields(name, self.fields, in_tin)
        if not fields and name in self._nearest and all(map(_STARTS_AS_NUMBER.match, map(as_text, column.filled))):
            return _NEAREST, self._nearest[name]
        if (
            fields
            and fields[0].table.endswith("_trials")
            and fields[0].name in _LIQUID_ONLY
            and _numbers_the_rows(column)
        ):
            return (), ()
        is_vessel = bool(fields) and fields[0].equipment in ("tin", "pycnometer")
        if is_vessel and sum(bool(_WEIGHING.fullmatch(as_text(cell))) for cell in column.filled) * 2 >= len(
            column.filled
        ):
            weighed = best_fields(f"{column.title} mass", self.fields, in_tin)  # "Can" over 15.26 is its mass
            score, fields = weighed if weighed[1] and not read_heading(column.title).counted else (score, fields)
        if fields and fields[0].path in ("hydrometer", "instrument") and len(set(column.filled)) > 1:
            return best_fields("Reading", self.fields)  # a test has one hydrometer
        if PART in self.by_path and (not fields or fields[0].path in (PART, "@test")):
            is_part = all(table_named(as_text(cell)) for cell in column.filled)
            if is_part or (fields and fields[0].path == PART and any(table_named(as_text(c)) for c in column.filled)):
                return (1,), (self.by_path[PART],)
            return (score, fields) if fields and fields[0].path != PART else ((), ())
        return score, fields

    def _table(self, offers: list[Fields], named: str, block: Block) -> str:
        """Return the table that explains most columns. A rarely used one must explain more than the sheet itself."""
        votes = Counter(table for fields in offers for table in dict.fromkeys(each.table for each in fields))
        # One column that only a specimen's own table has makes these its rows, whatever stands beside them.
        for fields in offers:
            if fields and all(each.specimens not in ("", each.table) for each in fields):
                return fields[0].table
        names = {each.name for fields in offers for each in fields if each.table}
        if not names & set(_LIQUID_ONLY):
            named = "plastic_limit_trials" if named in ("", NATURAL) else named
        if votes[named] and named and (named != "plastic_limit_trials" or not names & set(_LIQUID_ONLY)):
            return named
        rare = {each.table for each in self.fields if each.rare_table}
        tables = [table for table in dict.fromkeys(each.table for each in self.fields) if table and votes[table]]
        tables = [table for table in tables if table not in rare or (votes[table] > 1 and not block.is_notes)]
        tables = [table for table in tables if table not in rare or votes[table] > votes[""]]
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
