"""The liquid limit, by cup or fall cone, from a line through several trials or from one point."""

import math
from dataclasses import dataclass, field
from functools import partial
from statistics import fmean
from typing import ClassVar

from ..calculation.charts import Axis, Chart, Mark, Series
from ..calculation.dimensions import Length, Percent
from ..calculation.fields import reading, reading_of
from ..calculation.sheet import Sheet
from ..calculation.tin import WETTEST_PEAT_PCT, Tin, is_very_wet_soil, water_content_of
from ..measures.rounding import plain
from ..mechanics.fit import Line, fit_line
from ..mechanics.plasticity import one_point_liquid_limit
from .trials import Work, check_count, check_spread, is_doubted, mean_of, row_name, slip_in_rows, work_out

CUPS = ("cup", "cup_one_point")
CONES = ("cone_80g", "cone_60g", "cone_one_point")
_CONE = {"method": CONES}
_ASTM_BLOWS = ((15, 25), (20, 30), (25, 35))


@dataclass(frozen=True)
class Apparatus:
    at: float  # the blows or penetration that defines the limit
    log: bool
    ranges: dict[str, tuple[float, float]]  # by standard, "*" for the others

    def x(self, measure: float) -> float:
        return math.log10(measure) if self.log else measure


APPARATUS = {
    "cup": Apparatus(25, True, {"bs": (10, 50), "iso": (15, 40), "*": (15, 35)}),
    "cup_one_point": Apparatus(25, True, {"astm": (20, 30), "aashto": (22, 28), "*": (15, 35)}),
    "cone_80g": Apparatus(20, False, {"is": (14, 28), "*": (15, 25)}),
    "cone_60g": Apparatus(10, True, {"*": (7, 15)}),
    "cone_one_point": Apparatus(20, False, {"*": (16, 26)}),
}


class LimitTin(Tin):
    """A tin of soil at about one of its limits."""

    water_content_pct: Percent | None = reading_of(Tin, "water_content_pct", usual=(4, WETTEST_PEAT_PCT))


class LiquidLimitTrial(LimitTin):
    blows: int | None = reading(
        "Blows",
        gt=0,
        le=200,
        usual=(5, 70),
        when={"method": CUPS},
        aliases=("n", "blow count", "number of blows", "drops", "taps"),
    )
    penetration_mm: Length | None = reading(
        "Penetration", gt=0, le=50, usual=(4, 35), when=_CONE, aliases=("cone penetration", "d", "penetration 1")
    )
    second_penetration_mm: Length | None = reading(
        "Second drop", gt=0, le=50, usual=(4, 35), when=_CONE, aliases=("penetration 2",)
    )
    third_penetration_mm: Length | None = reading(
        "Third drop", gt=0, le=50, usual=(4, 35), when=_CONE, more=True, aliases=("penetration 3",)
    )

    order: ClassVar[tuple[str, ...]] = ("blows", "penetration_mm", "second_penetration_mm", "third_penetration_mm")

    @property
    def drops(self) -> list[float]:
        return [mm for mm in (self.penetration_mm, self.second_penetration_mm, self.third_penetration_mm) if mm]


@dataclass(frozen=True, order=True)
class FlowPoint:
    measure: float  # blows, or penetration in mm
    water_content_pct: float
    path: str = ""


@dataclass
class Flow:
    points: list[FlowPoint] = field(default_factory=list)
    limit: float | None = None
    index: float | None = None


def liquid_limit_of(trials: list[LiquidLimitTrial], method: str, sheet: Sheet, table: str, key: str) -> Flow:
    """Work out the trials at the path `table`, for the result called `key`."""
    rows = dict(sheet.rows(table, trials))
    work = partial(_point, method, is_very_wet_soil(trials))
    flow = Flow(sorted(work_out(sheet, rows, work).values()))
    if not flow.points:
        return flow
    if method.endswith("one_point"):
        values = [_one_point(point, method, sheet) for point in flow.points]
        flow.limit = mean_of(sheet, key, "Liquid limit", values)
        check_spread(sheet, "liquid limits", values, 1, table)
        check_count(sheet, "trials", len(rows), 2 if sheet.standard == "astm" and method in CUPS else 1, table)
        return flow
    if len(rows) < 3:
        sheet.incomplete("A line needs at least three trials. For fewer, choose a one-point method.", table)
    elif sheet.standard not in ("astm", "aashto") or method in CONES:
        check_count(sheet, "trials", len(rows), 4, table)
    elif len(flow.points) >= 3:
        _check_astm_ranges([point.measure for point in flow.points], sheet, table)
    if line := _fit(flow.points, APPARATUS[method]):
        _check_straight(flow.points, line, APPARATUS[method], sheet, rows, work)
        _from_line(flow, line, method, sheet, table, key)
    elif len(flow.points) > 1:
        measures = "blow counts" if method in CUPS else "penetrations"
        sheet.incomplete(f"A line needs trials at different {measures}.", table)
    return flow


def _point(method: str, very_wet: bool, row: LiquidLimitTrial, sheet: Sheet, path: str) -> FlowPoint | None:
    name, cup = row_name("Trial", path), method in CUPS
    w = water_content_of(row, sheet, path, name, very_wet=very_wet)
    measure = row.blows if cup else fmean(row.drops) if row.drops else None
    cell = f"{path}.{'blows' if cup else 'penetration_mm'}"
    if measure is None:
        sheet.incomplete(f"{name} needs its {'number of blows' if cup else 'penetration'}.", cell)
        return None
    if not cup:
        allowed = 0.4 if method == "cone_60g" else 0.5 if len(row.drops) < 3 else 1
        check_spread(sheet, f"drops of {name.lower()}", row.drops, allowed, cell)
    ranges = APPARATUS[method].ranges
    low, high = ranges.get(sheet.standard, ranges["*"])
    if method == "cup_one_point" and sheet.standard == "is" and w and w >= 50:
        low, high = 20, 30
    if not low <= measure <= high:
        message = f"{name}: {plain(measure, 3)} {'blows' if cup else 'mm'} is outside the method's {low} to {high}."
        sheet.warn("out_of_range", message, cell)
    return None if w is None else FlowPoint(measure, w, path)


def _one_point(point: FlowPoint, method: str, sheet: Sheet) -> float:
    n, w = point.measure, point.water_content_pct
    if method == "cone_one_point":
        formula, value = "{w} / (0.65 + 0.0175 × {d})", w / (0.65 + 0.0175 * n)
    elif sheet.standard == "is":
        formula, value = "{w} / (1.3215 − 0.23 × log {N})", w / (1.3215 - 0.23 * math.log10(n))
    else:
        exponent = 0.121 if sheet.standard in ("astm", "aashto") else 0.092
        formula, value = f"{{w}} × ({{N}} / 25)^{exponent}", one_point_liquid_limit(w, n, exponent)
    label = f"{row_name('Trial', point.path)}: Liquid limit"
    return sheet.step(f"{point.path}.liquid_limit", label, formula, value, w=w, N=n, d=n)


def _check_astm_ranges(blows: list[float], sheet: Sheet, table: str) -> None:
    left, covered = sorted(blows), 0
    for low, high in _ASTM_BLOWS:  # the ranges overlap, but each needs a trial of its own
        if trial := next((count for count in left if low <= count <= high), None):
            left.remove(trial)
            covered += 1
    if covered < len(_ASTM_BLOWS):
        sheet.warn("out_of_range", "The method asks for a trial in each of 15–25, 20–30 and 25–35 blows.", table)
    elif sheet.standard == "aashto" and max(blows) - min(blows) < 10:
        sheet.warn("out_of_range", "The trials should span at least 10 blows.", table)


def _fit(points: list[FlowPoint], apparatus: Apparatus) -> Line | None:
    return fit_line([(apparatus.x(point.measure), point.water_content_pct) for point in points])


def _from_line(flow: Flow, line: Line, method: str, sheet: Sheet, table: str, key: str) -> None:
    apparatus, cup = APPARATUS[method], method in CUPS
    if (-line.slope if cup else line.slope) < 1e-9:
        expected = "fall as the blows rise" if cup else "rise with the penetration"
        sheet.warn("rising_flow_curve", f"Water content must {expected}, but here it does not.", table)
        return
    if (limit := line.at(apparatus.x(apparatus.at))) <= 0:
        sheet.refuse(table, "The line through these trials gives a liquid limit below zero.")
        return
    if not flow.points[0].measure <= apparatus.at <= flow.points[-1].measure:
        message = (
            f"No trial lies on the other side of {apparatus.at} {'blows' if cup else 'mm'}, so the line is extended."
        )
        if cup and flow.points[-1].measure < apparatus.at:
            message += " If the groove always closes sooner, mark the soil non-plastic."
        sheet.warn("extrapolated", message, table)
    formula = f"{{a}} + {{b}} × {'log ' if apparatus.log else ''}{apparatus.at}"
    flow.limit = sheet.step(
        key, "Liquid limit, from the least-squares line", formula, limit, a=line.intercept, b=line.slope
    )
    flow.index = -line.slope if cup else None


def _check_straight(
    points: list[FlowPoint],
    line: Line,
    apparatus: Apparatus,
    sheet: Sheet,
    rows: dict[str, LiquidLimitTrial],
    work: Work,
) -> None:
    """Point out a trial that is off the line which the others agree on. It still counts until it is removed."""

    def miss(point: FlowPoint, fitted: Line) -> float:
        return abs(point.water_content_pct - fitted.at(apparatus.x(point.measure)))

    tolerance = max(1.0, 0.025 * sorted(point.water_content_pct for point in points)[len(points) // 2])
    suspects = []
    for point in points if len(points) > 3 else ():
        others = [other for other in points if other is not point]
        if rest := _fit(others, apparatus):
            suspects.append((max(miss(other, rest) for other in others), miss(point, rest), point, rest))
    scatter, off, point, rest = min(suspects, key=lambda suspect: suspect[:3], default=(0, 0, points[0], line))
    if off > max(1.5 * tolerance, 4 * scatter):
        if is_doubted(sheet, point.path):
            return
        facts = f"{row_name('Trial', point.path)} lies {off:.1f} points off the line of the others."
        row = {point.path: rows[point.path]}
        if slip := slip_in_rows(sheet, row, work, lambda _, meant: miss(meant, rest), tolerance):
            sheet.warn("off_line", f"{facts} {slip}", slip.path)
        else:
            sheet.warn("off_line", f"{facts} Check or remove it.", f"{point.path}.water_content_pct")
    elif max(miss(point, line) for point in points) > tolerance:
        table, facts = point.path.rpartition(".")[0], "The trials do not lie on a straight line."
        if is_doubted(sheet, table):
            return
        # Of three trials none stands out, unless undoing a slip in one of them gives a straight line.
        bend = partial(_bend_with, points, apparatus)
        suspected = {each.path: rows[each.path] for each in points} if len(points) == 3 else {}
        if slip := slip_in_rows(sheet, suspected, work, bend, tolerance / 2):
            sheet.warn("off_line", f"{facts} {slip}", slip.path)
        else:
            sheet.warn("off_line", f"{facts} Check them or add another.", table)


def _bend_with(points: list[FlowPoint], apparatus: Apparatus, path: str, meant: FlowPoint) -> float:
    """Return how far the worst trial would lie from the line, with `meant` in place of the trial at `path`."""
    mended = [meant if point.path == path else point for point in points]
    line = _fit(mended, apparatus)
    if not line or (line.slope < 0) != (apparatus is APPARATUS["cup"]):
        return math.inf
    return max(abs(point.water_content_pct - line.at(apparatus.x(point.measure))) for point in mended)


def flow_chart(points: list[FlowPoint], method: str, limit: float | None, reported: str) -> Chart:
    apparatus, cup = APPARATUS[method], method in CUPS
    measures = [point.measure for point in points]
    series = [Series("Trials", measures, [point.water_content_pct for point in points])]
    ends = [min(*measures, apparatus.at), max(*measures, apparatus.at)]
    if not method.endswith("one_point") and (line := _fit(points, apparatus)):
        series.append(Series("Best line", ends, [line.at(apparatus.x(end)) for end in ends], "line"))
    usual = (10, 50) if cup else (5, 20) if apparatus.log else (10, 30)
    low, high = min(usual[0], 0.9 * ends[0]), max(usual[1], 1.1 * ends[1])
    ticks = tuple((n, str(n)) for n in (2, 5, 7, 10, 15, 20, 25, 30, 40, 50, 70, 100, 200) if low <= n <= high)
    x = Axis("Blows" if cup else "Penetration (mm)", apparatus.log, low, high, ticks=ticks if apparatus.log else ())
    mark = (
        Mark("", apparatus.at, None, "rule", "reference")
        if limit is None
        else Mark(f"LL {reported}", apparatus.at, limit)
    )
    return Chart("Flow curve" if cup else "Cone penetration", x, Axis("Water content (%)"), series, marks=[mark])
