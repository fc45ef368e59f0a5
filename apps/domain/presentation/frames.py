"""What a test that is in a loading frame waits for: its next load."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from ..calculation.loading import STAGES, Loading

_LONGEST_HOLD_MIN = 60 * 24 * 365


@dataclass(frozen=True)
class NextLoad:
    due_at: datetime
    stage: int  # the one that is on, counted from 1
    stress_kpa: float | None
    next_stress_kpa: float | None  # None where no further stage is laid out


def next_load(readings: Mapping[str, Any], loading: Loading) -> NextLoad | None:
    """Return when the stage that is on has had its time, from a calculation's readings.

    That is the last stage to have been begun. Nothing is due unless its timer was started, nor once it has been read to
    its end with no stage to follow.
    """
    stages = readings.get(STAGES, [])
    begun = [index for index, stage in enumerate(stages) if _is_begun(stage)]
    if not begun or not (started := stages[begun[-1]].get("started_at")):
        return None
    stage, *later = stages[begun[-1] :]
    next_stress = next((each["stress_kpa"] for each in later if "stress_kpa" in each), None)
    if next_stress is None and _has_ended(stage, loading):
        return None
    planned = [row["elapsed_min"] for row in stage.get("rows", []) if row.keys() == {"elapsed_min"}]
    start, minutes = datetime.fromisoformat(started), max([loading.held_min, *planned])
    if minutes > _LONGEST_HOLD_MIN or not 1970 < start.year < 9000:
        return None
    return NextLoad(start + timedelta(minutes=minutes), begun[-1] + 1, stage.get("stress_kpa"), next_stress)


def _read_rows(stage: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    return [row for row in stage.get("rows", []) if "displacement_mm" in row]


def _is_begun(stage: Mapping[str, Any]) -> bool:
    return bool(stage.keys() & {"started_at", "displacement_mm", "recording"} or _read_rows(stage))


def _has_ended(stage: Mapping[str, Any], loading: Loading) -> bool:
    if stage.keys() & {"displacement_mm", "recording"}:
        return True
    # The last reading is often taken a little before the day is out.
    return any(row.get("elapsed_min", 0) >= 0.9 * loading.held_min for row in _read_rows(stage))
