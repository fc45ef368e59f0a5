"""Amounts of money: read exactly or refused, and never rounded."""

import re
from decimal import Decimal

from apps.core.errors import InvalidError

MOST_WHOLE_DIGITS = 9
MOST_PLACES = 3
# By ISO 4217 code. Every other currency has two decimal places.
_NO_PLACES = "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF"
_THREE_PLACES = "BHD IQD JOD KWD LYD OMR TND"
_PLACES = dict.fromkeys(_NO_PLACES.split(), 0) | dict.fromkeys(_THREE_PLACES.split(), 3)
_DECIMAL = re.compile(r"\d+(\.\d*)?|\.\d+", re.ASCII)
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")  # in much of the world, 1.200 is twelve hundred


def places_of(currency: str) -> int:
    return _PLACES.get(currency, 2)


def read_currency(typed: str) -> str:
    if not re.fullmatch("[A-Za-z]{3}", typed.strip()):
        raise InvalidError.at("currency", "Give the currency's code of three letters, such as USD, EUR or INR.")
    return typed.strip().upper()


def read_amount(typed: str, currency: str, field: str = "amount") -> Decimal:
    """Return the amount that text such as "45.50" states, or refuse it at `field`."""
    text, places = typed.strip(), places_of(currency)
    if text.startswith(("-", "\N{MINUS SIGN}")):
        raise InvalidError.at(field, "An amount cannot be negative.", "min_value")
    if not _DECIMAL.fullmatch(text):
        advice = "Type only digits and a decimal point, with no symbol or comma."
        raise InvalidError.at(field, f'"{text[:40]}" is not an amount. {advice}')
    whole, _, fraction = text.partition(".")
    if len(whole.lstrip("0")) > MOST_WHOLE_DIGITS:
        raise InvalidError.at(field, f"An amount must be below {10**MOST_WHOLE_DIGITS:,}.", "max_value")
    if len(fraction.rstrip("0")) > places or (places < MOST_PLACES and _MAY_BE_THOUSANDS.fullmatch(text)):
        subject = f"An amount in {currency}" if currency else "An amount"
        limit = f"at most {places}" if places else "no"
        raise InvalidError.at(field, f"{subject} has {limit} decimal places.", "max_decimal_places")
    return in_places(Decimal(text), currency)


def in_places(amount: Decimal, currency: str) -> Decimal:
    """Give an amount its currency's decimal places. One from before the currency was named may need more."""
    fitted = amount.quantize(Decimal(10) ** -places_of(currency))
    return fitted if fitted == amount else amount.normalize()


def money_text(amount: Decimal, currency: str) -> str:
    """Such as "1,250.00 EUR"."""
    return f"{in_places(amount, currency):,f} {currency}".strip()
