"""Which of a file's sheets and tables hold this test. Nearly every test has a water content, so that proves little."""

from dataclasses import dataclass, field

from apps.exchange.sheets.field import Fields
from apps.exchange.sheets.grid import Grid
from apps.exchange.sheets.report import ALL, Report, quoted, some

from .blocks import Block, Column
from .fields import THREADS
from .headings import read_heading, table_named
from .signs import counts, is_value
from .values import Row

_WATER = frozenset({"water_content_pct", "tare_g", "wet_g", "dry_g", "net_wet_g", "net_dry_g"})


@dataclass
class Sheet:
    grid: Grid
    blocks: list[Block]
    report: Report
    rows: list[list[Row]] = field(default_factory=list)  # of each block

    def paths(self, *types: str) -> set[str]:
        return {each.path for block in self.blocks for each in block.matched if not types or each.type in types}


def _is_own(block: Block) -> bool:
    """Whether this table has a reading besides those of a water content."""
    numbers = [each for each in block.matched if each.is_measured and not each.rare_table]
    return any(each.name not in _WATER for each in numbers)


def _foreign_column(block: Block) -> Column | None:
    """Return the measurement that makes a table of water contents another test's, such as a suction or a CBR."""
    names = {each.name for each in block.matched}
    if block.is_notes or _is_own(block) or not names & _WATER or table_named(block.title):
        return None
    for column in block.columns:
        heading = read_heading(column.title)
        own = column.field
        is_known = own and (own.table or own.type != "number" or own.is_detail or own.path == "plastic_limit")
        if is_known or column.chosen or heading.weighed or heading.counted or heading.unit in ("g", "kg", "m", "ft"):
            continue
        if "wet_g" in names and heading.unit in ("", "%") and not heading.aside:
            continue  # a tin's number, or its result
        if len(set(column.filled)) > 1 and all(map(is_value, column.filled)) and not counts(column.cells):
            return column
    return None


def leave_out_other_tests(sheets: list[Sheet], fields: Fields) -> None:
    """Beside a table of this test, leave out those of other tests, which share only its water content."""
    if is_a_water_content(fields) or not any(_is_own(block) for sheet in sheets for block in sheet.blocks):
        return
    for sheet in sheets:
        is_apart = not any(map(_is_own, sheet.blocks))
        for block in list(sheet.blocks):
            if block.table == THREADS and not table_named(block.title):
                if table_named(sheet.grid.name) or is_apart:
                    block.titles = [sheet.grid.name] * len(block.titles)
                block.is_doubted = any(block.titles)
            if column := _foreign_column(block):
                sheet.blocks.remove(block)
                message = f"The table with {quoted(column.heading)} seems to be another test's, and was not read."
                sheet.report.say("warning", "unread_row", message)


def is_a_water_content(fields: Fields) -> bool:
    return any(each.path == "trials.wet_g" and not each.stands_for for each in fields)


def choose_sheets(sheets: list[Sheet], fields: Fields, report: Report, *types: str) -> tuple[list[Sheet], bool]:
    """Return the sheets to read, and whether they hold the same readings. Then the user says which is meant."""
    if len(sheets) == 1:
        return sheets, False
    paths = {sheet.grid.name: sheet.paths(*types) for sheet in sheets}
    own = [sheet for sheet in sheets if any(map(_is_own, sheet.blocks)) and not is_a_water_content(fields)]
    most = max(len(paths[sheet.grid.name]) for sheet in own or sheets)
    held = {_topic(path) for sheet in own for path in paths[sheet.grid.name]}
    likely = []
    for sheet in sheets:
        found, has_threads = paths[sheet.grid.name], any(block.table == THREADS for block in sheet.blocks)
        is_own = any(sheet is each for each in own)
        adds = not is_own and not held & set(map(_topic, found))
        if found and (((is_own or adds) and len(found) * 2 >= most) or (adds and has_threads)):
            likely.append(sheet.grid.name)
    repeats = sum(len(paths[name]) for name in likely) > len(set().union(*(paths[name] for name in likely)))
    names, choices = some([quoted(name) for name in likely]), {name: name for name in paths}
    if len(likely) > 1:
        choices[ALL] = f"All of {names}"
    default = "" if repeats or not likely else ALL if len(likely) > 1 else likely[0]
    message = f"The sheets {names} hold the same columns. " if repeats else ""
    answer = report.ask("sheet", f"{message}Which sheet is to be read?", choices, default)
    chosen = likely if answer == ALL else [name for name in paths if name == answer]
    if chosen and (left := [quoted(name) for name in paths if name not in chosen]):
        report.say("info", "unread_sheet", f"These sheets were not read: {some(left)}.")
    return [sheet for sheet in sheets if sheet.grid.name in chosen], repeats


def _topic(path: str) -> str:
    """A tin's masses and its water content say the same thing."""
    table, _, name = path.rpartition(".")
    return f"{table}.water" if name in _WATER else path
