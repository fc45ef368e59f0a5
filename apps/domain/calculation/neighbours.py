"""Finding the one row of a table that is unlike its neighbours."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_low


@dataclass(frozen=True)
class Stray:
    """A row without which a column would be in order. There it would have a value between `low` and `high`."""

    index: int
    low: float
    high: float

    def fits(self, value: float) -> bool:
        return self.low < value < self.high

    @property
    def is_at_an_end(self) -> bool:
        return self.low == 0 or self.high == math.inf


def strays(values: Sequence[float]) -> list[Stray]:
    """Return each row that could be the only one out of order, in a column of positive values that rises or falls.

    Rows between two others come first. A column that is in order, or in no order at all, has none.
    """
    found = []
    for falling in (True, False):
        ends = (math.inf, 0) if falling else (0, math.inf)
        column = [ends[0], *values, ends[1]]
        breaks = [at for at, (one, next_) in enumerate(pairwise(column)) if (one < next_) == falling and one != next_]
        if not breaks:
            return []
        if len(breaks) > 1:
            continue
        for at in (breaks[0], breaks[0] + 1):
            before, after = column[at - 1], column[at + 1]
            if (before > after) == falling:
                found.append(Stray(at - 1, min(before, after), max(before, after)))
    return sorted(found, key=lambda stray: stray.is_at_an_end)


def odd_one(values: Mapping[str, float], allowed: Callable[[str], float]) -> tuple[str, float] | None:
    """Return the key of the one value that stands apart from all the others, and their middle value.

    `allowed` takes a key, and says how far its value may lie from the nearest other.
    """
    if len(values) < 3:
        return None
    middle = median_low(values.values())
    key = max(values, key=lambda each: abs(values[each] - middle))
    others = [value for each, value in values.items() if each != key]
    gap = min(abs(values[key] - other) for other in others)
    if gap <= allowed(key) or gap <= max(others) - min(others):
        return None
    return key, median_low(others)
