"""A result written to the place of another figure: its uncertainty, or its limit."""

from decimal import Decimal, localcontext

from .rounding import figures, round_to
from .scientific import figures_in, is_permeability, is_scientific, scientific, with_exponent


def to_two_figures(value: float, expanded: float, name: str = "") -> tuple[str, str]:
    """Return the result and U as text: U to two figures, and the result to the same place.

    Both are in whatever unit is shown. `name` is the result's, so that a permeability gets its exponent.
    """
    if not expanded:
        rounded, spread = Decimal(figures(4)(value)), Decimal(0)
    else:
        spread = Decimal(figures(2)(expanded))
        place = Decimal(1).scaleb(spread.adjusted() - 1)
        with localcontext(prec=400):  # room for any float, however small U is beside it
            spread, rounded = spread.quantize(place), round_to(value, str(place)).quantize(place)
    if is_permeability(name):
        return with_exponent(rounded), with_exponent(spread)
    return f"{rounded:f}", f"{spread:f}"


def as_compared(value: float, limit: str, more: int = 0) -> str:
    """Round a value to the last place of its limit, or to the figures of one in scientific notation, and `more`."""
    if is_scientific(limit):
        return scientific(figures_in(limit) + more)(value)
    return f"{round_to(value, str(Decimal(1).scaleb(-len(limit.partition('.')[2]) - more))):f}"
