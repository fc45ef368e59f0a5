"""A result that is known only to lie below or above a limit of the method, such as "<0.01" or ">50"."""

import re
from dataclasses import dataclass
from decimal import Decimal

from .quantities import LONGEST_TEXT, parse_quantity, split_unit

_SIGNS = {"<=": "≤", ">=": "≥", "≤": "≤", "≥": "≥", "<": "<", ">": ">"}
_SIGNED = re.compile(rf"({'|'.join(_SIGNS)})? ?(.*)")
_PLAIN = re.compile(r"-?\d+(\.\d+)?", re.ASCII)
_NO_UNIT = ("", "-", "ph", "phunit", "phunits", "none", "unitless")


@dataclass(frozen=True)
class Bound:
    sign: str  # one of < ≤ > ≥
    limit: Decimal

    @classmethod
    def of(cls, text: str) -> "Bound | None":
        """Return the bound that `read_figure` wrote, or None for any other text."""
        return cls(text[0], Decimal(text[1:])) if text[:1] in _SIGNS and _PLAIN.fullmatch(text[1:]) else None

    @property
    def is_upper(self) -> bool:
        return self.sign in "<≤"

    @property
    def is_strict(self) -> bool:
        return self.sign in "<>"


def is_same_unit(first: str, second: str) -> bool:
    """Whether two units that people wrote are one: mg/L is mg/l, but Mg is not mg. Nothing is converted."""
    return plain_unit(first) == plain_unit(second)


def plain_unit(unit: str) -> str:
    """Return a unit in one spelling, and "" for words that stand for none, as "pH units" do."""
    letters = "".join(unit.split()).translate(str.maketrans("µμL²³Ω·", "uul23O."))
    return "" if letters.lower() in _NO_UNIT else letters.removesuffix("w/w")


def read_figure(typed: object, unit: str = "") -> float | str:
    """Return a number, or a bound as text with the digits that it was given. Raises ValueError."""
    if not isinstance(typed, str) or len(typed) > LONGEST_TEXT:
        return parse_quantity(typed, "")
    text = " ".join(typed.replace("−", "-").split())
    sign, rest = _SIGNED.findall(text)[0]
    if not (parts := split_unit(rest)):
        raise ValueError(f'"{text}" is not a number. Write a result beyond the method\'s range as <0.01 or >50.')
    digits, given = parts
    if given and not is_same_unit(given, unit):
        wanted = f"in {unit}" if unit else "with no unit"
        raise ValueError(f'Give the number {wanted}. "{given}" is not converted.')
    value = parse_quantity(digits, "")
    return _SIGNS[sign] + plain_digits(digits, value) if sign else value


def plain_digits(digits: str, value: float) -> str:
    """Write `value` with a decimal point and no exponent, keeping the trailing zeros that it was typed with."""
    pointed = digits.replace(",", ".")
    return pointed if _PLAIN.fullmatch(pointed) and float(pointed) == value else f"{Decimal(f'{value:.15g}'):f}"
