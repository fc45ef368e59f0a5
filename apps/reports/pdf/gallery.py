"""A certificate's charts, when they are many or drawn to scale.

A circle cannot be stretched to the room that a page has left, and only Typst knows that room. So the charts are drawn
at several heights, and `blocks.typ` takes the largest that fits.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypedDict

from apps.domain.calculation.charts import Chart

from .blocks import LEAST_CHART_HEIGHT, PAGE_WIDTH, Block, charts, filling_charts
from .svg import chart_svg, legend_svg

_HEADING = 11  # points above a chart, for its title
_MOST_CHARTS = 4
_LATER_HEIGHT = 170  # of any further ones
_SMALL_ACROSS, _SMALL_HEIGHT, _FEW_SMALL_HEIGHT = 4, 80, 120
_SMALL_SCALE = 1.3  # they are drawn larger and then shrunk, which leaves their labels room
# By the number of charts: how many stand in each row, and the heights of a row at which that looks well.
_ARRANGEMENTS: dict[int, tuple[tuple[tuple[int, ...], range], ...]] = {
    1: (((1,), range(140, 321, 30)),),
    2: (((2,), range(130, 211, 20)), ((1, 1), range(120, 211, 15))),
    3: (((3,), range(120, 201, 20)), ((1, 2), range(105, 196, 10))),
    4: (((2, 2), range(84, 165, 10)),),
}


class Arrangement(TypedDict):
    height: float
    charts: list[tuple[str, str, float, float, float, float]]  # title, SVG, left, top, width and height


def curves(described: Sequence[Chart], least_height: float = LEAST_CHART_HEIGHT) -> list[Block]:
    """Return the blocks that give a certificate's charts all the room that its page has left."""
    if len(described) <= 2 and not any(chart.y.to_scale for chart in described):
        return filling_charts(described, least_height)
    first, later = described[:_MOST_CHARTS], described[_MOST_CHARTS:]
    arrangements = sorted(_arrangements(first), key=lambda each: each["height"])
    gallery = {"type": "gallery", "items": arrangements, "width": PAGE_WIDTH, "heading": _HEADING}
    return [gallery, *charts(later, _LATER_HEIGHT)]


def small_charts(described: Sequence[Chart]) -> list[Block]:
    """Return rows of small charts. A few stand in one row, each with its legend; more have one legend above them."""
    if not described:
        return []
    if len(described) < _SMALL_ACROSS:
        across, height, legend = max(len(described), 2), _FEW_SMALL_HEIGHT, ""
    else:
        across, height, (legend, _) = _SMALL_ACROSS, _SMALL_HEIGHT, legend_svg(described, _SMALL_SCALE * PAGE_WIDTH)
        described = _unnamed(described)
    drawn = [
        (chart.title, chart_svg(chart, _SMALL_SCALE * PAGE_WIDTH / across, _SMALL_SCALE * height))
        for chart in described
    ]
    rows = [{"items": drawn[start : start + across], "across": across} for start in range(0, len(drawn), across)]
    return [{"type": "charts"} | row for row in ([{"items": [("", legend)]}] if legend else []) + rows]


def _unnamed(described: Sequence[Chart]) -> list[Chart]:
    return [replace(chart, series=[replace(each, name="") for each in chart.series]) for chart in described]


def _arrangements(described: Sequence[Chart]) -> Iterator[Arrangement]:
    legend, legend_height = legend_svg(described, PAGE_WIDTH)
    unnamed = _unnamed(described)
    for rows, heights in _ARRANGEMENTS[len(described)]:
        places = [(row, column, PAGE_WIDTH / count) for row, count in enumerate(rows) for column in range(count)]
        for height in heights:
            pitch, drawn = height + _HEADING, []
            for chart, (row, column, width) in zip(unnamed, places, strict=True):
                svg = chart_svg(chart, width, height)
                drawn.append((chart.title, svg, column * width, float(row * pitch + _HEADING), width, float(height)))
            if legend:
                drawn.append(("", legend, 0, len(rows) * pitch, PAGE_WIDTH, legend_height))
            yield Arrangement(height=len(rows) * pitch + legend_height, charts=drawn)
