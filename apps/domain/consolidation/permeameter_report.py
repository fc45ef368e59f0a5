"""How a permeability test is shown: its charts, its certificate and its place in a project."""

from collections.abc import Mapping
from dataclasses import replace
from math import floor, log10
from typing import Any

from ..calculation.certificate import Certificate, Curves, Figures, OtherResults, Points, Reading, Result
from ..calculation.charts import Axis, Chart, Mark, Series
from ..calculation.declaration import Tolerance
from ..calculation.in_project import InProject, Measure
from ..calculation.outcome import Calculation
from ..measures.rounding import plain
from ..measures.scientific import power_of_ten
from ..measures.shown_units import shown_unit
from .permeameter_checks import AGREEMENT
from .permeameter_sheet import K_AS_MEASURED, K

PERMEABILITY = Measure(K, "Permeability", "k", against_depth=True, log=True)
REPEATS = {K: Tolerance(factor=3)}  # two specimens of one soil differ by more than two trials of one specimen


def in_project(name: str) -> InProject:
    return InProject(name, {K: PERMEABILITY})


class _Scale:
    """A linear axis of small numbers, whose title holds their power of ten."""

    def __init__(self, words: str, largest_m_s: float, units: str) -> None:
        unit = shown_unit(K, units)
        power = floor(log10(unit.of(largest_m_s)))
        self.size_m_s = unit.size * 10.0**power
        self.axis = Axis(f"{words} ({power_of_ten(power)} {unit.symbol})", low=0)

    def shown(self, value_m_s: float) -> float:
        return float(f"{value_m_s / self.size_m_s:.4g}")


def charts(calculation: Calculation, units: str) -> list[Chart]:
    results = calculation.results
    trials = {number: row for number, row in enumerate(results.get("trials") or (), 1) if row.get(K_AS_MEASURED)}
    if not trials:
        return []
    return [_by_trial(trials, results, units), _velocity(trials, results[K_AS_MEASURED], units)]


def _by_trial(trials: Mapping[int, Mapping[str, float]], results: Mapping[str, Any], units: str) -> Chart:
    key = K if results.get(K) else K_AS_MEASURED
    words = f"k at {plain(results['reference_temperature_c'])} °C" if key == K else "k as measured"
    values, mean = [row[key] for row in trials.values()], results[key]
    y = _Scale(words, max(values), units)
    ends = [0.5, max(trials) + 0.5]
    low, high = y.shown(mean * (1 - AGREEMENT)), y.shown(mean * (1 + AGREEMENT))
    band = f"Within {100 * AGREEMENT:.0f} % of the mean"
    series = [
        Series(band, [*ends, *reversed(ends), ends[0]], [low, low, high, high, low], "area", "reference"),
        Series("Trials", [float(number) for number in trials], [y.shown(each) for each in values]),
    ]
    x = Axis("Trial", low=ends[0], high=ends[1], ticks=tuple((number, str(number)) for number in trials))
    up = replace(y.axis, high=1.15 * max(high, *series[1].y))
    return Chart("Permeability of each trial", x, up, series, marks=[Mark("Mean", y=y.shown(mean), draw="rule")])


def _velocity(trials: Mapping[int, Mapping[str, float]], mean_m_s: float, units: str) -> Chart:
    """While the flow is laminar, the trials lie on a straight line through the origin."""
    gradients = [row["gradient"] for row in trials.values()]
    velocities = [row[K_AS_MEASURED] * row["gradient"] for row in trials.values()]
    y, steepest = _Scale("Velocity", max(velocities), units), 1.1 * max(gradients)
    series = [
        Series("Darcy's law, with the mean k", [0, steepest], [0, y.shown(mean_m_s * steepest)], "line", "reference"),
        Series("Trials", gradients, [y.shown(each) for each in velocities], notes=[f"Trial {n}" for n in trials]),
    ]
    return Chart("Velocity against gradient", Axis("Hydraulic gradient", low=0), y.axis, series)


def _labels(calculation: Calculation) -> dict[str, str]:
    reference = calculation.results.get("reference_temperature_c")
    return {} if reference is None else {K: f"k at {plain(reference)} °C"}


def certificate(apparatus: str) -> Certificate:
    """`apparatus` is the reading that only this kind of permeameter has."""
    trials = map(Result, ("elapsed_min", "temperature_c", "gradient", K_AS_MEASURED, K))
    conditions = map(Reading, ("preparation", "diameter_mm", "height_mm", apparatus))
    return Certificate(
        parts=(
            Curves(),
            Points("trials", "Trial", tuple(trials), _labels),
            Figures("Test", (*conditions, OtherResults(), Result("specific_gravity"))),
        )
    )
