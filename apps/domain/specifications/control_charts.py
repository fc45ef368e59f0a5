"""The charts of a compaction log: over time, along the job, in plan, and on each Proctor curve."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from math import ceil, floor, log10

from ..calculation.charts import Axis, Chart, Mark, Series
from ..compaction.in_place_plots import compared_point
from ..compaction.in_place_sheet import ON_FIELD, ON_LABORATORY
from ..measures.position import show_length
from ..measures.rounding import plain
from ..measures.shown_units import shown_unit
from .charts import FieldTest, by_outcome, on_proctor_curve, reference_of

Coordinate = Callable[[FieldTest], float | None]
_COMPACTION = Axis("Compaction (%)")
_MOST_RULES_DRAWN = 4


def _percent(test: FieldTest) -> float | None:
    percent: float | None = test.results.get("relative_compaction_pct")
    return None if percent is None else round(percent, 2)


def _day(test: FieldTest) -> float | None:
    return (test.tested_on - date(1970, 1, 1)).days if test.tested_on else None


def _spot(test: FieldTest) -> tuple[float | None, ...]:
    return test.station_m, test.offset_m, test.easting_m, test.northing_m, test.latitude_deg, test.longitude_deg


def _length(name: str, units: str) -> Coordinate:
    unit = shown_unit(name, units)
    return lambda test: None if (metres := getattr(test, name)) is None else round(unit.of(metres), 3)


def _chart(title: str, tests: Sequence[FieldTest], *axes: tuple[Axis, Coordinate]) -> list[Chart]:
    (across, x), (up, y) = axes
    placed = [test for test in tests if x(test) is not None and y(test) is not None]
    series = [
        Series(name, [x(test) or 0 for test in chosen], [y(test) or 0 for test in chosen], **style)
        for name, chosen, style in by_outcome(placed)
    ]
    limits = {test.judgement.get("zone", {}).get("least_compaction_pct") for test in placed if y is _percent}
    marks = [Mark(f"At least {each} %", y=float(each), draw="rule", role="limit") for each in sorted(limits - {None})]
    return [Chart(title, across, up, series, marks=marks[:_MOST_RULES_DRAWN])] if series else []


def _dates(tests: Sequence[FieldTest]) -> Axis:
    """At least a week wide, or its ticks would be hours."""
    axis, days = Axis("Date tested", dates=True), [day for day in map(_day, tests) if day is not None]
    return replace(axis, low=min(days) - 3, high=max(days) + 3) if days and max(days) - min(days) < 6 else axis


def _stations(tests: Sequence[FieldTest], units: str) -> Axis:
    """An axis whose ticks read 12+50, at round steps."""
    unit = shown_unit("station_m", units)
    axis = Axis(f"Station ({unit.symbol})")
    if not (stations := [unit.of(test.station_m) for test in tests if test.station_m is not None]):
        return axis
    rough = max(max(stations) - min(stations), 50) / 5
    power = 10 ** floor(log10(rough))
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= rough)
    steps = range(ceil(min(stations) / step) - 1, floor(max(stations) / step) + 2)
    ticks = tuple((float(each * step), show_length(each * step * unit.size, "station_m", units)) for each in steps)
    return replace(axis, low=ticks[0][0], high=ticks[-1][0], ticks=ticks)


def control_charts(tests: Sequence[FieldTest], units: str) -> list[Chart]:
    """Return those charts that the tests' dates and positions allow."""
    symbol, along = shown_unit("station_m", units).symbol, (_stations(tests, units), _length("station_m", units))
    east = Axis(f"Easting ({symbol})"), _length("easting_m", units)
    north = Axis(f"Northing ({symbol})", to_scale=True), _length("northing_m", units)
    longitude: tuple[Axis, Coordinate] = Axis("Longitude (°)"), lambda test: test.longitude_deg
    latitude: tuple[Axis, Coordinate] = Axis("Latitude (°)"), lambda test: test.latitude_deg
    offset = Axis(f"Offset ({symbol}), left is negative", reverse=True), _length("offset_m", units)
    # In plan a cleared failure would hide the retest on the same spot.
    standing = {_spot(test) for test in tests if not test.cleared}
    measured = [t for t in tests if _percent(t) is not None and not (t.cleared and _spot(t) in standing)]
    plans = _chart("Plan", measured, east, north) + _chart("Plan, by latitude", measured, longitude, latitude)
    return [
        *_chart("Compaction over time", tests, (_dates(tests), _day), (_COMPACTION, _percent)),
        *_chart("Compaction over station", tests, along, (_COMPACTION, _percent)),
        *(plans or _chart("Plan, by station and offset", measured, along, offset)),
    ]


def by_curve(tests: Sequence[FieldTest]) -> list[list[FieldTest]]:
    """Return the tests that can share a chart, the largest group first."""
    groups: dict[object, list[FieldTest]] = {}
    for test in tests:
        if compared_point(test.results) and test.results.get("max_dry_density_mg_m3"):
            groups.setdefault(reference_of(test), []).append(test)
    return sorted(groups.values(), key=len, reverse=True)


def curve_chart(group: Sequence[FieldTest], units: str) -> Chart:
    first = group[0]
    title = first.proctor if first.proctor not in ("", "typed") else "Maximum typed on the test"
    if (side := first.results.get("oversize_corrected_on")) == ON_LABORATORY:
        title += f", {plain(first.results['oversize_pct'], 3)} % oversize added"
    elif side == ON_FIELD:
        title += ", oversize taken from the field density"
    return on_proctor_curve(group, title, units)[0]
