"""The stages of a loading test on paper: a column for each stage, and a line for each time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil

from ..calculation.fields import ReadingSpec
from ..measures.quantities import parse_quantity
from ..measures.rounding import plain
from .tree import Place, locate

STAGES_ACROSS = 8
_LEAST_STAGES = 16
_MOST_TIMES = 40  # a stage with more was logged, and is not copied onto paper
_SAME_SHARE = 0.03


@dataclass(frozen=True)
class StageColumns:
    headings: list[str]  # of the lines
    stages: list[list[str]]  # a text for each line


def stage_columns(
    table: Place[ReadingSpec], used: int, entries: Mapping[str, str], schedule: Sequence[float], units: str
) -> StageColumns:
    """Lay out the `used` stages and some spare ones. Times that were typed stand among those of the schedule."""
    stages = [table.at_row(row) for row in range(STAGES_ACROSS * ceil(max(used, _LEAST_STAGES) / STAGES_ACROSS))]
    read = [_read_at(stage, entries) for stage in stages]
    times = list(schedule)
    for minutes in sorted({minutes for stage in read if len(stage) <= _MOST_TIMES for minutes in stage}):
        if not any(_is_same(minutes, each) for each in times):
            times.append(minutes)
    times.sort()

    def heading(name: str) -> str:
        place = locate(stages[0], name)
        return place.node.heading(units) if place else ""

    def texts(stage: Place[ReadingSpec], readings: Mapping[float, str]) -> list[str]:
        stress, end, deflection, flooded = (
            entries.get(f"{stage.path}.{name}", "")
            for name in ("stress_kpa", "displacement_mm", "deflection_mm", "flooded")
        )
        timed = [next((text for at, text in readings.items() if _is_same(at, each)), "") for each in times]
        return [stress, "Yes" if flooded == "yes" else "", "", "", *timed, end, deflection]

    first, *later = [_in_words(minutes) for minutes in times] or [""]
    timed = [f"{heading('rows.0.displacement_mm')} at {first}", *later] if times else []
    above = [heading("stress_kpa"), heading("flooded"), "Date of loading", "Time of loading"]
    below = [heading("displacement_mm"), heading("deflection_mm")]
    return StageColumns([*above, *timed, *below], [texts(*each) for each in zip(stages, read, strict=True)])


def _read_at(stage: Place[ReadingSpec], entries: Mapping[str, str]) -> dict[float, str]:
    """Return a stage's readings by their times."""
    readings = {}
    for path, text in entries.items():
        if path.startswith(f"{stage.path}.rows.") and path.endswith(".elapsed_min"):
            try:
                minutes = parse_quantity(text, "elapsed_min")
            except ValueError:
                continue
            readings[minutes] = entries.get(path.replace("elapsed_min", "displacement_mm"), "")
    return readings


def _is_same(minutes: float, other: float) -> bool:
    return abs(minutes - other) <= _SAME_SHARE * other


def _in_words(minutes: float) -> str:
    if 0 < minutes < 1:
        return f"{plain(minutes)} min ({round(60 * minutes)} s)"
    if minutes >= 60 and minutes % 60 == 0:
        return f"{plain(minutes)} min ({plain(minutes / 60)} h)"
    return f"{plain(minutes)} min"
