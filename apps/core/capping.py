"""However many faults a request has, only so many are worked out and told."""

from collections.abc import Iterable
from itertools import islice

Fault = tuple[str | None, str, str]  # field, code, message
MOST_FAULTS = 100


def capped(faults: Iterable[Fault], count: int) -> list[Fault]:
    """Return the first of `count` faults, and "… and N more." Pass a generator, and the others cost nothing."""
    if count <= MOST_FAULTS + 1:  # so a list that was capped already keeps its own count
        return list(faults)
    return [*islice(faults, MOST_FAULTS), (None, "more", f"… and {count - MOST_FAULTS:,} more.")]
