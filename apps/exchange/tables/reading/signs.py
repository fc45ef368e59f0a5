"""What a cell looks like by itself: a value, a total, a pan or one of the sheet's own results."""

import re
from functools import lru_cache

from apps.exchange.sheets.grid import UNCALCULATED, Cell, as_text, folded, is_missing

_VALUE = re.compile(r"[-+−<>~]? ?[.,]?\d(?!(st|nd|rd|th)\b)|(no\.?|#|n[°o]) ?\d|[¼½¾⅜⅝]|n\.?p\.?$|[a-z]{3}-\d\d$")
# "2. Tare", "2e pesée"
_NUMBERED_LABEL = re.compile(r"\d{1,2}([.)]|[.]?[a-zè]{0,2}[aeo]|er) [^\W\d]{3}")
_TOTAL = re.compile(
    r"((grand|sub)[ -]?)?(totals?|sum|σ|averages?|avg|mean|summe|mittelwert|moyenne|suma|promedio)"
    r"( (mass |weight |wt\.? )?retained)?\W*(g\W*)?"
)
_PAN = re.compile(
    r"((bottom|base|in|sieve) )?(pan|receiver)\b.{0,20}|(auffang)?schale|fondo?"
    r"|(<|passing |minus ) ?(no\.? ?|#)?[\d.,]+ ?(mm|.m)?"
)
# The sheet's own answers, written under or beside its table.
_RESULT = re.compile(
    r"(optimum|peak|max(imum)?|mdd|omc|loss|error|d ?[1-9]0|c[uc]|(% )?(gravel|sand|silt|clay|fines))\W*"
)


def present(cells: list[Cell]) -> list[tuple[int, Cell]]:
    return [(index, cell) for index, cell in enumerate(cells) if not is_missing(cell)]


@lru_cache(maxsize=4096)
def is_value(cell: Cell) -> bool:
    """Whether a cell looks like a number, a sieve, a date or a time rather than words."""
    if not isinstance(cell, str) or cell == UNCALCULATED:
        return True
    return bool(_VALUE.match(text := folded(cell[:40]))) and not _NUMBERED_LABEL.match(text)


@lru_cache(maxsize=4096)
def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 40 and bool(_TOTAL.fullmatch(folded(cell)))


@lru_cache(maxsize=4096)
def is_pan(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 40 and bool(_PAN.fullmatch(folded(cell)))


def is_result(cell: Cell) -> bool:
    return bool(_RESULT.fullmatch(re.sub(r"(?<=d\d0) ?[(\[].m[)\]]", "", folded(cell))))


def counts(cells: list[Cell]) -> bool:
    """Whether these cells only number the trials."""
    numbers = [as_text(cell) for _, cell in present(cells) if not is_total(cell)]
    return len(numbers) > 1 and numbers == [str(each) for each in range(1, len(numbers) + 1)]
