"""The charts of a consolidated triaxial test."""

import math

from ..calculation.charts import Axis, Chart
from ..calculation.outcome import Calculation
from ..mechanics.envelope import circle_top
from .envelope import EnvelopeOf
from .envelope_plots import DrawnEnvelope, mohr_chart
from .plots import Plotted, Quantity, curves_chart, failure_points, plotted_specimens, read_off, stress_strain_chart

EFFECTIVE = EnvelopeOf("effective envelope", of_circles=True)
TOTAL = EnvelopeOf("total envelope", "total_", of_circles=True)
_LEAST_MINOR_KPA = 1  # below it, a gauge's error makes the stress ratio


def effective_charts(calculation: Calculation, units: str) -> list[Chart]:
    """The first four are those that a certificate has room for."""
    strain, at = Quantity("Axial strain", "strain_pct", units), "failure_strain_pct"
    excess = Quantity("Excess pore pressure", "excess_pore_pressure_kpa", units)
    volume = Quantity("Volume lost", "volume_strain_pct", units)
    charts = [
        *stress_strain_chart(calculation, units, "Deviator stress"),
        *curves_chart("Pore pressure", calculation, strain, excess, at),
        *curves_chart("Volume change", calculation, strain, volume, at, reverse=True),
        *mohr_chart("Mohr circles, effective stress", EFFECTIVE, calculation, _circles(calculation), units),
        *_stress_paths(calculation, units),
        *_stress_ratios(calculation, strain),
    ]
    if calculation.readings.get("drainage") != "drained":
        circles = _circles(calculation, "consolidation_pressure_kpa")
        charts += mohr_chart("Mohr circles, total stress", TOTAL, calculation, circles, units)
    return [*charts, *_consolidation(calculation)]


def _circles(calculation: Calculation, minor: str = "effective_minor_kpa") -> list[tuple[Plotted, float, float]]:
    found = (
        (each, each.results.get(minor), each.results.get("deviator_kpa")) for each in plotted_specimens(calculation)
    )
    return [(each, stress, deviator) for each, stress, deviator in found if stress is not None and deviator]


def _stress_paths(calculation: Calculation, units: str) -> list[Chart]:
    s, t = Quantity("s′ = (σ1′ + σ3′)/2", "_kpa", units), Quantity("t = (σ1 − σ3)/2", "_kpa", units)
    if not (tops := [circle_top(minor, deviator) for _, minor, deviator in _circles(calculation)]):
        return []
    series = []
    for each in plotted_specimens(calculation):
        if path := list(map(circle_top, each.curve("effective_minor_kpa"), each.curve("stress_kpa"))):
            series.append(each.line([s.shown(x) for x, _ in path], [t.shown(y) for _, y in path]))
    series += DrawnEnvelope(EFFECTIVE, calculation, s, 1.1 * max(tops)[0]).lines(through_tops=True)
    series += failure_points([(s.shown(x), t.shown(y)) for x, y in tops])
    return [Chart("Stress paths", s.axis(low=0), t.axis(low=0, to_scale=True), series)]


def _stress_ratios(calculation: Calculation, strain: Quantity) -> list[Chart]:
    lines, marked = [], []
    for each in plotted_specimens(calculation):
        rows = zip(each.curve("strain_pct"), each.curve("stress_kpa"), each.curve("effective_minor_kpa"), strict=False)
        points = [(x, round(1 + deviator / minor, 3)) for x, deviator, minor in rows if minor >= _LEAST_MINOR_KPA]
        if not points:
            continue
        xs, ys = [x for x, _ in points], [y for _, y in points]
        lines.append(each.line(xs, ys))
        if (at := each.results["failure_strain_pct"]) <= max(xs):
            marked.append((strain.shown(at), read_off(xs, ys, at)))
    series = [*lines, *failure_points(marked)]
    return [Chart("Stress ratio", strain.axis(low=0), Axis("σ1′/σ3′", low=1), series)] if lines else []


def _consolidation(calculation: Calculation) -> list[Chart]:
    lines = [
        each.line([round(math.sqrt(minutes), 3) for minutes in curve["elapsed_min"]], curve["volume_change_cm3"])
        for each in plotted_specimens(calculation)
        if (curve := each.results.get("consolidation"))
    ]
    axes = Axis("Root of time (√min)", low=0), Axis("Volume lost (cm³)", reverse=True)
    return [Chart("Consolidation", *axes, lines)] if lines else []
