"""Small helpers for writing messages."""

from collections.abc import Sequence
from datetime import date

from .messages import joined, say


def listed(items: Sequence[str], last: str = "and") -> str:
    """Return "a, b and c"."""
    return say(joined(", ", items[:-1]), f" {last} ", items[-1]) if len(items) > 1 else say(*items)


def day_text(when: date | None) -> str:
    """Write a date so that readers on both sides of the Atlantic take it the same way."""
    return f"{when.day} {when:%b %Y}" if when else ""


def count_of(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def in_sentence(label: str) -> str:
    """Keep the capitals of "CBR" and "pH"."""
    return label[0].lower() + label[1:] if label[1:2].islower() else label
