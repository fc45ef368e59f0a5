"""A laboratory's precision, from pairs of results on the same soil."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, sqrt

FEWEST_PAIRS = 5  # fewer say too little to enter a budget, or to compare operators


@dataclass(frozen=True)
class Precision:
    """The standard deviation of a single result."""

    deviation: float  # in the result's stored unit or, if `relative`, as a fraction of the result
    relative: bool
    pairs: int

    @property
    def degrees_of_freedom(self) -> int:
        """Each pair gives one."""
        return self.pairs

    @property
    def is_enough(self) -> bool:
        return self.pairs >= FEWEST_PAIRS and self.deviation > 0

    def at(self, value: float) -> float:
        """Return the standard deviation of a result of this size, in its unit."""
        return self.deviation * abs(value) if self.relative else self.deviation


def pair_range(first: float, second: float, *, relative: bool) -> float | None:
    """Return how far apart two results are. A relative range is a fraction of their mean, which must be positive."""
    if not relative:
        return abs(first - second)
    mean = (first + second) / 2
    return abs(first - second) / mean if mean > 0 else None


def deviation_of_pairs(ranges: Sequence[float]) -> float:
    """Return s = √(Σd² / 2n), from the ranges d of n pairs."""
    return sqrt(fsum(each * each for each in ranges) / (2 * len(ranges)))


def precision_of(ranges: Sequence[float], *, relative: bool) -> Precision:
    return Precision(deviation_of_pairs(ranges), relative, len(ranges))
