"""Draws a described chart as SVG, in points, for the PDF."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from html import escape
from itertools import cycle, pairwise
from typing import NamedTuple, TypedDict

from apps.domain.calculation.charts import Chart, Mark, Series

from .scales import alike, drawable, fit

INK, MUTED, GRID, TINT = "#1c2530", "#566270", "#dde2e8", "#eef2f5"
COLOURS = {"result": "#14607a", "reference": "#7a8591", "limit": "#b4532a", "pass": "#24753f", "fail": "#b3261e"}
PALETTE = ("#7a4fa3", "#c98200", "#2f8f83", "#c2457d", "#4a6fd0", "#6b7d1f", "#8a5a3c", "#222b35")
DASHES = {"solid": "", "dash": ' stroke-dasharray="4 2.5"', "dot": ' stroke-dasharray="1 2"'}
OUTLINES = {
    "square": "m-2 -2h4v4h-4z",
    "diamond": "m0 -3l3 3l-3 3l-3 -3z",
    "triangle": "m0 -2.9l2.8 4.8h-5.6z",
    "cross": "m-2.2 -2.2l4.4 4.4m0 -4.4l-4.4 4.4",
}
SIZE = 7.5
MOST_IN_LEGEND = 12
CROWD = 30  # series, past which lines are thinner
_LEVEL = "~"

Box = tuple[float, float, float, float]


class Label(NamedTuple):
    x: float
    y: float
    words: str
    anchor: str = "middle"  # or "start" or "end" as in SVG, or "upright" for one that is read from below
    fill: str = MUTED
    dy: float = 0  # from the level `y` down to the baseline, which stays the same when the plot is stretched
    weight: int = 400


class Stretchable(TypedDict):
    """A share is how much of any extra height lies above a level."""

    pieces: list[str]  # the SVG, cut wherever it gives a level
    levels: list[tuple[float, float]]  # each with its share
    labels: list[tuple[float, float, float, str, str, str, int]]  # x, baseline, share, words, anchor, fill, weight


def chart_svg(chart: Chart, width: float, height: float) -> str:
    drawing = _Drawing(chart, width, height)
    shapes = drawing.shapes().replace(_LEVEL, "")
    return f"{shapes}{''.join(map(_text, drawing.labels))}</svg>"


def legend_svg(charts: Sequence[Chart], width: float) -> tuple[str, float]:
    """Return one legend for several charts, and its height. A name looks as it does where it is first drawn."""
    named: dict[str, Series] = {}
    for each in (series for chart in charts for series in chart.series if series.name):
        named.setdefault(each.name, each)
    drawing = _Drawing(replace(charts[0], series=list(named.values())), width, 100)
    drawing.left = 0
    drawing.legend = drawing.place_legend(most=len(named))
    if not drawing.legend:
        return "", 0
    drawing.legend_rows = drawing.legend[-1][1] + 1
    drawing.bottom, height = -24, 11 * drawing.legend_rows + 1  # the legend starts 24 below the plot
    parts = "".join(drawing.legend_parts()).replace(_LEVEL, "") + "".join(map(_text, drawing.labels))
    return f"{_opening(width, str(height))}{parts}</svg>", height


def _opening(width: float, height: str) -> str:
    font = f'font-family="Source Sans Pro" font-size="{SIZE}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" {font}>'


def stretchable_svg(chart: Chart, width: float, height: float) -> Stretchable:
    """Return a drawing that `blocks.typ` can make higher without distorting its letters, symbols or lines.

    The template sets the labels itself, which takes a third of the time that text in an SVG does.
    """
    drawing = _Drawing(chart, width, height)
    top, plot_height = drawing.top, drawing.bottom - drawing.top

    def share(y: float, *, on_curve: bool = False) -> float:
        part = (y - top) / plot_height
        return part if on_curve or 0 <= part <= 1 else float(part > 1)

    parts = f"{drawing.shapes()}</svg>".split(_LEVEL)
    return Stretchable(
        pieces=parts[::2],
        levels=[(float(level), share(float(level), on_curve=level[0] == " ")) for level in parts[1::2]],
        labels=[
            (x, y + dy, share(y), words, anchor, fill, weight)
            for x, y, words, anchor, fill, dy, weight in drawing.labels
        ],
    )


def _level(y: float, *, on_curve: bool = False) -> str:
    """What is beyond the plot keeps its distance from it. A curve that leaves it must keep its slope instead."""
    return f"{_LEVEL}{' ' if on_curve else ''}{y:.1f}{_LEVEL}"


def _colour(series: Series) -> str | None:
    return COLOURS.get(series.role) if series.hue is None else PALETTE[series.hue % len(PALETTE)]


def _width(text: str) -> float:
    return 0.49 * SIZE * len(text)


def _text(label: Label) -> str:
    x, y, words, anchor, fill, dy, weight = label
    turned = f' text-anchor="middle" transform="rotate(-90 {x:.1f} {y:.1f})"'
    placed = turned if anchor == "upright" else f' text-anchor="{anchor}"'
    return f'<text x="{x:.1f}" y="{y + dy:.1f}"{placed} fill="{fill}" font-weight="{weight}">{escape(words)}</text>'


def _line(path: str, colour: str, width: float, dash: str = "solid") -> str:
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"{DASHES[dash]}/>'


def _symbol(x: float, y: float, symbol: str, colour: str) -> str:
    paint = f'fill="{"#fff" if symbol == "open" else colour}" stroke="{colour}" stroke-width="0.9"'
    if symbol in OUTLINES:
        return f'<path d="M{x:.1f} {_level(y)}{OUTLINES[symbol]}" {paint}/>'
    return f'<circle cx="{x:.1f}" cy="{_level(y)}" r="2" {paint}/>'


class _Drawing:
    def __init__(self, chart: Chart, width: float, height: float) -> None:
        self.chart, self.width, self.height = chart, width, height
        others = cycle(PALETTE)
        self.coloured = [(series, _colour(series) or next(others)) for series in chart.series]
        self.left, self.right = 38.0, width - 10
        self.legend = self.place_legend(MOST_IN_LEGEND)
        self.top = 5.0 + 11 * bool(chart.bands) + 11 * bool(chart.x.names)
        self.legend_rows = 0 if self._legend_fits_beside_title() else self.legend[-1][1] + 1
        self.bottom = height - 25 - 11 * self.legend_rows
        fitted = [series for series in chart.series if not series.guide]
        marks = [mark for mark in chart.marks if mark.draw != "label"]
        xs = [x for series in fitted for x in series.x] + [mark.x for mark in marks if mark.x is not None]
        ys = [y for series in fitted for y in series.y] + [mark.y for mark in marks if mark.y is not None]
        if any(mark.draw == "point" and (mark.y or 0) >= 0.999 * max(ys, default=1) for mark in marks):
            ys.append(max(ys) + 0.1 * (max(ys) - min(ys)))  # a peak's label goes above it, clear of the curve
        self.x, self.y = fit(chart.x, xs, self.left, self.right), fit(chart.y, ys, self.bottom, self.top)
        if chart.y.to_scale:
            self.x, self.y = alike(self.x, self.y)
        self.taken: list[Box] = []
        self.lines: list[list[tuple[float, float]]] = []  # that labels keep off
        self.labels: list[Label] = []

    def shapes(self) -> str:
        """Return the SVG without its words, which go to `labels`, and without its closing tag."""
        frame = f'd="M{self.left} {_level(self.top)}H{self.right}V{_level(self.bottom)}H{self.left}z"'
        parts = [
            _opening(self.width, _level(self.height)),
            f'<clipPath id="plot"><path {frame}/></clipPath>',
            *self._axes(),
            *self._bands(),
            f'<path {frame} fill="none" stroke="{MUTED}" stroke-width="0.6"/><g clip-path="url(#plot)">',
            *(self._curve(series, colour) for series, colour in self.coloured if series.draw != "points"),
            "</g>",
            *self._points(),
            *(part for mark in self.chart.marks for part in self._mark(mark)),
            *self.legend_parts(),
        ]
        return "".join(parts)

    def _axes(self) -> Iterator[str]:
        across, up = self.x.ticks(), self.y.ticks()
        if self.bottom - self.top < (SIZE + 2) * sum(bool(label) for _, label in up) and not self.chart.y.log:
            up = [(value, "" if index % 2 else label) for index, (value, label) in enumerate(up)]
        grid = [f"M{self.x(value):.1f} {_level(self.top)}V{_level(self.bottom)}" for value, _ in across]
        grid += [f"M{self.left} {_level(self.y(value))}H{self.right}" for value, _ in up]
        yield _line("".join(grid), GRID, 0.4)
        self.labels += self._row_of_labels(across, self.bottom + 9.5)
        self.labels += [Label(self.left - 3, self.y(value), label, "end", dy=2.5) for value, label in up if label]
        if names := [name for name in self.chart.x.names if self.x.holds(name[0])]:
            self.labels += self._row_of_labels(names, self.top - 4.5)
            yield _line("".join(f"M{self.x(value):.1f} {self.top}v-2.5" for value, _ in names), MUTED, 0.5)
        self.labels.append(Label((self.left + self.right) / 2, self.bottom + 20, self.chart.x.title, fill=INK))
        self.labels.append(Label(8, (self.top + self.bottom) / 2, self.chart.y.title, "upright", INK))

    def _row_of_labels(self, labels: list[tuple[float, str]], y: float) -> Iterator[Label]:
        """Write labels from left to right, leaving out any that would touch the one before."""
        free_from = 0.0
        for x, label in sorted((self.x(value), label) for value, label in labels if label):
            half = _width(label) / 2
            if x - half >= free_from and x + half <= self.width + 1:
                free_from = x + half + 2
                yield Label(x, y, label)

    def _bands(self) -> Iterator[str]:
        for band in self.chart.bands:
            low, high = max(band.low, self.x.low), min(band.high, self.x.high)
            if low < high:
                start, end = sorted((self.x(low), self.x(high)))
                yield f'<rect x="{start:.1f}" y="2" width="{end - start:.1f}" height="11" fill="{TINT}" stroke="#fff"/>'
                yield _line(f"M{start:.1f} {_level(self.top)}V{_level(self.bottom)}", COLOURS["reference"], 0.4)
                if _width(band.label) <= end - start:
                    self.labels.append(Label((start + end) / 2, 10, band.label, fill=INK))

    def _pairs(self, series: Series) -> list[tuple[float, float]]:
        pairs = zip(series.x, series.y, strict=True)
        return [(x, y) for x, y in pairs if drawable(self.chart.x, x) and drawable(self.chart.y, y)]

    def _curve(self, series: Series, colour: str) -> str:
        drawn = [(self.x(x), self.y(y)) for x, y in self._pairs(series)]
        path = "M" + "L".join(f"{x:.1f} {_level(y, on_curve=True)}" for x, y in drawn)
        if series.role in ("result", "limit") and series.draw != "area":
            self.lines.append(drawn)
        if series.draw == "area":
            return f'<path d="{path}z" fill="{colour}" fill-opacity="0.14" stroke="{colour}" stroke-width="0.5"/>'
        width = 0.8 if series.role in ("reference", "limit") else 1.3
        return _line(path, colour, width / 2 if len(self.coloured) > CROWD else width, series.dash)

    def _points(self) -> Iterator[str]:
        for series, colour in self.coloured:
            for x, y in self._pairs(series) if series.draw in ("points", "both") else ():
                if self.x.holds(x) and self.y.holds(y):
                    self.taken.append((self.x(x) - 2, self.y(y) - 2, self.x(x) + 2, self.y(y) + 2))
                    yield _symbol(self.x(x), self.y(y), series.symbol, colour)

    def _mark(self, mark: Mark) -> Iterator[str]:
        x = self.x(mark.x) if mark.x is not None and self.x.holds(mark.x) else None
        y = self.y(mark.y) if mark.y is not None and self.y.holds(mark.y) else None
        colour = COLOURS.get(mark.role, MUTED)
        if mark.draw == "rule" and x is not None:
            yield _line(f"M{x:.1f} {_level(self.top)}V{_level(self.bottom)}", colour, 0.7, "dash")
            self._label(x, self.top, mark.label, colour)
        elif mark.draw == "rule" and y is not None:
            yield _line(f"M{self.left} {_level(y)}H{self.right}", colour, 0.7, "dash")
            self._label(self.right, y, mark.label, colour)
        elif x is None or y is None:
            return
        elif mark.draw == "label":
            half = _width(mark.label) / 2
            within = min(max(x, self.left + half + 2), self.right - half - 2)
            self.labels.append(Label(within, y, mark.label, dy=2.5))
        else:
            yield _line(f"M{self.left} {_level(y)}H{x:.1f}V{_level(self.bottom)}", colour, 0.6, "dot")
            yield _symbol(x, y, "diamond", colour)
            self._label(x, y, mark.label, colour)

    def _label(self, x: float, y: float, text: str, colour: str) -> None:
        """Put a label at the corner of (x, y) that is inside the frame and covers least."""
        width = _width(text)
        near = [*self.taken, *self._spots_between(y - 13, y + 13)]

        def covered(box: Box) -> int:
            outside = box[0] < self.left or box[2] > self.right or box[1] < self.top or box[3] > self.bottom
            hits = (box[0] < o[2] and o[0] < box[2] and box[1] < o[3] and o[1] < box[3] for o in near)
            return 100 * outside + sum(hits)

        lefts = (x - width - 4, x + 4, (self.left + self.right - width) / 2)
        box = min(((left, top, left + width, top + 8) for left in lefts for top in (y - 12, y + 4)), key=covered)
        self.taken.append(box)
        self.labels.append(Label(box[0], y, text, "start", colour, box[3] - 1 - y, 600))

    def _spots_between(self, high: float, low: float) -> Iterator[Box]:
        """Yield small boxes along the stretches of line that come between two levels."""
        for line in self.lines:
            for (x0, y0), (x1, y1) in pairwise(line):
                if (y0 < high and y1 < high) or (y0 > low and y1 > low):
                    continue
                steps = min(int(max(abs(x1 - x0), abs(y1 - y0)) / 6) + 1, 80)
                for step in range(steps):
                    x, y = x0 + (x1 - x0) * step / steps, y0 + (y1 - y0) * step / steps
                    yield x - 1, y - 1, x + 1, y + 1

    def place_legend(self, most: int) -> list[tuple[float, int, str, Series, str]]:
        """Return each entry's x, row, name, series and colour. A crowd of names would leave no room to draw in."""
        named = {series.name: (series, colour) for series, colour in self.coloured if series.name}
        placed, x, row = [], self.left, 0
        needed = len({series.name for series in self.chart.series}) > 1 and len(named) <= most
        for name, (series, colour) in named.items() if needed else ():
            name = name if len(name) <= 44 else name[:43] + "…"
            if x + 18 + _width(name) > self.width and x > self.left:
                x, row = self.left, row + 1
            placed.append((x, row, name, series, colour))
            x += 24 + _width(name)
        return placed

    def _legend_fits_beside_title(self) -> bool:
        title_starts = (self.left + self.right - _width(self.chart.x.title)) / 2
        return all(row == 0 and x + 28 + _width(name) < title_starts for x, row, name, *_ in self.legend)

    def legend_parts(self) -> Iterator[str]:
        for x, row, name, series, colour in self.legend:
            y = self.bottom + (30 + 11 * row if self.legend_rows else 17.5)
            if series.draw == "area":
                yield f'<path d="M{x:.1f} {_level(y - 3)}h14v6h-14z" fill="{colour}" fill-opacity="0.25"/>'
            if series.draw in ("line", "both"):
                yield _line(f"M{x:.1f} {_level(y)}h14", colour, 1.1, series.dash)
            if series.draw in ("points", "both"):
                yield _symbol(x + 7, y, series.symbol, colour)
            self.labels.append(Label(x + 17, y + 2.5, name, "start"))
