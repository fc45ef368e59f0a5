"""A specification drawn on charts: the envelope on a grading curve, the acceptance zone on a Proctor curve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from ..calculation.charts import Chart, Series
from ..calculation.declaration import Kind
from ..calculation.outcome import Calculation
from ..compaction.curve import Point
from ..compaction.density import HEAVIEST_ORDINARY_GS
from ..compaction.in_place_plots import CHART_TITLE, compared_point, reference_plot
from ..compaction.in_place_sheet import ON_FIELD, ON_LABORATORY
from ..compaction.oversize import stored_stones
from ..mechanics.phases import air_voids_density
from ..presentation.dialect import spelt_chart
from .verdicts import OUTCOMES

# Told apart by shape as well as by colour.
STYLES: dict[str, dict[str, Any]] = {
    "pass": {"role": "pass", "symbol": "circle"},
    "fail": {"role": "fail", "symbol": "cross"},
    "cleared": {"role": "fail", "symbol": "open"},
    "cannot_tell": {"role": "limit", "symbol": "triangle"},
    "": {"role": "result", "symbol": "square"},
}
THIS_TEST = "This test"  # the series of a chart that shows one test
_NAMES = OUTCOMES | {"cleared": "Fail, cleared by a retest", "": "Not judged"}
_OPEN_SIDE_PCT = 6  # a window without an end is drawn to a little beyond where tests usually lie


@dataclass(frozen=True)
class FieldTest:
    """A field density test, as a point on a chart."""

    results: Mapping[str, Any]
    judgement: Mapping[str, Any]
    note: str = ""
    link: str = ""
    cleared: bool = False  # a retest has passed since
    proctor: str = ""  # the name of the test that it cites
    tested_on: date | None = None
    station_m: float | None = None
    offset_m: float | None = None
    easting_m: float | None = None
    northing_m: float | None = None
    latitude_deg: float | None = None
    longitude_deg: float | None = None

    @property
    def outcome(self) -> str:
        outcome: str = self.judgement.get("outcome", "")
        return "cleared" if self.cleared and outcome == "fail" else outcome


def by_outcome(tests: Sequence[FieldTest]) -> list[tuple[str, list[FieldTest], dict[str, Any]]]:
    """Return the name, the tests and the style of a series for each verdict."""
    series = []
    for outcome, style in STYLES.items():
        if chosen := [test for test in tests if test.outcome == outcome]:
            told = {"notes": [each.note for each in chosen], "links": [each.link for each in chosen]}
            series.append((_NAMES[outcome], chosen, style | {k: v for k, v in told.items() if any(v)}))
    return series


def acceptance_zone(results: Mapping[str, Any], judgement: Mapping[str, Any]) -> list[Point]:
    """Return the outline of where a field test passes: dense enough, in the window and not beyond saturation."""
    zone, most = judgement.get("zone") or {}, results.get("max_dry_density_mg_m3")
    centre = results.get("optimum_water_content_pct")
    ends = [zone.get(f"{end}_from_optimum_pct") for end in ("least", "most")]
    if centre is None and not any(ends):
        centre = results.get("water_content_pct")
    if not (most and any(zone.values())) or centre is None:
        return []
    floor = most * float(zone["least_compaction_pct"] or 85) / 100
    top = max(1.04 * most, 1.02 * floor)
    driest, wettest = max(centre + float(ends[0] or -_OPEN_SIDE_PCT), 0), centre + float(ends[1] or _OPEN_SIDE_PCT)
    gravity = results.get("specific_gravity") or HEAVIEST_ORDINARY_GS
    stones = stored_stones(results) if results.get("oversize_corrected_on") == ON_LABORATORY else None

    def ceiling(water: float) -> float:
        if not stones:
            return min(top, air_voids_density(water, gravity))
        fine = max(100 * water - stones.share * stones.water, 0) / (100 - stones.share)
        return min(top, stones.added_to(Point(fine, air_voids_density(fine, gravity))).dry)

    waters = [driest + (wettest - driest) * index / 40 for index in range(41)] if wettest > driest else []
    roof = [Point(water, ceiling(water)) for water in waters if ceiling(water) >= floor]
    return (
        [Point(roof[0].water, floor), *roof, Point(roof[-1].water, floor), Point(roof[0].water, floor)] if roof else []
    )


def reference_of(test: FieldTest) -> tuple[object, ...]:
    """Return what tests must share to be drawn on one curve, with one zone and one zero-air-voids line."""
    names = ("max_dry_density_mg_m3", "optimum_water_content_pct", "specific_gravity")
    on_field = test.results.get("oversize_corrected_on") == ON_FIELD
    return (test.proctor, *map(test.results.get, names), on_field, *sorted((test.judgement.get("zone") or {}).items()))


def on_proctor_curve(tests: Sequence[FieldTest], title: str, units: str) -> list[Chart]:
    """Draw tests that share their `reference_of`."""
    results = tests[0].results
    plot, stones = reference_plot(results, units)
    plot.add("Acceptance zone", acceptance_zone(results, tests[0].judgement), draw="area", role="pass")
    part = ", without oversize" if results.get("oversize_corrected_on") == ON_FIELD else ""
    for name, chosen, style in by_outcome([test for test in tests if compared_point(test.results)]):
        points = [point for test in chosen if (point := compared_point(test.results))]
        plot.add(f"{THIS_TEST if title == CHART_TITLE else name}{part}", points, **style)
    gravity, drawn = results.get("specific_gravity"), len(plot.series)
    plot.zero_air_voids(gravity or HEAVIEST_ORDINARY_GS, stones)
    if not gravity:  # the line that a point is then checked against
        plot.series[drawn:] = [replace(line, name=f"{line.name} (highest likely)") for line in plot.series[drawn:]]
    return plot.chart(title)


def envelope_series(envelope: Sequence[Mapping[str, Any]]) -> list[Series]:
    if not envelope:
        return []
    low = [(each["size_mm"], float(each["least_pct"] or 0)) for each in envelope]
    high = [(each["size_mm"], float(each["most_pct"] or 100)) for each in envelope]
    sizes, passing = zip(*low, *reversed(high), low[0], strict=True)
    # One size has no area, so its limits show as a bar.
    draw: Any = "area" if len(envelope) > 1 else "line"
    return [Series("Specified envelope", list(sizes), list(passing), draw=draw, role="pass")]


def charts_with_limits(kind: Kind, calculation: Calculation, judgement: Mapping[str, Any], units: str) -> list[Chart]:
    """Return a test's charts with what it was held to, in the words of its standard."""
    return [spelt_chart(chart, calculation.standard) for chart in _with_limits(kind, calculation, judgement, units)]


def _with_limits(kind: Kind, calculation: Calculation, judgement: Mapping[str, Any], units: str) -> list[Chart]:
    if kind.in_place:
        return on_proctor_curve([FieldTest(calculation.results, judgement)], CHART_TITLE, units)
    envelope = envelope_series(judgement.get("envelope", ()))
    charts = kind.charts(calculation, units)
    if not envelope:
        return charts
    named = [[replace(line, name=line.name or "This test") for line in chart.series] for chart in charts]
    return [replace(chart, series=envelope + lines) for chart, lines in zip(charts, named, strict=True)]
