"""An oedometer test against stress: the void ratio with the constructions of σ′p, the work, the strain, mv and cv."""

import math
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..calculation.charts import Axis, Chart, Handle, LineEnd, Mark, Series, Setting
from ..calculation.outcome import Calculation
from ..mechanics import consolidation_curve as curves
from ..mechanics.consolidation_curve import Point, Virgin
from ..mechanics.fit import Line
from ..strength.plots import Quantity
from . import indices, preconsolidation
from .readings import CONSTRUCTIONS
from .results import FIGURES

_WORK_REACH = 3  # times σ′p
_OVERRUN = 1.5  # a construction's lines run on to this many times σ′p


@dataclass(frozen=True)
class _Loaded:
    """A test's stored results, which may be only the figures that another laboratory reported."""

    calculation: Calculation
    units: str

    @cached_property
    def results(self) -> Mapping[str, Any]:
        return self.calculation.results

    @cached_property
    def stress(self) -> Quantity:
        return Quantity("Effective stress", "stress_kpa", self.units)

    @property
    def log_axis(self) -> Axis:
        return self.stress.axis(log=True)

    def stages_with(self, name: str) -> list[tuple[int, Mapping[str, Any]]]:
        """Return the stages that have this result and can stand on a log axis, each with its number."""
        rows = enumerate(self.results.get("stages") or (), 1)
        return [(number, row) for number, row in rows if (row.get("stress_kpa") or 0) > 0 and row.get(name) is not None]

    @cached_property
    def envelope(self) -> list[Point]:
        rows = [row for _, row in self.stages_with("void_ratio")]
        kept = curves.envelope_rows([row["stress_kpa"] for row in rows], [bool(row.get("flooded")) for row in rows])
        return [(rows[each]["stress_kpa"], rows[each]["void_ratio"]) for each in kept]

    def virgin(self, name: str = "virgin_line") -> Virgin | None:
        if not (line := self.results.get(name)):
            return None
        start, end = (line["from_kpa"], line["from_void_ratio"]), (line["to_kpa"], line["to_void_ratio"])
        fall = curves.fall(start, end)
        return Virgin(start[0], end[0], Line(-fall, start[1] + fall * math.log10(start[0]))) if fall > 0 else None

    def line(self, name: str, points: list[Point], **style: Any) -> Series:
        xs, ys = [self.stress.shown(x) for x, _ in points], [round(y, 5) for _, y in points]
        return Series(name, xs, ys, **{"draw": "line"} | style)

    def stages(self, name: str, y: Quantity, rows: list[tuple[int, Mapping[str, Any]]], **style: Any) -> Series:
        xs, ys = [self.stress.shown(row["stress_kpa"]) for _, row in rows], [y.shown(row[y.name]) for _, row in rows]
        return Series(name, xs, ys, notes=[f"Stage {number}" for number, _ in rows], **{"draw": "both"} | style)

    def in_words(self, stress_kpa: float) -> str:
        rounding = FIGURES.get(self.calculation.standard, FIGURES["*"])
        return f"{rounding(self.stress.unit.of(stress_kpa))} {self.stress.unit.symbol}"

    def is_set(self, reason: str) -> bool:
        """Whether what goes with this reason was taken, which is when its departure was raised."""
        return any(
            each["code"] == "departure" and each["field"] == f"readings.{reason}" for each in self.calculation.findings
        )


def curve_charts(calculation: Calculation, units: str) -> list[Chart]:
    test = _Loaded(calculation, units)
    return [*_void_ratio(test), *_strain(test), *_work(test), *_mv(test), *_cv(test)]


def _curve(test: _Loaded, y: Quantity) -> list[Series]:
    if not (rows := test.stages_with(y.name)):
        return []
    flooded = [(number, row) for number, row in rows if row.get("flooded")]
    wetted = (
        [test.stages("After flooding", y, flooded, draw="points", role="limit", symbol="square")] if flooded else []
    )
    return [test.stages("End of each stage", y, rows), *wetted]


def _rules(test: _Loaded) -> list[Mark]:
    marks = []
    if in_situ := test.results.get("in_situ_stress_kpa"):
        marks.append(Mark("σ′v0", test.stress.shown(in_situ), draw="rule", role="reference"))
    if stress := test.results.get("preconsolidation_kpa"):
        marks.append(Mark(f"σ′p {test.in_words(stress)}", test.stress.shown(stress), draw="rule"))
    return marks


def _void_ratio(test: _Loaded) -> list[Chart]:
    y = Quantity("Void ratio", "void_ratio", test.units)
    if not (series := _curve(test, y)):
        return []
    marks, handles = _rules(test), []
    if initial := test.results.get("initial_void_ratio"):
        marks.append(Mark(f"e0 {initial:.3f}", y=round(initial, 5), draw="rule", role="reference"))
    if initial and (virgin := test.virgin()):
        series += [
            *_virgin_lines(test, virgin, initial),
            *_casagrande(test, virgin),
            *_pacheco_silva(test, virgin, initial),
        ]
    if initial and len(test.envelope) > 1 and test.results.get("solids_height_mm"):  # it has readings of its own
        handles = [*_virgin_handles(test), _preconsolidation_handle(test, initial)]
    return [Chart("Void ratio", test.log_axis, y.axis(), series, marks=marks, handles=handles)]


def _virgin_lines(test: _Loaded, virgin: Virgin, initial: float) -> list[Series]:
    def drawn(name: str, line: Virgin, **style: Any) -> Series:
        top = max(initial, (test.results.get("bend") or {}).get("void_ratio", 0))  # above e0 if it swelled
        start = min(max(curves.virgin_stress_kpa(line, top), test.envelope[0][0]), line.from_kpa)
        return test.line(name, [(each, line.at(each)) for each in (start, 1.15 * line.to_kpa)], **style)

    has_bend = test.results.get("bend") or test.is_set(indices.REASON)
    lines = [drawn("Virgin line" if has_bend else "Steepest part", virgin, role="limit")]
    if computed := test.virgin("computed_virgin_line"):
        lines.append(drawn("As computed", computed, role="reference", dash="dot"))
    return lines


def _casagrande(test: _Loaded, virgin: Virgin) -> list[Series]:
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


def _pacheco_silva(test: _Loaded, virgin: Virgin, initial: float) -> list[Series]:
    if not (stress := test.results.get("preconsolidation_pacheco_silva_kpa")):
        return []
    start, ratio = curves.virgin_stress_kpa(virgin, initial), virgin.at(stress)
    name, style = f"{CONSTRUCTIONS['pacheco_silva']} {test.in_words(stress)}", {"role": "other", "hue": 2}
    return [
        test.line(name, [(start, initial), (start, ratio), (stress, ratio)], **style),
        test.line("", [(stress, ratio)], draw="points", symbol="triangle", **style),
    ]


def _places(test: _Loaded) -> int:
    """Return how many decimals a handle types: enough for a hundredth of the first stress."""
    return max(0, math.ceil(-math.log10(test.stress.shown(test.envelope[0][0]) / 100)))


def _virgin_handles(test: _Loaded) -> list[Handle]:
    """Return a handle at each end of the virgin line's stretch. They slide along the curve, and each types both."""
    virgin, is_set = test.virgin(), test.is_set(indices.REASON)
    ends = (virgin.from_kpa, virgin.to_kpa) if virgin else (test.envelope[-2][0], test.envelope[-1][0])
    computed = test.virgin("computed_virgin_line") if is_set else virgin
    were = [test.stress.shown(each) for each in (computed.from_kpa, computed.to_kpa)] if computed else [None, None]
    xs, ys = [test.stress.shown(each) for each in ends], [curves.read_off(test.envelope, each) or 0 for each in ends]
    handles = []
    for moved, words in enumerate(("its start", "its end")):
        other = 1 - moved
        nearest = ends[other] * (1.1 if moved else 0.9)
        beside = [stress for stress, _ in test.envelope if (stress > nearest if moved else stress < nearest)]
        stresses = sorted({nearest, ends[moved], *beside})
        if not beside:
            continue
        stops = [test.stress.shown(each) for each in stresses]
        values = {moved: stops, other: [xs[other]] * len(stops)}
        paths = enumerate((indices.FROM, indices.TO))
        handles.append(
            Handle(
                label=f"Virgin line: {words}",
                x=xs[moved],
                y=round(ys[moved], 5),
                along="x",
                stops=stops,
                sets=[Setting(path, values[end], _places(test), were[end]) for end, path in paths],
                reason=indices.REASON,
                track=[round(curves.read_off(test.envelope, each) or 0, 5) for each in stresses],
                is_set=is_set,
                line_to=LineEnd(xs[other], round(ys[other], 5)),
            )
        )
    return handles


def _preconsolidation_handle(test: _Loaded, initial: float) -> Handle:
    """It slides along the level of e0, clear of the curve. With no σ′p, it waits at the first stress."""
    first, last = test.envelope[0][0], test.envelope[-1][0]
    stops, is_set = [test.stress.shown(first), test.stress.shown(0.99 * last)], test.is_set(preconsolidation.REASON)
    stress = test.results.get("preconsolidation_kpa")
    computed = test.results.get("computed_preconsolidation_kpa") if is_set else stress
    setting = Setting(preconsolidation.SET, stops, _places(test), computed and test.stress.shown(computed))
    x, y = test.stress.shown(stress or first), round(initial, 5)
    return Handle("Preconsolidation stress", x, y, "x", stops, [setting], preconsolidation.REASON, is_set=is_set)


def _strain(test: _Loaded) -> list[Chart]:
    y = Quantity("Strain", "strain_pct", test.units)
    series = _curve(test, y)
    return [Chart("Strain", test.log_axis, y.axis(reverse=True), series, marks=_rules(test))] if series else []


def _work(test: _Loaded) -> list[Chart]:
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


def _by_direction(test: _Loaded, y: Quantity, names: tuple[str, str], **style: Any) -> list[Series]:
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


def _mv(test: _Loaded) -> list[Chart]:
    y = Quantity("mv", "mv_m2_mn", test.units)
    series = _by_direction(test, y, ("Loading", "Unloading or reloading"))
    return [Chart("mv", test.log_axis, y.axis(low=0), series)] if series else []


def _cv(test: _Loaded) -> list[Chart]:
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
