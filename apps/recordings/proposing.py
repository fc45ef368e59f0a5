"""Proposing which columns and which stage of a logger's file a table of readings wants. The user has the last word."""

import re
from collections.abc import Sequence

import numpy as np

from apps.domain.calculation.fields import Readings, reading_specs
from apps.domain.calculation.recorded_rows import RecordingError, chosen_rows, scale_of
from apps.domain.calculation.recording import RecordedTable
from apps.domain.calculation.recording import Recording as Choice
from apps.domain.measures.units import Dimension, dimension_of, unit_of

from .models import ColumnFacts, Recording, Stage, Use

# What loggers call the things that readings are named after.
_SYNONYMS = {
    "displacement": {"disp", "displ", "deformation", "deflection", "travel", "penetration", "settlement", "horizontal"},
    "vertical": {"vert", "normal", "settlement"},
    "settlement": {"displacement", "disp", "deformation", "compression", "dial"},
    "dial": {"displacement", "disp", "deformation", "compression", "settlement"},
    "load": {"force", "ring"},
    "pore": {"pwp", "pp", "u"},
    "elapsed": {"time"},
    "volume": {"vol", "burette"},
}
# A heading with one of these is about something else, unless the reading's own name has it too.
_OTHER_THINGS = {"vertical", "vert", "normal", "radial", "local", "excess", "air", "lower", "mid", "ratio", "date"}
_HELPFUL = {"axial", "shear", "horizontal", "stage", "step"}
_TOO_COMMON = {"pressure", "change", "reading", "of", "the", "divisions"}
STAGE_HEADING = re.compile(r"stage|step|phase|increment|segment|stufe|étape|etapa|fase", re.IGNORECASE)
_COUNTED_FROM_START = (Dimension.LENGTH, Dimension.VOLUME, Dimension.DURATION)
_NEAR_ZERO = 0.05  # of a column's range


def remembered(recording: Recording, use: Use, names: Sequence[str], table: RecordedTable) -> Choice | None:
    """Return the choice made for an earlier file of the same logger, as far as it fits this file and these readings."""
    last = Choice.model_validate(use.choice)
    columns = {name: heading for name, heading in last.columns.items() if name in names}
    if not columns or not {*columns.values(), *last.where} <= table.units.keys():
        return None
    choice = Choice(
        id=str(recording.pk),
        columns=columns,
        units={heading: unit for heading, unit in last.units.items() if heading in columns.values()},
        zeroed=[name for name in last.zeroed if name in columns],
        reversed=[name for name in last.reversed if name in columns],
    )
    # After one more step of saturation, shear has another number.
    if all(_values(recording, heading) == _values(use.recording, heading) for heading in last.where):
        choice = choice.model_copy(update={"where": last.where})
    if not choice.where or not _has_rows(table, choice):
        heading = next(iter(last.where), None) or _stage_heading(recording)
        choice = choice.model_copy(update={"where": _likely_stage(recording, table, choice, heading)})
    return choice


def proposed(recording: Recording, row_model: type[Readings], names: Sequence[str], table: RecordedTable) -> Choice:
    choice = Choice(id=str(recording.pk), columns=likely_columns(recording.columns, row_model, names))
    choice = choice.model_copy(update={"where": _likely_stage(recording, table, choice, _stage_heading(recording))})
    return choice.model_copy(update={"zeroed": _running_on(table, choice) if choice.where else []})


def _words(text: str) -> set[str]:
    bare = re.sub(r"[(\[].*?[)\]]", " ", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text))
    return set(re.findall(r"[^\W_]+", bare.lower()))


def likely_columns(columns: list[ColumnFacts], row_model: type[Readings], names: Sequence[str]) -> dict[str, str]:
    matches = [
        (score, name, column["heading"])
        for name in names
        for column in columns
        if column["has_numbers"] and (score := _score(column, row_model, name, columns)) > 0
    ]
    chosen: dict[str, str] = {}
    for _, name, heading in sorted(matches, key=lambda match: -match[0]):
        if name not in chosen and heading not in chosen.values():
            chosen[name] = heading
    return {name: chosen[name] for name in names if name in chosen}


def _fits(column: ColumnFacts, name: str) -> bool:
    try:
        scale_of(column["unit"], column["heading"], name)
    except RecordingError:
        return False
    return True


def _score(column: ColumnFacts, row_model: type[Readings], name: str, columns: list[ColumnFacts]) -> float:
    """Return how well a column suits a reading; above zero if at all."""
    spec, heading, fits = reading_specs(row_model)[name], _words(column["heading"]), _fits(column, name)
    own = _words(name.rpartition("_")[0] or name)
    if not unit_of(name):  # a count has no unit to go by, so its heading must say what is counted
        said = " ".join([*heading, column["unit"]]).lower()
        return 3 * (fits and name.rpartition("_")[2][:3] in said)
    if column["unit"] and not fits and not re.search("multiplier| or |^kg$", column["unit"]):
        return 0
    called = _words(" ".join([spec.label, *spec.aliases])).union(*(_SYNONYMS.get(word, ()) for word in own))
    if heading & (_OTHER_THINGS - own - called):
        return 0
    named = 3 if heading & (own - _TOO_COMMON) else 2 if heading & (called - _TOO_COMMON) else 0
    is_only_one = fits and sum(_fits(other, name) for other in columns) == 1
    if not named and not (is_only_one and dimension_of(name) in (Dimension.FORCE, Dimension.DURATION)):
        return 0
    strangers = heading - own - called - _HELPFUL
    return 1 + named + fits + 2 * column["varies"] + len(heading & (own | _HELPFUL)) / 4 - len(strangers) / 10


def _stage_heading(recording: Recording) -> str | None:
    staged = (each["heading"] for each in recording.columns if each["stages"])
    return next((heading for heading in staged if STAGE_HEADING.search(heading)), None)


def _stages(recording: Recording, heading: str | None) -> list[Stage]:
    return next((each["stages"] for each in recording.columns if each["heading"] == heading), [])


def _values(recording: Recording, heading: str) -> list[float | str]:
    return [stage["value"] for stage in _stages(recording, heading)]


def _has_rows(table: RecordedTable, choice: Choice) -> bool:
    try:
        chosen_rows(table, choice)
    except RecordingError:
        return False
    return True


def _likely_stage(
    recording: Recording, table: RecordedTable, choice: Choice, heading: str | None
) -> dict[str, float | str]:
    """Return the stage in which the specimen moves or drains the most, or else the last."""
    if not heading or not (stages := _stages(recording, heading)):
        return {}
    movements = (Dimension.LENGTH, Dimension.VOLUME)
    moving = next(
        (each for sort in movements for name, each in choice.columns.items() if dimension_of(name) is sort), None
    )
    if moving is None:
        return {heading: stages[-1]["value"]}
    movement, column = table.column(moving).numbers, table.column(heading)

    def travel(stage: Stage) -> float:
        value = stage["value"]
        rows = column.word_at == column.words.index(value) if isinstance(value, str) else column.numbers == value
        return float(np.nan_to_num(np.fmax.reduce(movement[rows]) - np.fmin.reduce(movement[rows])))

    return {heading: max(stages, key=travel)["value"]}


def _running_on(table: RecordedTable, choice: Choice) -> list[str]:
    """Return the readings that should start at zero, but carry on from the stage before."""
    try:
        rows = chosen_rows(table, choice)
    except RecordingError:
        return []
    running = []
    for name, heading in choice.columns.items():
        values = table.column(heading).numbers[rows]
        values = values[np.isfinite(values)]
        if dimension_of(name) in _COUNTED_FROM_START and len(values) and abs(values[0]) > _NEAR_ZERO * np.ptp(values):
            running.append(name)
    return running
