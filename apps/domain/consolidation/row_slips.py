"""Slips in a stage's timed readings. A cv from such rows would look as sure as any other, so none is given."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from ..calculation.series import Columns
from ..calculation.sheet import Sheet
from ..calculation.slips import Slip, best_slip
from ..measures.messages import say, with_unit
from .gauge import GAUGE, TIME, ReadStage

_MOST_TYPED_ROWS = 60  # more than these came from a logger, which makes no slips of the finger
_LEAST_KINK_MM, _KINK_SHARE = 0.02, 0.04
_LATE_START_MIN = 60
# First and last times that only make sense as seconds. No stage that lasts days goes unread for its first five minutes.
_IN_SECONDS = ((5, 3000), (1, 80_000))


def fault_in_rows(stage: ReadStage, rows: Columns, first: int, sheet: Sheet) -> str:
    """Query what is wrong with the rows, from the `first` after time 0. Return it in a few words, or else nothing."""
    start, end = float(rows[TIME][first]), float(rows[TIME][-1])
    if len(rows) - first < 4:
        return ""
    if stage.index and start >= _LATE_START_MIN and not first:
        facts = say("The times begin at ", with_unit(start, TIME))
        rows.warn(sheet, "inconsistent", first, TIME, say(facts, ". They must start again from 0 with each load."))
        return "Times do not start from 0"
    if not rows.is_recorded and any(start >= least and end >= most for least, most in _IN_SECONDS):
        facts = say("The times run from ", with_unit(start, TIME), f" to {end / 1440:.1f} days")
        advice = f'. Are they in seconds? Then give their unit, as in "{start:g} s".'
        rows.warn(sheet, "unusual", first, TIME, say(facts, advice))
        return "Times may be in seconds"
    if rows.is_recorded or len(rows) > _MOST_TYPED_ROWS:
        return ""
    stray = _stray_row(tuple(rows[TIME][first:].tolist()), tuple(rows[GAUGE][first:].tolist()))
    if stray is None:
        return ""
    row, slip = first + stray[0], stray[1]
    facts = say(with_unit(float(rows[GAUGE][row]), GAUGE), " is out of line with the readings around it. ")
    rows.warn(sheet, "off_line", row, GAUGE, say(facts, slip.message if slip else "Check it."))
    return "A reading is out of line"


@lru_cache(maxsize=512)
def _stray_row(times: Sequence[float], readings: Sequence[float]) -> tuple[int, Slip | None] | None:
    """Return a row that turns back, or that puts a kink in the curve which a common slip would explain.

    On √t, the curve of a stage runs one way and never steepens.
    """
    steps = [after - before for before, after in pairwise(readings)]
    sign = 1 if sum((step > 0) - (step < 0) for step in steps) >= 0 else -1
    roots, ranked = [math.sqrt(each) for each in times], sorted(readings)
    allowed = max(_LEAST_KINK_MM, _KINK_SHARE * (ranked[-2] - ranked[1]))

    def kink(rows: Sequence[int], values: Sequence[float]) -> float:
        return _worst_kink([(roots[row], sign * values[row]) for row in rows])

    def miss(path: str, meant: float) -> float:
        row = int(path.partition(".")[0])
        return kink(every, [*readings[:row], meant, *readings[row + 1 :]])

    every = range(len(readings))
    if kink(every, readings) <= allowed:
        return None
    without = {row: kink([other for other in every if other != row], readings) for row in every}
    suspects = [row for row in every if without[row] <= allowed]
    if slip := best_slip({f"{row}.{GAUGE}": readings[row] for row in suspects}, miss, allowed / 4):
        return int(slip.path.partition(".")[0]), slip
    if suspects and min(sign * step for step in steps) < -allowed:
        return min(suspects, key=without.__getitem__), None
    return None


def _worst_kink(points: Sequence[tuple[float, float]]) -> float:
    """Return the most that a point lies behind the one before it, or behind the chord between its neighbours."""
    worst = max(before - after for (_, before), (_, after) in pairwise(points))
    for (x0, y0), (x1, y1), (x2, y2) in zip(points, points[1:], points[2:], strict=False):
        if x2 > x0:
            worst = max(worst, y0 + (y2 - y0) * (x1 - x0) / (x2 - x0) - y1)
    return worst
