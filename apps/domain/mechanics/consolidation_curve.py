"""The curve of void ratio on log σ′: its virgin line, and three constructions of the preconsolidation stress.

The envelope is the curve without its loops: points of stress and void ratio, with the stresses above zero and rising.
It is straight on log σ′ between them. A `Line` here is of e on log σ′, unless it is one of work.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from .fit import Line, fit_line

Point = tuple[float, float]

FEWEST_POINTS = 4
# A load that is put back is seldom the same to the last figure, and the chord to it would be all but upright.
_A_NEW_LOAD = 1.03
_NEARLY_AS_STEEP = 0.9
_CLEARLY_FLATTER = 0.5


@dataclass(frozen=True)
class Virgin:
    from_kpa: float
    to_kpa: float
    line: Line

    @property
    def compression_index(self) -> float:
        return -self.line.slope

    def at(self, stress_kpa: float) -> float:
        return self.line.at(math.log10(stress_kpa))


@dataclass(frozen=True)
class Curvature:
    stress_kpa: float
    void_ratio: float
    fall: float  # of the tangent, per log cycle


@dataclass(frozen=True)
class Work:
    """Work per unit volume is in kJ/m³, which is kPa."""

    points: list[Point]  # stress and work, from the origin
    before: Line
    after: Line
    yield_kpa: float


def envelope_rows(stresses: Sequence[float], flooded: Sequence[bool]) -> list[int]:
    """Return the stages whose stress is above every earlier one, beginning afresh at a flooded stage."""
    rows: list[int] = []
    for row, (stress, is_flooded) in enumerate(zip(stresses, flooded, strict=True)):
        if is_flooded:
            rows = []
        if stress > (_A_NEW_LOAD * stresses[rows[-1]] if rows else 0):
            rows.append(row)
    return rows


def read_off(envelope: Sequence[Point], stress_kpa: float) -> float | None:
    """Return the void ratio at a stress, or None beyond the envelope's ends."""
    if not envelope or not envelope[0][0] <= stress_kpa <= envelope[-1][0]:
        return None
    row = bisect_left(envelope, stress_kpa, key=lambda point: point[0])
    if row == 0:
        return envelope[0][1]
    before = envelope[row - 1]
    return before[1] - fall(before, envelope[row]) * math.log10(stress_kpa / before[0])


def fall(first: Point, second: Point) -> float:
    """Return −Δe / Δlog σ′ of the chord between two points."""
    return (first[1] - second[1]) / math.log10(second[0] / first[0])


def _falls(envelope: Sequence[Point]) -> list[float]:
    return [fall(*chord) for chord in pairwise(envelope)]


def steepest_stretch(envelope: Sequence[Point]) -> Virgin | None:
    """Return the line through the steepest chord and the unbroken run of its neighbours at least 90 % as steep."""
    falls = _falls(envelope)
    if not falls or (steepest := max(falls)) <= 0:
        return None
    first = last = falls.index(steepest)
    while first > 0 and falls[first - 1] >= _NEARLY_AS_STEEP * steepest:
        first -= 1
    while last + 1 < len(falls) and falls[last + 1] >= _NEARLY_AS_STEEP * steepest:
        last += 1
    return virgin_between(envelope, envelope[first][0], envelope[last + 1][0])


def _stretch(envelope: Sequence[Point], from_kpa: float, to_kpa: float) -> list[Point]:
    stresses = [from_kpa, *(stress for stress, _ in envelope if from_kpa < stress < to_kpa), to_kpa]
    return [(stress, ratio) for stress in stresses if (ratio := read_off(envelope, stress)) is not None]


def virgin_between(envelope: Sequence[Point], from_kpa: float, to_kpa: float) -> Virgin | None:
    """Return the least-squares line of a stretch of the envelope, or None unless it falls."""
    line = fit_line([(math.log10(stress), ratio) for stress, ratio in _stretch(envelope, from_kpa, to_kpa)])
    return Virgin(from_kpa, to_kpa, line) if line and line.slope < 0 else None


def find_bend(envelope: Sequence[Point], virgin: Virgin) -> Curvature | None:
    """Return the point, not beyond the virgin line's first, at which the chords steepen most.

    There is none unless a chord before the virgin line is at most half as steep as it.
    """
    falls = _falls(envelope)
    rows = [row for row in range(1, len(falls)) if envelope[row][0] <= virgin.from_kpa]
    flat = _CLEARLY_FLATTER * virgin.compression_index
    if len(envelope) < FEWEST_POINTS or not any(falls[row - 1] <= flat for row in rows):
        return None
    row = max(rows, key=lambda row: round(falls[row] - falls[row - 1], 9))
    return Curvature(*envelope[row], (falls[row - 1] + falls[row]) / 2)


def bisector_fall(tangent_fall: float) -> float:
    """Halve the angle between the tangent and the horizontal, where one unit of e is as long as one log cycle."""
    return math.tan(math.atan(tangent_fall) / 2)


def casagrande_kpa(bend: Curvature, virgin: Virgin) -> float | None:
    """Return where the bisector at the bend meets the virgin line (Casagrande 1936)."""
    closing = virgin.compression_index - bisector_fall(bend.fall)
    if closing <= 0:
        return None
    return bend.stress_kpa * math.pow(10, _cycles(virgin.at(bend.stress_kpa) - bend.void_ratio, closing))


def _cycles(gap: float, fall_per_cycle: float) -> float:
    """Lines that are all but parallel meet beyond any stress, and beyond what a float can hold."""
    return min(max(gap / fall_per_cycle, -30), 30)


def virgin_stress_kpa(virgin: Virgin, void_ratio: float) -> float:
    """Return the stress at which the virgin line has this void ratio."""
    return math.pow(10, _cycles(virgin.line.intercept - void_ratio, virgin.compression_index))


def pacheco_silva_kpa(envelope: Sequence[Point], virgin: Virgin, initial_void_ratio: float) -> float | None:
    """From where the virgin line reaches e0, go down to the curve and across to the line (Pacheco Silva 1970)."""
    on_curve = read_off(envelope, virgin_stress_kpa(virgin, initial_void_ratio))
    return None if on_curve is None else virgin_stress_kpa(virgin, on_curve)


def work_construction(
    envelope: Sequence[Point], bend: Curvature, virgin: Virgin, initial_void_ratio: float
) -> Work | None:
    """Return where the lines of work on stress before and after yield meet (Becker, Crooks, Been and Jefferies 1987).

    W is the sum of mean stress × change in strain, with the strain on the first height.
    """
    on_virgin = _stretch(envelope, virgin.from_kpa, virgin.to_kpa)
    curve = [(0.0, initial_void_ratio), *sorted((dict(on_virgin) | dict(envelope)).items())]
    steps = ((low + high) / 2 * (e1 - e2) / (1 + initial_void_ratio) for (low, e1), (high, e2) in pairwise(curve))
    points = list(zip((stress for stress, _ in curve), accumulate(steps, initial=0.0), strict=True))
    before = fit_line([point for point in points if point[0] < bend.stress_kpa])
    after = fit_line([point for point in points if virgin.from_kpa <= point[0] <= virgin.to_kpa])
    if before is None or after is None or after.slope <= before.slope:
        return None
    return Work(points, before, after, (before.intercept - after.intercept) / (after.slope - before.slope))


def first_unloading(stresses: Sequence[float], flooded: Sequence[bool]) -> tuple[int, int] | None:
    """Return the stages at the top and the bottom of the first unloading. One at no stress has no logarithm."""
    top = bottom = 0
    for row in range(1, len(stresses)):
        is_unloading = stresses[bottom] < stresses[top]
        if flooded[row] or stresses[row] > stresses[row - 1] or stresses[row] == stresses[top]:
            if is_unloading:
                break
            top = bottom = row
        elif stresses[row] > 0:
            bottom = row
    return (top, bottom) if top != bottom else None


def stress_restoring(heights: Sequence[Point], height: float) -> float | None:
    """Return the stress at which loading first brings a swollen specimen back to `height`.

    The points are of stress and height. They are joined on log σ′, and from no stress on σ′ itself.
    """
    for (low, taller), (high, shorter) in pairwise(heights):
        if shorter <= height < taller:
            share = (taller - height) / (taller - shorter)
            return low * math.pow(high / low, share) if low else share * high
    return None
