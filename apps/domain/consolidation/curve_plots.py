"""An oedometer test against stress: the void ratio with the constructions of σ′p, the work, the strain, mv and cv."""

import math
from bisect import bisect_left
from typing import Any

from ..calculation.charts import Chart, Mark, Series
from ..calculation.outcome import Calculation
from ..mechanics import consolidation_curve as curves
from ..mechanics.consolidation_curve import Point, Virgin
from ..strength.plots import Quantity
from . import indices
from .curve_handles import curve_handles
from .loaded import Loaded
from .readings import CONSTRUCTIONS

_WORK_REACH = 3  # times σ′p
_OVERRUN = 1.5  # a construction's lines run on to this many times σ′p


def curve_charts(calculation: Calculation, units: str) -> list[Chart]:
    test = Loaded(calculation, units)
    return [*_void_ratio(test), *_strain(test), *_work(test), *_mv(test), *_cv(test)]


def _curve(test: Loaded, y: Quantity) -> list[Series]:
    if not (rows := test.stages_with(y.name)):
        return []
    flooded = [(number, row) for number, row in rows if row.get("flooded")]
    wetted = (
        [test.stages("After flooding", y, flooded, draw="points", role="limit", symbol="square")] if flooded else []
    )
    return [test.stages("End of each stage", y, rows), *wetted]


def _rules(test: Loaded) -> list[Mark]:
    stress = test.results.get("preconsolidation_kpa")
    return [Mark(f"σ′p {test.in_words(stress)}", test.stress.shown(stress), draw="rule")] if stress else []


def _in_situ(test: Loaded) -> list[Series]:
    """It is a point and not a rule, since it often lies too near to σ′p for both to have a label."""
    stress = test.results.get("in_situ_stress_kpa")
    if not stress or (ratio := curves.read_off(test.envelope, stress)) is None:
        return []
    return [test.line("Stress in situ", [(stress, ratio)], draw="points", role="reference", symbol="square")]


def _void_ratio(test: Loaded) -> list[Chart]:
    y = Quantity("Void ratio", "void_ratio", test.units)
    if not (series := _curve(test, y)):
        return []
    marks, handles = _rules(test), []
    series += _in_situ(test)
    if initial := test.results.get("initial_void_ratio"):
        marks.append(Mark(f"e0 {initial:.3f}", y=round(initial, 5), draw="rule", role="reference"))
    if initial and (virgin := test.virgin()):
        series += [
            *_virgin_lines(test, virgin, initial),
            *_casagrande(test, virgin),
            *_pacheco_silva(test, virgin, initial),
        ]
    if initial and len(test.envelope) > 1 and test.results.get("solids_height_mm"):  # it has readings of its own
        handles = curve_handles(test)
    return [Chart("Void ratio", test.log_axis, y.axis(), series, marks=marks, handles=handles)]


def _virgin_lines(test: Loaded, virgin: Virgin, initial: float) -> list[Series]:
    def drawn(name: str, line: Virgin, **style: Any) -> Series:
        top = max(initial, (test.results.get("bend") or {}).get("void_ratio", 0))  # above e0 if it swelled
        start = min(max(curves.virgin_stress_kpa(line, top), test.envelope[0][0]), line.from_kpa)
        return test.line(name, [(each, line.at(each)) for each in (start, 1.15 * line.to_kpa)], **style)

    has_bend = test.results.get("bend") or test.is_set(indices.REASON)
    lines = [drawn("Virgin line" if has_bend else "Steepest part", virgin, role="limit")]
    if computed := test.virgin("computed_virgin_line"):
        lines.append(drawn("As computed", computed, role="reference", dash="dot"))
    return lines


def _casagrande(test: Loaded, virgin: Virgin) -> list[Series]:
    bend, stress = test.results.get("bend"), test.results.get("preconsolidation_casagrande_kpa")
    if not (bend and stress):
        return []
    at, ratio, reach = bend["stress_kpa"], bend["void_ratio"], _OVERRUN * max(stress, _OVERRUN * bend["stress_kpa"])
    name, style = f"{CONSTRUCTIONS['casagrande']} {test.in_words(stress)}", {"role": "other", "hue": 0}

    def ray(fall: float, start: float = at) -> list[Point]:
        return [(each, ratio - fall * math.log10(each / at)) for each in (start, reach)]

    return [
        test.line(name, ray(curves.bisector_fall(bend["slope"])), **style),
        test.line("", ray(0), dash="dot", **style),
        test.line("", ray(bend["slope"], at / _OVERRUN), dash="dot", **style),
        test.line("", [(stress, virgin.at(stress))], draw="points", symbol="diamond", **style),
    ]


def _pacheco_silva(test: Loaded, virgin: Virgin, initial: float) -> list[Series]:
    if not (stress := test.results.get("preconsolidation_pacheco_silva_kpa")):
        return []
    start, ratio = curves.virgin_stress_kpa(virgin, initial), virgin.at(stress)
    name, style = f"{CONSTRUCTIONS['pacheco_silva']} {test.in_words(stress)}", {"role": "other", "hue": 2}
    return [
        test.line(name, [(start, initial), (start, ratio), (stress, ratio)], **style),
        test.line("", [(stress, ratio)], draw="points", symbol="triangle", **style),
    ]


def _strain(test: Loaded) -> list[Chart]:
    y = Quantity("Strain", "strain_pct", test.units)
    series = _curve(test, y)
    return [Chart("Strain", test.log_axis, y.axis(reverse=True), series, marks=_rules(test))] if series else []


def _work(test: Loaded) -> list[Chart]:
    work, stress = test.results.get("work"), test.results.get("preconsolidation_work_kpa")
    if not (work and stress):
        return []
    y, level = Quantity("Work per unit volume", "work_kpa", test.units), work["yield_work_kpa"]
    # The last doublings would squeeze the point of yield into a corner.
    reach = max(_WORK_REACH * stress, 1.1 * test.results["virgin_line"]["from_kpa"])
    count = bisect_left(work["stress_kpa"], 0.99 * reach) + 1
    stresses, works = work["stress_kpa"][:count], work["work_kpa"][:count]
    last = stresses[-1]

    def line(name: str, slope: float, ends: tuple[float, float], **style: Any) -> Series:
        levels = [y.shown(level + slope * (each - stress)) for each in ends]
        return Series(name, [*map(test.stress.shown, ends)], levels, draw="line", role="limit", guide=True, **style)

    series = [
        Series("End of each stage", test.stress.column(stresses), y.column(works)),
        line("Before yield", work["slope_before"], (0, min(3 * stress, last)), dash="dash"),
        line("After yield", work["slope_after"], (0, last)),
    ]
    mark = Mark(f"σ′p {test.in_words(stress)}", test.stress.shown(stress), y.shown(level))
    return [Chart("Work", test.stress.axis(low=0), y.axis(low=0), series, marks=[mark])]


def _by_direction(test: Loaded, y: Quantity, names: tuple[str, str], **style: Any) -> list[Series]:
    """Return a line through the stages of first loading, and open points for those of the loops."""
    highest, first_loadings = 0.0, set()
    for number, row in test.stages_with("stress_kpa"):
        if row["stress_kpa"] > highest:
            highest = row["stress_kpa"]
            first_loadings.add(number)
    rows = [(number, row) for number, row in test.stages_with(y.name) if row[y.name] > 0]
    loading = [each for each in rows if each[0] in first_loadings]
    loops = [each for each in rows if each[0] not in first_loadings]
    open_points = style | {"draw": "points", "symbol": "open"}
    series = (test.stages(names[0], y, loading, **style), test.stages(names[1], y, loops, **open_points))
    return [each for each in series if each.x]


def _mv(test: Loaded) -> list[Chart]:
    y = Quantity("mv", "mv_m2_mn", test.units)
    series = _by_direction(test, y, ("Loading", "Unloading or reloading"))
    return [Chart("mv", test.log_axis, y.axis(low=0), series)] if series else []


def _cv(test: Loaded) -> list[Chart]:
    root, log = (Quantity("cv", f"cv_{each}_m2_yr", test.units) for each in ("root", "log"))
    unstated = Quantity("cv", "cv_m2_yr", test.units)
    series = [
        *_by_direction(test, root, ("Root time", "Root time, loops")),
        *_by_direction(test, log, ("Log time", "Log time, loops"), role="other", hue=1, symbol="square"),
        *_by_direction(test, unstated, ("Method not stated", "Method not stated, loops"), role="other", hue=2),
    ]
    values = [value for each in series for value in each.y]
    if not values:
        return []
    axis = root.axis(log=True) if max(values) > 20 * min(values) else root.axis(low=0)
    return [Chart("cv", test.log_axis, axis, series)]
