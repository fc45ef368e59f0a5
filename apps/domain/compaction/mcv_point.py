"""One point of a moisture condition test: from its penetrations to its MCV."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..calculation.neighbours import strays
from ..calculation.sheet import Sheet
from ..calculation.slips import likely_slip
from ..measures.messages import say, with_unit
from ..mechanics.moisture_condition import FULL_MM, TIMES, Change, changes_of, chords_to_full, fall_mm, mcv_on
from .mcv_sheet import BLOWS, TOO_DRY, TOO_WET, BlowRow, ChangeCurve, McvPointResults, McvReadings

_REBOUND_MM = 0.5  # the rammer may seem to come back by this much, as the scale is read


@dataclass(frozen=True)
class _Read:
    path: str  # of its row
    blows: int
    mm: float


def record_mcv(rows: Sequence[BlowRow], test: McvReadings, found: McvPointResults, sheet: Sheet, at: str) -> None:
    """`at` is the path of the point."""
    read = _complete_rows(rows, sheet, at)
    if not _counts_rise(read, sheet):
        return
    sign = -1 if test.scale_reads == "protrusion" else 1
    if _runs_backwards(read, sign):
        other = "penetration" if sign < 0 else "protrusion"
        message = f"The rammer cannot come back out. If these are readings of {other}, say so in the set-up."
        sheet.refuse(f"{read[1].path}.penetration_mm", message)
        return
    _check_order(read, sign, sheet)
    changes = changes_of({each.blows: sign * each.mm for each in read})
    paths = {each.blows: each.path for each in read}
    for change in changes:
        sheet.cell(f"{paths[change.blows]}.change_mm", change.mm)
    if changes:
        found.curve = ChangeCurve(blows=[each.blows for each in changes], change_mm=[each.mm for each in changes])
    if found.curve and (chords := chords_to_full(changes)):
        chord = max(chords, key=fall_mm) if test.interpretation == "steepest" else chords[-1]
        found.curve.line_from = changes.index(chord[0])
        found.mcv = _step(*chord, sheet, at)
    else:
        found.no_value = _why_none(changes, sheet, at)


def _complete_rows(rows: Sequence[BlowRow], sheet: Sheet, at: str) -> list[_Read]:
    """The counts after the last penetration were laid out, but not needed."""
    last = max((index for index, row in enumerate(rows) if row.penetration_mm is not None), default=-1)
    read = []
    for path, row in sheet.rows(f"{at}.rows", rows[: last + 1]):
        if row.blows is None:
            sheet.incomplete("The count of blows is missing.", f"{path}.blows")
        elif row.penetration_mm is None:
            sheet.incomplete("The penetration is missing. If none was read, clear the row.", f"{path}.penetration_mm")
        else:
            read.append(_Read(path, row.blows, row.penetration_mm))
    return read


def _counts_rise(read: Sequence[_Read], sheet: Sheet) -> bool:
    for before, row in pairwise(read):
        if row.blows <= before.blows:
            message = f"{row.blows} blows cannot follow {before.blows}. Count them all, from the first."
            sheet.refuse(f"{row.path}.blows", message)
            return False
    return True


def _runs_backwards(read: Sequence[_Read], sign: int) -> bool:
    """Whether the column as a whole has the rammer come out, which no single slip does."""
    steps = [sign * (second.mm - first.mm) for first, second in pairwise(read)]
    return sum(step < -_REBOUND_MM for step in steps) > 1 and max(steps) <= _REBOUND_MM


def _check_order(read: Sequence[_Read], sign: int, sheet: Sheet) -> None:
    """Query the reading that has the rammer come back out, with the slip that would explain it."""
    back = [second for first, second in pairwise(read) if sign * (first.mm - second.mm) > _REBOUND_MM]
    if not back:
        return
    row, advice = back[0], "Check it, and the one before."
    for stray in strays([each.mm for each in read]):
        if slip := likely_slip(read[stray.index].mm, "penetration_mm", stray.fits):
            row, advice = read[stray.index], slip
            break
    facts = say(with_unit(row.mm, "_mm"), f" at {row.blows} blows is out of order: the rammer only goes further in. ")
    sheet.warn("inconsistent", say(facts, advice), f"{row.path}.penetration_mm")


def _step(first: Change, second: Change, sheet: Sheet, at: str) -> float:
    formula = "10 × (log({n1}) + ({c1} − 5) / ({c1} − {c2}) × log({n2} / {n1}))"
    label = f"Point {int(at.rpartition('.')[2]) + 1}: MCV, from the changes c at n blows"
    numbers = {"n1": first.blows, "n2": second.blows, "c1": first.mm, "c2": second.mm}
    return sheet.step(f"{at}.mcv", label, formula, mcv_on((first, second)), **numbers)


def _why_none(changes: Sequence[Change], sheet: Sheet, at: str) -> str | None:
    """Tell the sheet why there is no MCV, and return what is reported in its place once the point is finished."""
    table = f"{at}.rows"
    if not changes:
        sheet.incomplete(f"It needs the penetration after some blows, and after {TIMES} times as many.", table)
        return None
    first, last = changes[0], changes[-1]
    if first.mm <= FULL_MM:
        facts = f"The change from {first.blows} to {TIMES * first.blows} blows is already {first.mm:.1f} mm"
        sheet.warn("too_wet", f"{facts}, so the soil is too wet to have an MCV.", table)
        return TOO_WET
    facts = f"The change from {last.blows} to {TIMES * last.blows} blows is still {last.mm:.1f} mm"
    if TIMES * last.blows >= BLOWS[-1]:
        sheet.warn("out_of_range", f"{facts}, so the MCV is more than 18.", table)
        return TOO_DRY
    sheet.incomplete(f"{facts}. Go on until it is {FULL_MM} mm or less.", table)
    return None
