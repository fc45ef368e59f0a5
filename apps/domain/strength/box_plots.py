"""The charts of a shear box test."""

from dataclasses import replace

from ..calculation.charts import Chart, Handle, Series
from ..calculation.outcome import Calculation
from .box import SET_TRAVEL
from .envelope import EnvelopeOf
from .envelope_plots import DrawnEnvelope
from .plots import Quantity, curves_chart, failure_handles, plotted_specimens

PEAK = EnvelopeOf("peak envelope")
RESIDUAL = EnvelopeOf("residual envelope", "residual_")


def box_charts(calculation: Calculation, units: str) -> list[Chart]:
    travel = Quantity("Travel", "displacement_mm", units)
    return [*_shear(calculation, travel), *_envelopes(calculation, units), *_vertical(calculation, travel)]


def _shear(calculation: Calculation, travel: Quantity) -> list[Chart]:
    shear, at = Quantity("Shear stress", "shear_kpa", travel.units), "peak_displacement_mm"
    last_traverses = [
        each.series(travel.column(curve["displacement_mm"]), shear.column(curve["shear_kpa"]), draw="line", dash="dash")
        for each in plotted_specimens(calculation)
        if (curve := each.results.get("residual_curve"))
    ]
    title = "Shear stress against travel" + ("; the last traverse is dashed" if last_traverses else "")
    handles = failure_handles(calculation, travel, shear, at, SET_TRAVEL)
    charts = curves_chart(title, calculation, travel, shear, at, low=0)
    return [replace(chart, series=[*chart.series, *last_traverses], handles=handles) for chart in charts]


def _vertical(calculation: Calculation, travel: Quantity) -> list[Chart]:
    vertical, lines = Quantity("Settlement", "vertical_mm", travel.units), []
    for each in plotted_specimens(calculation):
        rows = zip(each.curve(travel.name), each.curve(vertical.name), strict=False)
        if points := [(x, y) for x, y in rows if y is not None]:
            lines.append(each.line([travel.shown(x) for x, _ in points], [vertical.shown(y) for _, y in points]))
    return [Chart("Vertical movement", travel.axis(low=0), vertical.axis(reverse=True), lines)] if lines else []


def _envelopes(calculation: Calculation, units: str) -> list[Chart]:
    normal, shear = Quantity("Normal stress", "_kpa", units), Quantity("Shear stress", "_kpa", units)
    peaks, residuals = ("normal_kpa", "peak_shear_kpa"), ("initial_normal_kpa", "residual_shear_kpa")
    points = [
        Series("Peak", *_points(calculation, normal, *peaks), symbol="diamond"),
        Series("Residual", *_points(calculation, normal, *residuals), role="other", hue=1, symbol="square"),
        Series("Left out", *_points(calculation, normal, *peaks, left_out=True), role="reference", symbol="cross"),
    ]
    if not (points := [each for each in points if each.x]):
        return []
    reach_kpa = 1.1 * normal.unit.size * max(max(each.x) for each in points)
    peak, residual = (DrawnEnvelope(named, calculation, shear, reach_kpa) for named in (PEAK, RESIDUAL))
    lines = [*peak.lines(), *residual.lines(role="other", hue=1, dash="dash")]
    handles: list[Handle] = [*peak.handles(), *residual.handles()]
    return [Chart("Envelope", normal.axis(low=0), shear.axis(low=0, to_scale=True), [*lines, *points], handles=handles)]


def _points(
    calculation: Calculation, stress: Quantity, normal: str, shear: str, *, left_out: bool = False
) -> tuple[list[float], list[float]]:
    rows = [
        each.results
        for each in plotted_specimens(calculation)
        if bool(each.results.get("left_out")) == left_out and None not in map(each.results.get, (normal, shear))
    ]
    return [stress.shown(row[normal]) for row in rows], [stress.shown(row[shear]) for row in rows]
