"""A laboratory's own form of report number, such as GL/{yyyy}/{nnnn}."""

import re
from dataclasses import dataclass
from datetime import date

from django.core.exceptions import ValidationError

USUAL_PATTERN = "R{yy}-{nnnnn}"
LONGEST_NUMBER = 20
_LEAST_ROOM = 6  # digits, so that a count which outgrows its zeros still fits
_COUNT = re.compile(r"\{(n+)\}")
_PLAIN = re.compile(r"[A-Za-z0-9][A-Za-z0-9./_-]*")
_DRAFT_OR_SAMPLE = re.compile(r"[DS]\d\d-\d+", re.IGNORECASE)


@dataclass(frozen=True)
class Series:
    """The numbers that a pattern gives on one day: a count, with the same text before and after it."""

    before: str
    digits: int
    after: str

    @classmethod
    def of(cls, pattern: str, day: date) -> "Series":
        dated = pattern.replace("{yyyy}", f"{day:%Y}").replace("{yy}", f"{day:%y}")
        before, count, after = _COUNT.split(dated)
        return cls(before, len(count), after)

    @property
    def name(self) -> str:
        """Its counter. That of the usual pattern is "R26", as `take_numbers` would name it."""
        return f"{self.before}#{self.after}".removesuffix("-#")

    def number(self, count: int) -> str:
        return f"{self.before}{count:0{self.digits}}{self.after}"


def validate_pattern(pattern: str) -> None:
    if len(_COUNT.findall(pattern)) != 1:
        raise ValidationError("The pattern needs exactly one count, such as {nnnn} for 0001, 0002 and so on.")
    series = Series.of(pattern, date(2026, 1, 1))
    first = series.number(1)
    if not _PLAIN.fullmatch(first):
        raise ValidationError(
            "Besides {yy}, {yyyy} and the count, use only A to Z, digits and - / . _ and start with a letter or digit."
        )
    if len(longest := series.number(10**_LEAST_ROOM - 1)) > LONGEST_NUMBER:
        raise ValidationError(f"A number may have {LONGEST_NUMBER} characters, and {longest} would have more.")
    if _DRAFT_OR_SAMPLE.fullmatch(first):
        raise ValidationError(f"{first} would look like the number of a draft or of a sample. Start it another way.")
