"""Taking the chosen rows and columns out of a logger's table, in the readings' units and within their bounds."""

import operator
from collections import OrderedDict
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from ..measures.messages import say, with_unit
from ..measures.quantities import LARGEST, SMALLEST, parse_number, split_unit
from ..measures.rounding import plain
from ..measures.units import convert, is_unit, unit_of
from .fields import Readings, reading_specs
from .recording import RecordedColumn, RecordedTable, Recording, number_names

Rows = tuple[dict[str, NDArray[np.float64]], NDArray[np.int32]]  # each reading's column, and each row's line

MOST_REMEMBERED_BYTES = 32 * 2**20
MOST_REMEMBERED = 512
_BOUNDS = {
    "gt": (operator.le, "must be above"),
    "ge": (operator.lt, "cannot be below"),
    "lt": (operator.ge, "must be below"),
    "le": (operator.gt, "cannot be above"),
}
_remembered: OrderedDict[tuple[str, str, type[Readings]], Rows] = OrderedDict()
_lock = Lock()


class RecordingError(ValueError):
    """Why a recording cannot be used as it was asked for, with the code of the finding."""

    def __init__(self, message: str, code: str = "invalid") -> None:
        super().__init__(message)
        self.message, self.code = message, code


def recorded_rows(table: RecordedTable, recording: Recording, row_model: type[Readings]) -> Rows:
    """Return the rows that `recording` chooses. The last few are remembered, since every save asks for them again."""
    key = (table.key, recording.model_dump_json(), row_model)
    with _lock:
        if key in _remembered:
            _remembered.move_to_end(key)
            return _remembered[key]
    rows = _take(table, recording, row_model)
    with _lock:
        _remembered[key] = rows
        while len(_remembered) > MOST_REMEMBERED or sum(map(_bytes, _remembered.values())) > MOST_REMEMBERED_BYTES:
            _remembered.popitem(last=False)
    return rows


def _bytes(rows: Rows) -> int:
    return rows[1].nbytes + sum(column.nbytes for column in rows[0].values() if column.flags.owndata)


def _take(table: RecordedTable, recording: Recording, row_model: type[Readings]) -> Rows:
    check_names(table, recording, row_model)
    chosen = chosen_rows(table, recording)
    lines = table.lines()[chosen]
    values = {name: column_in(table, recording, heading, name, chosen) for name, heading in recording.columns.items()}
    filled = ~np.logical_and.reduce([np.isnan(column) for column in values.values()])
    if not filled.any():
        raise RecordingError(f"The chosen columns of {table.name} are blank in the chosen rows.")
    lines = lines[filled]
    for name, column in values.items():
        values[name] = _from_its_zero(column[filled], name, recording)
        _check_bounds(values[name], name, row_model, table.name, lines)
        values[name].flags.writeable = False
    for name in number_names(row_model):
        default = row_model.model_fields[name].default
        values.setdefault(name, np.broadcast_to(np.float64(np.nan if default is None else default), len(lines)))
    return values, lines


def check_names(table: RecordedTable, recording: Recording, row_model: type[Readings]) -> None:
    names = number_names(row_model)
    if not recording.columns:
        raise RecordingError(f"Choose the columns of {table.name} that hold the readings.")
    for name in recording.columns:
        if name not in names:
            raise RecordingError(f'A row has no reading called "{name}". It has {", ".join(names)}.')
    for name in (*recording.zeroed, *recording.reversed):
        if name not in recording.columns:
            raise RecordingError(f'"{name}" is to be zeroed or reversed, but no column is chosen for it.')
    for name in recording.starts_at.keys() - set(recording.zeroed):
        raise RecordingError(f'"{name}" is given a value to start at, but it is not among those that are zeroed.')
    headings = list(recording.columns.values())
    for heading in (*headings, *recording.where, *recording.units):
        if heading not in table.units:
            raise RecordingError(f'{table.name} has no column headed "{heading}".')
        if headings.count(heading) > 1:
            raise RecordingError(f'The column "{heading}" is chosen for two readings. It can hold only one.')


def chosen_rows(table: RecordedTable, recording: Recording) -> NDArray[np.bool_]:
    lines = table.lines()
    chosen = (lines >= (recording.first_line or 0)) & (lines <= (recording.last_line or int(lines[-1])))
    if not chosen.any():
        raise RecordingError(f"No row lies between the chosen lines. The rows are on lines {lines[0]} to {lines[-1]}.")
    for heading, value in recording.where.items():
        column = table.column(heading)
        matching = chosen & _matching(column, value)
        # An unmarked row beside the chosen ones may be one of them, and must not drop out unseen.
        beside = np.append(matching[1:], False) | np.append(False, matching[:-1])
        if (unknown := beside & chosen & _is_unmarked(column, value)).any():
            line = lines[unknown.argmax()]
            raise RecordingError(f'{table.name}, line {line}: "{heading}" does not say which rows this is one of.')
        chosen = matching
        if not chosen.any():
            shown = value if isinstance(value, str) else plain(value)
            raise RecordingError(f'No chosen row of {table.name} has {shown} under "{heading}".')
    return chosen


def _matching(column: RecordedColumn, value: float | str) -> NDArray[np.bool_]:
    if not isinstance(value, str):
        return np.equal(column.numbers, value)
    if column.word_at is not None and value in column.words:
        return np.equal(column.word_at, column.words.index(value))
    try:
        return np.equal(column.numbers, parse_number(value))
    except ValueError:
        return np.zeros(len(column.numbers), dtype=bool)


def _is_unmarked(column: RecordedColumn, value: float | str) -> NDArray[np.bool_]:
    """Return the rows that are blank, or that have text where the others have numbers."""
    lacks_number = np.isnan(column.numbers)
    return lacks_number & (column.word_at < 0) if column.word_at is not None and value in column.words else lacks_number


def column_in(
    table: RecordedTable, recording: Recording, heading: str, name: str, chosen: NDArray[np.bool_]
) -> NDArray[np.float64]:
    """Return the chosen rows of a column, in the unit of the reading called `name`."""
    given = recording.units.get(heading, "").strip()
    size, zero = scale_of(given or table.units[heading], heading, name, given=bool(given))
    return _numbers(table, heading, chosen) * size + zero


def _numbers(table: RecordedTable, heading: str, chosen: NDArray[np.bool_]) -> NDArray[np.float64]:
    column = table.column(heading)
    if column.word_at is not None and (is_text := column.word_at[chosen] >= 0).any():
        row = int(is_text.argmax())
        word, line = column.words[column.word_at[chosen][row]], table.lines()[chosen][row]
        raise RecordingError(f'{table.name}, line {line}: "{heading}" holds {word}, which is not a number.')
    numbers = column.numbers[chosen]
    if (absurd := np.abs(numbers) > LARGEST).any():  # as a logger marks a channel that is out of range
        line = table.lines()[chosen][absurd.argmax()]
        facts = f'{table.name}, line {line}: "{heading}" holds {numbers[absurd.argmax()]:g}'
        raise RecordingError(f"{facts}, which is far outside anything that a laboratory measures.", "impossible")
    return numbers


def scale_of(unit: str, heading: str, name: str, *, given: bool = False) -> tuple[float, float]:
    """Return what to multiply a column by, and then add, to have it in the unit of the reading called `name`.

    A unit that the user has `given` may have a size, as a dial's "0.01 mm" has.
    """
    if not (own := unit_of(name)):  # a count, such as a dial's divisions
        if is_unit(unit) or unit in ("N", "V", "mV"):
            raise RecordingError(f'"{heading}" is in {unit}, but it is chosen for a plain number.', "unit_needed")
        return 1, 0
    if not unit:
        raise RecordingError(f'The file gives no unit for "{heading}". Which unit is it in?', "unit_needed")
    digits, symbol = (given and split_unit(unit)) or ("1", unit)
    try:
        size, zero, one = parse_number(digits), convert(0, symbol, name), convert(1, symbol, name)
    except ValueError:
        size = 0
    if not SMALLEST <= size <= LARGEST:
        message = f'"{heading}" is in "{unit}", which GeoLab cannot turn into {own}. Which unit is it in?'
        raise RecordingError(message, "unit_needed")
    return size * (one - zero), zero


def _from_its_zero(column: NDArray[np.float64], name: str, recording: Recording) -> NDArray[np.float64]:
    if name in recording.zeroed:
        column = column - column[np.isnan(column).argmin()] + recording.starts_at.get(name, 0)
    return 0.0 - column if name in recording.reversed else column  # not -column, which would give -0.0


def _check_bounds(
    column: NDArray[np.float64], name: str, row_model: type[Readings], file: str, lines: NDArray[np.int32]
) -> None:
    label = reading_specs(row_model)[name].label
    for mark in row_model.model_fields[name].metadata:
        for key, (breaks, words) in _BOUNDS.items():
            if (bound := getattr(mark, key, None)) is not None and (broken := breaks(column, bound)).any():
                row = int(broken.argmax())
                rule = say(f"{file}, line {lines[row]}: {label} {words} ", with_unit(bound, name))
                raise RecordingError(say(rule, ", but is ", with_unit(float(column[row]), name), "."), "impossible")
