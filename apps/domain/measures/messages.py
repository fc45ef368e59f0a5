"""Sentences that know which of their numbers are quantities, so that they can be worded in a project's units.

    say("The hole is ", cm3(volume, places=0), ", which is too small.")

reads "The hole is 425 cm³, which is too small." as it stands, and "0.01501 ft³" in a project that works in pcf.
Join such sentences with `say`. An f-string keeps their words and loses their quantities.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from .rounding import plain
from .scientific import figures_in, is_permeability, number_of, scientific
from .shown_units import converted_ending, shown_unit
from .units import unit_of


class Quantity(NamedTuple):
    """A number in a sentence. It is stored as a list."""

    start: int
    text: str  # as the sentence has it, with or without its unit
    value: float  # unrounded, in the stored unit
    ending: str  # that of a name in its unit, such as "_mg_m3"


class Message(str):
    """A sentence in the stored units."""

    quantities: tuple[Quantity, ...] = ()


def _message(text: str, quantities: Iterable[Quantity]) -> Message:
    message = Message(text)
    message.quantities = tuple(quantities)
    return message


def quantities_of(text: str) -> tuple[Quantity, ...]:
    return text.quantities if isinstance(text, Message) else ()


def say(*parts: str) -> Message:
    """Join text and quantities into one sentence."""
    text, found = "", []
    for part in parts:
        if isinstance(part, Message):
            found += [Quantity(len(text) + at, said, value, ending) for at, said, value, ending in part.quantities]
        text += part
    return _message(text, found)


def joined(separator: str, parts: Iterable[str]) -> Message:
    """Do as `separator.join(parts)` does, and keep the quantities."""
    spaced = [each for part in parts for each in (separator, part)]
    return say(*spaced[1:])


def written_as(text: str, value: float, name: str) -> Message:
    """Return `text`, which stands for `value` of the quantity called `name`."""
    ending = converted_ending(name)
    return _message(text, [Quantity(0, text, value, ending)] if ending and math.isfinite(value) else [])


def bare(value: float, name: str, digits: int = 6) -> Message:
    """Return a number whose unit the sentence gives elsewhere, as at the start of a range."""
    return written_as(number_of(name, value, digits), value, name)


def with_unit(value: float, name: str, digits: int = 6, *, places: int | None = None) -> Message:
    """Return a value of the quantity called `name`, to so many significant digits or else decimal places."""
    number = number_of(name, value, digits) if places is None else f"{value:.{places}f}"
    return written_as(f"{number} {unit_of(name)}".strip(), value, name)


def without_unit(amount: Message) -> Message:
    """Return only the number of what `with_unit` returned."""
    number = amount.partition(" ")[0]
    return _message(number, [Quantity(start, number, value, ending) for start, _, value, ending in amount.quantities])


def grams(value: float, digits: int = 6, *, places: int | None = None) -> Message:
    return with_unit(value, "_g", digits, places=places)


def cm3(value: float, digits: int = 6, *, places: int | None = None) -> Message:
    return with_unit(value, "_cm3", digits, places=places)


def kpa(value: float, digits: int = 6) -> Message:
    return with_unit(value, "_kpa", digits)


def mg_m3(value: float, digits: int = 6, *, places: int | None = None) -> Message:
    return with_unit(value, "_mg_m3", digits, places=places)


def worded(
    text: str, quantities: Iterable[Quantity], units: str, *, bulk: bool = False, in_formula: bool = False
) -> str:
    """Return the sentence in a system of units. In a formula every number gets its unit, so that it still holds."""
    words, end = "", 0
    for start, written, value, ending in quantities:
        if not text.startswith(written, start):  # the sentence was changed after it was said
            return text
        unit = shown_unit(ending, units, bulk=bulk)
        number = written.partition(" ")[0]
        if unit.step and is_permeability(ending):
            number = scientific(figures_in(number))(unit.of(value))
        elif unit.step:
            number = plain(unit.of(value), 5 if in_formula else 4)
        if in_formula or " " in written:
            number += f" {unit.symbol}"
        words += text[end:start] + (number if unit.step or in_formula else written)
        end = start + len(written)
    return words + text[end:]
