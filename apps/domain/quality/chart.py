"""A control chart, described once for the browser and the PDF."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from math import isfinite
from typing import Literal

from ..calculation.charts import Axis, Chart, Role, Series, Symbol
from ..measures.shown_units import ShownUnit
from .limits import Limits, Rule

_EPOCH = date(1970, 1, 1)
_MARGIN_DAYS = 4


@dataclass(frozen=True)
class Point:
    test_id: str
    lab_number: str
    day: date
    value: float  # a result or a range, in the stored unit
    link: str = ""
    rule: Rule | None = None  # the gravest that it breaks


def control_chart(title: str, quantity: str, unit: ShownUnit, points: Sequence[Point], limits: Limits | None) -> Chart:
    """Draw one or more points, given oldest first. Shape as well as colour tells those that break a rule."""
    ends = [_day(points[0]) - _MARGIN_DAYS, _day(points[-1]) + _MARGIN_DAYS]
    series = _limit_lines(limits, ends, unit) if limits else []
    series.append(Series("", [*map(_day, points)], [unit.of(each.value) for each in points], "line", "reference"))
    groups: list[tuple[str, Role, Symbol, list[Point]]] = [
        ("In control" if limits else "Results", "result", "circle", [each for each in points if not each.rule]),
        ("Look into", "other", "triangle", [each for each in points if each.rule and not each.rule.needs_action]),
        ("Act", "fail", "diamond", [each for each in points if each.rule and each.rule.needs_action]),
    ]
    series += [_marked(name, role, symbol, chosen, unit) for name, role, symbol, chosen in groups if chosen]
    across = Axis("Date tested", dates=True, low=ends[0], high=ends[1])
    return Chart(title, across, Axis(f"{quantity} ({unit.symbol})" if unit.symbol else quantity), series)


def _day(point: Point) -> float:
    return (point.day - _EPOCH).days


def _marked(name: str, role: Role, symbol: Symbol, points: Sequence[Point], unit: ShownUnit) -> Series:
    return Series(
        name,
        [*map(_day, points)],
        [unit.of(each.value) for each in points],
        role=role,
        symbol=symbol,
        hue=1 if role == "other" else None,  # amber
        notes=[f"{each.lab_number}: {each.rule.value}" if each.rule else each.lab_number for each in points],
        links=[each.link for each in points],
    )


def _limit_lines(limits: Limits, ends: list[float], unit: ShownUnit) -> list[Series]:
    lines: list[tuple[str, Sequence[float], Role, Literal["solid", "dash", "dot"]]] = [
        ("Mean or target", [limits.centre], "reference", "dot"),
        ("Warning limit", limits.warning, "limit", "dash"),
        ("Action limit", limits.action, "limit", "solid"),
    ]
    return [
        Series(name, ends, [unit.of(level)] * 2, "line", role, dash)
        for name, levels, role, dash in lines
        for level in levels
        if isfinite(level)
    ]
