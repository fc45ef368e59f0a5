"""Small helpers for writing messages."""

from collections.abc import Sequence
from datetime import date


def listed(items: Sequence[str], last: str = "and") -> str:
    """Return "a, b and c"."""
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def day_text(when: date | None) -> str:
    """Write a date so that readers on both sides of the Atlantic take it the same way."""
    return f"{when.day} {when:%b %Y}" if when else ""
