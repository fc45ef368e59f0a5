"""Telling which specimen, or stage, each row of a file belongs to."""

import re
from dataclasses import replace

from apps.domain.calculation.fields import MOST_ROWS, Readings, most_rows_of
from apps.domain.presentation.entries import is_cell
from apps.exchange.sheets.field import Field, Fields
from apps.exchange.sheets.grid import folded
from apps.exchange.sheets.report import Report, quoted, some

from .blocks import Block
from .detail_fields import SPECIMEN
from .values import Row

_NAMES_OF_A_TEST = ("@sample", "@test")


def name_specimens(sheet_name: str, blocks: list[Block], rows_of_blocks: list[list[Row]], fields: Fields) -> None:
    """Give each row the specimen that was last named above it: in its column, a note, a title or the sheet's name."""
    if not (specimen := next((each for each in fields if each.path == SPECIMEN), None)):
        return
    in_title = re.compile(rf"{re.escape(specimen.label)}\s+(?:no\.?\s*|#)?(\d+|[a-z]\d*)\b", re.IGNORECASE)
    name = found[1] if (found := in_title.match(sheet_name)) else None
    title, test = "", dict[str, object]()
    for block, rows in zip(blocks, rows_of_blocks, strict=True):
        has_column = specimen in block.matched and not block.is_notes
        if has_column:
            name = None
        for row in rows:
            given = {path: row.get(path) for path in _NAMES_OF_A_TEST if row.get(path)}
            if any(test.get(path, value) != value for path, value in given.items()):
                name = None
            if row.title != title and (found := in_title.match(row.title)):
                name = found[1]
            name, title, test = row.values.get(specimen, name), row.title, test | given
            if name is not None and row.values:
                row.values[specimen] = name
        if has_column:  # what follows such a table is not about its last specimen
            name = None


def into_specimens(
    parts: list[list[Row]], notes: list[Row], report: Report, model: type[Readings] | None = None
) -> tuple[list[list[Row]], list[Row]]:
    """Return one test's rows and notes with each specimen's readings under its own path, such as "specimens.1.rows".

    A note that names no specimen holds for them all. The kind's `model` says how many it may have.
    """
    first = next((row for part in (*parts, notes) for row in part if _of_specimens(row)), None)
    if not first:
        return parts, notes
    word = _of_specimens(first)[0].row_label
    if model:
        parts = _with_end_readings(parts, model)
    whose = _whose_rows(parts, notes, word, report)
    count = max(whose.values(), default=0) + 1
    most = most_rows_of(model, _of_specimens(first)[0].specimens) if model else MOST_ROWS
    if count > most:
        message = f"{first.place}: this test has {count:,} {word.lower()}s, and may have {most}."
        report.say("error", "too_many_rows", message)
        return [], []

    def placed(row: Row) -> Row:
        values = {each: value for each, value in row.values.items() if not each.specimens}
        for index in [whose[id(row)]] if id(row) in whose else range(count):
            values |= {_in_specimen(each, index): row.values[each] for each in _of_specimens(row)}
        return replace(row, values=values)

    parts = [[placed(row) for row in part] for part in parts]
    _refuse_second_tables(parts, word, report)
    return parts, [placed(row) for row in notes]


def _with_end_readings(parts: list[list[Row]], model: type[Readings]) -> list[list[Row]]:
    """A gauge's column with no times beside it holds each stage's end reading, where a stage has one of that name."""
    found = {each.path: each for part in parts for row in part for each in _of_specimens(row)}
    inner = [each for each in found.values() if each.table != each.specimens]
    if len(inner) != 1 or len(found) == 1:
        return parts
    [column] = inner
    own = replace(column, path=f"{column.specimens}.{column.name}", table=column.specimens)
    if own.path in found or not is_cell(model, f"{column.specimens}.0.{column.name}"):
        return parts

    def moved(row: Row) -> Row:
        return replace(row, values={own if each.path == column.path else each: row.values[each] for each in row.values})

    return [[moved(row) for row in part] for part in parts]


def _of_specimens(row: Row) -> list[Field]:
    return [each for each in row.values if each.specimens]


def _whose_rows(parts: list[list[Row]], notes: list[Row], word: str, report: Report) -> dict[int, int]:
    """Return the index of each row's specimen, by the row's `id`."""
    rows = [row for part in parts for row in part if _of_specimens(row)]
    named = [row for row in (*rows, *notes) if _of_specimens(row) and row.get(SPECIMEN)]
    if named:
        if unnamed := [row for row in rows if not row.get(SPECIMEN)]:
            report.say("error", "no_specimen", f"{unnamed[0].place} names no {word.lower()}, though other rows do.")
        numbers = _numbers_by_name(named, word, report)
        return {id(row): 0 for row in unnamed} | {id(row): numbers[folded(row.get(SPECIMEN))] for row in named}
    if any(each.table != each.specimens for row in rows for each in _of_specimens(row)):
        return {id(row): 0 for row in rows}  # the readings of one specimen
    # Where specimens have no rows of their own, as in a table of values at failure, each row is one.
    return {id(row): index for part in parts for index, row in enumerate(filter(_of_specimens, part))}


def _numbers_by_name(rows: list[Row], word: str, report: Report) -> dict[str, int]:
    """Count the specimens from 0: by their numbers where all have one, else as the file has them."""
    names = {folded(row.get(SPECIMEN)): row.get(SPECIMEN) for row in rows}
    order = sorted(names, key=int) if all(re.fullmatch(r"[0-9]{1,9}", name) for name in names) else list(names)
    if renamed := [f"{quoted(names[name])} as {at}" for at, name in enumerate(order, 1) if name != str(at)]:
        report.say("info", "row_numbers", f"The sheet numbers each {word.lower()} from 1: {some(renamed)}.")
    return {name: index for index, name in enumerate(order)}


def _in_specimen(field: Field, index: int) -> Field:
    """A specimen's own reading is then in no table: like a test's own, it has one value however many rows repeat it."""
    specimen = f"{field.specimens}.{index}"
    table = "" if field.table == field.specimens else specimen + field.table.removeprefix(field.specimens)
    return replace(field, path=specimen + field.path.removeprefix(field.specimens), table=table)


def _refuse_second_tables(parts: list[list[Row]], word: str, report: Report) -> None:
    """Two tables with the same columns are two specimens or two runs, and must not be joined as one curve."""
    seen: set[str] = set()
    for part in parts:
        columns = {each.path: row.place for row in reversed(part) for each in _of_specimens(row) if each.table}
        if again := [place for path, place in columns.items() if path in seen]:
            advice = f'Say whose it is in a column "{word}", or give its columns other headings.'
            report.say("error", "no_specimen", f"{again[-1]} starts a second table for one {word.lower()}. {advice}")
        seen.update(columns)
