"""Points of a compaction curve that a slip has moved away from the others."""

from collections.abc import Mapping
from itertools import pairwise
from statistics import median

from ..calculation.neighbours import odd_one
from ..calculation.sheet import Sheet
from ..calculation.slips import likely_slip
from ..measures.messages import grams, mg_m3, say
from ..mechanics.phases import saturation_density
from . import density
from .curve import Point

_DEEPEST_DIP_MG_M3 = 0.06  # clean sands dip by less than this on the dry side
_DEEPEST_WET_DIP_MG_M3 = 0.025  # near the optimum and beyond it, a real curve has one hump
_WET_SATURATION_PCT = 65
_STEEPEST_MG_M3_PER_PCT = 0.08
_LEAST_JUMP_MG_M3 = 0.2
_LEAST_PEAK_SATURATION_PCT = 25
_WIDEST_GAP_STEPS, _LEAST_GAP_PCT = 4.5, 8
_DAMP_PCT = 4
_UNLIKE_TIN = 3  # times the lighter's mass
_OF_A_POINT = ("unusual", "above_zero_air_voids", "impossible")


def check_points(points: Mapping[str, Point], cells: Mapping[str, tuple[str, str]], sheet: Sheet) -> None:
    """Query the first point that does not belong on the curve of the others.

    Both mappings go by the path of a row, in the order typed. `cells` holds the paths of the readings behind its water
    content and its density.
    """
    doubted = any(each["level"] != "info" and each["code"] in _OF_A_POINT for each in sheet.findings)
    if len(points) < 4 or doubted:
        return
    if found := _stray_water_content(points) or _out_of_sequence(points):
        path, words = found
        sheet.warn("unusual", f"{_name(path)} {words}", cells[path][0])
    elif found := _stray_density(points):
        path, words = found
        sheet.warn(
            "unusual", say(f"{_name(path)} ", words, " Check its readings, or compact it again."), cells[path][1]
        )


def _name(path: str) -> str:
    return f"Point {int(path.rpartition('.')[2]) + 1}"


def _stray_water_content(points: Mapping[str, Point]) -> tuple[str, str] | None:
    """Points are spaced a few percent apart, so one far beyond either end has a slip in its water content."""
    ordered = sorted(points, key=lambda path: points[path].water)
    for path, others in ((ordered[0], ordered[1:]), (ordered[-1], ordered[:-1])):
        waters, water = [points[each].water for each in others], points[path].water
        step = median(wetter - drier for drier, wetter in pairwise(waters))
        gap = max(waters[0] - water, water - waters[-1])
        a_fraction_of_the_rest = water < waters[0] / 4 and waters[0] > _DAMP_PCT
        if gap > max(_WIDEST_GAP_STEPS * step, _LEAST_GAP_PCT) or a_fraction_of_the_rest:
            slip = _slip_into(water, waters[0] - 2 * step, waters[-1] + 2 * step)
            facts = f"has {water:.1f} % water, far from the others' {waters[0]:.1f} to {waters[-1]:.1f} %."
            return path, f"{facts} {slip or 'Check its readings.'}"
    return None


def _out_of_sequence(points: Mapping[str, Point]) -> tuple[str, str] | None:
    """Points are compacted from dry to wet. One that breaks the order is queried where a slip would put it back."""
    paths, waters = list(points), [point.water for point in points.values()]
    for place in range(1, len(waters) - 1):
        others = waters[:place] + waters[place + 1 :]
        before, water, after = waters[place - 1 : place + 2]
        if others == sorted(others) and not before <= water <= after and (slip := _slip_into(water, before, after)):
            facts = f"has {water:.1f} % water, out of sequence between {before:.1f} and {after:.1f} %."
            return paths[place], f"{facts} {slip}"
    return None


def _slip_into(water: float, driest: float, wettest: float) -> str:
    return likely_slip(round(water, 2), "water_content_pct", lambda meant: driest <= meant <= wettest)


def _stray_density(points: Mapping[str, Point]) -> tuple[str, str] | None:
    ordered = sorted(points, key=lambda path: points[path].water)
    curve = [points[path] for path in ordered]
    for place in range(1, len(curve) - 1):
        before, point, after = curve[place - 1 : place + 2]
        is_wet = point.dry > saturation_density(point.water, density.ORDINARY_GS, _WET_SATURATION_PCT)
        if (dip := min(before.dry, after.dry) - point.dry) > (_DEEPEST_WET_DIP_MG_M3 if is_wet else _DEEPEST_DIP_MG_M3):
            return ordered[place], say("lies ", mg_m3(dip, places=3), " below the points on both sides of it.")
    for place, point in enumerate(curve):
        neighbours = [curve[each] for each in (place - 1, place + 1) if 0 <= each < len(curve)]
        if all(_jumps(point, other) for other in neighbours):
            jump = min(abs(point.dry - other.dry) for other in neighbours)
            return ordered[place], say(
                "differs from its neighbour by ", mg_m3(jump, places=3), ", more than a curve can."
            )
    return None


def _jumps(first: Point, second: Point) -> bool:
    return abs(first.dry - second.dry) > max(
        _LEAST_JUMP_MG_M3, _STEEPEST_MG_M3_PER_PCT * abs(first.water - second.water)
    )


def check_tins(tares: Mapping[str, float], sheet: Sheet) -> None:
    """A test's tins are of one sort. `tares` goes by the path of each cell."""
    middle = median(tares.values()) if tares else 0
    if odd := odd_one(tares, lambda cell: _UNLIKE_TIN * min(tares[cell], middle)):
        cell, usual = odd
        slip = likely_slip(tares[cell], cell, lambda meant: abs(meant - usual) <= usual / 4)
        if slip and not sheet.has_doubted(cell):
            sheet.warn("unusual", say("A tare of ", grams(tares[cell]), " is unlike the other tins'. ", slip), cell)


def check_peak(peak: Point, gravity: float | None, sheet: Sheet) -> None:
    """A real peak is some 80 % saturated. One that is nearly dry has every water content too small, or Gs too large."""
    driest = saturation_density(peak.water, gravity or density.ORDINARY_GS, _LEAST_PEAK_SATURATION_PCT)
    if peak.dry < driest:
        facts = f"At {peak.water:.1f} % water the peak is under {_LEAST_PEAK_SATURATION_PCT} % saturated"
        advice = "Are the water contents fractions, or their decimal points misplaced?"
        sheet.warn("unusual", f"{facts}, where most are about 80 %. {advice}", "points")
