"""Whether a Proctor test has the points that its standard asks for, and how to prepare the next one."""

from itertools import pairwise

from ..calculation.outcome import Calculation
from ..calculation.sheet import Sheet
from ..measures.rounding import round_to
from .apparatus import LEAST_DRY_AND_WET, LEAST_POINTS, WIDEST_STEP_PCT
from .curve import Point
from .density import needs
from .proctor_sheet import ProctorReadings, ProctorResults

_USUAL_STEP_PCT = 2.0


def advise_next_point(points: list[Point], peak: Point | None, results: ProctorResults, sheet: Sheet) -> None:
    """Say where another point is wanted, if anywhere. `points` run from dry to wet, without repeats."""
    if not points:
        return
    if peak is None:
        side = "dry" if points[0].dry > points[-1].dry else "wet"
    elif not (side := _short_side(points, peak, sheet)):
        return
    water = points[0].water - _USUAL_STEP_PCT if side == "dry" else points[-1].water + _USUAL_STEP_PCT
    if water < 0:
        return
    results.next_point_side, results.next_water_content_pct = side, water
    step = "less than the driest" if side == "dry" else "more than the wettest"
    amount = f"For each kg of dry soil, that takes {10 * _USUAL_STEP_PCT:.0f} g of water {step} point."
    where = f"Compact the next point on the {side} side, at about {water:.1f} % water."
    sheet.inform("next_point", f"{where} {amount}", "points")


def _short_side(points: list[Point], peak: Point, sheet: Sheet) -> str:
    standard = sheet.standard
    if widest := WIDEST_STEP_PCT.get(standard):
        for drier, wetter in pairwise(points):
            if round_to(wetter.water - drier.water, "0.1") > widest:
                facts = f"The points at {drier.water:.1f} and {wetter.water:.1f} % are more than {widest} % apart"
                sheet.warn("wide_step", f"{facts}. Add one between them.", "points")
    # A point at the optimum itself serves either side.
    dry = sum(round_to(point.water - peak.water, "0.1") <= 0 for point in points)
    wet = sum(round_to(point.water - peak.water, "0.1") >= 0 for point in points)
    least, (least_dry, least_wet) = LEAST_POINTS[standard], LEAST_DRY_AND_WET[standard]
    if len(points) >= least and dry >= least_dry and wet >= least_wet:
        return ""
    rule = f"The method asks for {least} points or more, with {least_dry} dry and {least_wet} wet of the optimum"
    sheet.warn("few_points", f"{rule}. There are {len(points)}, with {dry} dry and {wet} wet.", "points")
    return "dry" if dry - least_dry < wet - least_wet else "wet"


def advise_water(readings: ProctorReadings, results: ProctorResults, sheet: Sheet) -> None:
    """Work out the water that brings a batch to the water content wanted."""
    batch, now = readings.batch_g, readings.batch_water_content_pct
    if batch is None or now is None:
        if batch is not None:
            needs(readings, sheet, "batch_water_content_pct")
        return
    choices = (readings.wanted_water_content_pct, results.next_water_content_pct, results.optimum_water_content_pct)
    if (wanted := next((each for each in choices if each is not None), None)) is None:
        return
    water, formula = batch * (wanted - now) / (100 + now), "{M} × ({wanted} − {w}) / (100 + {w})"
    results.water_to_add_g = sheet.step("water_to_add_g", "Water to add", formula, water, M=batch, wanted=wanted, w=now)
    if water < 0:
        sheet.inform("dry_back", f"The batch is wetter than {wanted:.1f} %: dry it back.", "batch_water_content_pct")
    else:
        sheet.inform("add_water", f"Add {water:.0f} g of water to bring the batch to {wanted:.1f} %.", "batch_g")


def water_tool_givens(calculation: Calculation) -> dict[str, float | None]:
    """Return what the water for the next point is worked out from: the batch, or else the nearest point."""
    readings, results = calculation.readings, calculation.results
    present = readings.get("batch_water_content_pct")
    waters = [water for point in results.get("points", ()) if (water := point["water_content_pct"]) is not None]
    if present is None and waters and results["next_point_side"] == "wet":
        present = max(waters)
    return {
        "mass_g": readings.get("batch_g"),
        "water_content_pct": present,
        "targets_pct.0": readings.get("wanted_water_content_pct") or results.get("next_water_content_pct"),
    }
