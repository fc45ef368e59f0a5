"""What a senior technician looks for down the columns of a sedimentation sheet."""

from collections.abc import Mapping
from functools import partial

from ..calculation.neighbours import odd_one, strays
from ..calculation.sheet import Sheet
from ..calculation.slips import likely_slip
from ..measures.rounding import plain
from .hydrometer_readings import SCHEDULES, HydrometerReadings
from .hydrometer_scale import Scale
from .sedimentation_sheet import TimedRow

_SCHEDULED_MIN = frozenset(minutes for schedule in SCHEDULES.values() for minutes in schedule)
_ROUND_MIN = _SCHEDULED_MIN | {10, 20, 45, 90, 180, 300, 360, 420}
_NEXT_DAY_MIN = (900, 1750)  # the last reading is often taken next morning, whatever came before
_LATEST_START_MIN = 10  # a schedule of the laboratory's own may begin as late as this
_WIDEST_STEP = 10  # no schedule's time is more than six times the one before
_DRIFT_C = 5  # a room without a bath may cool this much overnight
_BLANK_DIVISIONS, _BLANK_DIVISIONS_PER_C = 1, 0.5


def check_rows(rows: Mapping[str, TimedRow], sheet: Sheet) -> None:
    """Query a time or a temperature that is unlike those of the other rows, which are given by path."""
    times = {f"{path}.elapsed_min": row.elapsed_min for path, row in rows.items() if row.elapsed_min}
    if not _check_seconds(times, sheet):
        _check_sequence(times, sheet)
    temperatures = {f"{path}.temperature_c": row.temperature_c for path, row in rows.items() if row.temperature_c}
    if odd := odd_one(temperatures, lambda _: _DRIFT_C):
        cell, usual = odd
        slip = likely_slip(temperatures[cell], cell, lambda meant: abs(meant - usual) <= 2)
        facts = f"{plain(temperatures[cell])} °C is unlike the other rows, at about {plain(usual)} °C."
        sheet.warn("unusual", f"{facts} {slip or 'Check it.'}", cell)


def _check_seconds(times: Mapping[str, float], sheet: Sheet) -> bool:
    if len(times) < 3 or min(times.values()) <= _LATEST_START_MIN or _SCHEDULED_MIN.issuperset(times.values()):
        return False
    for factor, question in ((60, "Are they in seconds?"), (10, "Are their decimal points misplaced?")):
        if all(round(minutes / factor, 9) in _SCHEDULED_MIN for minutes in times.values()):
            cell, first = next(iter(times.items()))
            facts = f"The times are {factor} times those of the usual schedule."
            sheet.warn("unusual", f"{facts} {question} The first would be {plain(first / factor)} min.", cell)
            return True
    return False


def _check_sequence(times: Mapping[str, float], sheet: Sheet) -> None:
    cells, column = list(times), list(times.values())
    if len(column) < 4:
        return
    misplaced = strays(column)
    for stray in misplaced:
        minutes = column[stray.index]
        slip = likely_slip(minutes, "elapsed_min", partial(_is_round_between, stray.low, stray.high))
        slip = slip or likely_slip(minutes, "elapsed_min", stray.fits)
        # The first readings are often repeated at the end, after shaking the cylinder again.
        if slip and not (stray.is_at_an_end and minutes in _SCHEDULED_MIN):
            sheet.warn("unusual", f"{plain(minutes)} min is out of sequence. {slip}", cells[stray.index])
            return
    if column != sorted(column):
        return
    for end, beside in ((0, 1), (-1, -2)):
        minutes, neighbour = column[end], column[beside]
        if minutes in _SCHEDULED_MIN or _NEXT_DAY_MIN[0] <= minutes <= _NEXT_DAY_MIN[1]:
            continue
        if max(minutes, neighbour) > _WIDEST_STEP * min(minutes, neighbour):
            low, high = sorted((minutes, neighbour))
            slip = likely_slip(minutes, "elapsed_min", partial(_is_round_between, low, high))
            if slip:
                facts = f"{plain(minutes)} min is far from the reading beside it, at {plain(neighbour)} min."
                sheet.warn("unusual", f"{facts} {slip}", cells[end])


def _is_round_between(low: float, high: float, minutes: float) -> bool:
    return low < minutes < high and round(minutes, 9) in _ROUND_MIN


def check_blanks(readings: HydrometerReadings, scale: Scale, sheet: Sheet) -> None:
    """Query a blank that is unlike the others, by more than its temperature explains, or unlike its own reading."""
    rows = {f"{path}.blank": row for path, row in sheet.rows("rows", readings.rows) if row.blank is not None}
    typed = {cell: row.blank or 0 for cell, row in rows.items()}
    temperatures = {cell: row.temperature_c or 0 for cell, row in rows.items()}

    def allowed(cell: str) -> float:
        nearest = min(abs(temperatures[cell] - other) for at, other in temperatures.items() if at != cell)
        return _BLANK_DIVISIONS + _BLANK_DIVISIONS_PER_C * nearest

    if odd := odd_one({cell: scale.blank(blank) for cell, blank in typed.items()}, allowed):
        cell, usual = odd
        slip = likely_slip(typed[cell], cell, lambda meant: abs(scale.blank(meant) - usual) <= allowed(cell))
        sheet.warn("unusual", f"A blank of {plain(typed[cell])} is unlike the others. {slip or 'Check it.'}", cell)
        return
    for cell, row in rows.items():
        blank, reading = typed[cell], row.reading
        if scale.kind == "152H" or reading is None:
            return
        # Nobody reads a hundredth of a division, so such a blank is a density with a slip in it.
        is_in_divisions = scale.blank(blank) == blank
        if scale.in_full and is_in_divisions and round(blank * 20, 6) % 1 and (slip := _as_density(blank)):
            sheet.warn("unusual", f"A blank of {plain(blank)} is not written like its reading. {slip}", cell)
            return
        if not scale.in_full and not is_in_divisions and blank > 0.5 and (slip := _as_density(reading)):
            message = f"A reading of {plain(reading)} is not written like its blank. {slip}"
            sheet.warn("unusual", message, cell.replace("blank", "reading"))
            return


def _as_density(value: float) -> str:
    return likely_slip(value, "reading", lambda meant: 0.995 <= meant <= 1.04)
