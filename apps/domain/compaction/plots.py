"""Charts of dry density against water content."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import cycle
from math import ceil, floor
from typing import Any

from ..calculation.charts import Axis, Chart, Mark, Series
from ..calculation.outcome import Calculation
from ..measures.rounding import plain
from ..measures.shown_units import shown_unit
from ..mechanics.phases import air_voids_density, saturation_density
from ..presentation.display import show_result
from .curve import Point, curve_points, fit_curve, stored_peak, stored_points
from .oversize import Stones, stored_stones
from .peaks import used_keys
from .proctor_sheet import ProctorResults

_BRITISH_AIR_VOIDS_PCT = (5, 10)
_MOST_WIDENING_PCT = 15
MOST_LINES = 6


@dataclass
class DensityPlot:
    """Collects series given in Mg/m³, and draws them in a project's units."""

    units: str
    series: list[Series] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    waters: tuple[float, float] | None = None  # the ends of the axis; None fits the data

    def shown(self, dry: float) -> float:
        return shown_unit("dry_density_mg_m3", self.units).of(dry)

    def add(self, name: str, points: Sequence[Point], **style: Any) -> None:
        if points:
            x, y = [round(each.water, 3) for each in points], [round(self.shown(each.dry), 4) for each in points]
            self.series.append(Series(name, x, y, **style))

    def _span(self) -> list[float]:
        if not self.waters:
            return []
        low, high = self.waters
        return [low + (high - low) * index / 30 for index in range(31)]

    def zero_air_voids(self, gravity: float, stones: Stones | None = None) -> None:
        """Draw the line, widening the axis until it shows. Whole material gets its stones, as its curve does."""
        drawn = [pair for series in self.series for pair in zip(series.x, series.y, strict=True)]
        if not drawn:
            return
        waters, shown = zip(*drawn, strict=True)
        share, grains = stones.share / 100 if stones else 0, stones or Stones(0, gravity, 0)
        # Where the line comes down to half the height of what is drawn.
        middle = (min(shown) + max(shown)) / 2 / self.shown(1) or gravity
        reach = 100 * (1 / middle - (1 - share) / gravity - share / grains.gravity) + share * grains.water
        wettest = min(max(*waters, reach), max(waters) + _MOST_WIDENING_PCT)
        self.waters = (max(floor(min(waters) - 1), 0), ceil(wettest + 1))
        fines = (max(water - share * grains.water, 0) / (1 - share) for water in self._span())
        line = [grains.added_to(Point(water, air_voids_density(water, gravity))) for water in fines]
        self.add(f"Zero air voids, Gs {gravity:.2f}", line, draw="line", role="limit", guide=True)

    def guides(self, gravity: float, air_voids: Sequence[float], saturations: Sequence[float]) -> None:
        kinds = (("air voids", air_voids, air_voids_density), ("saturation", saturations, saturation_density))
        dashes = cycle(("dash", "dot"))
        for name, percents, density in kinds:
            for percent in [each for each in percents if 0 < each < 100][:MOST_LINES]:
                line = [Point(water, density(water, gravity, percent)) for water in self._span()]
                style = {"draw": "line", "role": "reference", "dash": next(dashes), "guide": True}
                self.add(f"{plain(percent)} % {name}", line, **style)

    def chart(self, title: str) -> list[Chart]:
        symbol = shown_unit("dry_density_mg_m3", self.units).symbol
        quantity = "Dry unit weight" if symbol == "kN/m³" else "Dry density"
        low, high = self.waters or (None, None)
        axes = Axis("Water content (%)", low=low, high=high), Axis(f"{quantity} ({symbol})")
        return [Chart(title, *axes, self.series, marks=self.marks)] if self.series else []


def proctor_charts(calculation: Calculation, units: str) -> list[Chart]:
    results, readings, plot = calculation.results, calculation.readings, DensityPlot(units)
    stones = stored_stones(results)
    measured = "reference" if stones else "result"  # the corrected curve is the one that is used
    if curve := fit_curve(curve_points(results), results.get("fit")):
        dash = "dash" if results.get("parallel_curve") else "solid"
        if stones:
            whole = [stones.added_to(point) for point in curve.trace()]
            plot.add(f"Corrected for {plain(stones.share, 3)} % oversize", whole, draw="line", dash=dash)
        plot.add("Uncorrected" if stones else "Curve", curve.trace(), draw="line", role=measured, dash=dash)
    plot.add("Points", stored_points(results.get("points")), role=measured)
    plot.add("Left out", stored_points(results.get("points"), left_out=True), role="reference", symbol="cross")
    if peak := stored_peak(results):
        peak = stones.added_to(peak) if stones else peak
        dry, water = (
            show_result(ProctorResults, key, results, calculation.reported, calculation.standard, units)
            for key in used_keys(results).values()
        )
        plot.add("", [peak], symbol="diamond")
        words = f"{dry.text} {dry.unit} at {water.text} %" + (", corrected" if stones else "")
        plot.marks.append(Mark(words, peak.water, plot.shown(peak.dry)))
        if target := readings.get("target_compaction_pct"):
            level = plot.shown(peak.dry * target / 100)
            plot.marks.append(Mark(f"{plain(target)} % compaction", y=level, draw="rule", role="reference"))
    if gravity := results.get("specific_gravity"):
        usual = _BRITISH_AIR_VOIDS_PCT if calculation.standard in ("bs", "iso") else ()
        plot.zero_air_voids(gravity)
        plot.guides(gravity, readings.get("air_voids_lines_pct") or usual, readings.get("saturation_lines_pct") or ())
    return plot.chart("Compaction curve")
