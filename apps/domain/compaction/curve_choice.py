"""How far the peak depends on which curve is drawn through the points."""

from collections.abc import Mapping
from math import sqrt
from statistics import fmean
from typing import Any

from ..calculation.declaration import OpenChoice
from .curve import FITS, Point, curve_points, fit_curve, merge_repeats, stored_peak
from .proctor_peak import FIT_STRAYS_MG_M3


def defensible_peaks(points: list[Point]) -> list[Point]:
    """Return the peak of each fit on offer, and of the parabola through the densest point and its neighbours.

    A fit that the worksheet would warn of, for straying from the densest point, is left out.
    """
    merged = merge_repeats(points)
    if not merged:
        return []
    top = max(range(len(merged)), key=lambda index: merged[index].dry)
    curves = [fit_curve(merged, fit) for fit in FITS]
    curves.append(fit_curve(merged[max(top - 1, 0) : top + 2], "quadratic"))
    peaks = [peak for curve in curves if curve and (peak := curve.peak())]
    return [peak for peak in peaks if abs(peak.dry - merged[top].dry) <= FIT_STRAYS_MG_M3]


def choice_of_curve(results: Mapping[str, Any]) -> list[OpenChoice]:
    """Return the root mean square distance of the defensible peaks from the one reported, in density and in water."""
    peak, others = stored_peak(results), defensible_peaks(curve_points(results))
    if not peak or not others:
        return []
    source = f"Spread of the peaks of {len(others)} curves through these points"
    dry = sqrt(fmean((other.dry - peak.dry) ** 2 for other in others))
    water = sqrt(fmean((other.water - peak.water) ** 2 for other in others))
    return [
        OpenChoice("max_dry_density_mg_m3", "Choice of curve, on the maximum", source, dry),
        OpenChoice("optimum_water_content_pct", "Choice of curve, on the optimum", source, water),
    ]
