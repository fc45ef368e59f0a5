"""The peak of a Proctor test, fitted or set by an engineer, and what follows from it."""

from ..calculation.sheet import Sheet
from ..measures.messages import joined, mg_m3, say
from ..measures.rounding import exact, plain
from . import density
from .curve import FITS, LEAST_POINTS, Curve, Point, merge_repeats
from .one_point import one_point_peak
from .outliers import check_peak
from .proctor_sheet import ProctorReadings, ProctorResults

FIT_STRAYS_MG_M3 = 0.03
_PEAK_KEYS = {"optimum_water_content_pct": "Optimum water content", "max_dry_density_mg_m3": "Maximum dry density"}


def peak_of_one_point(
    kept: list[Point], readings: ProctorReadings, results: ProctorResults, sheet: Sheet
) -> Point | None:
    if len(kept) == 1:
        return one_point_peak(kept[0], readings, results, sheet)
    sheet.incomplete(f"A one-point test needs exactly one finished point; there are {len(kept)}.", "points")
    return None


def fitted_peak(curve: Curve | None, readings: ProctorReadings, results: ProctorResults, sheet: Sheet) -> Point | None:
    if not (curve and (peak := curve.peak())):
        return None
    results.peak_from = fit = FITS[readings.fit]
    facts = joined("; ", (say(f"{water:.2f} %, ", mg_m3(dry, places=4)) for water, dry in curve.points))
    rule = f"Highest point of the fit, within the tested range. {fit}"
    sheet.reason("max_dry_density_mg_m3", "Maximum dry density", rule, facts, mg_m3(peak.dry, places=4))
    rule = "Water content at the highest point of the fit"
    sheet.reason("optimum_water_content_pct", "Optimum water content", rule, facts, f"{peak.water:.2f} %")
    densest = max(point.dry for point in curve.points)
    if abs(peak.dry - densest) > FIT_STRAYS_MG_M3:
        facts = say(
            "The fit peaks at ", mg_m3(peak.dry, places=3), ", but the densest point is ", mg_m3(densest, places=3)
        )
        sheet.warn("fit_strays", say(facts, ". Add a point near the optimum, or choose another fit."), "fit")
    return peak


def explain_no_peak(curve: Curve | None, kept: list[Point], sheet: Sheet) -> None:
    if curve is None:
        count = len(merge_repeats(kept))
        sheet.incomplete(f"A curve needs {LEAST_POINTS} points at different water contents; it has {count}.", "points")
        if count < 2:
            return
    sheet.warn("no_peak", "The curve has no peak within the water contents tested, so no optimum is given.", "points")


def engineers_peak(kept: list[Point], readings: ProctorReadings, sheet: Sheet) -> Point | None:
    water, dry = readings.set_optimum_water_content_pct, readings.set_max_dry_density_mg_m3
    if water is None and dry is None:
        return None
    given = density.needs(
        readings, sheet, "set_max_dry_density_mg_m3", "set_optimum_water_content_pct", "set_peak_because"
    )
    if not given or water is None or dry is None:
        return None
    if len(kept) > 1 and not exact(min(kept).water) <= exact(water) <= exact(max(kept).water):
        tested = f"{min(kept).water:.1f} to {max(kept).water:.1f} %"
        sheet.refuse("set_optimum_water_content_pct", f"{plain(water)} % is outside the range tested, {tested}.")
        return None
    if kept and abs(dry - (densest := max(point.dry for point in kept))) > FIT_STRAYS_MG_M3:
        message = say(
            "The peak was set at ",
            mg_m3(dry, places=3),
            ", far from the densest point, ",
            mg_m3(densest, places=3),
            ".",
        )
        sheet.warn("unusual", message, "set_max_dry_density_mg_m3")
    because = readings.set_peak_because or ""
    sheet.warn("departure", f"The peak was set by the engineer: {because}", "set_peak_because")
    sheet.working[:] = [step for step in sheet.working if step["key"] not in _PEAK_KEYS]
    for key, text in zip(_PEAK_KEYS, (f"{plain(water)} %", mg_m3(dry)), strict=True):
        sheet.reason(key, _PEAK_KEYS[key], "Set by the engineer", because, text)
    return Point(water, dry)


def describe_optimum(peak: Point, results: ProctorResults, sheet: Sheet) -> None:
    gravity = results.specific_gravity
    if not any(each["code"] == "above_zero_air_voids" for each in sheet.findings):
        density.check_air_voids(sheet, peak.dry, peak.water, gravity, "points", "The peak")
    if not any(each["code"] == "unusual" for each in sheet.findings):
        check_peak(peak, gravity, sheet)
    if gravity and density.leaves_voids(sheet, peak.dry, gravity, "specific_gravity", "At the peak: "):
        state = density.voids(sheet, peak.dry, peak.water, gravity, "{}_at_optimum", "At the optimum: ")
        results.void_ratio_at_optimum, results.saturation_at_optimum_pct = state.void_ratio, state.saturation_pct
        results.air_voids_at_optimum_pct = state.air_voids_pct


def find_window(
    curve: Curve | None, peak: Point, readings: ProctorReadings, results: ProctorResults, sheet: Sheet
) -> None:
    if not (curve and (target := readings.target_compaction_pct)):
        return
    level = peak.dry * target / 100
    results.window_dry_pct, results.window_wet_pct = ends = curve.window(peak.water, level)
    for side, water in zip(("dry", "wet"), ends, strict=True):
        facts = say(f"{plain(target)} % of ", mg_m3(peak.dry, places=4), " is ", mg_m3(level, places=4))
        if water is None:
            message = say(facts, f", which the curve does not cross on the {side} side within the range tested.")
            sheet.inform("open_window", message, "target_compaction_pct")
        else:
            rule = f"Where the curve crosses the target on the {side} side"
            sheet.reason(f"window_{side}_pct", f"Window, {side} side", rule, facts, f"{water:.2f} %")
