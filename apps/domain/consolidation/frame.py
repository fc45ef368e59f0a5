"""The oedometer's apparatus: its frame and ring as equipment, and the times at which each method reads the gauge."""

from math import pi

import numpy as np

from ..calculation.calibration_tables import CalibrationTable
from ..calculation.equipment import EquipmentType
from ..calculation.sheet import Calibrated, Sheet
from ..measures.messages import say, with_unit
from .readings import OedometerReadings, Stage

DEFLECTIONS = CalibrationTable(
    "deflections", "Deflection", gives="deflection_mm", most=5, against={"stress_kpa": "Stress", "load_n": "Load"}
)
EQUIPMENT = {
    "consolidation_frame": EquipmentType("Consolidation frame", table=DEFLECTIONS),
    "consolidation_ring": EquipmentType("Consolidation ring", {"diameter_mm": "Diameter", "height_mm": "Height"}),
}

_LATER = (1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440)
_DOUBLING = (0, 0.1, 0.25, 0.5, *_LATER)
_BY_TEN_SECONDS = (0, 0.17, 0.33, 0.5, 0.67, 0.83, *_LATER)
_SQUARES = (0, 0.25, 1, 2.25, 4, 6.25, 9, 12.25, 16, 20.25, 25, 36, 49, 64, 81, 100, 121, 144, 169, 196, 225)
SCHEDULES = {
    "astm": _DOUBLING,
    "aashto": _DOUBLING,
    "bs": _BY_TEN_SECONDS,
    "iso": _BY_TEN_SECONDS,
    "is": (*_SQUARES, 256, 289, 324, 361, 400, 500, 600, 1440),
}

_ROUNDING_SHARE = 0.001  # a last point that was typed in other units may fall short of the same stress by this
_SAME_MM, _SAME_SHARE = 0.003, 0.1


def with_deflections(test: OedometerReadings, sheet: Sheet) -> OedometerReadings:
    """Return the readings with each stage's blank deflection taken from the frame's calibration."""
    frame = sheet.equipment.get("frame")
    if not frame or not (points := frame.values.get(DEFLECTIONS.name)):
        return test
    across = DEFLECTIONS.measured_against(points)
    kpa_each = 1.0
    if across == "load_n":
        if not test.diameter_mm:
            sheet.incomplete(f"{frame.label}, gives deflections by load, which needs the diameter.", "diameter_mm")
            return test
        kpa_each = 1000 / (pi / 4 * test.diameter_mm**2)
    curve = {0.0: 0.0} | {point[across] * kpa_each: point[DEFLECTIONS.gives] for point in points}
    stages, stress = [], None
    for index, stage in enumerate(test.stages):
        stress = stress if stage.flooded and stage.stress_kpa is None else stage.stress_kpa
        stages.append(stage if stress is None else _deflected(stage, index, stress, curve, frame, sheet))
    return test.model_copy(update={"stages": stages})


def _deflected(
    stage: Stage, index: int, stress: float, curve: dict[float, float], frame: Calibrated, sheet: Sheet
) -> Stage:
    path, typed, stresses = f"stages.{index}.deflection_mm", stage.deflection_mm, list(curve)
    if stress > stresses[-1] * (1 + _ROUNDING_SHARE):
        if typed is None:
            facts = say(f"{frame.label}, goes only to ", with_unit(stresses[-1], "_kpa", 4), ". ")
            sheet.incomplete(say(facts, "Type the deflection at ", with_unit(stress, "_kpa"), "."), path)
        return stage
    deflection = round(float(np.interp(stress, stresses, list(curve.values()))), 6)
    if typed is not None:
        if abs(typed - deflection) > max(_SAME_MM, _SAME_SHARE * deflection):
            facts = say(f"{frame.label}, gives ", with_unit(deflection, "_mm", 3), ", but ", with_unit(typed, "_mm"))
            sheet.warn("equipment", say(facts, " was typed and is used. Check the code, or clear this cell."), path)
        return stage
    above = min(max(int(np.searchsorted(stresses, stress)), 1), len(stresses) - 1)
    low, high = stresses[above - 1], stresses[above]
    sheet.step(
        path, f"Stage {index + 1}: Apparatus deflection", "{δ1} + ({δ2} − {δ1}) × ({σ} − {σ1}) / ({σ2} − {σ1})",
        deflection, δ1=with_unit(curve[low], "_mm"), δ2=with_unit(curve[high], "_mm"),
        σ=with_unit(stress, "_kpa"), σ1=with_unit(low, "_kpa"), σ2=with_unit(high, "_kpa"),
    )  # fmt: skip
    sheet.inputs[path] = {"value": deflection, "origin": "equipment", "label": frame.label, "source": frame.id}
    return stage.model_copy(update={"deflection_mm": deflection})
