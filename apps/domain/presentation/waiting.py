"""What an unfinished sheet waits for: tins in the oven, and the next timed reading."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from ..calculation.fields import Readings, is_blank, reading_specs, shape_of
from ..calculation.outcome import Calculation

# The readings of a container that is weighed, dried and weighed again: its tare, wet mass and dry mass.
_WEIGHINGS = (("tare_g", "wet_g", "dry_g"), ("dish_g", "wet_soil_g", "dry_soil_g"))
_TAKEN = ("read_at", "reading", "residue_g", "with_residue_g")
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
    for tare, wet, dry in _WEIGHINGS:
        if dry in specs and not is_blank(typed.get(wet)):
            yield WaitingTin(place.strip(), path + "tin", path + tare, path + wet, path + dry), typed.get(dry)
    for name, spec in specs.items():
        if (value := typed.get(name)) and (nested := shape_of(model, name).model):
            if not isinstance(value, list):
                yield from _weighed_wet(nested, value, f"{path}{name}.", f"{place} {spec.label}")
                continue
            for index, row in enumerate(value):
                yield from _weighed_wet(nested, row, f"{path}{name}.{index}.", f"{place} {spec.label}, row {index + 1}")


def next_reading(readings: dict[str, Any]) -> tuple[datetime, float] | None:
    """Return when a running sedimentation is next to be read, and the minutes from its start. Takes read readings."""
    if not (started := readings.get("started_at")):
        return None
    rows = readings.get("rows", [])
    taken = max((index + 1 for index, row in enumerate(rows) if any(name in row for name in _TAKEN)), default=0)
    minutes = next((row["elapsed_min"] for row in rows[taken:] if "elapsed_min" in row), None)
    start = datetime.fromisoformat(started)
    if minutes is None or minutes > _LONGEST_WAIT_MIN or not 1970 < start.year < 9000:
        return None
    return start + timedelta(minutes=minutes), minutes
