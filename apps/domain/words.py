"""Small helpers for writing messages."""

from collections.abc import Sequence


def listed(items: Sequence[str], last: str = "and") -> str:
    """Return "a, b and c"."""
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)
