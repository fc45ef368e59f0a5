"""A Proctor peak from one specimen and the project's approved curves (AASHTO T 272)."""

from dataclasses import dataclass

from ..calculation.sheet import Sheet, Source
from ..measures.messages import mg_m3, say
from ..measures.rounding import exact, round_to
from ..measures.units import PCF_MG_M3
from .curve import Curve, Point, as_rows, fit_curve, stored_peak, stored_points
from .peaks import effort_of
from .proctor_sheet import ProctorReadings, ProctorResults

_LEAST_FAMILY = 3
_NEAR_MG_M3 = 2.0 * PCF_MG_M3
_DRIEST_SHARE = 0.8
_LABEL = "One-point peak"


@dataclass(frozen=True)
class _Reference:
    source: Source
    curve: Curve
    peak: Point
    gap: float  # of the curve above the specimen, at the specimen's water content


def _same_method(source: Source, readings: ProctorReadings, sheet: Sheet) -> bool:
    theirs = source.readings
    effort = effort_of(source)
    same_rammer = all(
        theirs.get(name) == getattr(readings, name) for name in ("rammer_kg", "drop_mm", "layers", "blows")
    )
    same_letter = (theirs.get("method") or "A") == (readings.method or "A")
    return source.standard == sheet.standard and effort == readings.effort and same_letter and same_rammer


def one_point_peak(point: Point, readings: ProctorReadings, results: ProctorResults, sheet: Sheet) -> Point | None:
    """Return the peak of the curve that `point` lies on, or tell the sheet why none can be read."""
    family, references = 0, []
    for source in sheet.family:
        peak = stored_peak(source.results)
        if not (peak and _same_method(source, readings, sheet)):
            continue
        if curve := fit_curve(stored_points(source.results.get("points")), source.results.get("fit")):
            family += 1
            if (dry := curve.at(point.water)) is not None:
                references.append(_Reference(source, curve, peak, dry - point.dry))
    if not references:
        cause = "No approved curve of this project by the same standard, effort and method covers"
        sheet.warn("no_peak", f"{cause} {point.water:.1f} % water. Run a full test.", "points")
        return None
    references.sort(key=lambda each: (abs(each.gap), each.peak))
    nearest = references[0]
    below = next((each for each in references if each.gap <= 0), None)
    above = next((each for each in references if each.gap > 0), None)
    if family >= _LEAST_FAMILY and below and above and above.peak.dry > below.peak.dry:
        peak, basis = _between(below, above, sheet), f"between {below.source.label} and {above.source.label}"
    elif abs(nearest.gap) <= _NEAR_MG_M3:
        peak, basis = nearest.peak, f"on {nearest.source.label}"
        rule = "Within 2.0 lb/ft³ (0.032 Mg/m³) of a curve, the specimen takes that curve's peak"
        sheet.reason(
            "max_dry_density_mg_m3", _LABEL, rule, say(mg_m3(abs(nearest.gap), places=3), " away"), nearest.source.label
        )
    else:
        facts: str = say(
            "The point is ", mg_m3(abs(nearest.gap), places=3), f" from the nearest curve ({nearest.source.label})"
        )
        sheet.warn("no_peak", say(facts, " and not within a family of three or more. Run a full test."), "points")
        return None
    driest, water = _DRIEST_SHARE * peak.water, round_to(point.water, "0.1")
    if not round_to(driest, "0.1") <= water <= round_to(peak.water, "0.1"):
        side = "wet" if water > exact(peak.water) else "dry"
        facts = f"At {water} % the point is too {side}: it must lie at 80 to 100 % of the optimum"
        sheet.warn("no_peak", f"{facts}. Repeat it between {driest:.1f} and {peak.water:.1f} %.", "points")
        return None
    shift = Point(peak.water - nearest.peak.water, peak.dry - nearest.peak.dry)
    results.parallel_curve = as_rows(Point(w + shift.water, dry + shift.dry) for w, dry in nearest.curve.points)
    results.fit, results.peak_from = nearest.source.results.get("fit"), f"One point, {basis}"
    return peak


def _between(below: _Reference, above: _Reference, sheet: Sheet) -> Point:
    """Return the peak that divides the line of optimums as the specimen divides the gap between the curves."""
    share, formula = -below.gap / (above.gap - below.gap), "{lower} + {share} × ({upper} − {lower})"
    keys = {"optimum_water_content_pct": "Optimum water content", "max_dry_density_mg_m3": "Maximum dry density"}
    return Point(
        *(
            sheet.step(key, label, formula, lower + share * (upper - lower), lower=lower, upper=upper, share=share)
            for (key, label), lower, upper in zip(keys.items(), below.peak, above.peak, strict=True)
        )
    )
