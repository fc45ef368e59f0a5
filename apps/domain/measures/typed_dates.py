"""Reading dates as people type them: 2026-12-10, 10 Dec 2026, Dec 10, 2026 and 12/10/2026."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime

from .spelling import US_STANDARDS
from .words import day_text

_NUMBERS = re.compile(r"(\d\d?)[/.-](\d\d?)[/.-](\d\d|\d{4})", re.ASCII)
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b", re.IGNORECASE)
_BETWEEN = re.compile(r"[\s,./-]+")
_NAMED = ("%d %b", "%d %B", "%b %d", "%B %d")
_FORMS = ("%Y %m %d", *(f"{form} {year}" for form in _NAMED for year in ("%Y", "%y")))
_FIRST_YEAR = 1900
_LONGEST = 40


def is_day_first(standard: str) -> bool:
    """Whether a job under this standard writes 10 December as 10/12."""
    return standard not in US_STANDARDS


def day_comes_first(texts: Iterable[str], usual: bool | None = None) -> bool | None:
    """Tell from a list of dates whether 3/4/2026 is in April: `usual` if none tells, None if they disagree."""
    pairs = [(int(found[1]), int(found[2])) for text in texts if (found := _NUMBERS.fullmatch(text.strip()))]
    orders = {first > 12 for first, second in pairs if (first > 12) != (second > 12)}
    if not orders:
        return usual
    return orders.pop() if len(orders) == 1 else None


def read_date(text: str, *, day_first: bool | None = None) -> date:
    """Raises ValueError. `day_first` settles a date with two honest readings; without it, that is refused too."""
    by_day, by_month = _readings(text.strip())
    if not (found := by_day or by_month):
        raise ValueError(f'"{text[:_LONGEST]}" is not a date. Type it as 2026-03-24, 24 Mar 2026 or Mar 24, 2026.')
    if not (by_day and by_month) or by_day == by_month:
        return found
    if day_first is None and "." in text:  # with points, the day usually comes first
        return by_day
    if day_first is None:
        one, other = map(day_text, sorted((by_day, by_month)))
        raise ValueError(f'"{text}" could be {one} or {other}. Type one of these.')
    return by_day if day_first else by_month


def is_ambiguous(text: str) -> bool:
    by_day, by_month = _readings(text.strip())
    return bool(by_day and by_month and by_day != by_month)


def _readings(text: str) -> tuple[date | None, date | None]:
    """Return the date if its day comes first, and if its month does."""
    if len(text) > _LONGEST:
        return None, None
    if numbers := _NUMBERS.fullmatch(text):
        spaced, year = " ".join(numbers.groups()), "%Y" if len(numbers[3]) == 4 else "%y"
        return _first_fit(spaced, [f"%d %m {year}"]), _first_fit(spaced, [f"%m %d {year}"])
    spaced = _BETWEEN.sub(" ", _ORDINAL.sub("", text)).strip().lower().replace("sept ", "sep ")
    day = _first_fit(spaced, _FORMS)
    return day, day


def _first_fit(text: str, forms: Iterable[str]) -> date | None:
    for form in forms:
        with suppress(ValueError):
            if (day := datetime.strptime(text, form).date()).year >= _FIRST_YEAR:
                return day
    return None
