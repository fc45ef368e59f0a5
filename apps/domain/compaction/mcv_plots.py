"""The charts of a moisture condition test: each point's changes with their line, and the calibration."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..calculation.charts import Axis, Chart, Mark, Series
from ..calculation.outcome import Calculation
from ..mechanics.moisture_condition import FULL_MM
from .mcv_sheet import BLOWS

Point = Mapping[str, Any]
_NAMED_BLOWS = (1, 2, 4, 8, 16, 32, 64, 128, 256)
_LEAST_BLOWS_SHOWN = 64


def mcv_charts(calculation: Calculation, units: str) -> list[Chart]:
    drawn = (_changes(calculation), _calibration(calculation.results))
    return [chart for chart in drawn if chart]


def blows_at(mcv: float) -> float:
    return float(10 ** (mcv / 10))


def _changes(calculation: Calculation) -> Chart | None:
    rows = enumerate(calculation.results.get("points") or ())
    if not (points := {index: row for index, row in rows if row.get("curve")}):
        return None
    lines: list[Series] = []
    series, marks = [], [Mark(f"{FULL_MM} mm", y=FULL_MM, draw="rule", role="limit")]
    for index, point in points.items():
        style: dict[str, Any] = {"role": "other", "hue": index} if len(points) > 1 else {}
        name = f"Point {index + 1}" if len(points) > 1 else "Changes"
        series.append(Series(name, point["curve"]["blows"], point["curve"]["change_mm"], "both", **style))
        lines += _line(point)
        if len(points) == 1 and point.get("mcv") is not None:
            marks.append(Mark(f"MCV {calculation.reported['points'][index]['mcv']}", blows_at(point["mcv"]), FULL_MM))
    series += lines
    most = max(_LEAST_BLOWS_SHOWN, *(x for each in series for x in each.x))
    scale = tuple((blows_at(mcv), f"MCV {mcv}") for mcv in range(0, 25, 4) if blows_at(mcv) <= most)
    ticks = tuple((count, str(count)) for count in _NAMED_BLOWS if count <= most)
    x = Axis("Blows", log=True, low=0.9 * BLOWS[0], high=1.15 * most, ticks=ticks, names=scale)
    lowest = min(0, *(y for each in series for y in each.y))
    return Chart("Change in penetration", x, Axis("Change in penetration (mm)", low=lowest), series, marks=marks)


def _line(point: Point) -> Iterator[Series]:
    """Yield the line that gives the MCV, from the start of its chord down to 5 mm."""
    curve = point["curve"]
    if (start := curve.get("line_from")) is not None:
        x, y = [curve["blows"][start], blows_at(point["mcv"])], [curve["change_mm"][start], FULL_MM]
        yield Series("Line to 5 mm", x, y, "line", "reference", dash="dash")


def calibration_points(points: list[Point]) -> list[tuple[float, float]]:
    """Return the MCV and water content of each point that has both. An MCV of 0 stands for soil that was too wet."""
    pairs = ((point.get("mcv"), point.get("water_content_pct")) for point in points)
    return [(mcv, water) for mcv, water in pairs if mcv and water is not None]


def _calibration(results: Mapping[str, Any]) -> Chart | None:
    if len(points := calibration_points(results.get("points") or [])) < 2:
        return None
    values, waters = ([point[axis] for point in points] for axis in (0, 1))
    series = [Series("Points", values, waters)]
    if (slope := results.get("slope_pct")) is not None:
        ends = [min(values), max(values)]
        series.append(Series("Calibration line", ends, [results["intercept_pct"] + slope * x for x in ends], "line"))
    return Chart("Water content against MCV", Axis("Moisture condition value"), Axis("Water content (%)"), series)
