"""The loading frames on the home page: which is due its next load."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.utils import timezone
from django.utils.timesince import timesince, timeuntil

from apps.domain.measures.rounding import plain
from apps.domain.measures.shown_units import shown_unit
from apps.domain.presentation.frames import NextLoad, next_load
from apps.domain.registry import KINDS, LOADED_IN_STAGES
from apps.labtests.models import LabTest
from apps.labtests.queues import settling

MOST_FRAMES = 60
ABANDONED = timedelta(days=30)  # past its due time. A load may well stay on over a holiday


@dataclass(frozen=True)
class FrameDue:
    test: UUID
    frame: str  # its code, or "" where the test names none
    sample: str
    stage: int
    stress: str
    next_stress: str
    due_at: datetime
    is_late: bool
    wait: str  # such as "In 3 hours" or "2 days overdue"


def frames_due(now: datetime) -> list[FrameDue]:
    """Return the running tests, the most pressing first, in one query that follows the index of due readings."""
    running = settling(LabTest.objects.filter(kind__in=LOADED_IN_STAGES, reading_due_at__gt=now - ABANDONED))
    columns = ("pk", "kind", "sample__lab_number", "project__units", "reading_due_at", "calculated__readings")
    frames = []
    for test in running.values(*columns)[:MOST_FRAMES]:
        loading = KINDS[test["kind"]].loading
        if loading and (load := next_load(test["calculated__readings"], loading)):
            frames.append(_frame(dict(test), load, now))
    return frames


def _frame(test: dict[str, Any], load: NextLoad, now: datetime) -> FrameDue:
    unit = shown_unit("stress_kpa", test["project__units"])

    def in_words(stress_kpa: float | None) -> str:
        return "" if stress_kpa is None else f"{plain(unit.of(stress_kpa), 5)} {unit.symbol}"

    return FrameDue(
        test=test["pk"],
        frame=test["calculated__readings"].get("frame", ""),
        sample=test["sample__lab_number"],
        stage=load.stage,
        stress=in_words(load.stress_kpa),
        next_stress=in_words(load.next_stress_kpa),
        due_at=timezone.localtime(test["reading_due_at"]),
        is_late=test["reading_due_at"] <= now,
        wait=_wait(test["reading_due_at"], now),
    )


def _wait(due_at: datetime, now: datetime) -> str:
    if abs(due_at - now) < timedelta(minutes=1):
        return "Due now"
    return f"In {timeuntil(due_at, now, depth=1)}" if due_at > now else f"{timesince(due_at, now, depth=1)} overdue"
