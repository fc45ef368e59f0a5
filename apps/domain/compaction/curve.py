"""The compaction curve: a fit through the points, used only within the water contents that were tested."""

from collections.abc import Iterable, Mapping
from math import isfinite
from statistics import fmean
from typing import Any, Literal, NamedTuple

from ..calculation.dimensions import Density, Percent
from ..calculation.fields import Results, result
from ..measures.rounding import exact
from . import ranges
from .density import TENTH, THOUSANDTH

Fit = Literal["makima", "pchip", "spline", "quadratic", "cubic"]
FITS = {
    "makima": "Smooth curve (modified Akima)",
    "pchip": "Through the highest point (PCHIP)",
    "spline": "Natural cubic spline",
    "quadratic": "Least-squares parabola",
    "cubic": "Least-squares cubic",
}
_DEGREES = {"quadratic": 2, "cubic": 3}
LEAST_POINTS = 3
# Specimens this close are repeats. A curve forced through both would swing far from either.
_SAME_WATER_PCT = 0.25


class Point(NamedTuple):
    water: float
    dry: float


class CurvePoint(Results):
    water_content_pct: Percent | None = result("Water content", TENTH, **ranges.WATER)
    dry_density_mg_m3: Density | None = result("Dry density", THOUSANDTH, **ranges.DENSITY)


def as_rows(points: Iterable[Point]) -> list[CurvePoint]:
    return [CurvePoint(water_content_pct=water, dry_density_mg_m3=dry) for water, dry in points]


def stored_points(rows: Iterable[Mapping[str, Any]] | None, *, left_out: bool = False) -> list[Point]:
    """Return the finished points among stored result rows: those that count, or those left out."""
    return [
        Point(row["water_content_pct"], row["dry_density_mg_m3"])
        for row in rows or ()
        if row.get("water_content_pct") is not None
        and row.get("dry_density_mg_m3") is not None
        and bool(row.get("left_out")) == left_out
    ]


def curve_points(results: Mapping[str, Any]) -> list[Point]:
    """Return the points that a stored Proctor's curve runs through."""
    return stored_points(results.get("parallel_curve") or results.get("points"))


def stored_peak(results: Mapping[str, Any]) -> Point | None:
    water, dry = results.get("optimum_water_content_pct"), results.get("max_dry_density_mg_m3")
    return None if water is None or not dry else Point(water, dry)


def merge_repeats(points: Iterable[Point]) -> list[Point]:
    """Return the points from dry to wet, with repeats at one water content averaged."""
    groups: list[list[Point]] = []
    for point in sorted(points):
        if groups and point.water - groups[-1][0].water < _SAME_WATER_PCT:
            groups[-1].append(point)
        else:
            groups.append([point])
    return [Point(fmean(each.water for each in group), fmean(each.dry for each in group)) for group in groups]


class Curve:
    """Build one with `fit_curve`."""

    def __init__(self, points: list[Point], fit: str) -> None:
        # scipy takes half a second to import, which start-up should not pay.
        import numpy as np
        from scipy.interpolate import Akima1DInterpolator, CubicSpline, PchipInterpolator, PPoly

        self.points, self.driest, self.wettest = points, points[0].water, points[-1].water
        self._through_points = fit not in _DEGREES
        water, dry = np.array(points).T
        self._pieces: Any
        if fit in _DEGREES:
            terms = np.polyfit(water - self.driest, dry, min(_DEGREES[fit], len(points) - 1), full=True)[0]
            self._pieces = PPoly(terms[:, None], [self.driest, self.wettest])
        elif fit == "pchip":
            self._pieces = PchipInterpolator(water, dry)
        elif fit == "spline":
            self._pieces = CubicSpline(water, dry, bc_type="natural")
        else:
            self._pieces = Akima1DInterpolator(water, dry, method="makima")

    def at(self, water: float) -> float | None:
        return float(self._pieces(water)) if self.driest <= water <= self.wettest else None

    def trace(self, count: int = 60) -> list[Point]:
        step = (self.wettest - self.driest) / count
        waters = [self.driest + step * index for index in range(count)] + [self.wettest]
        return [Point(*pair) for pair in zip(waters, self._pieces(waters).tolist(), strict=True)]

    def peak(self) -> Point | None:
        """Return the highest point between the ends, if an inner specimen is at least as dense as both end ones."""
        first, *inner, last = (exact(point.dry) for point in self.points)
        if max(inner) < max(first, last) or max(inner) == min(first, last):
            return None
        turns = self._pieces.derivative().roots(extrapolate=False).tolist()
        if self._through_points:
            turns += [point.water for point in self.points]
        tops = [Point(water, float(self._pieces(water))) for water in turns if self.driest < water < self.wettest]
        highest = max((top.dry for top in tops), default=0.0)
        if highest < max(self._pieces([self.driest, self.wettest])) - 1e-9:
            return None
        tied = sorted(top.water for top in tops if top.dry > highest - 1e-9)
        middle = (tied[0] + tied[-1]) / 2  # of a flat top; two equal humps have a dip there instead
        return Point(middle if self._pieces(middle) > highest - 1e-9 else tied[0], highest)

    def window(self, optimum: float, dry: float) -> tuple[float | None, float | None]:
        """Return where the curve falls to `dry` on each side of the optimum; None where it stays above."""
        top = self.at(optimum)
        if top is None or top < dry - 1e-9:
            return None, None
        if top < dry + 1e-9:
            return optimum, optimum
        crossings = [water for water in self._pieces.solve(dry, extrapolate=False).tolist() if isfinite(water)]
        return (
            max((water for water in crossings if water < optimum), default=None),
            min((water for water in crossings if water > optimum), default=None),
        )


def fit_curve(points: Iterable[Point], fit: str | None = None) -> Curve | None:
    """Return the curve through the points, or None when they are too few."""
    merged = merge_repeats(points)
    return Curve(merged, fit or "makima") if len(merged) >= LEAST_POINTS else None
