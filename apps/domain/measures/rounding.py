"""Rounding as laboratories report: once, in decimal, ties to even."""

from collections.abc import Callable
from decimal import ROUND_HALF_EVEN, Decimal

Rounding = Callable[[float], str]


def exact(value: float) -> Decimal:
    """Return `value` as the decimal it stands for, without binary noise: 0.6 / 0.1 gives 6."""
    return Decimal(f"{value:.12g}")


def round_to(value: float, step: str) -> Decimal:
    """Return the multiple of `step` (such as "0.5") nearest to `value`."""
    size = Decimal(step)
    return (exact(value) / size).to_integral_value(ROUND_HALF_EVEN) * size + 0  # adding 0 drops the sign of -0


def nearest(step: str) -> Rounding:
    """Report to the nearest `step`, with as many places as `step` has."""
    places = len(step.partition(".")[2])
    return lambda value: f"{round_to(value, step):.{places}f}"


def figures(count: int) -> Rounding:
    """Report to `count` significant figures."""

    def rounding(value: float) -> str:
        rounded = exact(value)
        for _ in range(2):  # 9.96 becomes 10.0, which has one figure too many
            rounded = rounded.quantize(Decimal(1).scaleb(rounded.adjusted() - count + 1), ROUND_HALF_EVEN)
        return f"{rounded:f}" if value else "0"

    return rounding


def plain(value: float, digits: int = 6) -> str:
    """Write a number for a message or a step of the working: no exponent and no trailing zeros."""
    text = f"{value:.{digits}g}"
    # Most numbers are done here; the rest hold an exponent, or are -0 or not finite.
    return text if value and "e" not in text and "n" not in text else f"{Decimal(text) + 0:f}"


def difference(larger: float, smaller: float) -> float:
    """Subtract in decimal, so that equal masses leave exactly nothing."""
    return float(exact(larger) - exact(smaller))
