"""Cells as dates and times. The order of day and month comes from the file or the user, never from a guess."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from .grid import Cell, folded
from .report import OpenQuestionError, Report, quoted

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
MONTHS = {name: number for number, name in enumerate(_MONTHS.split(), 1)}
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|((?:19|20)\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_NAMED = re.compile(
    r"(?:(\d\d?)(?:st|nd|rd|th)?[-. /]*([a-z]{3,9})|([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?)[-., /]+(\d{4}|\d\d)"
)
_CLOCK = re.compile(r"(?:^|[ t])(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(?:([ap])\.?m\.?|z|[+-]\d\d:?\d\d)?$")
_SERIAL = re.compile(r"[2-6]\d{4}([.,]\d+)?")  # Excel's count of days, 1954 to 2091
_DAY_ZERO = datetime(1899, 12, 30)


class Dates:
    def __init__(self, cells: Iterable[Cell], report: Report) -> None:
        self.report, self.shown = report, set[str]()
        for cell in cells:
            if isinstance(cell, str) and (parts := _YEAR_LAST.match(folded(cell))) and not _YEAR_FIRST.match(cell):
                if int(parts[3]) > 12:
                    self.shown.add("month_first")
                elif int(parts[1]) > 12 or parts[2] == ".":  # nobody writes month.day.year
                    self.shown.add("day_first")

    def day(self, cell: Cell, place: str) -> date:
        found = self._read(cell, place)
        if isinstance(found, time):
            raise ValueError(f"{quoted(cell)} is a time, not a date.")
        return found.date() if isinstance(found, datetime) else found

    def moment(self, cell: Cell, place: str) -> datetime | time:
        found = self._read(cell, place)
        if not isinstance(found, datetime | time):
            raise ValueError(f"{quoted(cell)} has no time of day.")
        return found

    def _read(self, cell: Cell, place: str) -> date | time:
        if isinstance(cell, date | time):
            return cell
        text = folded(cell)
        if serial := _SERIAL.fullmatch(text):
            moment = _DAY_ZERO + timedelta(seconds=round(float(text.replace(",", ".")) * 86_400))
            return moment if serial[1] else moment.date()
        try:
            if not (clock := _CLOCK.search(text)):
                return self._date(text, place)
            hour = int(clock[1]) % 12 + 12 * (clock[4] == "p") if clock[4] else int(clock[1])
            at, rest = time(hour, int(clock[2]), int(clock[3] or 0)), text[: clock.start()].strip(" ,")
            return datetime.combine(self._date(rest, place), at) if rest else at
        except OpenQuestionError:
            raise
        except ValueError:
            raise ValueError(f"{quoted(cell)} is not a date or time. Write it as 2025-03-30 or 15:28.") from None

    def _date(self, text: str, place: str) -> date:
        if parts := _YEAR_FIRST.fullmatch(text):
            year, month, day = (int(each) for each in parts.groups() if each)
            return date(year, month, day)
        if parts := _NAMED.fullmatch(text):
            return date(_year(parts[5]), MONTHS.get((parts[2] or parts[3])[:3], 0), int(parts[1] or parts[4]))
        if not (parts := _YEAR_LAST.fullmatch(text)):
            raise ValueError
        first, second, year = int(parts[1]), int(parts[3]), _year(parts[4])
        if first == second or max(first, second) > 12:
            return date(year, min(first, second), max(first, second))
        meant = {"day_first": date(year, second, first), "month_first": date(year, first, second)}
        choices = {order: f"{day.day} {day:%B %Y}" for order, day in meant.items()}
        message = (
            f"{place}: {quoted(text)} could be {' or '.join(choices.values())}. Does the day or the month come first?"
        )
        if not (order := self.report.ask("dates", message, choices, min(self.shown) if len(self.shown) == 1 else "")):
            raise OpenQuestionError
        return meant[order]


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else int(digits) + (2000 if int(digits) < 69 else 1900)
