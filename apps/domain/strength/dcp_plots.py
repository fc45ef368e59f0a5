"""The charts of a dynamic cone sounding, with depth running down."""

from collections.abc import Iterable
from itertools import pairwise

from ..calculation.charts import Axis, Chart, Mark, Series
from ..calculation.outcome import Calculation
from .plots import Quantity

_MOST_MARKED = 60


def dcp_charts(calculation: Calculation, units: str) -> list[Chart]:
    rows = [row for row in calculation.results.get("rows") or () if row.get("depth_mm") is not None]
    layers, depth = calculation.results.get("layers") or [], Quantity("Depth", "depth_mm", units)
    down = depth.axis(low=0, reverse=True)
    boundaries = [Mark("", y=depth.shown(layer["top_mm"]), draw="rule", role="reference") for layer in layers[1:]]
    charts = []
    if len(rows) > 1:
        blows, depths = [row["total_blows"] for row in rows], depth.column([row["depth_mm"] for row in rows])
        line = Series("", blows, depths, draw="both" if len(rows) <= _MOST_MARKED else "line", symbol="open")
        charts.append(Chart("Blows against depth", Axis("Total blows", low=0), down, [line], marks=boundaries))
    readings = ((above["depth_mm"], row["depth_mm"], row["cbr_pct"]) for above, row in pairwise(rows))
    by_layer = ((layer["top_mm"], layer["bottom_mm"], layer["cbr_pct"]) for layer in layers)
    steps = [
        Series("Each reading", *_steps(readings, depth), draw="line", role="reference"),
        Series("Layers", *_steps(by_layer, depth), draw="line"),
    ]
    if drawn := [each for each in steps if each.x]:
        least = min(min(each.x) for each in drawn)
        across = Axis("CBR (%)", log=True, low=1 if least >= 1 else None, high=100)
        charts.append(Chart("CBR against depth", across, down, drawn))
    return charts


def _steps(spans: Iterable[tuple[float, float, float | None]], depth: Quantity) -> tuple[list[float], list[float]]:
    """Return a stepped line, which stands at each CBR from the top of its span to the bottom."""
    corners = [(float(f"{cbr:.4g}"), depth.shown(at)) for top, bottom, cbr in spans if cbr for at in (top, bottom)]
    return [cbr for cbr, _ in corners], [at for _, at in corners]
