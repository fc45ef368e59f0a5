"""One logger's file that holds all the stages of a loading test, divided into a recording for each."""

from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

import numpy as np

from apps.domain.calculation.charts import Axis, Chart, Series
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.fields import Readings, most_rows_of
from apps.domain.calculation.loading import STAGE_RECORDING, STAGES
from apps.domain.calculation.recorded_rows import RecordingError, check_names, chosen_rows, column_in, recorded_rows
from apps.domain.calculation.recording import Recording as Choice
from apps.domain.calculation.recording import row_model_at
from apps.domain.calculation.thinning import thinned
from apps.domain.measures.shown_units import ShownUnit
from apps.domain.presentation.display import reading_unit

from . import stage_runs
from .arrays import StoredTable
from .stage_runs import Numbers

TIME, GAUGE, STRESS = "elapsed_min", "displacement_mm", "stress_kpa"
FALLS = "The gauge falls under load. Does compression lower it, or did the specimen swell?"
_FAR_FROM_ZERO_MM = 0.5


@dataclass(frozen=True)
class Plan:
    """How a file is to be divided."""

    recording: Choice  # the columns of the clock and the gauge, and the units of those and of the stress
    stage_column: str = ""
    stress_column: str = ""
    dial_falls: bool | None = None  # None is asked about, if it seems to
    dial_restarts: bool | None = None  # None goes by the rows


@dataclass(frozen=True)
class FoundStage:
    stress_kpa: float | None
    recording: Choice
    minutes: Numbers  # from its own start
    gauge_mm: Numbers

    @property
    def after_loading(self) -> Numbers:
        """The gauge's readings but for those at time 0, where some loggers write a false zero."""
        return self.gauge_mm[self.minutes > 0] if (self.minutes > 0).any() else self.gauge_mm


@dataclass
class Division:
    stages: list[FoundStage] = field(default_factory=list)
    initial_reading_mm: float = 0
    dial_falls: bool | None = None
    dial_restarts: bool = False
    notes: list[str] = field(default_factory=list)
    problem: str = ""

    @property
    def movements_mm(self) -> list[float]:
        """How far the gauge moved in each stage, with its own sign."""
        ends = [float(stage.gauge_mm[-1]) for stage in self.stages]
        if self.dial_restarts:
            return [end - self.initial_reading_mm for end in ends]
        return np.diff([self.initial_reading_mm, *ends]).tolist()

    @property
    def readings(self) -> dict[str, Any] | None:
        """What to put among a test's readings."""
        if self.problem:
            return None
        stages = [
            {STRESS: stage.stress_kpa, "recording": stage.recording.model_dump(exclude_defaults=True)}
            for stage in self.stages
        ]
        gauge = {name: getattr(self, name) for name in ("initial_reading_mm", "dial_falls", "dial_restarts")}
        return gauge | {STAGES: stages}


def row_model_of(kind: Kind) -> type[Readings]:
    rows = row_model_at(kind.readings, STAGE_RECORDING)
    assert rows, "A kind that is loaded in stages takes a recording on each."
    return rows


def gauge_unit(kind: Kind, units: str) -> ShownUnit:
    return reading_unit(kind.readings, "initial_reading_mm", units)


def divide(table: StoredTable, kind: Kind, plan: Plan) -> Division:
    """Find the stages. What stands in the way of using them is given as the `problem`, and nothing is raised."""
    division = Division()
    try:
        _find_stages(table, kind, plan, division)
        _read_gauge(plan, division)
        for stage in division.stages:
            recorded_rows(table, stage.recording, row_model_of(kind))
    except RecordingError as problem:
        division.problem = str(problem.message)
    return division


def _find_stages(table: StoredTable, kind: Kind, plan: Plan, division: Division) -> None:
    choice = plan.recording
    if not {TIME, GAUGE} <= choice.columns.keys():
        raise RecordingError(f"Choose the columns of {table.name} that hold the time and the gauge.")
    check_names(table, choice, row_model_of(kind))
    for heading in (plan.stage_column, plan.stress_column):
        if heading and heading not in table.units:
            raise RecordingError(f'{table.name} has no column headed "{heading[:60]}".')
    chosen = chosen_rows(table, choice)
    minutes, gauge = (column_in(table, choice, choice.columns[name], name, chosen) for name in (TIME, GAUGE))
    if not (read := np.isfinite(minutes) & np.isfinite(gauge)).any():
        raise RecordingError(f"No row of {table.name} has both a time and a reading of the gauge.")
    minutes, gauge, lines = minutes[read], gauge[read], table.lines()[chosen][read]
    if GAUGE in choice.reversed:
        gauge = 0.0 - gauge
    stress = None
    if plan.stress_column:
        stress = stage_runs.filled_down(column_in(table, choice, plan.stress_column, STRESS, chosen))[read]

    if plan.stage_column:
        starts = stage_runs.starts_by_mark(stage_runs.filled_down(_marks(table, plan.stage_column)[chosen])[read])
    elif stress is not None:
        starts = stage_runs.starts_by_stress(stress, minutes)
    else:
        starts = stage_runs.starts_by_clock(minutes)
    if len(starts) > (most := most_rows_of(kind.readings, STAGES)):
        raise RecordingError(f"This gives more than {most} stages. Choose the column of stages, or of stresses.")
    runs = [slice(start, end) for start, end in zip(starts, [*starts[1:], len(lines)], strict=True)]
    stresses = [None if stress is None else _held(stress[run]) for run in runs]
    unloaded = None
    if stress is not None and len(runs) > 1 and (stresses[0] or 0) < stage_runs.LEAST_STEP_KPA and stresses[1]:
        before, _ = runs.pop(0), stresses.pop(0)
        unloaded = float(gauge[before][-1])
        division.notes.append(f"The rows above line {lines[before.stop]} come before the first load, and are left out.")

    for run, held, first in zip(runs, stresses, stage_runs.first_times([minutes[run] for run in runs]), strict=True):
        own = _of_stage(choice, int(lines[run][0]), int(lines[run][-1]), float(minutes[run][0]), first)
        division.stages.append(FoundStage(held, own, minutes[run] - minutes[run][0] + first, gauge[run]))
    if any(stage.recording.zeroed for stage in division.stages):
        division.notes.append("The clock runs on, so each stage is timed from its own start.")
    if None in stresses:
        division.notes.append("Type each stress that is missing on the worksheet.")
    division.initial_reading_mm = _initial_reading(division.stages[0]) if unloaded is None else unloaded


def _marks(table: StoredTable, heading: str) -> Numbers:
    """Return a number for each row's stage, whether the column numbers them or names them."""
    column = table.column(heading)
    if column.word_at is None:
        return column.numbers
    return np.where(column.word_at >= 0, -1e9 - column.word_at.astype(np.float64), column.numbers)


def _held(stress_kpa: Numbers) -> float | None:
    """Return the median over the second half of a stage's rows, as those just after a load may be of the ramp."""
    held = float(np.median(stress_kpa[len(stress_kpa) // 2 :]))
    return None if np.isnan(held) else float(f"{held:.6g}")


def _of_stage(choice: Choice, first_line: int, last_line: int, clock_min: float, first_min: float) -> Choice:
    runs_on = clock_min != first_min
    own = {
        "first_line": first_line,
        "last_line": last_line,
        "units": {heading: unit for heading, unit in choice.units.items() if heading in choice.columns.values()},
        "zeroed": [TIME] if runs_on else [],
        "starts_at": {TIME: round(first_min, 6)} if runs_on and first_min else {},
    }
    return choice.model_copy(update=own)


def _initial_reading(first: FoundStage) -> float:
    loaded = first.after_loading
    is_far = abs(loaded[0]) > max(3 * np.ptp(loaded), _FAR_FROM_ZERO_MM)
    if first.minutes[0] == 0 and (first.gauge_mm[0] or not is_far):
        return float(first.gauge_mm[0])
    return float(loaded[0]) if is_far else 0.0


def _read_gauge(plan: Plan, division: Division) -> None:
    stages = division.stages
    found = stage_runs.is_reset_each_stage([stage.after_loading for stage in stages], division.initial_reading_mm)
    division.dial_restarts = found if plan.dial_restarts is None else plan.dial_restarts
    division.initial_reading_mm = round(division.initial_reading_mm, 6)
    if division.initial_reading_mm and division.initial_reading_mm == round(stages[0].after_loading[0], 6):
        division.notes.append("No reading precedes the first load. If you have one, type it as the initial reading.")
    totals = list(accumulate(division.movements_mm))
    heaviest = max(range(len(stages)), key=lambda at: (stages[at].stress_kpa or 0, abs(totals[at])))
    if plan.dial_falls is None and totals[heaviest] < 0:
        division.problem = FALLS
    else:
        division.dial_falls = bool(plan.dial_falls)


def chart_of(division: Division, unit: ShownUnit) -> list[Chart]:
    """Draw the stages one after another, each in its own colour, so that a wrong cut shows."""
    series, hours = [], 0.0
    for stage in division.stages:
        kept = thinned(stage.gauge_mm, most=60)
        x, y = hours + stage.minutes[kept] / 60, stage.gauge_mm[kept] / unit.size
        series.append(Series("", x.tolist(), y.tolist(), draw="line" if len(x) > 2 else "points", role="other"))
        hours = float(x[-1])
    gauge = Axis(f"Gauge ({unit.symbol})", reverse=division.dial_falls is False)
    return [Chart("The stages", Axis("Time (h)"), gauge, series)] if series else []


def for_one_stage(table: StoredTable, choice: Choice) -> Choice:
    """Amend a proposal for a single stage. Its gauge goes on from the last, so only its clock may need zeroing."""
    try:
        minutes = column_in(table, choice, choice.columns[TIME], TIME, chosen_rows(table, choice))
    except (KeyError, RecordingError):
        return choice.model_copy(update={"zeroed": [name for name in choice.zeroed if name == TIME]})
    minutes = minutes[np.isfinite(minutes)]
    runs_on = len(minutes) and stage_runs.own_start(minutes) != minutes[0]
    return choice.model_copy(update={"zeroed": [TIME] if runs_on else []})
