"""The possible and the usual range of the results that the compaction and density kinds share."""

from typing import TypedDict

from ..calculation.fields import Range
from ..calculation.tin import MOST_WATER_PCT

_ENDLESS = 1e12


class Ranges(TypedDict):
    possible: Range
    usual: Range


def of(usual: Range, possible: Range = (0, _ENDLESS)) -> Ranges:
    return {"possible": possible, "usual": usual}


SIGNED = (-_ENDLESS, _ENDLESS)
# A result is queried only where the readings behind it were not, so these are wide enough for peat.
DENSITY = of((0.05, 3.2))
WATER = of((0, 1500), (0, MOST_WATER_PCT))
GRAVITY = of((1.2, 5.3), (1, 10))
VOID_RATIO = of((0.05, 25))
SATURATION = of((0, 150))
AIR_VOIDS = of((-20, 70), (-_ENDLESS, 100))
SHARE = of((0, 100), (0, 100))
