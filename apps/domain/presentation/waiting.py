"""What an unfinished sheet waits for: tins in the oven, and the next timed reading."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

from ..calculation.fields import Readings, ReadingSpec, is_blank
from ..calculation.outcome import Calculation
from ..calculation.paths import value_at
from .tree import Branch, Node, Place, readings_tree, walk

_SEDIMENTATION = ("read_at", "reading", "residue_g", "with_residue_g")
_LONGEST_WAIT_MIN = 60 * 24 * 30


@dataclass(frozen=True)
class WaitingTin:
    """Where it is on its sheet, in words, and the paths of its cells."""

    place: str
    tin: str
    tare: str
    wet: str
    dry: str


def waiting_tins(model: type[Readings], typed: Any, calculation: Calculation) -> list[WaitingTin]:
    """Return each tin with a wet mass whose dry mass is missing, or is there but was refused."""
    refused = {each["field"] for each in calculation.errors}
    tins = _weighed_wet(readings_tree(model), typed)
    return [tin for tin in tins if is_blank(value_at(typed, tin.dry)) or f"readings.{tin.dry}" in refused]


def _weighed_wet(start: Place[ReadingSpec], typed: Any) -> Iterator[WaitingTin]:
    """Yield the tins of a sheet, group or row: its own first, then those of its groups and tables."""
    places, at = list(walk(start, into=None)), f"{start.path}." if start.path else ""
    for dry in places:
        if dry.node.spec.dried_from:
            tare, wet = dry.node.spec.dried_from
            if not is_blank(value_at(typed, at + wet)):
                yield WaitingTin(_in_words(start), at + "tin", at + tare, at + wet, dry.path)
    for place in places:
        if not _holds_tins(place.node):
            continue
        if place.is_group:
            yield from _weighed_wet(place, typed)
        elif place.is_table:
            for row in place.rows_in(typed):
                yield from _weighed_wet(row, typed)


@lru_cache(maxsize=1024)
def _holds_tins(node: Node[ReadingSpec]) -> bool:
    return any(place.node.spec.dried_from for place in walk(Place(node), into=Branch))


def _in_words(place: Place[ReadingSpec]) -> str:
    return " ".join(
        each.node.label if each.row is None else f"{each.node.label}, row {each.number}" for each in place.trail
    )


def next_reading(readings: dict[str, Any], timed: Collection[str] = _SEDIMENTATION) -> tuple[datetime, float] | None:
    """Return when a running test is next to be read, and the minutes from its start.

    It takes a calculation's readings, with `started_at` and `rows` of `elapsed_min`, and the kind's `timed`.
    """
    if not timed or not (started := readings.get("started_at")):
        return None
    rows = readings.get("rows", [])
    taken = max((index + 1 for index, row in enumerate(rows) if any(name in row for name in timed)), default=0)
    minutes = next((row["elapsed_min"] for row in rows[taken:] if "elapsed_min" in row), None)
    start = datetime.fromisoformat(started)
    if minutes is None or minutes > _LONGEST_WAIT_MIN or not 1970 < start.year < 9000:
        return None
    return start + timedelta(minutes=minutes), minutes
