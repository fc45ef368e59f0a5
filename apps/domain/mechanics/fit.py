"""A straight line by least squares."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import linear_regression


@dataclass(frozen=True)
class Line:
    slope: float
    intercept: float

    def at(self, x: float) -> float:
        return self.intercept + self.slope * x


def fit_line(points: Sequence[tuple[float, float]]) -> Line | None:
    """Return the line of y on x, or None unless there are two different values of x."""
    if len({x for x, _ in points}) < 2:
        return None
    xs, ys = zip(*sorted(points), strict=True)
    return Line(*linear_regression(xs, ys))
