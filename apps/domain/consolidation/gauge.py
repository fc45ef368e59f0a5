"""From the gauge's readings to the specimen's height at the end of each stage."""

from dataclasses import dataclass

import numpy as np

from ..calculation.series import Columns, series_of
from ..calculation.sheet import Sheet
from ..calculation.slips import likely_slip
from ..measures.messages import say, with_unit
from ..measures.standards import Standard
from .readings import OedometerReadings, Stage, TimedRow

TIME, GAUGE = "elapsed_min", "displacement_mm"
_REFERENCE_C, _REFERRING_STANDARDS = 20.0, ("bs", "iso")
_SAME_STRESS = 0.01  # as a share
_SAME_READING_MM = 0.0051


@dataclass(frozen=True)
class ReadStage:
    """A stage that has a stress and an end reading."""

    index: int
    typed: Stage
    stress_kpa: float
    rows: Columns | None  # those that have both a time and a reading
    reading_mm: float  # the gauge at the end
    cell: str  # the path of that reading
    sense: int  # 1 if compression raises the reading, and else -1
    height_mm: float
    start_kpa: float | None  # these two are None if the stage before lacks a reading
    start_mm: float | None

    @property
    def name(self) -> str:
        return f"Stage {self.index + 1}"

    def at(self, name: str) -> str:
        """Return the path of one of its readings or results."""
        return f"stages.{self.index}.{name}"

    def label(self, words: str) -> str:
        return f"{self.name}: {words}"

    @property
    def keeps_its_stress(self) -> bool:
        """One of the two stresses may have been typed in another unit."""
        return self.start_kpa is not None and abs(self.stress_kpa - self.start_kpa) <= _SAME_STRESS * self.start_kpa

    @property
    def settlement_mm(self) -> float | None:
        return None if self.start_mm is None else self.start_mm - self.height_mm

    def height_if(self, path: str, meant: float) -> float:
        """Return the height, had `meant` been typed in the cell at `path`."""
        return self.height_mm + (self.sense * (self.reading_mm - meant) if path == self.cell else 0)


@dataclass(frozen=True)
class Conditions:
    """What a stage needs to know of the whole test."""

    standard: Standard
    height_mm: float
    solids_mm: float | None
    drained_faces: int
    temperature_c: float | None

    @property
    def cv_temperature_c(self) -> float | None:
        """The temperature that cv is referred to, if it is."""
        return _REFERENCE_C if self.temperature_c is not None and self.standard in _REFERRING_STANDARDS else None


def read_stages(test: OedometerReadings, solids_mm: float | None, sheet: Sheet) -> list[ReadStage]:
    """Return the stages that give a height, and tell the sheet what is wrong with each of the others."""
    used = [(index, stage) for index, stage in enumerate(test.stages) if not stage.is_unused]
    if not used:
        sheet.incomplete("The test needs a stage, with its stress and the gauge's reading.", "stages")
    sense, initial = -1 if test.dial_falls else 1, test.initial_reading_mm or 0.0
    read: list[ReadStage] = []
    datum: float | None = initial  # the reading at the first height, which moves each time that the gauge is reset
    start_kpa: float | None = 0.0
    start_mm = test.height_mm
    for index, stage in used:
        at = f"stages.{index}"
        stress = start_kpa if stage.flooded and stage.stress_kpa is None and read else stage.stress_kpa
        if stress is None:
            sheet.incomplete("The stress is missing.", f"{at}.stress_kpa")
        rows = _timed_rows(stage, at, sheet)
        reading, cell = _end_reading(stage, rows, at, sheet)
        height = None
        if reading is not None and stress is not None and datum is not None and test.height_mm is not None:
            zero = datum + sense * (stage.deflection_mm or 0)
            height = test.height_mm - sense * (reading - zero)
            found = ReadStage(index, stage, stress, rows, reading, cell, sense, height, start_kpa, start_mm)
            if _leaves_voids(found, solids_mm, sheet):
                read.append(found)
            else:
                height = None
        start_kpa, start_mm = stress, height
        if test.dial_restarts:
            datum = None if datum is None or reading is None else datum - (reading - initial)
    return read


def _timed_rows(stage: Stage, at: str, sheet: Sheet) -> Columns | None:
    """Return the rows that have been read. A time with no reading yet is only the schedule."""
    if not (stage.rows or stage.recording):
        return None
    rows = series_of(stage.rows, stage.recording, TimedRow, sheet, f"{at}.rows")
    if rows.is_recorded and not rows.has(GAUGE):
        sheet.incomplete(f"Choose the column of {rows.file} that holds the gauge's readings.", rows.path)
    rows = rows.only(~np.isnan(rows[GAUGE]))
    untimed = np.isnan(rows[TIME])
    if (row := rows.first(untimed)) is not None:
        sheet.incomplete(rows.located(row, "This reading needs its time."), rows.path_of(row, TIME))
        rows = rows.only(~untimed)
    times = rows[TIME]
    if (row := rows.first(times[1:] < times[:-1])) is not None:
        earlier, later = (with_unit(float(times[each]), TIME) for each in (row, row + 1))
        rows.refuse(sheet, row + 1, TIME, say("The time goes back from ", earlier, " to ", later, "."))
        return None
    return rows if len(rows) else None


def _end_reading(stage: Stage, rows: Columns | None, at: str, sheet: Sheet) -> tuple[float | None, str]:
    """Return the reading and its path. A row at time 0 was read before the load went on, and ends nothing."""
    typed, cell = stage.displacement_mm, f"{at}.{GAUGE}"
    if rows is None or not rows[TIME][-1]:
        is_refused = any(path.startswith((f"{at}.rows", f"{at}.recording")) for path in sheet.doubted())
        if typed is None and not is_refused:
            sheet.incomplete("Give the end reading, or timed readings.", cell)
        return typed, cell
    last = sheet.cell(cell, float(rows[GAUGE][-1]))
    if typed is not None and abs(typed - last) > _SAME_READING_MM:
        facts = say("The last timed reading, ", with_unit(last, GAUGE), ", is used in place of ")
        advice = ". If that was read later, add it as a row with its time."
        sheet.warn("inconsistent", say(facts, with_unit(typed, GAUGE), advice), cell)
    return last, rows.path_of(len(rows) - 1, GAUGE)


def _leaves_voids(stage: ReadStage, solids_mm: float | None, sheet: Sheet) -> bool:
    least = solids_mm or 0
    if round(stage.height_mm - least, 9) > 0:
        return True

    def fits(meant: float) -> bool:
        return least < stage.height_mm + stage.sense * (stage.reading_mm - meant) <= (stage.start_mm or 0)

    facts = say("A reading of ", with_unit(stage.reading_mm, GAUGE), " leaves a height of ")
    facts = say(facts, with_unit(stage.height_mm, "_mm", 4))
    if solids_mm:
        facts = say(facts, ", but the solids alone stand ", with_unit(solids_mm, "_mm", 4), " high")
    advice = likely_slip(stage.reading_mm, GAUGE, fits) or "Check it, its unit and the initial reading."
    sheet.refuse(stage.cell, say(facts, ". ", advice))
    return False
