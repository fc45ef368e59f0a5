"""A timed stage on √t and on log t, each with its construction and the handle that sets its time."""

import math
from bisect import bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..calculation.charts import Axis, Chart, Handle, Mark, Series, Setting
from ..calculation.outcome import Calculation
from ..calculation.paths import value_at
from ..measures.rounding import plain
from ..mechanics.consolidation_time import ROOT_RATIO
from ..strength.plots import Quantity, read_off

_ROOT_REACH = 2.2  # times √t90. The rest of a day's readings would squeeze the construction into a corner
_MOST_MARKED = 30  # a curve with no more rows than this shows each as a point
_SHORTEST_MIN = 0.001


def short(value: float) -> float:
    return float(f"{value:.4g}")


@dataclass(frozen=True)
class _Timed:
    """A stage's stored results, in a project's units."""

    calculation: Calculation
    units: str
    index: int

    @cached_property
    def results(self) -> Mapping[str, Any]:
        return value_at(self.calculation.results, f"stages.{self.index}") or {}

    @cached_property
    def settlement(self) -> Quantity:
        return Quantity("Settlement", "settlement_mm", self.units)

    @cached_property
    def times(self) -> list[float]:
        return list(self.results["curve"]["elapsed_min"])

    @cached_property
    def levels(self) -> list[float]:
        return self.settlement.column(self.results["curve"]["settlement_mm"])

    def title(self, construction: str) -> str:
        stress = Quantity("", "stress_kpa", self.units)
        applied = f"{plain(stress.shown(self.results['stress_kpa']), 4)} {stress.unit.symbol}"
        return f"Stage {self.index + 1}, {applied}: {construction}"

    def readings(self, xs: list[float]) -> Series:
        draw: Any = "both" if len(self.times) <= _MOST_MARKED else "line"
        return Series("Readings", xs, self.levels[: len(xs)], draw=draw, symbol="open")

    def line(self, name: str, xs: list[float], levels_mm: list[float], **style: Any) -> Series:
        return Series(name, [*map(short, xs)], [*map(self.settlement.shown, levels_mm)], draw="line", **style)

    def is_set(self, time: str) -> bool:
        typed = value_at(self.calculation.readings, f"stages.{self.index}") or {}
        minutes = typed.get(f"set_{time}_min")
        return bool(minutes and typed.get(f"set_{time}_because")) and minutes == self.results.get(f"{time}_min")

    def computed(self, time: str) -> float | None:
        return self.results.get(f"computed_{time}_min" if self.is_set(time) else f"{time}_min")

    def on_curve(self, minutes: float) -> float:
        return read_off([*map(math.log, self.times)], self.levels, math.log(minutes))

    def reaching(self, share: float) -> float:
        """Return the first time by which this share of the timed movement is over: a place for an unused handle."""
        first, whole = self.levels[0], self.levels[-1] - self.levels[0]
        rows = zip(self.times, self.levels, strict=True)
        return next(time for time, level in rows if abs(level - first) >= share * abs(whole))


def stage_charts(calculation: Calculation, units: str, index: int) -> list[Chart]:
    """Return the two charts of one stage, counted from 0, if it has timed readings."""
    stage = _Timed(calculation, units, index)
    if not stage.results.get("curve") or len(stage.times) < 2:
        return []
    return [_root_time(stage), _log_time(stage)]


def time_charts(calculation: Calculation, units: str) -> list[Chart]:
    stages = range(len(calculation.results.get("stages") or ()))
    return [chart for index in stages for chart in stage_charts(calculation, units, index)]


def _root_time(stage: _Timed) -> Chart:
    roots = [short(math.sqrt(each)) for each in stage.times]
    lines, computed, high, level = [], stage.computed("t90"), None, None
    if (drawn := stage.results.get("root_time")) and computed:
        d0, d90, root = drawn["d0_mm"], drawn["d90_mm"], math.sqrt(computed)
        reach, level = d0 + 1.2 * (d90 - d0), stage.settlement.shown(d90)
        lines = [
            stage.line("Straight part", [0, 1.2 * root / ROOT_RATIO], [d0, reach], role="limit"),
            stage.line("1.15 × √t", [0, 1.2 * root], [d0, reach], role="limit", dash="dash"),
        ]
        if (far := _ROOT_REACH * math.sqrt(max(computed, stage.results["t90_min"]))) < roots[-1]:
            high, roots = short(far), roots[: bisect_right(roots, far) + 1]
    marks, crosses = _marked(stage, "t90", math.sqrt, level)
    if drawn:
        marks.append(Mark("d0", y=stage.settlement.shown(drawn["d0_mm"]), draw="rule", role="reference"))
    x, y = Axis("√ time (√min)", low=0, high=high), stage.settlement.axis(reverse=True)
    handle = _handle(stage, "t90", math.sqrt, high**2 if high else stage.times[-1], 0.9)
    return Chart(stage.title("root time"), x, y, [stage.readings(roots), *lines, *crosses], marks=marks, handles=handle)


def _log_time(stage: _Timed) -> Chart:
    lines, rules, level = [], [], None
    if (drawn := stage.results.get("log_time")) and stage.computed("t50"):
        d0, d100, t100, tangent, tail = (
            drawn[key] for key in ("d0_mm", "d100_mm", "t100_min", "tangent_mm", "tail_mm")
        )
        # In log cycles from t100.
        steep = (-0.75 * (d100 - d0) / tangent, 0.12 * (d100 - d0) / tangent)
        flat = (-0.6, math.log10(stage.times[-1] / t100))
        steep = (max(steep[0], math.log10(stage.times[0] / t100)), min(steep[1], flat[1]))
        lines = [
            stage.line(name, [t100 * 10**each for each in ends], [d100 + slope * each for each in ends], **style)
            for name, ends, slope, style in (
                ("Steepest tangent", steep, tangent, {"role": "limit"}),
                ("Tail", flat, tail, {"role": "limit", "dash": "dash"}),
            )
        ]
        levels = {"d0": d0, "d100": d100}
        rules = [Mark(name, y=stage.settlement.shown(at), draw="rule", role="reference") for name, at in levels.items()]
        level = stage.settlement.shown((d0 + d100) / 2)
    marks, crosses = _marked(stage, "t50", float, level)
    x, y = Axis("Time (min)", log=True), stage.settlement.axis(reverse=True)
    series, handle = [stage.readings(stage.times), *lines, *crosses], _handle(stage, "t50", float, stage.times[-1], 0.5)
    return Chart(stage.title("log time"), x, y, series, marks=[*marks, *rules], handles=handle)


def _marked(
    stage: _Timed, time: str, x_of: Callable[[float], float], level: float | None
) -> tuple[list[Mark], list[Series]]:
    """Mark the time that counts, and the computed one if they differ. With neither, say why on the chart."""
    minutes, computed = stage.results.get(f"{time}_min"), stage.computed(time)
    if minutes is None:
        first, last = x_of(stage.times[0]), x_of(stage.times[-1])
        middle = math.sqrt(first * last) if time == "t50" else (first + last) / 2
        top = min(stage.levels) - 0.04 * (max(stage.levels) - min(stage.levels))
        why = (stage.results.get("remark") or "").removeprefix("Flooded; ").partition(";")[0]
        return [Mark(f"No {time}: {why[:1].lower()}{why[1:]}", short(middle), short(top), "label", "limit")], []
    words = f"{time} {plain(minutes, 3)} min"
    if not stage.is_set(time):
        return [Mark(words, short(x_of(minutes)), level)], []
    crosses = []
    if computed and level is not None:
        crosses = [Series("As computed", [short(x_of(computed))], [level], role="reference", symbol="cross")]
    return [Mark(f"{words}, set", short(x_of(minutes)), stage.on_curve(minutes))], crosses


def _handle(stage: _Timed, time: str, x_of: Callable[[float], float], last: float, share: float) -> list[Handle]:
    """Return a handle that slides along the curve."""
    at = stage.results.get(f"{time}_min") or stage.reaching(share)
    places = 1 if at >= 10 else 2 if at >= 1 else 3
    step = 10**-places
    # Its ends are rounded inwards, so that what it types lies within the readings.
    first, last = max(stage.times[0], step, _SHORTEST_MIN), min(last, 0.999 * stage.times[-1]) - step
    if first >= last:
        return []
    if time == "t90":  # on √t the time is no straight line, so the stops stand close
        roots = (math.sqrt(first) + (math.sqrt(last) - math.sqrt(first)) * count / 24 for count in range(25))
        minutes = sorted({short(each**2) for each in roots})
    else:
        minutes = sorted({short(each) for each in (first, last, *stage.times) if first <= each <= last})
    stops, path = [float(f"{x_of(each):.6g}") for each in minutes], f"stages.{stage.index}.set_{time}"
    logs = [*map(math.log, stage.times)]
    return [
        Handle(
            label=f"Stage {stage.index + 1}: {time}",
            x=short(x_of(at)),
            y=stage.on_curve(at),
            along="x",
            stops=stops,
            sets=[Setting(f"{path}_min", minutes, places, stage.computed(time))],
            reason=f"{path}_because",
            track=[read_off(logs, stage.levels, math.log(each)) for each in minutes],
            is_set=stage.is_set(time),
        )
    ]
