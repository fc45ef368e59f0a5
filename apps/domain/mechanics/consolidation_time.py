"""Taylor's root-time and Casagrande's log-time constructions on one stage of an oedometer test.

Times are in minutes, above zero and rising. Movements are in any one unit, and grow as the stage goes on: give those
of a swelling stage with their sign changed. U is the share of primary consolidation, from d0 to d100.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Literal

import numpy as np

from .curves import Column
from .fit import Line, fit_line

Obstacle = Literal["too_fast", "scattered", "primary_unfinished", "short_tail"]

ROOT_RATIO = 1.15  # of √t on Terzaghi's curve at U = 90 %, to √t on its straight part produced
_STRAIGHT = (0.10, 0.55)  # the values of U between which the straight part is fitted
_PARABOLIC = 0.60  # up to this U, movement goes as √t
_FEWEST_EARLY_ROWS = 3
_MOST_IN_FIRST_ROW = 0.70
_MOST_SLOPE_ERROR = 0.08  # the standard error of the straight part's slope, as a share of it
_LEAST_D100 = 0.75  # as a share of the primary that root time gives
_DOUBLING = 1.8  # 8 and 15 minutes count as one
_TAIL_AFTER = 3  # times t100
# The last slope as a share of the steepest. On Terzaghi's curve, to take a chord as steep as these for the tail makes
# cv a third and a sixth too high.
_UNFINISHED, _NEARLY_FINISHED = 0.5, 0.25
_MOST_ROUNDS = 30
_MOST_UNBINNED = 40
_BINS_PER_CYCLE = 10
_SMOOTH_POINTS = 400


@dataclass(frozen=True)
class RootTime:
    d0: float
    d90: float
    t90: float
    fitted: tuple[float, float]  # the first and last time of the straight part

    @property
    def primary(self) -> float:
        return (self.d90 - self.d0) / 0.9


@dataclass(frozen=True)
class LogTime:
    d0: float
    d100: float
    t50: float
    t100: float
    tangent: float  # movement per log cycle, as is the tail's
    tail: float


@dataclass(frozen=True)
class TimeFit:
    """The obstacle says why a construction is missing."""

    root: RootTime | None = None
    log: LogTime | None = None
    creep: float | None = None  # secondary movement per log cycle
    obstacle: Obstacle | None = None


def binned(times: Column, movements: Column) -> tuple[Column, Column]:
    """Return the means of the rows that share a time, or if they are many, of those in each tenth of a log cycle.

    Times are averaged by their roots, which keeps the straight part straight.
    """
    if len(times) <= _MOST_UNBINNED:
        if (times[1:] > times[:-1]).all():
            return times, movements
        edges = times
    else:
        first, last = (math.floor(_BINS_PER_CYCLE * math.log10(each)) for each in (times[0], times[-1]))
        edges = 10 ** (np.arange(first, last + 1) / _BINS_PER_CYCLE)
    starts = np.unique(np.append(0, times.searchsorted(edges)))
    starts = starts[starts < len(times)]
    counts = np.diff(starts, append=len(times))
    return (np.add.reduceat(np.sqrt(times), starts) / counts) ** 2, np.add.reduceat(movements, starts) / counts


class _Curve:
    """The rows, and the smooth curve that one would draw through them on log t."""

    def __init__(self, times: Sequence[float], movements: Sequence[float]) -> None:
        from scipy.interpolate import PchipInterpolator  # the worker for large jobs does without SciPy's 35 MB

        self.times, self.movements, self.logs = times, movements, [math.log10(each) for each in times]
        self.smooth_logs = np.linspace(self.logs[0], self.logs[-1], _SMOOTH_POINTS)
        self.smooth = PchipInterpolator(self.logs, movements)(self.smooth_logs)

    def at(self, time: float) -> float:
        return float(np.interp(math.log10(time), self.smooth_logs, self.smooth))

    def end_of(self, gaps: Column) -> float | None:
        """Return the time after which `gaps`, given along the smooth curve, stays at or below zero."""
        above = np.flatnonzero(gaps > 0)
        if not len(above) or (row := above[-1]) == len(gaps) - 1:
            return None
        before, after = self.smooth_logs[row : row + 2]
        return float(10 ** (before + (after - before) * gaps[row] / (gaps[row] - gaps[row + 1])))

    def rows_before(self, movement: float) -> int:
        return sum(each <= movement for each in self.movements)

    def chord(self, first: int, last: int) -> Line:
        slope = (self.movements[last] - self.movements[first]) / (self.logs[last] - self.logs[first])
        return Line(slope, self.movements[first] - slope * self.logs[first])

    def chords_after(self, time: float) -> list[Line]:
        """Return the chord over a doubling of time from each row on."""
        rows = range(bisect_left(self.times, time), len(self.times))
        ends = ((row, bisect_left(self.times, _DOUBLING * self.times[row])) for row in rows)
        return [self.chord(first, last) for first, last in ends if last < len(self.times)]

    def last_chord(self) -> Line:
        return self.chord(max(bisect_left(self.times, self.times[-1] / _DOUBLING) - 1, 0), len(self.times) - 1)

    def line_after(self, time: float) -> Line | None:
        """Return the least-squares line on log t of the rows from `time` on, if they span a doubling."""
        first = bisect_left(self.times, time)
        if first == len(self.times) or self.times[-1] < _DOUBLING * self.times[first]:
            return None
        return fit_line(list(zip(self.logs[first:], self.movements[first:], strict=True)))


def fit_time_curve(times: Sequence[float], movements: Sequence[float]) -> TimeFit:
    """Make both constructions on five rows or more. Movements count from the end of the stage before."""
    curve = _Curve(times, movements)
    if movements[0] > _MOST_IN_FIRST_ROW * movements[-1]:
        return TimeFit(creep=_creep_alone(curve), obstacle="too_fast")
    root = _root_time(curve)
    if root == "too_fast" and (primary := _primary_of_s_curve(curve)):
        root = _root_time(curve, primary)
    if root == "too_fast":
        return TimeFit(creep=_creep_alone(curve), obstacle=root)
    if not isinstance(root, RootTime):
        return TimeFit(obstacle=root)
    return _with_log_time(curve, root)


def _root_time(curve: _Curve, known_primary: float | None = None) -> RootTime | Obstacle:
    """Fit the straight part, find 90 % from it, and fit again between the shares of primary that this gives."""
    d0, primary = curve.movements[0], known_primary or curve.movements[-1] - curve.movements[0]
    smooth_roots, tried = 10 ** (curve.smooth_logs / 2), set()
    for _ in range(_MOST_ROUNDS):
        start, end = (curve.rows_before(d0 + share * primary) for share in _STRAIGHT)
        end = max(end, _FEWEST_EARLY_ROWS)
        start = min(start, end - _FEWEST_EARLY_ROWS)
        if (start, end) in tried:
            break
        tried.add((start, end))
        points = [(math.sqrt(curve.times[row]), curve.movements[row]) for row in range(start, end)]
        line = fit_line(points)
        if line is None or line.slope <= 0:
            return "scattered"
        t90 = curve.end_of(curve.smooth - line.intercept - line.slope / ROOT_RATIO * smooth_roots)
        if t90 is None:
            return "primary_unfinished"
        d90 = line.at(math.sqrt(t90) / ROOT_RATIO)
        found = RootTime(line.intercept, d90, t90, (curve.times[start], curve.times[end - 1]))
        error = _slope_error(points, line)
        if not known_primary:
            d0, primary = found.d0, found.primary
    if curve.rows_before(found.d0 + _PARABOLIC * found.primary) < _FEWEST_EARLY_ROWS:
        return "too_fast"
    return "scattered" if error > _MOST_SLOPE_ERROR else found


def _primary_of_s_curve(curve: _Curve) -> float | None:
    """Return the movement up to d100, if the curve on log t plainly steepens and then flattens.

    Where the load goes on with a jolt, the straight part on √t can shrink to the first few rows with each fit. Such
    a stage was not too fast.
    """
    if not (chords := curve.chords_after(0)):
        return None
    steepest, last = max(chords, key=lambda chord: chord.slope), curve.last_chord()
    if max(chords[0].slope, last.slope, 0) >= _UNFINISHED * steepest.slope:
        return None
    return steepest.at(_meeting(steepest, last)) - curve.movements[0]


def _slope_error(points: Sequence[tuple[float, float]], line: Line) -> float:
    middle = sum(x for x, _ in points) / len(points)
    variance = sum((y - line.at(x)) ** 2 for x, y in points) / (len(points) - 2)
    return math.sqrt(variance / sum((x - middle) ** 2 for x, _ in points)) / line.slope


def _with_log_time(curve: _Curve, root: RootTime) -> TimeFit:
    # A jolt as the load goes on is steep on log t too, so chords before the straight part are passed over.
    if not (chords := curve.chords_after(root.fitted[0])):
        return TimeFit(root, obstacle="primary_unfinished")
    tangent, last = max(chords, key=lambda chord: chord.slope), curve.last_chord()
    if last.slope > _UNFINISHED * tangent.slope or tangent.slope <= 0:
        return TimeFit(root, obstacle="primary_unfinished")
    tail = _tail(curve, tangent, last)
    if tail is None and last.slope > _NEARLY_FINISHED * tangent.slope:
        return TimeFit(root, obstacle="short_tail")
    if (log := _log_time(curve, root, tangent, tail or last)) is None:
        return TimeFit(root, obstacle="scattered")
    return TimeFit(root, log, tail.slope) if tail else TimeFit(root, log, obstacle="short_tail")


def _meeting(tangent: Line, tail: Line) -> float:
    return (tail.intercept - tangent.intercept) / (tangent.slope - tail.slope)


def _tail(curve: _Curve, tangent: Line, last: Line) -> Line | None:
    """Return the line of what follows 3 t100. As t100 depends on it, start from the last chord."""
    tail, tried = last, set()
    while tail not in tried:
        tried.add(tail)
        refitted = curve.line_after(_TAIL_AFTER * 10 ** min(_meeting(tangent, tail), curve.logs[-1]))
        if refitted is None or refitted.slope >= tangent.slope:
            return None
        tail = refitted
    return tail


def _log_time(curve: _Curve, root: RootTime, tangent: Line, tail: Line) -> LogTime | None:
    log_t100 = _meeting(tangent, tail)
    d0, d100 = root.d0, tangent.at(log_t100)
    for _ in range(2):  # where 60 % lies depends a little on d0
        parabolic = d0 + _PARABOLIC * (d100 - d0)
        early = [time for time in curve.times if 4 * time <= curve.times[-1] and curve.at(4 * time) <= parabolic]
        if early:
            d0 = median(2 * curve.at(time) - curve.at(4 * time) for time in early)
    t50 = curve.end_of((d0 + d100) / 2 - curve.smooth)
    is_early = d100 < root.d0 + _LEAST_D100 * root.primary  # the steepest chord was then only scatter
    if t50 is None or d100 <= d0 or is_early or not math.log10(t50) < log_t100 <= curve.logs[-1]:
        return None
    return LogTime(d0, d100, t50, 10**log_t100, tangent.slope, tail.slope)


def _creep_alone(curve: _Curve) -> float | None:
    """Return the slope of the last log cycle of a stage that was too fast to time, unless it is steepening."""
    over = curve.times[min(curve.rows_before(_MOST_IN_FIRST_ROW * curve.movements[-1]), len(curve.times) - 1)]
    tail = curve.line_after(max(curve.times[-1] / 10, 10 * _TAIL_AFTER * over))
    return tail.slope if tail and tail.slope <= 1.5 * curve.chord(0, len(curve.times) - 1).slope else None
