"""Control limits, the points that set them, and the rules by which a point raises an alert."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from itertools import pairwise
from math import inf
from statistics import fmean, stdev

from .precision import deviation_of_pairs

FIRST_POINTS = 10  # these give provisional limits
BASELINE_POINTS = 20  # these give the lasting ones
TREND_POINTS = 7
# The mean range of a pair, and its limits, as multiples of the standard deviation of one result.
RANGE_CENTRE, RANGE_WARNING, RANGE_ACTION = 1.128, 2.83, 3.69
_NOISE = 1e-9  # a value that is on a limit in decimal is not beyond it


class Rule(Enum):
    """What a point shows, the gravest first."""

    ACTION = "beyond the action limit"
    TWO_OF_THREE = "the second of three points beyond the warning limit"
    WARNING = "beyond the warning limit"
    RISING = "the last of seven points that rise"
    FALLING = "the last of seven points that fall"

    @property
    def needs_action(self) -> bool:
        """The others call only for a look."""
        return self in (Rule.ACTION, Rule.TWO_OF_THREE)


@dataclass(frozen=True)
class Limits:
    centre: float
    deviation: float  # of one result
    warning: tuple[float, float]  # the lower and the upper. A range has no lower limits, so they are -inf
    action: tuple[float, float]
    set_by: int = 0  # how many of the chart's first points; 0 where the deviation was assigned

    @property
    def is_provisional(self) -> bool:
        return self.set_by == FIRST_POINTS

    def side(self, value: float, bounds: tuple[float, float]) -> int:
        """Return 1 above the bounds, -1 below them, and else 0."""
        noise = _NOISE * self.deviation
        if value > bounds[1] + noise:
            return 1
        return -1 if value < bounds[0] - noise else 0


def range_limits(deviation: float) -> Limits:
    """Return the limits of a chart of pairs' ranges: warning at 2.83 s, and action at 3.69 s."""
    warning, action = (-inf, RANGE_WARNING * deviation), (-inf, RANGE_ACTION * deviation)
    return Limits(RANGE_CENTRE * deviation, deviation, warning, action)


def reference_limits(centre: float, deviation: float) -> Limits:
    """Return the limits of a reference soil's chart: warning at ±2 s, and action at ±3 s."""
    warning = (centre - 2 * deviation, centre + 2 * deviation)
    return Limits(centre, deviation, warning, (centre - 3 * deviation, centre + 3 * deviation))


def limits_from_ranges(ranges: Sequence[float]) -> Limits | None:
    """Return the limits that the first of these ranges set, given oldest first, or None while they set none."""
    return _from_first_points(ranges, lambda kept: range_limits(deviation_of_pairs(kept)))


def limits_from_results(
    results: Sequence[float], assigned: float | None = None, deviation: float | None = None
) -> Limits | None:
    """Return a reference soil's limits. Its first results, given oldest first, supply what was not assigned."""
    if assigned is not None and deviation:
        return reference_limits(assigned, deviation)
    own = _from_first_points(results, lambda kept: reference_limits(fmean(kept), stdev(kept)))
    if own and assigned is not None:
        return replace(reference_limits(assigned, own.deviation), set_by=own.set_by)
    return own


def _from_first_points(values: Sequence[float], fit: Callable[[Sequence[float]], Limits]) -> Limits | None:
    """Later points never count, nor does one beyond the action limit, so that a drift cannot widen its own limits."""
    limits = None
    for count in (FIRST_POINTS, BASELINE_POINTS):
        if len(values) < count:
            break
        screen = limits or fit(values[:count])
        kept = [value for value in values[:count] if not screen.side(value, screen.action)]
        fitted = fit(kept)
        if fitted.deviation <= _NOISE * abs(fitted.centre):  # results in coarse steps may all be equal
            fitted = screen
        if fitted.deviation > _NOISE * abs(fitted.centre):
            limits = replace(fitted, set_by=count)
    return limits


def rules_broken(values: Sequence[float], limits: Limits) -> list[Rule | None]:
    """Return the gravest rule that each point breaks, given oldest first."""
    return [_rule(values[max(0, end - TREND_POINTS) : end], limits) for end in range(1, len(values) + 1)]


def _rule(latest: Sequence[float], limits: Limits) -> Rule | None:
    *earlier, value = latest
    if limits.side(value, limits.action):
        return Rule.ACTION
    if side := limits.side(value, limits.warning):
        is_second = any(limits.side(each, limits.warning) == side for each in earlier[-2:])
        return Rule.TWO_OF_THREE if is_second else Rule.WARNING
    if len(latest) < TREND_POINTS:
        return None
    if all(first < second for first, second in pairwise(latest)):
        return Rule.RISING
    is_two_sided = limits.warning[0] > -inf  # ranges that shrink are no fault
    return Rule.FALLING if is_two_sided and all(first > second for first, second in pairwise(latest)) else None
