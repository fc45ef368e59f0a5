"""What an unfinished sheet waits for: tins in the oven, and the next timed reading."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from ..calculation.fields import Readings, is_blank, reading_specs, shape_of
from ..calculation.outcome import Calculation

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
    return [tin for tin, dry in _weighed_wet(model, typed, "", "") if is_blank(dry) or f"readings.{tin.dry}" in refused]


def _weighed_wet(model: type[Readings], typed: Any, path: str, place: str) -> Iterator[tuple[WaitingTin, Any]]:
    if not isinstance(typed, dict):
        return
    specs = reading_specs(model)
    for dry, spec in specs.items():
        if spec.dried_from and not is_blank(typed.get(spec.dried_from[1])):
            tare, wet = spec.dried_from
            yield WaitingTin(place.strip(), path + "tin", path + tare, path + wet, path + dry), typed.get(dry)
    for name, spec in specs.items():
        if (value := typed.get(name)) and (nested := shape_of(model, name).model):
            if not isinstance(value, list):
                yield from _weighed_wet(nested, value, f"{path}{name}.", f"{place} {spec.label}")
                continue
            for index, row in enumerate(value):
                yield from _weighed_wet(nested, row, f"{path}{name}.{index}.", f"{place} {spec.label}, row {index + 1}")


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
