"""The falling head test: the permeability of a silt or clay, from how fast the water sinks in a standpipe above it."""

import re
from dataclasses import replace
from functools import partial
from math import inf

from ..calculation.declaration import Kind
from ..calculation.designations import Method
from ..calculation.dimensions import Length
from ..calculation.equipment import EquipmentType
from ..calculation.fields import reading
from ..calculation.sheet import Sheet
from ..compaction.density import needs
from ..consolidation import permeameter_exchange as exchange
from ..consolidation import permeameter_report as report
from ..consolidation.permeameter import Flow, Permeameter, work_out
from ..consolidation.permeameter_checks import check_minutes, check_scope
from ..consolidation.permeameter_sheet import (
    CELL,
    PERMEAMETER,
    K,
    PermeameterReadings,
    PermeameterResults,
    Trial,
    head_reading,
    trials_reading,
)
from ..measures.messages import say, with_unit
from ..mechanics.permeability import falling_head_k_m_s, mean_head_mm
from ..mechanics.strength import circle_area_mm2

_ASTM, _ISO = Method("ASTM D5856", "15"), Method("ISO 17892-11", "2019")
_METHODS = {"astm": _ASTM, "aashto": _ASTM, "is": Method("IS 2720-17", "1986"), "bs": _ISO, "iso": _ISO}
_SCOPES_M_S = {"astm": (0, 1e-5), "aashto": (0, 1e-5), "is": (1e-9, 1e-5)}
_LEAST_FALL_MM = 10  # a scale is read to a millimetre
_LONG_MIN = 3600  # two and a half days, or an hour in seconds
# A stopwatch seldom stops on a quarter of a minute, or on a multiple of five seconds in several trials.
_ON_A_QUARTER, _ON_FIVE = re.compile(r"\d{1,2}:(00|15|30|45)"), re.compile(r"\d{1,2}:[0-5][05]")
_BORE = "standpipe_diameter_mm"
_ABOVE_THE_OUTLET = "The height of the water in the standpipe above the outlet."


class FallingHeadTrial(Trial):
    start_head_mm: Length | None = head_reading(
        "Head at start", (100, 5000), help=_ABOVE_THE_OUTLET, aliases=("h1", "h0", "initial head", "start head")
    )
    end_head_mm: Length | None = head_reading(
        "Head at end", (30, 5000), help=_ABOVE_THE_OUTLET, aliases=("h2", "final head", "end head")
    )

    order = ("start_head_mm", "end_head_mm")


class FallingHeadReadings(PermeameterReadings):
    standpipe: str | None = reading(
        "Standpipe", equipment="standpipe", fills={_BORE: "bore_mm"}, setup=True, section=CELL
    )
    standpipe_diameter_mm: Length | None = reading(
        "Standpipe bore", gt=0, le=5000, usual=(1, 60), setup=True, section=CELL, help="Its diameter, not its area.",
        aliases=("standpipe diameter", "diameter of standpipe", "burette diameter"),
    )  # fmt: skip
    trials: list[FallingHeadTrial] = trials_reading()

    order = (
        *("preparation", "time_read_in", "reference_temperature_c", "permeameter", "diameter_mm", "standpipe", _BORE),
        *("height_mm", "trials", "wet_mass_g", "specific_gravity"),
    )


def calculate(readings: FallingHeadReadings, sheet: Sheet) -> PermeameterResults:
    needs(readings, sheet, "diameter_mm", _BORE, "height_mm")
    if (readings.standpipe_diameter_mm or 0) > (readings.diameter_mm or inf):
        sheet.warn("inconsistent", "The standpipe is wider than the specimen. Are the two diameters swapped?", _BORE)
    for path, trial in sheet.rows("trials", readings.trials):
        _check_fall(trial, sheet, f"{path}.end_head_mm")
    check_minutes(readings.trials, _LONG_MIN, "The head fell", sheet)
    _check_hours(readings, sheet)
    permeameter = Permeameter(("start_head_mm", "end_head_mm"), partial(_flow, readings))
    results = work_out(readings, readings.trials, permeameter, sheet)
    check_scope(results, _METHODS[sheet.standard].designation, _SCOPES_M_S.get(sheet.standard, (0, inf)), sheet)
    return results


def _check_fall(trial: FallingHeadTrial, sheet: Sheet, cell: str) -> None:
    start, end = trial.start_head_mm, trial.end_head_mm
    if start is None or end is None:
        return
    if end >= start:
        facts = say("The head must fall, but goes from ", with_unit(start, "_mm"), " to ", with_unit(end, "_mm"))
        advice = "Are they swapped? Both are heights above the outlet." if end > start else "Let the trial run longer."
        sheet.refuse(cell, say(facts, f". {advice}"))
    elif start - end < _LEAST_FALL_MM:
        facts = say("The head fell by only ", with_unit(start - end, "_mm", 3), ", which is too little to read well.")
        sheet.warn("unusual", say(facts, " Check the unit, or use a finer standpipe."), cell)


def _check_hours(readings: FallingHeadReadings, sheet: Sheet) -> None:
    """A clay's trial lasts hours, and 8:00 typed for eight of them makes k sixty times too large."""
    cells = [f"{path}.elapsed_min" for path, trial in sheet.rows("trials", readings.trials) if trial.elapsed_min]
    like_a_clock = _ON_FIVE if len(cells) > 1 else _ON_A_QUARTER
    if cells and all(like_a_clock.fullmatch(sheet.as_typed(cell)) for cell in cells):
        typed = sheet.as_typed(cells[0])
        message = f"{typed} is read as minutes and seconds. For hours type {typed}:00, or 0:{typed} if it is right."
        sheet.warn("unusual", message, cells[0])


def _flow(readings: FallingHeadReadings, trial: FallingHeadTrial) -> Flow | None:
    diameter, bore, length = readings.diameter_mm, readings.standpipe_diameter_mm, readings.height_mm
    start, end, seconds = trial.start_head_mm, trial.end_head_mm, trial.seconds
    if not (diameter and bore and length and start and end and seconds) or end >= start:
        return None
    area, standpipe = circle_area_mm2(diameter), circle_area_mm2(bore)
    return Flow(
        falling_head_k_m_s(standpipe, length, area, start, end, seconds),
        "{a} × {L} / ({A} × {t}) × ln({h1} / {h2}) / 100",
        mean_head_mm(start, end) / length,
        "({h1} − {h2}) / ln({h1} / {h2}) / {L}",
        {"a": standpipe / 100, "L": length / 10, "A": area / 100, "h1": start / 10, "h2": end / 10, "t": seconds},
    )


KIND = Kind(
    name="falling_head",
    label="Falling head permeability",
    family="consolidation",
    in_project=replace(report.in_project("Falling head"), symbol="triangle"),
    help="Time the water as it sinks in a standpipe above a silt or clay, to find its permeability.",
    readings=FallingHeadReadings,
    results=PermeameterResults,
    calculate=calculate,
    charts=report.charts,
    method=lambda readings, standard: _METHODS[standard].designation,
    published=tuple(dict.fromkeys(_METHODS.values())),
    equipment=PERMEAMETER | {"standpipe": EquipmentType("Standpipe", {"bore_mm": "Bore"})},
    uses=("specific_gravity",),
    properties=(K,),
    precedence=1,
    variant=exchange.variant,
    tolerances=report.REPEATS,
    asked_as=exchange.asked_as(r"(falling|variable).?head|D ?5856|\bFHP\b", rank=0.8),
    ags=exchange.ags("FALLING HEAD", "FHP", r"falling|variable|\bFHP?\b"),
    diggs=exchange.DIGGS,
    from_reported=exchange.read_reported,
    certificate=report.certificate(_BORE),
)
