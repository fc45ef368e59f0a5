"""Reading a table to its end. A row whose cells cannot be told apart is refused, by its line."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from apps.core.errors import TooLargeError
from apps.domain.calculation.recording import RecordedColumn
from apps.recordings.hints import DECIMAL_MARKS, MOST_CELLS, MOST_ROWS, Hints

from .columns import Column
from .locating import Start, find_start
from .rows import (
    SAMPLE_ROWS,
    UNREADABLE,
    Row,
    Source,
    count_numbers,
    filled_width,
    is_empty,
    is_number,
    refusal,
    tidy,
    too_many_rows,
)

_BATCH = 1000
_LONGEST_FOOTER = 50
_NUMERALS = frozenset("0123456789")


@dataclass(frozen=True)
class Table:
    columns: dict[str, RecordedColumn]  # by heading
    units: dict[str, str]
    lines: NDArray[np.int32]
    sheet: str
    notes: list[str]  # what was left out, or may have been misread


def read_table(source: Source, hints: Hints) -> Table:
    sample = list(islice(source.rows, SAMPLE_ROWS + (hints.heading_line or 0)))
    start = find_start(sample, source.separator, hints.heading_line)
    if source.last_line - start.line >= MOST_ROWS:
        raise too_many_rows()
    thousands = {"point": ",", "comma": "."}.get(hints.decimal, "")
    columns = [Column(heading, unit, thousands) for heading, unit in start.columns]
    rows = _sound_rows(chain((row for row in sample if row[0] >= start.line), source.rows), start, source)
    lines, count = [], 0
    for batch in _fill(columns, rows, source):
        lines.append(batch)
        if (count := count + len(batch)) > MOST_ROWS:
            raise too_many_rows()
        if count * len(columns) > MOST_CELLS:
            raise TooLargeError(f"A recording may hold at most {MOST_CELLS:,} cells. Export fewer columns.")
    if not lines:
        raise refusal(f"No row of numbers follows the headings, from line {start.line} on.")
    if hints.decimal not in DECIMAL_MARKS:
        _require_plain_decimals(columns, source.separator)
    read = {column.heading: column.finished() for column in columns}
    table = Table(
        read, {each.heading: each.unit for each in columns}, np.concatenate(lines), source.sheet, source.notes
    )
    table.notes.extend(islice(_stray_text(table), 5))
    return table


def _fill(columns: list[Column], rows: Iterator[Row], source: Source) -> Iterator[NDArray[np.int32]]:
    """Add the rows to the columns, and yield the lines of each batch."""
    while batch := list(islice(rows, _BATCH)):
        lines, cells = zip(*batch, strict=True)
        for column, own in zip(columns, zip(*cells, strict=True), strict=True):
            column.add(own, lines)
        yield np.array(lines, np.int32)
        last, mark = lines[-1], _settled_mark(columns)
        while mark and (numbers := source.plain_rows(last, len(columns), mark)) is not None:
            for column, values in zip(columns, numbers.T, strict=True):
                column.add_numbers(values)
            yield np.arange(last + 1, last + 1 + len(numbers), dtype=np.int32)
            last += len(numbers)


def _settled_mark(columns: list[Column]) -> str:
    """Return the decimal mark, once the rows so far have shown it and that all the columns hold plain numbers."""
    marks = set().union(*(column.sure for column in columns))
    is_plain = all(column.is_clock is False and column.thousands not in marks for column in columns)
    return marks.pop() if len(marks) == 1 and is_plain else ""


def _sound_rows(rows: Iterator[Row], start: Start, source: Source) -> Iterator[Row]:
    """Yield the table's rows at its width. Doubtful ones are held back until it is known whether the table goes on."""
    width = len(start.columns)
    lead = next(place for place, cell in enumerate(start.typical) if is_number(cell))
    fewest = filled_width(start.typical) if source.separator else 0
    held: list[Row] = []
    remarks: list[int] = []
    for row in rows:
        line, cells = row
        if not held and len(cells) == width and cells[lead][:1] in _NUMERALS:
            yield row
            continue
        if is_empty(cells) or cells in start.headings:
            continue
        if cells == [UNREADABLE]:
            raise refusal(f"Line {line} cannot be read: a quotation mark there is out of place or never closed.")
        fitted = _fitted(cells, width, fewest)
        if fitted is None or not is_number(fitted[lead]):
            held.append(row)
            if len(held) <= _LONGEST_FOOTER:
                continue
        for line_held, cells_held in held:
            if _is_remark(cells_held):
                remarks.append(line_held)
            else:
                yield line_held, _inside_table(line_held, cells_held, width, fewest)
        if fitted is not None and row is not (held[-1] if held else None):
            yield line, fitted
        held = []
    if remarks:
        more = f", and so were {len(remarks) - 1:,} more such lines" if remarks[1:] else ""
        source.notes.append(f"Line {remarks[0]} is a remark and was left out{more}.")
    yield from _last_rows(held, width, fewest, lead, source.notes)


def _fitted(cells: list[str], width: int, fewest: int) -> list[str] | None:
    """Return the row at the table's width, or None where separators were lost or gained, and may have moved cells."""
    if fewest and (len(cells) < fewest or filled_width(cells) > width):
        return None
    return cells[:width] + [""] * (width - len(cells))


def _is_remark(cells: list[str]) -> bool:
    """Whether it is words alone in the first cell. Digits there may be a row whose separators were lost."""
    first = cells[0].strip()
    return (first[:1] == "#" and not count_numbers(cells)) or (filled_width(cells) == 1 and first[:1].isalpha())


def _inside_table(line: int, cells: list[str], width: int, fewest: int) -> list[str]:
    fitted = _fitted(cells, width, fewest)
    if fitted is None:
        raise refusal(f"Line {line} has {len(cells)} {'cells' if cells[1:] else 'cell'}, where the table has {width}.")
    if not count_numbers(fitted) and len({cell.strip() for cell in fitted} - {""}) > 1:
        advice = "If it holds the headings of the table that you want, give that line."
        raise refusal(f"Line {line} has no numbers, in the middle of the table. {advice}")
    return fitted


def _last_rows(held: list[Row], width: int, fewest: int, lead: int, notes: list[str]) -> Iterator[Row]:
    """Yield the rows before a footer, such as "Maximum" or "End of test", or before a row that was cut off."""
    for at, (line, cells) in enumerate(held):
        fitted = _fitted(cells, width, fewest)
        if fitted is not None and not fitted[lead].strip() and is_number(next((c for c in fitted if c.strip()), "")):
            yield line, fitted
            continue
        if fitted is None and is_number(cells[0]) and (held[at + 1 :] or len(cells) > width):
            _inside_table(line, cells, width, fewest)
        said = tidy(" ".join(cells), 40)
        notes.append(f'The table ends before line {line}, which is not a whole row of numbers: "{said}".')
        return


def _require_plain_decimals(columns: list[Column], separator: str) -> None:
    """Ask about a number such as 1,250 unless its column, or else the file, shows what the mark means."""
    in_file = set().union(*(column.sure for column in columns)) or {"," if separator == ";" else "."}
    for column in columns:
        for mark, (line, text) in column.doubts.items():
            if mark not in column.sure and (column.sure or in_file) != {mark}:
                whole, decimal = text.replace(mark, ""), text.replace(mark, ".").rstrip("0").rstrip(".")
                facts = f'Line {line} has {text} under "{column.heading}", which could be {whole} or {decimal}.'
                raise refusal(f"{facts} Is the file's decimal mark a point or a comma?", "decimal_needed")


def _stray_text(table: Table) -> Iterator[str]:
    for heading, column in table.columns.items():
        if column.word_at is not None and (is_text := column.word_at >= 0).sum() <= np.isfinite(column.numbers).sum():
            row = int(is_text.argmax())
            yield f'Line {table.lines[row]} has "{column.words[column.word_at[row]]}" under "{heading}", not a number.'
