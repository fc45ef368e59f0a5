"""The constant head test: the permeability of a sand or gravel, from the water that a steady head drives through it."""

from functools import partial
from math import inf

from ..calculation.declaration import Kind
from ..calculation.designations import Method
from ..calculation.dimensions import Length, Volume
from ..calculation.fields import reading, reading_of
from ..calculation.sheet import Sheet
from ..compaction.density import LARGEST_CM3, needs
from ..consolidation import permeameter_exchange as exchange
from ..consolidation import permeameter_report as report
from ..consolidation.permeameter import Flow, Permeameter, work_out
from ..consolidation.permeameter_checks import check_minutes, check_scope
from ..consolidation.permeameter_sheet import (
    CELL,
    CELL_FILLS,
    PERMEAMETER,
    K,
    PermeameterReadings,
    PermeameterResults,
    Trial,
    head_reading,
    trials_reading,
)
from ..measures.messages import say, with_unit
from ..measures.rounding import plain
from ..mechanics.permeability import constant_head_k_m_s
from ..mechanics.strength import circle_area_mm2
from ..strength.readings import size_reading

_METHODS = {
    "astm": Method("ASTM D2434", "22"),
    "aashto": Method("AASHTO T 215", "22"),
    "is": Method("IS 2720-17", "1986"),
    "bs": Method("BS 1377-5", "1990"),
    "iso": Method("ISO 17892-11", "2019"),
}
_SCOPES_M_S = {"astm": (1e-5, inf), "aashto": (1e-5, inf), "is": (1e-9, 1e-5)}
_STEEPEST_GRADIENT = {"astm": 0.5, "aashto": 0.5}
_LONG_MIN = 30  # water is seldom collected for so long, and often for as many seconds
_SPACING = "manometer_spacing_mm"


class ConstantHeadTrial(Trial):
    head_mm: Length | None = head_reading(
        "Head loss", (3, 5000), help="Between the manometers, or across the whole specimen where there are none.",
        aliases=("h", "head", "head difference", "constant head", "difference in head", "hydraulic head"),
    )  # fmt: skip
    volume_cm3: Volume | None = reading(
        "Water collected", gt=0, le=LARGEST_CM3, usual=(1, 20_000),
        aliases=("q", "volume", "quantity", "discharge", "outflow", "volume of water", "quantity of flow"),
    )  # fmt: skip

    order = ("head_mm", "volume_cm3")


class ConstantHeadReadings(PermeameterReadings):
    permeameter: str | None = reading_of(PermeameterReadings, "permeameter", fills=CELL_FILLS | {_SPACING: _SPACING})
    manometer_spacing_mm: Length | None = size_reading(
        "Manometer spacing", (30, 600), section=CELL, setup=True, if_blank={"*": "None"},
        help="Left blank, the head is taken to be lost over the specimen's whole length.",
        aliases=("distance between manometers", "length between manometers"),
    )  # fmt: skip
    trials: list[ConstantHeadTrial] = trials_reading()

    order = (
        *("preparation", "time_read_in", "reference_temperature_c", "permeameter", "diameter_mm", _SPACING),
        *("height_mm", "trials", "wet_mass_g", "specific_gravity"),
    )


def calculate(readings: ConstantHeadReadings, sheet: Sheet) -> PermeameterResults:
    needs(readings, sheet, "diameter_mm")
    flow = partial(_flow, readings.diameter_mm, _length_mm(readings, sheet))
    results = work_out(readings, readings.trials, Permeameter(("head_mm", "volume_cm3"), flow), sheet)
    check_minutes(readings.trials, _LONG_MIN, "The water was collected", sheet)
    method = _METHODS[sheet.standard].designation
    check_scope(results, method, _SCOPES_M_S.get(sheet.standard, (0, inf)), sheet)
    _check_gradients(results, method, sheet)
    return results


def _length_mm(readings: ConstantHeadReadings, sheet: Sheet) -> float | None:
    """Return the length over which the head is lost."""
    spacing, height = readings.manometer_spacing_mm, readings.height_mm
    if spacing is None:
        needs(readings, sheet, "height_mm")
        return height
    if height and spacing > height:
        facts = say("The manometers are ", with_unit(spacing, "_mm"), " apart, but the specimen is only ")
        sheet.refuse("height_mm", say(facts, with_unit(height, "_mm"), " long. Check both."))
        return None
    return spacing


def _flow(diameter_mm: float | None, length_mm: float | None, trial: ConstantHeadTrial) -> Flow | None:
    head, volume, seconds = trial.head_mm, trial.volume_cm3, trial.seconds
    if not (diameter_mm and length_mm and head and volume and seconds):
        return None
    area = circle_area_mm2(diameter_mm)
    return Flow(
        constant_head_k_m_s(volume, length_mm, area, head, seconds),
        "{Q} × {L} / ({A} × {h} × {t}) / 100",
        head / length_mm,
        "{h} / {L}",
        {"Q": volume, "L": length_mm / 10, "A": area / 100, "h": head / 10, "t": seconds},
    )


def _check_gradients(results: PermeameterResults, method: str, sheet: Sheet) -> None:
    most = _STEEPEST_GRADIENT.get(sheet.standard, inf)
    for index, trial in enumerate(results.trials):
        if trial.gradient and round(trial.gradient, 2) > most:
            facts = f"The gradient is {plain(trial.gradient, 2)}, and {method} keeps it to {most} for laminar flow."
            advice = "See that the velocities lie on a straight line."
            sheet.warn("out_of_range", f"{facts} {advice}", f"trials.{index}.head_mm")
            return


KIND = Kind(
    name="constant_head",
    label="Constant head permeability",
    family="consolidation",
    in_project=report.in_project("Constant head"),
    help="Collect the water that a steady head drives through a sand or gravel, to find its permeability.",
    readings=ConstantHeadReadings,
    results=PermeameterResults,
    calculate=calculate,
    charts=report.charts,
    method=lambda readings, standard: _METHODS[standard].designation,
    published=tuple(_METHODS.values()),
    equipment=PERMEAMETER,
    uses=("specific_gravity",),
    properties=(K,),
    variant=exchange.variant,
    tolerances=report.REPEATS,
    asked_as=exchange.asked_as(r"constant.?head|permeab|hydraulic cond|D ?2434|T ?215\b|\bPTST\b|\bCHP\b", rank=0.9),
    ags=exchange.ags("CONSTANT HEAD", "CHP", r"constant|\bCHP?\b|triax|D ?2434|D ?5084|T ?215\b"),
    diggs=exchange.DIGGS,
    from_reported=exchange.read_reported,
    certificate=report.certificate(_SPACING),
)
