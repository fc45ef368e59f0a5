"""Reading a sample's depths and dates as people type them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime

from apps.domain.measures.quantities import parse_quantity, split_unit
from apps.domain.measures.units import shown_unit
from apps.domain.measures.words import day_text

_SLASHED = re.compile(r"(\d\d?)[/-](\d\d?)[/-](\d\d|\d{4})", re.ASCII)
_PLAIN_FORMS = ("%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d.%m.%y", "%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%d-%b-%y")
_FIRST_YEAR = 1900


def read_depth(text: str, units: str) -> float:
    """Return metres. A bare number is in the unit that a project with these `units` shows."""
    bare = (parts := split_unit(text)) and not parts[1]
    return parse_quantity(f"{text} {shown_unit('depth_m', units).symbol}" if bare else text, "depth_m")


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """Tell from a list of dates whether 3/4/2026 is in April. None when none of them tells, or they disagree."""
    pairs = [(int(found[1]), int(found[2])) for text in texts if (found := _SLASHED.fullmatch(text.strip()))]
    orders = {first > 12 for first, second in pairs if (first > 12) != (second > 12)}
    return orders.pop() if len(orders) == 1 else None


def read_date(text: str, *, day_first: bool | None = None) -> date:
    """Raises ValueError, also for a date with two honest readings."""
    forms: tuple[str, ...] = _PLAIN_FORMS
    if slashed := _SLASHED.fullmatch(text):
        text, year = "/".join(slashed.groups()), "%Y" if len(slashed[3]) == 4 else "%y"
        forms = tuple(
            f"{form}/{year}" for form, first in (("%d/%m", True), ("%m/%d", False)) if day_first in (None, first)
        )
    days = set()
    for form in forms:
        with suppress(ValueError):
            days.add(datetime.strptime(text, form).date())
    found = sorted(day for day in days if day.year >= _FIRST_YEAR)
    if not found:
        raise ValueError(f'"{text[:40]}" is not a date. Type it as 2026-03-24 or 24 Mar 2026.')
    if len(found) > 1:
        one, other = map(day_text, found)
        raise ValueError(f'"{text}" could be {one} or {other}. Type one of these.')
    return found[0]
