"""Fitting an axis to its data, and choosing its ticks."""

import math
from dataclasses import dataclass, replace
from datetime import date, timedelta

from apps.domain.calculation.charts import Axis
from apps.domain.measures.rounding import plain
from apps.domain.measures.words import day_text


@dataclass(frozen=True)
class Scale:
    """Maps an axis's values on to the stretch from `start` to `end` of the drawing."""

    axis: Axis
    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        low, high = self.low, self.high
        share = math.log(value / low) / math.log(high / low) if self.axis.log else (value - low) / (high - low)
        return self.start + (1 - share if self.axis.reverse else share) * (self.end - self.start)

    def holds(self, value: float) -> bool:
        slack = 1e-9 * (self.low if self.axis.log else self.high - self.low)
        return self.low - slack <= value <= self.high + abs(self.high) * 1e-9 + slack

    def ticks(self) -> list[tuple[float, str]]:
        """Return the grid lines, each with its label or with none."""
        if self.axis.ticks:
            minor = [(value, "") for value, _ in self._log_ticks()] if self.axis.log else []
            return minor + [tick for tick in self.axis.ticks if self.holds(tick[0])]
        if self.axis.log:
            return self._log_ticks()
        step = _step(self.high - self.low, dates=self.axis.dates)
        values = [count * step for count in range(math.floor(self.low / step), math.ceil(self.high / step) + 1)]
        if self.axis.dates:
            return [(day, day_text(date(1970, 1, 1) + timedelta(day))) for day in values if self.holds(day)]
        places = max(0, -math.floor(math.log10(step) + 1e-9))
        return [(value, f"{value:.{places}f}") for value in values if self.holds(value)]

    def _log_ticks(self) -> list[tuple[float, str]]:
        first, last = math.log10(self.low), math.log10(self.high)
        labelled = (1,) if last - first > 2.5 else (1, 2, 5) if last - first > 1.2 else range(1, 10)
        return [
            (value, plain(value) if digit in labelled else "")
            for power in range(math.floor(first), math.ceil(last) + 1)
            for digit in range(1, 10)
            if self.holds(value := digit * 10.0**power)
        ]


def drawable(axis: Axis, value: float | None) -> bool:
    return value is not None and math.isfinite(value) and (value > 0 or not axis.log)


def fit(axis: Axis, values: list[float], start: float, end: float) -> Scale:
    """Return a scale that keeps the axis's own limits and, where it has none, holds `values` with room to spare."""
    values = [*values, *(limit for limit in (axis.low, axis.high) if limit is not None)]
    values = [value for value in values if drawable(axis, value)] or [1.0]
    low, high = min(values), max(values)
    if axis.log:
        low, high = low / 1.25, high * 1.25
    else:
        room = 0.08 * (high - low) or (1 if axis.dates else 0.05 * abs(high) or 1)
        step = _step(high - low + 2 * room, dates=axis.dates) / 2
        floor = 0 if low >= 0 else -math.inf  # a quantity that is never negative gets no negative ticks
        low, high = max(floor, math.floor((low - room) / step) * step), math.ceil((high + room) / step) * step
    own_low = axis.low if axis.low is not None and drawable(axis, axis.low) else low
    own_high = axis.high if axis.high is not None and drawable(axis, axis.high) else high
    return Scale(axis, *((own_low, own_high) if own_low < own_high else (low, high)), start, end)


def alike(x: Scale, y: Scale) -> tuple[Scale, Scale]:
    """Widen the finer of two scales until a unit is as long on both. It keeps a low end that its axis fixes."""
    coarsest = max((each.high - each.low) / abs(each.end - each.start) for each in (x, y))

    def widened(scale: Scale) -> Scale:
        middle, half = (scale.low + scale.high) / 2, coarsest * abs(scale.end - scale.start) / 2
        if scale.axis.low is not None:
            return replace(scale, high=scale.low + 2 * half)
        return replace(scale, low=middle - half, high=middle + half)

    return widened(x), widened(y)


def _step(span: float, *, dates: bool) -> float:
    rough = span / (5 if dates else 8)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * digit for digit in (1, 2, 5, 10) if power * digit >= rough)
    return max(step, 1) if dates else step
