"""From a file to rows of values: open it, find its tables, match their columns and read their cells."""

from dataclasses import dataclass
from typing import Any

from apps.core.errors import TooLargeError
from apps.domain.calculation.sheet import Level
from apps.exchange.sheets.field import Fields
from apps.exchange.sheets.grid import MOST_CELLS, as_text
from apps.exchange.sheets.numbers import loose_number
from apps.exchange.sheets.opening import open_grids
from apps.exchange.sheets.report import Options, Report, quoted, some
from apps.exchange.sheets.units import units_for

from .answers import leave_out_answers
from .blocks import Block, Column
from .choosing import Sheet, choose_sheets, leave_out_other_tests
from .grouping import name_groups
from .headings import heading_key, read_heading
from .locating import find_blocks
from .matching import Effort, Matcher
from .signs import counts, is_value
from .specimens import name_specimens
from .trimming import trim
from .values import Values

_MOST_SHOWN = 150
_MOST_ROWS_OF_A_TEST, _MOST_CELLS_OF_A_TEST = 5000, 100_000
_MOST_ROWS_OF_A_LOGGED_TEST, _MOST_CELLS_OF_A_LOGGED_TEST = 20_000, 200_000
_MOST_LOOSE_OF_A_TEST, _MOST_LOOSE = 6000, 60_000
_MOST_BLOCKS = 10_000


@dataclass
class Table:
    fields: Fields
    report: Report
    sheets: list[Sheet]
    repeats: bool = False  # whether the sheets hold the same readings, and so different tests
    holds_one: bool = False  # whether one test is wanted of it

    @property
    def blocks(self) -> list[Block]:
        return [block for sheet in self.sheets for block in sheet.blocks]

    @property
    def columns(self) -> list[Column]:
        """Each heading once, though several tables may have it."""
        found: dict[str, Column] = {}
        for column in (each for block in self.blocks for each in block.columns):
            if column.filled and (column.heading not in found or (column.field and not found[column.heading].field)):
                found[column.heading] = column
        return list(found.values())

    def spare_masses(self) -> dict[str, float]:
        """Return the masses in notes that were not read, in grams, by their label."""
        notes = (each for block in self.blocks if block.is_notes for each in block.columns)
        found = {}
        for note in (each for each in notes if each.is_unread):
            heading, mass = read_heading(note.title), loose_number(as_text(note.cells[0]).removesuffix("g"))
            if mass and (heading.unit in ("g", "kg") or (heading.weighed and not heading.unit)):
                found[note.heading] = mass * (1000 if heading.unit == "kg" else 1)
        return found

    def preview(self) -> dict[str, Any]:
        """Return how the file was understood, as JSON."""
        columns = [
            {
                "heading": column.heading,
                "values": [as_text(cell)[:40] for cell in column.filled[:3]],
                "field": column.field.path if column.field else "",
                "unit": column.unit,
                "units": units_for(column.field) if column.field else [],
                "remembered": column.remembered,
            }
            for column in self.columns[:_MOST_SHOWN]
        ]
        return {"columns": columns, "questions": list(self.report.questions.values()), "findings": self.report.findings}


def read_table(content: bytes, fields: Fields, options: Options, *, holds: str, logged: bool = False) -> Table:
    """`holds` is "test", "tests", "samples" or "tins". A `logged` test's tables may have a logger's many rows."""
    most_rows = _MOST_ROWS_OF_A_LOGGED_TEST if logged else _MOST_ROWS_OF_A_TEST
    most_cells = _MOST_CELLS_OF_A_LOGGED_TEST if logged else _MOST_CELLS_OF_A_TEST
    is_list = holds in ("samples", "tins")
    report = Report(options)
    grids = open_grids(content, report, most_cells * 2 if holds == "test" else MOST_CELLS)
    widths = [len(row) for grid in grids for row in grid.rows if any(row)]
    if holds == "test" and (len(widths) > most_rows or sum(widths) > most_cells):
        most = f"{most_rows:,} rows and {most_cells:,} cells"
        raise TooLargeError(f"One test's file may hold at most {most}.")
    sheets, effort = [], Effort(_MOST_LOOSE_OF_A_TEST if holds == "test" else _MOST_LOOSE)
    for grid in grids:
        matcher = Matcher(fields, Report(options), effort)  # what it finds matters only if this sheet gets read
        at = f"Sheet {quoted(grid.name)}, row" if len(grids) > 1 else "Row"
        sheets.append(Sheet(grid, find_blocks(grid, matcher, at, is_list=is_list), matcher.report))
        if sum(len(sheet.blocks) for sheet in sheets) > _MOST_BLOCKS:
            raise TooLargeError(f"A file may hold at most {_MOST_BLOCKS:,} tables and lines outside them.")
        matcher.match_all(sheets[-1].blocks, grid.name)
    leave_out_other_tests(sheets, fields)
    chosen, repeats = choose_sheets(sheets, fields, report, *(() if is_list else ("number",)))
    table = Table(fields, report, chosen, repeats, holds == "test")
    leave_out_answers([column for block in table.blocks for column in block.columns], report)
    for sheet in table.sheets:
        report.repeat(sheet.report.findings)
        trim(sheet.blocks, report)
        values = Values(sheet.grid, sheet.blocks, fields, report, keeps_details=holds != "test")
        sheet.rows = [values.rows(block) for block in sheet.blocks]
        name_specimens(sheet.grid.name, sheet.blocks, sheet.rows, fields)
        name_groups(sheet.grid, sheet.blocks, sheet.rows)
    _tell_of_columns(table)
    return table


def _tell_of_columns(table: Table) -> None:
    columns, options = table.columns, table.report.options
    if kept := [quoted(column.heading) for column in columns if column.remembered]:
        converts = any(column.remembered and options.remembered[heading_key(column.heading)][1] for column in columns)
        table.report.say("warning" if converts else "info", "remembered", f"Matched as last corrected: {some(kept)}.")
    unread = [column for column in columns if column.is_unread]
    if unread:
        level: Level = (
            "warning" if any(is_value(each.filled[0]) and not counts(each.cells) for each in unread) else "info"
        )
        table.report.say(level, "unread_column", f"Not read: {some([quoted(each.heading) for each in unread], 40)}.")
