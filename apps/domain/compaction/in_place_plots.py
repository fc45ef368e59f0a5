"""A field density test drawn on its Proctor curve."""

from collections.abc import Mapping
from typing import Any

from ..calculation.charts import Chart, Mark
from ..calculation.outcome import Calculation
from .curve import Point, fit_curve, stored_points
from .in_place_sheet import ON_FIELD, ON_LABORATORY
from .oversize import Stones, stored_stones
from .plots import DensityPlot

CHART_TITLE = "Field density on its Proctor curve"


def compared_point(results: Mapping[str, Any]) -> Point | None:
    """Return the stored point that was set against the peak: the fines alone when the field side was corrected."""
    part = "fines_" if results.get("oversize_corrected_on") == ON_FIELD else ""
    water, dry = results.get(f"{part}water_content_pct"), results.get(f"{part}dry_density_mg_m3")
    return None if water is None or dry is None else Point(water, dry)


def reference_plot(results: Mapping[str, Any], units: str) -> tuple[DensityPlot, Stones | None]:
    """Start a plot with the curve and peak that a field test was compared with; also the stones added to them."""
    plot = DensityPlot(units)
    stones = stored_stones(results) if results.get("oversize_corrected_on") == ON_LABORATORY else None
    if curve := fit_curve(stored_points(results.get("proctor_points")), results.get("proctor_fit")):
        line = [stones.added_to(point) if stones else point for point in curve.trace()]
        plot.add("Proctor curve, corrected" if stones else "Proctor curve", line, draw="line", role="reference")
    most, optimum = results.get("max_dry_density_mg_m3"), results.get("optimum_water_content_pct")
    if most and optimum is not None:
        plot.add("Proctor peak", [Point(optimum, most)], role="reference", symbol="diamond")
    elif most:
        plot.marks.append(Mark("Maximum dry density", y=plot.shown(most), draw="rule", role="reference"))
    return plot, stones


def in_place_charts(calculation: Calculation, units: str) -> list[Chart]:
    results = calculation.results
    plot, stones = reference_plot(results, units)
    if point := compared_point(results):
        on_field = results.get("oversize_corrected_on") == ON_FIELD
        plot.add("This test, without oversize" if on_field else "This test", [point], symbol="square")
    if gravity := results.get("specific_gravity"):
        plot.zero_air_voids(gravity, stones)
    return plot.chart(CHART_TITLE)
