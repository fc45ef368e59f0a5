"""Finding places on a measured curve, which is held as numpy columns with a value for each row.

numpy is imported where it is needed, so that declaring a kind does not load it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Column: TypeAlias = "NDArray[np.float64]"
Values: TypeAlias = Mapping[str, Column]  # columns of one length, by name

_ROUNDING = 1e-9
_SPIKE = 0.1  # of the highest value
_DIP = 0.3  # of the lower neighbour
_MOST_SUSPECTS = 20


@dataclass(frozen=True)
class Place:
    """A row of a curve, or the point a `share` of the way from it to the next."""

    row: int
    share: float = 0

    def of(self, column: Column) -> float:
        here = float(column[self.row])
        return here + self.share * (float(column[self.row + 1]) - here) if self.share else here

    def row_of(self, values: Values) -> Values:
        """Return the point as a table of one row, so that what is worked out for all rows can be for it."""
        import numpy as np

        return {name: np.array([self.of(column)]) for name, column in values.items()}


def reaching(x: Column, value: float) -> Place | None:
    """Return where `x` first reaches `value`, or None if it never does or starts beyond it."""
    reached = x >= value - _ROUNDING
    row = int(reached.argmax())
    if not reached[row]:
        return None
    if x[row] <= value + _ROUNDING:
        return Place(row)
    return Place(row - 1, float((value - x[row - 1]) / (x[row] - x[row - 1]))) if row else None


def stray_row(x: Column, y: Column) -> int | None:
    """Return a row that does not belong to a loading curve, as a mistyped load or a knock on the frame makes.

    A true peak, however sharp, is no higher than the rows before it were heading for.
    """
    import numpy as np

    if len(y) < 4 or (top := float(y.max())) <= 0:
        return None
    before, middle, after = y[:-2], y[1:-1], y[2:]
    spikes = np.flatnonzero(middle - np.maximum(before, after) > _SPIKE * top) + 1
    for row in map(int, spikes[:_MOST_SUSPECTS]):
        # Too few rows lead to an early peak to say where they were heading, but it stands far above all the others.
        is_stray = y[row] - _headed_for(x, y, row) > _SPIKE * top if row > 1 else y[row] > 1.5 * y[row + 1 :].max()
        if is_stray:
            return row
    if y[-1] - _headed_for(x, y, len(y) - 1) > 3 * _SPIKE * top:
        return len(y) - 1
    lower = np.minimum(before, after)
    dips = (middle < (1 - _DIP) * lower) & (lower - middle > _SPIKE * top)
    return int(dips.argmax()) + 1 if dips.any() else None


def _headed_for(x: Column, y: Column, row: int) -> float:
    run = float(x[row - 1] - x[row - 2])
    slope = max(float(y[row - 1] - y[row - 2]) / run, 0) if run > 0 else 0
    return float(y[row - 1] + slope * max(x[row] - x[row - 1], 0))


def mean_from(x: Column, y: Column, start: float) -> float:
    """Return the mean of `y` over the rows in which `x` is `start` or more."""
    return float(y[x >= start - _ROUNDING].mean())
