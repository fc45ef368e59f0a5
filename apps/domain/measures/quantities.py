"""Reading numbers as people type them: decimal commas, units and sieve names."""

import re
from fractions import Fraction
from functools import lru_cache

from .feet import inches_in
from .scientific import as_exponent, is_permeability
from .sieve_sizes import INCH, NUMBERED
from .units import Dimension, convert, dimension_of

LARGEST = 1e12
SMALLEST = 1e-12
SLOWEST = 1e-20  # a bentonite's permeability is about 1e-13 m/s
LONGEST_TEXT = 60

_TYPED = re.compile(r"([+-]?(?:\d[\d.,]*(?: \d{3}(?!\d)[\d.,]*)*|[.,]\d+)(?:[eE][+-]?\d+)?) ?(\D.*)?", re.ASCII)
_GROUPED = r"[+-]?[1-9]\d{{0,2}}(?:{0}\d{{2,3}})*{0}\d{{3}}(?:{1}\d*)?"
_GROUPINGS = [
    (re.compile(_GROUPED.format(re.escape(group), re.escape(point))), group)
    for group, point in ((",", "."), (".", ","), (" ", "."), (" ", ","))
]
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_SIEVE_NUMBER = re.compile(r"(?:no\.?|#|n[°º]|№) ?(\d+)", re.IGNORECASE)
_INCHES = re.compile(r"(?:(\d+)[ -])?(\d+/[1-9]\d*|\d*[.]?\d+) ?(\"|''|″|”|in\.?|inch(?:es)?)?", re.IGNORECASE)
_FRACTION = re.compile(r"(\d+)/([1-9]\d*(?:\.\d+)?) ?([^\d.].*)")
_PLAIN_TEXT = str.maketrans(
    {"−": "-", "¼": " 1/4", "½": " 1/2", "¾": " 3/4", "⅜": " 3/8", "⅝": " 5/8", "⅛": " 1/8", "⅞": " 7/8"}
)
_INCH_SIZES = {sum(map(Fraction, name.split())): size for name, size in INCH.items()}


class AmbiguousNumberError(ValueError):
    """A number such as 1,250, which has two honest readings."""

    def __init__(self, digits: str) -> None:
        self.choices = (digits.replace(",", ""), digits.replace(",", "."))
        super().__init__(f'"{digits}" could be {self.choices[0]} or {self.choices[1]}. Which is it?')


def parse_number(digits: str) -> float:
    """Read digits with a decimal point or comma, and with or without thousands marks."""
    if _AMBIGUOUS.fullmatch(digits):
        raise AmbiguousNumberError(digits)
    bare = digits
    if sum(map(digits.count, ",.")) > 1 or " " in digits:
        bare = next((digits.replace(mark, "") for form, mark in _GROUPINGS if form.fullmatch(digits)), digits)
    try:
        return float(bare.replace(",", "."))
    except ValueError:
        raise ValueError(f'"{digits}" is not a number.') from None


def split_unit(text: str) -> tuple[str, str] | None:
    """Split "8.11 lb" into its digits and its unit, which may be empty. None if it does not start with a number."""
    match = _TYPED.fullmatch(text)
    return (match[1], match[2] or "") if match else None


def parse_quantity(typed: object, name: str) -> float:
    """Return what was typed for the quantity called `name`, in the unit that its name ends in.

    Raises ValueError with a message for the technician.
    """
    if isinstance(typed, bool) or not isinstance(typed, int | float | str):
        raise ValueError("This must be a number.")
    value = _parse_text(typed, name) if isinstance(typed, str) else typed
    smallest = SLOWEST if dimension_of(name) is Dimension.SPEED else SMALLEST
    if not (value == 0 or smallest <= abs(value) <= LARGEST):
        raise ValueError("This number is far outside anything that a laboratory measures.")
    return float(value)


@lru_cache(maxsize=8192)  # every save reads all of a sheet's cells again
def _parse_text(typed: str, name: str) -> float:
    if len(typed) > LONGEST_TEXT:
        raise ValueError("This is too long to be a number.")
    text = " ".join(typed.translate(_PLAIN_TEXT).split())
    if is_permeability(name):
        text = as_exponent(text)
    if name.endswith(("size_mm", "sieve_mm")) and (size := _sieve_opening(text)):
        return size
    if dimension_of(name) is Dimension.LENGTH and (inches := inches_in(text)) is not None:
        return convert(inches, "in", name)
    if fraction := _FRACTION.fullmatch(text):  # a mould of "1/30 ft³" or "1/13.33 ft³"
        return convert(int(fraction[1]) / float(fraction[2]), fraction[3], name)
    if not (parts := split_unit(text)):
        raise ValueError(f'"{text}" is not a number.')
    digits, unit = parts
    return convert(parse_number(digits), unit, name) if unit else parse_number(digits)


def _sieve_opening(text: str) -> float | None:
    if numbered := _SIEVE_NUMBER.fullmatch(text):
        if int(numbered[1]) not in NUMBERED:
            raise ValueError(f"There is no No. {numbered[1]} sieve. Give its opening in mm.")
        return NUMBERED[int(numbered[1])]
    if (inches := _INCHES.fullmatch(text)) and (inches[3] or "/" in text):
        size = int(inches[1] or 0) + Fraction(inches[2])
        return _INCH_SIZES.get(size, float(size * Fraction("25.4")))
    return None
