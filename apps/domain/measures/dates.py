"""Dates that cannot be right."""

from datetime import date, timedelta

from .words import day_text

FIRST_YEAR = 1930  # before soil laboratories
_TIME_ZONES = timedelta(days=1)
_FURTHEST_PLAN = timedelta(days=3 * 365)


def doubt_of_date(label: str, day: date | None, today: date, *, planned: bool = False) -> str:
    """Say what is wrong with the date of something that was done, or with `planned` is to be done. Else return ""."""
    if day is None:
        return ""
    latest = today + (_FURTHEST_PLAN if planned else _TIME_ZONES)
    if day.year >= FIRST_YEAR and day <= latest:
        return ""
    fault = "is too long ago" if day < today else "is years away" if planned else "is in the future"
    meant = next((each for each in _slips(day) if each.year >= FIRST_YEAR and each <= latest), None)
    advice = f"Was {day_text(meant)} meant?" if meant else "Check it."
    return f"{label}, {day_text(day)}, {fault}. {advice}"


def _slips(day: date) -> list[date]:
    """Return the dates that a short year, two transposed digits, or day and month swapped would turn into `day`."""
    century, short = divmod(day.year, 100)
    guesses = [(2000 + short, day.month, day.day)] if century < 19 else []
    if century >= 19 and day.year > FIRST_YEAR:
        guesses += [(day.year, day.day, day.month), (100 * century + int(f"{short:02}"[::-1]), day.month, day.day)]
    found = []
    for guess in guesses:
        try:
            found.append(date(*guess))
        except ValueError:
            continue
    return found
