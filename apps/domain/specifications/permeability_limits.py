"""A limit on a permeability, which is typed in scientific notation and often with its unit: "1e-7 cm/s"."""

import re
from decimal import Decimal
from typing import Any

from ..measures.quantities import split_unit
from ..measures.scientific import REPORTED_FIGURES, as_exponent, figures_in, with_exponent
from ..measures.units import spelling, unit_of

DECISION_RULE = "A permeability is rounded to two significant figures, or to those of a limit that has more."
_NUMBER = re.compile(r"\+?(\d{1,9}(\.\d{0,20})?|\.\d{1,20})(e[+-]?\d{1,3})?", re.ASCII | re.IGNORECASE)
_POSSIBLE = (Decimal("1e-20"), Decimal(10_000))  # in any unit: a clean gravel passes about 1,000 m a day
_MOST_FIGURES = 6
_ENDS = ("least", "most")


def with_unit_apart(limit: dict[str, Any]) -> dict[str, Any]:
    """Move a unit that was typed after a bound to the limit's "unit"."""
    own, parted = unit_of(limit["result"]), dict(limit)
    units: dict[str, str] = {}
    for end in _ENDS:
        if limit.get(end) is None or not (text := " ".join(str(limit[end])[:100].replace("−", "-").split())):
            continue
        parted[end], typed_unit = split_unit(as_exponent(text)) or (text, "")
        unit = typed_unit or str(limit.get("unit") or own)
        units[spelling(unit)] = unit
    if len(units) > 1:
        raise ValueError("Give the least and the greatest value in the same unit.")
    for spelt, unit in units.items():
        parted["unit"] = "" if spelt == own else spelt if spelt == "cm/s" else unit
    return parted


def bound_text(typed: object) -> str | None:
    """Return a bound with the figures that it is compared to: "1E-09" becomes "1.0e-9"."""
    if typed is None or not (text := str(typed).strip()):
        return None
    digits = text if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text) else text.replace(",", ".")
    if not _NUMBER.fullmatch(digits) or figures_in(digits) > _MOST_FIGURES:
        raise ValueError(f'"{text[:30]}" is not a limit on a permeability. Write it as 1e-9, or as 1e-7 cm/s.')
    if not _POSSIBLE[0] <= Decimal(digits) <= _POSSIBLE[1]:
        raise ValueError(f"No soil has a permeability of {text[:30]}. Is the exponent's minus sign missing?")
    return with_exponent(Decimal(digits), max(figures_in(digits), REPORTED_FIGURES))
