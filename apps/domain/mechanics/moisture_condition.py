"""The moisture condition value of BS 1377-4: ten times the logarithm of the blows that compact a soil fully.

Fully means that four times as many blows would drive the rammer only 5 mm further. Values run from 0 to 18.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import log10
from typing import NamedTuple

from ..measures.rounding import difference

FULL_MM = 5
TIMES = 4


class Change(NamedTuple):
    """How much further the rammer goes between `blows` and four times as many."""

    blows: int
    mm: float


Chord = tuple[Change, Change]


def changes_of(penetrations_mm: Mapping[int, float]) -> list[Change]:
    """Return P(4n) − P(n) for each count n that has a reading at 4n too, in the order of n."""
    counts = sorted(blows for blows in penetrations_mm if TIMES * blows in penetrations_mm)
    return [Change(blows, difference(penetrations_mm[TIMES * blows], penetrations_mm[blows])) for blows in counts]


def chords_to_full(changes: Sequence[Change]) -> list[Chord]:
    """Return the chords down to the first change of 5 mm or less. There are none if that is the first, or none is."""
    last = next((index for index, each in enumerate(changes) if each.mm <= FULL_MM), 0)
    return list(pairwise(changes[: last + 1]))


def fall_mm(chord: Chord) -> float:
    """Return how far a chord falls in one cycle of the logarithm of the blows."""
    first, second = chord
    return (first.mm - second.mm) / log10(second.blows / first.blows)


def mcv_on(chord: Chord) -> float:
    """Return 10 log B, where B is the count at which a falling chord, extended if need be, meets 5 mm."""
    first, _ = chord
    return 10 * (log10(first.blows) + (first.mm - FULL_MM) / fall_mm(chord))
