"""Telling which rows of a file belong to which test."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from apps.core.errors import TooLargeError
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.fields import MOST_ROWS
from apps.exchange.sheets.field import Field
from apps.exchange.sheets.grid import folded, is_ditto
from apps.exchange.sheets.report import ALL, Report, quoted, some

from .blocks import Block
from .building import Builder, Draft, Registered
from .choosing import Sheet
from .table import Table
from .values import Row

MOST_TESTS = 2000
IDENTITY = ("@sample", "@location", "@depth_top_m", "@test")
# One row of these is no test, so a "sample number" that changes on every row counts the rows.
_CURVES = ("points", "sieves", "passing", "rows", "liquid_limit_trials")


@dataclass
class _Group:
    parts: dict[int, list[Row]] = field(default_factory=dict)  # its rows, by the block that they are in
    notes: list[Row] = field(default_factory=list)


def read_tests(table: Table, kind: Kind, registered: Registered, *, only: str = "") -> list[Draft]:
    """Return each test in the file, or `only` the one of that name. ALL makes one test of every row."""
    as_one = only == ALL
    groups: dict[tuple[str, ...], _Group] = {}
    for sheet in table.sheets:
        for notes, blocks in _sections(sheet):
            above = {each: value for row in notes for each, value in row.values.items() if each.path in IDENTITY}
            start = (sheet.grid.name,) if table.repeats else ()
            touched, is_curve = {}, any(block.table in _CURVES for block, _ in blocks)
            keyed = {id(block): list(_keyed(block, rows, above, is_curve, table.report)) for block, rows in blocks}
            is_parted = _parted([each for rows in keyed.values() for each in rows], table)
            for block_id, keyed_rows in keyed.items():
                for key, row in keyed_rows:
                    key += row.group if is_parted else ()
                    group = touched[key] = groups.setdefault(() if as_one else start + key, _Group())
                    group.parts.setdefault(block_id, []).append(row)
            if not touched:
                touched[()] = groups.setdefault(() if as_one else start + _key(above), _Group())
            for group in {id(each): each for each in touched.values()}.values():
                group.notes += notes
    if len(groups) > MOST_TESTS:
        raise TooLargeError(f"A file may hold at most {MOST_TESTS:,} tests. Split it.")
    drafts, spare = [], table.spare_masses()
    for key, group in groups.items():
        name, rows = (
            " ".join(" / ".join(key).split()) or "unnamed",
            [row for rows in group.parts.values() for row in rows] + group.notes,
        )
        if _has_readings(rows) and only in ("", ALL, name):
            drafts.append(Draft(name, rows[0].place))
            Builder(drafts[-1], kind, table.report, registered, spare).build(list(group.parts.values()), group.notes)
    return [draft for draft in drafts if draft.readings]


def _has_readings(rows: list[Row]) -> bool:
    return any(each.type in ("number", "flag") and not each.is_detail for row in rows for each in row.values)


def _sections(sheet: Sheet) -> Iterator[tuple[list[Row], list[tuple[Block, list[Row]]]]]:
    """Yield notes with the tables that they describe. Naming another sample or test starts afresh."""
    notes: list[Row] = []
    blocks: list[tuple[Block, list[Row]]] = []
    named: dict[str, Any] = {}
    for block, rows in zip(sheet.blocks, sheet.rows, strict=True):
        if not block.is_notes:
            blocks.append((block, rows))
            continue
        names = {each.path: value for each, value in rows[0].values.items() if each.path in IDENTITY}
        if any(named.get(path, value) != value for path, value in names.items()):
            yield notes, blocks
            notes, blocks, named = [], [], {}
        notes += [row for row in rows if row.values]
        if len(notes) > MOST_ROWS:
            raise TooLargeError(f"{rows[0].place}: over {MOST_ROWS} lines of readings stand outside any table.")
        named |= names
    yield notes, blocks


def _key(values: dict[Field, Any]) -> tuple[str, ...]:
    return tuple(str(values[each]) for each in sorted(values, key=lambda each: (*IDENTITY, each.path).index(each.path)))


def _keyed(
    block: Block, rows: list[Row], above: dict[Field, Any], is_curve: bool, report: Report
) -> Iterator[tuple[tuple[str, ...], Row]]:
    """Yield each row that holds readings, with what tells its test from the others. A blank name is the one above."""
    names = [each for each in block.matched if each.path in IDENTITY or each.path == "effort"]
    by_row = not any(each.is_measured for each in block.matched)
    rows = [replace(row, values=dict(row.values)) for row in rows]
    last: dict[Field, Any] = {}
    spellings: dict[str, Any] = {}
    for row in rows:
        given = {each: row.values[each] for each in names if each in row.values and not is_ditto(row.values[each])}
        if any(each.path == "@sample" and value != last.get(each) for each, value in given.items()):
            last = {each: value for each, value in last.items() if each.path == "@location"}
        last |= {each: spellings.setdefault(folded(value), value) for each, value in given.items()}
        if "@sample" in {each.path for each in last.keys() - given.keys()} and _has_readings([row]):
            report.say("info", "sample_above", "A row that names no sample was read as part of the sample above it.")
        row.values |= last
    if empty := [row.place for row in rows if not _has_readings([row]) and row.values and not report.open_questions]:
        more = f" and {len(empty) - 1} more" if len(empty) > 1 else ""
        report.say("info", "unread_row", f"{empty[0]}{more}: no readings.")
    rows = [row for row in rows if _has_readings([row])]
    for counter in [each for each in names if each.path == "@test" or (each.path == "@sample" and is_curve)]:
        within = [each for each in names if each is counter or counter.path == "@test"]
        distinct = {tuple(row.values.get(each) for each in within) for row in rows}
        counts = counter.path == "@test" or all(
            row.values.get(counter) in (str(n), chr(64 + n)) for n, row in enumerate(rows, 1)
        )
        if counts and not by_row and len(distinct) == len(rows) > 1:
            names.remove(counter)
            heading = quoted(block.matched[counter].heading)
            report.say("info", "row_numbers", f"{heading} differs on every row, so it was taken to number the rows.")
            for row in rows:
                row.values.pop(counter, None)
    for row in rows:
        key = _key(above | {each: row.values[each] for each in names if each in row.values})
        yield (*key, row.place.lower()) if by_row and len(rows) > 1 else key, row


def _parted(keyed: list[tuple[tuple[str, ...], Row]], table: Table) -> bool:
    """Whether the rows that known names make one test are to be parted by the groups that they seem to be in."""
    groups: dict[tuple[str, ...], set[tuple[str, ...]]] = {}
    for key, row in keyed:
        groups.setdefault(key, set()).update([row.group] if row.group else [])
    if not (several := next((sorted(each) for each in groups.values() if len(each) > 1), None)):
        return False
    names = some([quoted(" / ".join(each)) for each in several], 4)
    message = f"Rows of one sample fall into groups: {names}. Is each a test?"
    choices = {"several": "Yes, each is a test", "one": "No, they are one test"}
    return table.holds_one or table.report.ask("groups", message, choices) == "several"
