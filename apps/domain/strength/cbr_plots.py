"""The charts of a CBR test: the plunger's curves with their toes, and CBR against dry density."""

from collections.abc import Callable

from ..calculation.charts import Axis, Chart, Handle, Mark, Series, Setting
from ..calculation.outcome import Calculation
from ..measures.shown_units import is_us
from .cbr_penetration import End
from .cbr_sheet import PROCEDURES, Procedure
from .plots import Plotted, Quantity, plotted_specimens

_PLUNGER_MM2 = 1935.48  # 3 in²
_MOST_TOE_MM = 5
_MOST_MARKED = 40


def cbr_charts(calculation: Calculation, units: str) -> list[Chart]:
    return [*_penetration_chart(calculation, units), *_density_chart(calculation, units)]


def _load_axis(procedure: Procedure, units: str) -> tuple[Axis, Callable[[float], float]]:
    """US methods plot the stress on the piston, and never in psf or tsf. The others plot the load."""
    if not procedure.in_inches:
        load = Quantity("Load", "load_n", units)
        return load.axis(low=0), load.shown
    stress = Quantity("Stress on piston", "stress_mpa", "pcf" if is_us(units) else units)
    return stress.axis(low=0), lambda load_n: stress.shown(load_n / _PLUNGER_MM2)


def _penetration_chart(calculation: Calculation, units: str) -> list[Chart]:
    procedure, x = PROCEDURES[calculation.standard], Quantity("Penetration", "displacement_mm", units)
    y_axis, y = _load_axis(procedure, units)
    lines, tangents, read, handles = [], [], [], []
    for each in plotted_specimens(calculation):
        for end in (End(each.which), End(each.which, "base_")):
            if not (curve := each.results.get(f"{end.prefix}curve")):
                continue
            lines.append(_line(each, end, x.column(curve["displacement_mm"]), [y(load) for load in curve["load_n"]]))
            if each.results.get("left_out"):
                continue
            toe, computed = each.results[f"{end.prefix}toe_mm"], each.results.get(f"computed_{end.prefix}toe_mm")
            if (curve.get("steepest_load_n") or 0) > 0:
                start, top = toe if computed is None else computed, max(curve["load_n"])
                far = start + (curve["steepest_mm"] - start) * top / curve["steepest_load_n"]
                xs, ys = x.column([start, far]), [0, y(top)]
                tangents.append(Series("Tangent", xs, ys, draw="line", role="reference", dash="dash", guide=True))
            for at, name in enumerate(("cbr_2_5_pct", "cbr_5_pct")):
                if (ratio := each.results.get(end.prefix + name)) is not None:
                    load = ratio * procedure.standard_loads_n[at] / 100
                    read.append((x.shown(toe + procedure.penetrations_mm[at]), y(load)))
            room = max(curve["displacement_mm"]) - procedure.penetrations_mm[1]
            handles += _toe_handle(end, toe, computed, room, x)
    if not lines:
        return []
    name = f"At {' and '.join(procedure.names)}{', corrected' if any(each.x for each in handles) else ''}"
    marked = [Series(name, [at for at, _ in read], [load for _, load in read], symbol="diamond")] if read else []
    title = f"{'Stress' if procedure.in_inches else 'Load'} against penetration"
    return [Chart(title, x.axis(low=0), y_axis, [*lines, *tangents, *marked], handles=handles)]


def _line(specimen: Plotted, end: End, xs: list[float], ys: list[float]) -> Series:
    if not end.prefix or specimen.results.get("left_out"):
        return specimen.line(xs, ys)
    name, hue = f"{end.which.name}, base", end.which.index
    if len(xs) > _MOST_MARKED:
        return Series(name, xs, ys, draw="line", role="other", dash="dash", hue=hue)
    return Series(name, xs, ys, draw="both", role="other", dash="dash", symbol="triangle", hue=hue)


def _toe_handle(end: End, toe_mm: float, computed_mm: float | None, room_mm: float, x: Quantity) -> list[Handle]:
    """It slides along the axis, as far as leaves the second penetration within the readings."""
    last = max(x.shown(min(room_mm, _MOST_TOE_MM)) - 10**-x.places, x.shown(toe_mm))
    if last <= 0:
        return []
    stops = [0, round(last, x.places + 2)]
    computed = x.shown(toe_mm if computed_mm is None else computed_mm)
    sets, reason = [Setting(end.at("toe_mm"), stops, x.places, computed)], end.which.at(end.reason)
    return [Handle(end.label("Toe"), x.shown(toe_mm), 0, "x", stops, sets, reason, is_set=computed_mm is not None)]


def _density_chart(calculation: Calculation, units: str) -> list[Chart]:
    x, results = Quantity("Dry density", "dry_density_mg_m3", units), calculation.results
    kept = (each for each in results.get("specimens") or () if not each.get("left_out"))
    points = sorted((each[x.name], each["cbr_pct"]) for each in kept if each.get(x.name) and each.get("cbr_pct"))
    if len(points) < 2 or not (target := results.get("target_dry_density_mg_m3")):
        return []
    series = [Series("Specimens", [x.shown(dry) for dry, _ in points], [cbr for _, cbr in points], draw="both")]
    if (cbr := results.get("cbr_pct")) is None:
        # A rule alone would not widen the axis to a target that lies beyond the specimens.
        series.append(Series("Target", [x.shown(target)] * 2, [0, points[-1][1]], "line", "limit", "dash"))
    marks = [Mark(f"CBR {calculation.reported['cbr_pct']} %", x.shown(target), cbr)] if cbr else []
    return [Chart("CBR against dry density", x.axis(), Axis("CBR (%)", low=0), series, marks=marks)]
