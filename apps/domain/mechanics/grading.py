"""The grading curve: reading it, dividing it into fractions, and joining two parts of it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..measures.rounding import Rounding, exact, nearest

Point = tuple[float, float]  # size in mm, percent passing

SIEVED, SETTLED = ("sieve", "grading"), ("hydrometer", "pipette")  # the kinds that give each part of a curve
FINEST_SIEVE_MM = 0.06  # a curve's finer points come from sedimentation
CLAY_MM = 0.002
_NOISE = 1e-9
_SAME_SIEVE, _NEXT_SIEVE = 0.93, 1.45  # as ratios of size: 75 to 80 mm, and 90 to 63 mm


@dataclass(frozen=True)
class Boundaries:
    """The largest particle of each fraction, in mm."""

    gravel: float
    sand: float
    fines: float


BOUNDARIES = {
    "astm": Boundaries(75, 4.75, 0.075),
    "aashto": Boundaries(75, 2, 0.075),
    "is": Boundaries(80, 4.75, 0.075),
    "bs": Boundaries(63, 2, 0.063),
    "iso": Boundaries(63, 2, 0.063),
}


def coarse_to_fine(points: Iterable[Point]) -> list[Point]:
    return sorted(((size, pct) for size, pct in points if size > 0), reverse=True)


def points_of(rows: Iterable[Mapping[str, Any]] | None) -> list[Point]:
    """Return the points of a stored `passing` or `joined` list."""
    pairs = ((row.get("size_mm"), row.get("passing_pct")) for row in rows or ())
    return coarse_to_fine((size, pct) for size, pct in pairs if size is not None and pct is not None)


def curve_of(results: Mapping[str, Any]) -> list[Point]:
    """Return the fullest curve in a test's results."""
    return points_of(results.get("joined") or results.get("passing"))


def around_size(points: Iterable[Point], size_mm: float) -> tuple[Point, Point] | None:
    """Return the coarser and the finer point that settle what passes `size_mm`; one point twice if it does alone."""
    curve = coarse_to_fine(points)
    for index, point in enumerate(curve):
        if math.isclose(point[0], size_mm, rel_tol=_NOISE):
            return point, point
        if point[0] < size_mm:
            if index:
                return curve[index - 1], point
            return (point, point) if point[1] >= 100 - _NOISE else None
    return (curve[-1], curve[-1]) if curve and curve[-1][1] <= _NOISE else None


def passing_at(points: Iterable[Point], size_mm: float) -> float | None:
    """Return the percent passing a size, linear in log size. Beyond the curve only 100 % and 0 % carry on."""
    if not (pair := around_size(points, size_mm)):
        return None
    (coarse, upper), (fine, lower) = pair
    return lower if upper == lower else lower + (upper - lower) * math.log(size_mm / fine) / math.log(coarse / fine)


def has_coarser(points: Iterable[Point], size_mm: float) -> bool:
    """Whether a sieve of this size or larger retained anything. A 75 mm sieve counts for 80 mm, and 60 for 63."""
    return any(size >= _SAME_SIEVE * size_mm and pct < 100 - _NOISE for size, pct in points)


def finer_than_oversize(points: Sequence[Point], size_mm: float) -> float | None:
    """Return the percent passing the size where cobbles or boulders start, or None if the sieves do not tell.

    Those are a few whole stones, so only a sieve that held some shows that there are any. A line drawn from a finer
    sieve up to a coarser, empty one does not.
    """
    if has_coarser(points, size_mm):
        return passing_at(points, size_mm)
    return 100.0 if any(size <= _NEXT_SIEVE * size_mm and pct >= 100 - _NOISE for size, pct in points) else None


def around_percent(points: Iterable[Point], pct: float) -> tuple[Point, Point] | None:
    """Return the points where the curve, followed from its coarse end, first falls below `pct`."""
    above = None
    for point in coarse_to_fine(points):
        if point[1] < pct - _NOISE:
            break
        above = point
    else:
        return (above, above) if above and above[1] <= pct + _NOISE else None
    return above and (above, above if above[1] <= pct + _NOISE else point)


def size_at(points: Iterable[Point], pct: float) -> float | None:
    """Return the size that `pct` percent passes, never extrapolated. On a flat stretch it is the finest such size."""
    if not (pair := around_percent(points, pct)):
        return None
    (coarse, upper), (fine, lower) = pair
    return fine if upper == lower else float(fine * (coarse / fine) ** ((pct - lower) / (upper - lower)))


def uniformity_coefficient(d10_mm: float, d60_mm: float) -> float:
    """Return Cu = D60 / D10, by ASTM D2487. It is 1 for grains of one size, and never less."""
    return d60_mm / d10_mm


def curvature_coefficient(d10_mm: float, d30_mm: float, d60_mm: float) -> float:
    """Return Cc = D30² / (D10 D60), by ASTM D2487. A well-graded soil has 1 to 3."""
    return d30_mm**2 / (d10_mm * d60_mm)


def fractions(points: Iterable[Point], standard: str) -> dict[str, float | None]:
    """Return cobbles_pct, gravel_pct, sand_pct, fines_pct, silt_pct and clay_pct, of the whole sample.

    Where the sieves do not tell what passes the cobble size, cobbles are unknown, and all above sand is gravel.
    """
    curve, limits = coarse_to_fine(points), BOUNDARIES[standard]
    gravel = finer_than_oversize(curve, limits.gravel)
    sand, fines, clay = (passing_at(curve, mm) for mm in (limits.sand, limits.fines, CLAY_MM))
    return {
        "cobbles_pct": _between(100, gravel),
        "gravel_pct": _between(100 if gravel is None else gravel, sand),
        "sand_pct": _between(sand, fines),
        "fines_pct": fines,
        "silt_pct": _between(fines, clay),
        "clay_pct": clay,
    }


def _between(upper: float | None, lower: float | None) -> float | None:
    return None if upper is None or lower is None or lower > upper + _NOISE else max(upper - lower, 0.0)


def clear_of(rounding: Rounding, *limits: float) -> Rounding:
    """Round as `rounding` does, but add places where a value would otherwise print as a limit that it is not."""

    def with_enough_places(value: float) -> str:
        text = rounding(value)
        while float(text) in limits and float(exact(value)) != float(text):
            text = nearest("0." + "0" * len(text.partition(".")[2]) + "1")(value)
        return text

    return with_enough_places


def cu_rounding(rounding: Rounding) -> Rounding:
    """A sand with Cu 5.96 is poorly graded, so its Cu must not print as 6.0."""
    return clear_of(rounding, 4, 6)


def cc_rounding(rounding: Rounding) -> Rounding:
    return clear_of(rounding, 1, 3)


def join(sieved: Iterable[Point], settled: Iterable[Point]) -> list[Point]:
    """Return one curve: the sieves govern down to the finest of them, and sedimentation below it."""
    coarse = coarse_to_fine(sieved)
    return coarse + [point for point in coarse_to_fine(settled) if not coarse or point[0] < coarse[-1][0]]
