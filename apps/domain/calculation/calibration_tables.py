"""A calibration that is a table, such as a frame's deflection at each load."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..measures.quantities import parse_quantity
from ..measures.rounding import plain
from ..measures.units import unit_of

MOST_POINTS = 100
Point = Mapping[str, float]


@dataclass(frozen=True)
class CalibrationTable:
    """Its points each hold `gives`, and all the same one of `against`. Both start from zero and never fall."""

    name: str  # its key among a calibration's values
    label: str
    gives: str
    most: float  # of what it gives. More than this was typed in another unit
    against: Mapping[str, str]  # the label of each thing that it may have been measured against

    def measured_against(self, points: Sequence[Point]) -> str:
        return next(name for name in self.against if name in points[0])

    def checked(self, given: object) -> list[dict[str, float]]:
        """Return the points as numbers, in rising order. Raises ValueError, in words for the user."""
        if not isinstance(given, list) or not 2 <= len(given) <= MOST_POINTS:
            raise ValueError(f"Give from 2 to {MOST_POINTS} points.")
        keys = [set(point) if isinstance(point, dict) else set() for point in given]
        across = next((name for name in self.against if all(each == {name, self.gives} for each in keys)), None)
        if across is None:
            raise ValueError(f"Give each point {self.gives}, and the same one of {' and '.join(self.against)}.")
        points = [self._point(point, number) for number, point in enumerate(given, 1)]
        points.sort(key=lambda point: point[across])
        for lower, higher in pairwise(points):
            if higher[across] == lower[across]:
                raise ValueError(f"{_text(higher, across)} is there twice. Give one value for each, as for loading.")
            if higher[self.gives] < lower[self.gives]:
                facts = f"{self.label} falls from {_text(lower, self.gives)} to {_text(higher, self.gives)}"
                raise ValueError(f"{facts} at {_text(higher, across)}. Give the total at each point.")
        return points

    def _point(self, given: Mapping[str, object], number: int) -> dict[str, float]:
        try:
            point = {name: parse_quantity(value, name) for name, value in given.items()}
        except ValueError as problem:
            raise ValueError(f"Point {number}: {problem}") from None
        if min(point.values()) < 0:
            raise ValueError(f"Point {number}: a value cannot be below zero.")
        if point[self.gives] > self.most:
            raise ValueError(f"Point {number}: {_text(point, self.gives)} is too much. Check the unit.")
        return point

    def in_brief(self, points: Sequence[Point]) -> str:
        last, across = points[-1], self.measured_against(points)
        return f"{self.label} {_text(last, self.gives)} at {_text(last, across)}, {len(points)} points"

    def in_full(self, points: Sequence[Point]) -> str:
        across = self.measured_against(points)
        return f"{self.label} " + " · ".join(f"{_text(each, self.gives)} at {_text(each, across)}" for each in points)


def _text(point: Point, name: str) -> str:
    return f"{plain(point[name], 5)} {unit_of(name)}"
