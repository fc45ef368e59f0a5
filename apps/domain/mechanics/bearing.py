"""The California bearing ratio, from a plunger's curve or a cone's blows. Lengths are in mm and forces in N."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from .curves import Column

_STRETCH_MM = 0.5
_LATEST_START_MM = 5
_STEP_MM = 0.01
_LEAST_TOE_MM = 0.05
_ROWS_TO_FIT = 6  # a stretch with this many rows was logged, and its ends alone would give the slope of the noise
_MOST_TYPED = 200


@dataclass(frozen=True)
class Tangent:
    """The line along the steepest stretch of a curve of load against penetration, through that stretch's middle."""

    penetration_mm: float
    load_n: float
    slope: float

    @property
    def toe_mm(self) -> float:
        """Where it meets zero load. That is before the origin unless the curve starts concave upward."""
        toe = self.penetration_mm - self.load_n / self.slope
        return round(toe, 9) if toe > _LEAST_TOE_MM - 1e-9 else 0.0


def steepest_tangent(penetration: Column, load: Column) -> Tangent | None:
    """Return the line of the steepest stretch 0.5 mm long that starts before 5 mm, or None if none rises."""
    import numpy as np

    # A gauge's jitter, and the plunger's way back out, do not undo a penetration that was reached.
    reached = np.maximum.accumulate(penetration)
    count = min(int(penetration.argmax()), int(reached.searchsorted(_LATEST_START_MM + _STRETCH_MM))) + 1
    reached, penetration, load = reached[:count], penetration[:count], load[:count]
    starts = np.arange(0, _LATEST_START_MM, _STEP_MM)
    if count <= _MOST_TYPED:
        starts = np.union1d(starts, reached[(reached >= 0) & (reached < _LATEST_START_MM)])
    starts = starts[(starts >= reached[0]) & (starts + _STRETCH_MM <= reached[-1] + 1e-9)]
    if not len(starts):
        return None
    ends = starts + _STRETCH_MM
    low, high = np.interp(starts, reached, load), np.interp(ends, reached, load)
    middles, loads, slopes = (starts + ends) / 2, (low + high) / 2, (high - low) / _STRETCH_MM

    first, after = reached.searchsorted(starts - 1e-9), reached.searchsorted(ends + 1e-9)
    logged = np.flatnonzero(after - first >= _ROWS_TO_FIT)

    def means(column: Column) -> Column:
        totals = np.concatenate(([0], column.cumsum()))
        found: Column = (totals[after[logged]] - totals[first[logged]]) / (after - first)[logged]
        return found

    x, y = means(penetration), means(load)
    variance, covariance = means(penetration**2) - x**2, means(penetration * load) - x * y
    spread = variance > (_STRETCH_MM / 5) ** 2  # rows that bunch at one place, as before the frame starts, fit no line
    fitted = logged[spread]
    middles[fitted], loads[fitted], slopes[fitted] = x[spread], y[spread], covariance[spread] / variance[spread]

    if (steepest := float(slopes.max())) <= 0:
        return None
    at = int((slopes >= steepest * (1 - 1e-9)).argmax())  # the first of those that are as steep
    return Tangent(float(middles[at]), float(loads[at]), float(slopes[at]))


def neighbours_of(x: float, xs: Sequence[float]) -> int | None:
    """Return the place of the first of the two rising `xs` that `x` lies between, or None if it is outside them."""
    return next((at for at, (low, high) in enumerate(pairwise(xs)) if low - 1e-9 <= x <= high + 1e-9), None)


def blows_to_reach(depth_mm: float, depths_mm: Sequence[float], blows: Sequence[float]) -> float:
    """Return the count of blows at which a cone first reached a depth, on a straight line between two readings."""
    after = next(at for at, reached in enumerate(depths_mm) if reached >= depth_mm)
    if after == 0:
        return blows[0]
    share = (depth_mm - depths_mm[after - 1]) / (depths_mm[after] - depths_mm[after - 1])
    return blows[after - 1] + share * (blows[after] - blows[after - 1])
