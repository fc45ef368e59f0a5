"""Scientific notation, in which a permeability is written: its values span ten powers of ten."""

import re
from decimal import Decimal

from .rounding import Rounding, figures, plain

REPORTED_FIGURES = 2
_WRITTEN = re.compile(r"(?<![\w.])(\d(?:\.\d+)?)e(-?\d{1,2})(?!\w)")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")
_TIMES_TEN = re.compile(r"(?:(\d+(?:[.,]\d+)?) ?[x×*·] ?10 ?\^? ?|10 ?(?:\^ ?|(?=-)))(-\d{1,2})(?!\d)", re.ASCII)


def is_permeability(name: str) -> bool:
    """Whether the quantity called `name` is stored in m/s, as only a permeability is."""
    return name.endswith("_m_s")


def scientific(count: int = REPORTED_FIGURES) -> Rounding:
    """Report to `count` significant figures, as "2.3e-4"."""
    rounding = figures(count)
    return lambda value: with_exponent(Decimal(rounding(value)), count)


def with_exponent(number: Decimal, count: int | None = None) -> str:
    """Write a number that is already rounded, with `count` figures or else with those that it has."""
    if not number:
        return "0"
    places = (count or len(number.as_tuple().digits)) - 1
    return f"{number:.{places}e}".replace("e+", "e")


def number_of(name: str, value: float, digits: int = 6) -> str:
    """Write a value of the quantity called `name` for a message or the working."""
    if not is_permeability(name):
        return plain(value, digits)
    return with_exponent(Decimal(f"{value:.{digits}g}").normalize())


def is_scientific(text: str) -> bool:
    return bool(_WRITTEN.fullmatch(text))


def figures_in(text: str) -> int:
    return len(Decimal(text).as_tuple().digits)


def power_of_ten(power: int) -> str:
    return f"10{str(power).translate(_RAISED)}"


def typeset(text: str) -> str:
    """Turn each "2.3e-4" in GeoLab's own words into "2.3 × 10⁻⁴"."""
    return _WRITTEN.sub(lambda found: f"{found[1]}\u00a0×\u00a0{power_of_ten(int(found[2]))}", text)


def as_exponent(typed: str) -> str:
    """Turn a leading "1 × 10⁻⁹", "1x10^-9" or "10^-9" into "1e-9". Any other text stays."""
    lowered = typed.translate(_LOWERED)
    if not (found := _TIMES_TEN.match(lowered)):
        return typed
    return f"{found[1] or 1}e{found[2]}{lowered[found.end() :]}"
