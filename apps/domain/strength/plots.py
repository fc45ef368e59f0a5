"""What the charts of the strength tests share: a curve for each specimen, and the handles on them."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from ..calculation.charts import Axis, Chart, Handle, Series, Setting
from ..calculation.outcome import Calculation
from ..calculation.specimens import STAGE
from ..measures.shown_units import ShownUnit, shown_unit
from .compression import SET_STRAIN
from .failure import REASON
from .specimen import Which

_MOST_MARKED = 40  # a curve with no more rows than this shows each as a point
_STOPS = 30


@dataclass(frozen=True)
class Quantity:
    """What an axis shows, in a project's units. `name` is that of a result or a column of a curve."""

    words: str
    name: str
    units: str

    @property
    def unit(self) -> ShownUnit:
        return shown_unit(self.name, self.units, bulk=True)

    def shown(self, value: float) -> float:
        return float(f"{self.unit.of(value):.5g}")

    def column(self, values: Sequence[float]) -> list[float]:
        return [self.shown(each) for each in values] if self.unit.step else list(values)

    def axis(self, **options: Any) -> Axis:
        return Axis(f"{self.words} ({self.unit.symbol})" if self.unit.symbol else self.words, **options)

    @property
    def places(self) -> int:
        """How many decimals a handle types: enough for a hundredth of a millimetre or a tenth of a kilopascal."""
        finest = 0.1 if self.name.endswith("_kpa") else 0.01
        return max(0, math.ceil(-math.log10(self.unit.of(finest)) - 1e-9))


@dataclass(frozen=True)
class Plotted:
    """A specimen's stored results."""

    which: Which
    results: Mapping[str, Any]

    def curve(self, name: str) -> list[float]:
        return list((self.results.get("curve") or {}).get(name) or ())

    def series(self, x: list[float], y: list[float], **style: Any) -> Series:
        """Return a series in the colour that this specimen has on every chart."""
        if self.results.get("left_out"):
            return Series(f"{self.which.name}, left out", x, y, role="reference", **{"dash": "dot"} | style)
        return Series(self.which.name, x, y, role="other", hue=self.which.index, **style)

    def line(self, x: list[float], y: list[float], **style: Any) -> Series:
        return self.series(x, y, draw="both" if len(x) <= _MOST_MARKED else "line", **{"symbol": "open"} | style)


def plotted_specimens(calculation: Calculation) -> Iterator[Plotted]:
    label = STAGE if calculation.readings.get("multistage") else "Specimen"
    return (Plotted(Which(index, label), row) for index, row in enumerate(calculation.results.get("specimens") or ()))


def failure_points(points: Sequence[tuple[float, float]]) -> list[Series]:
    return [Series("Failure", [x for x, _ in points], [y for _, y in points], symbol="diamond")] if points else []


def _computed_points(points: Sequence[tuple[float, float]]) -> list[Series]:
    xs, ys = [x for x, _ in points], [y for _, y in points]
    return [Series("Failure as computed", xs, ys, role="reference", symbol="cross")] if points else []


def curves_chart(
    title: str, calculation: Calculation, x: Quantity, y: Quantity, failure: str, **y_axis: Any
) -> list[Chart]:
    """Return a chart of one column of each specimen's curve against another, marked where x is the result `failure`."""
    lines, marked, computed = [], [], []
    for each in plotted_specimens(calculation):
        xs, ys = x.column(each.curve(x.name)), y.column(each.curve(y.name))
        if xs and ys:
            lines.append(each.line(xs, ys))
            if (at := each.results.get(failure)) is not None:
                marked.append((x.shown(at), read_off(xs, ys, x.shown(at))))
            if (at := each.results.get(f"computed_{failure}")) is not None:
                computed.append((x.shown(at), read_off(xs, ys, x.shown(at))))
    series = [*lines, *_computed_points(computed), *failure_points(marked)]
    return [Chart(title, x.axis(low=0), y.axis(**y_axis), series)] if lines else []


def failure_handles(calculation: Calculation, x: Quantity, y: Quantity, failure: str, reading: str) -> list[Handle]:
    """Return a handle that slides along each specimen's curve, and writes its x into that specimen's `reading`."""
    handles = []
    for each in plotted_specimens(calculation):
        xs, ys, at = x.column(each.curve(x.name)), y.column(each.curve(y.name)), each.results.get(failure)
        if at is None or not (xs and ys) or each.results.get("left_out"):
            continue
        # Its ends are rounded inwards, so that what it types lies within the readings.
        step = 10**-x.places
        first, last = max(xs[0], 0) + step, max(xs) - step
        if first >= last:
            continue
        stops = [round(first + (last - first) * count / _STOPS, x.places + 2) for count in range(_STOPS + 1)]
        computed = each.results.get(f"computed_{failure}")
        handles.append(
            Handle(
                label=each.which.label("Failure point"),
                x=x.shown(at),
                y=read_off(xs, ys, x.shown(at)),
                along="x",
                stops=stops,
                sets=[Setting(each.which.at(reading), stops, x.places, x.shown(at if computed is None else computed))],
                reason=each.which.at(REASON),
                track=[read_off(xs, ys, stop) for stop in stops],
                is_set=computed is not None,
            )
        )
    return handles


def read_off(xs: Sequence[float], ys: Sequence[float], at: float) -> float:
    """Return y where a drawn curve first reaches x = `at`."""
    row = bisect_left(list(accumulate(xs, max)), at)
    if row in (0, len(xs)):
        return ys[min(row, len(xs) - 1)]
    share = (at - xs[row - 1]) / (xs[row] - xs[row - 1])
    return float(f"{ys[row - 1] + share * (ys[row] - ys[row - 1]):.5g}")


def stress_strain_chart(calculation: Calculation, units: str, stress_words: str) -> list[Chart]:
    """Return the curves of cylinders in compression, each with its failure point and the handle that moves it."""
    x, y = Quantity("Axial strain", "strain_pct", units), Quantity(stress_words, "stress_kpa", units)
    handles = failure_handles(calculation, x, y, "failure_strain_pct", SET_STRAIN)
    charts = curves_chart("Stress against strain", calculation, x, y, "failure_strain_pct", low=0)
    return [replace(chart, handles=handles) for chart in charts]
