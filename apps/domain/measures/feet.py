"""Feet and inches as they are written on site: 8'6", 8' 6 1/2", 8'-6" and 8 ft 6 in."""

import re
from fractions import Fraction

_MARKS = str.maketrans(dict.fromkeys("′’‘´`", "'") | dict.fromkeys("″”“", '"'))
_FEET = r"(?P<feet>\d+(?:\.\d+)?) ?(?:'|ft\.?|feet|foot)"
_INCHES = r"(?P<inches>\d+(?:\.\d+)?|(?:\d+[ -])?\d+/[1-9]\d*)"
_INCH_MARK = r" ?(?:\"|in\.?|inch(?:es)?)"
# After feet the inch mark may be left off, as in 8'6.
_LENGTH = re.compile(
    rf"(?P<sign>[+-]?)(?:{_FEET} ?-? ?)?(?:{_INCHES}(?(feet)(?:{_INCH_MARK})?|{_INCH_MARK}))?", re.IGNORECASE | re.ASCII
)
_INCHES_IN_A_FOOT = 12


def inches_in(text: str) -> float | None:
    """Return the length in inches, or None if it is written in another way. Raises ValueError for one like 8'14"."""
    found = _LENGTH.fullmatch(text.translate(_MARKS).replace("''", '"'))
    if not found or not (found["feet"] or found["inches"]):
        return None
    feet = Fraction(found["feet"] or 0)
    inches = sum(map(Fraction, (found["inches"] or "").replace("-", " ").split()))
    if found["feet"] and inches and (inches >= _INCHES_IN_A_FOOT or feet.denominator > 1):
        raise ValueError(f"{text} is not a length. Give whole feet and less than 12 inches, such as 8'6\".")
    length = float(feet * _INCHES_IN_A_FOOT + inches)
    return -length if found["sign"] == "-" else length
