"""Reading a test's history. Every autosave is stored, and one sitting at a worksheet reads as one entry."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

from django.db.models import Prefetch, QuerySet

from apps.labtests.models import Change

from .recording import difference

_A_PAUSE = timedelta(seconds=10)
_WORKED_OUT = ("reported.", "shown.", "verdict")


@dataclass(frozen=True)
class Sitting:
    before: dict[str, Any]
    after: dict[str, Any]
    overwritten: dict[str, list[Any]]  # what was typed in between and did not stay
    ended_at: datetime


def entries_of(changes: QuerySet[Change]) -> QuerySet[Change]:
    """Return the first change of each sitting, with its `continuations`."""
    later = Prefetch("continuations", Change.objects.order_by("pk"))
    return changes.filter(continues=None).select_related("who").prefetch_related(later)


def sitting_of(changes: Sequence[Change]) -> Sitting:
    """Return the net effect of changes that followed one another."""
    before: dict[str, Any] = {}
    held: dict[str, list[tuple[Any, datetime]]] = defaultdict(list)
    for change in changes:
        for path, value in change.after.items():
            before.setdefault(path, change.before.get(path))
            held[path].append((value, change.created_at))
    typed = (path for path in held if changes[0].action == "typed" and not path.startswith(_WORKED_OUT))
    overwritten = {path: lost for path in typed if (lost := _overwritten(before[path], held[path]))}
    after = {path: values[-1][0] for path, values in held.items()}
    old, new = difference(before, after)
    old, new = old | {path: before[path] for path in overwritten}, new | {path: after[path] for path in overwritten}
    return Sitting(old, new, overwritten, changes[-1].created_at)


def _overwritten(first: Any, held: list[tuple[Any, datetime]]) -> list[Any]:
    """Leave out only the beginning of a value, passed briefly on the way to typing or deleting it."""
    lost, previous = [], first
    for (value, since), (following, until) in pairwise(held):
        partial = any(_digits(whole).startswith(_digits(value)) for whole in (previous, following))
        if value is not None and not (partial and until - since < _A_PAUSE):
            lost.append(value)
        previous = value
    return lost


def _digits(value: Any) -> str:
    """A worksheet in other units stores the unit after what was typed."""
    text = "" if value is None else str(value)
    number, _, unit = text.partition(" ")
    return number if number.replace(".", "").isdecimal() and " " not in unit else text
