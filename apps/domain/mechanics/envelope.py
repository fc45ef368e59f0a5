"""The Mohr–Coulomb envelope, τ = c + σ tan φ, with stresses in any one unit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .fit import Line


@dataclass(frozen=True)
class Envelope:
    cohesion: float
    friction_angle_deg: float

    @classmethod
    def of_shear_line(cls, line: Line) -> "Envelope":
        """Take the line of τ on σ: c is its intercept and tan φ its slope."""
        return cls(line.intercept, math.degrees(math.atan(line.slope)))

    @classmethod
    def of_top_line(cls, line: Line) -> "Envelope":
        """Take the line of t on s, through the tops of Mohr circles: sin φ is its slope, and c = intercept / cos φ."""
        angle = math.asin(line.slope)
        return cls(line.intercept / math.cos(angle), math.degrees(angle))

    @property
    def shear_line(self) -> Line:
        return Line(math.tan(math.radians(self.friction_angle_deg)), self.cohesion)

    @property
    def top_line(self) -> Line:
        angle = math.radians(self.friction_angle_deg)
        return Line(math.sin(angle), self.cohesion * math.cos(angle))


def circle_top(minor: float, deviator: float) -> tuple[float, float]:
    """Return s = (σ1 + σ3) / 2 and t = (σ1 − σ3) / 2, the centre and the radius of a Mohr circle."""
    return minor + deviator / 2, deviator / 2


def fit_through_origin(points: Sequence[tuple[float, float]]) -> Line | None:
    """Return the least-squares line with no intercept, whose slope is Σxy / Σx²."""
    squares = sum(x * x for x, _ in points)
    return Line(sum(x * y for x, y in points) / squares, 0.0) if squares else None
