"""Checks on the water in a triaxial specimen: its pressure against the cell's, and its volume against the soil's."""

from dataclasses import replace

from ..calculation.series import Columns
from ..calculation.sheet import Sheet
from ..measures.messages import Message, cm3, say, with_unit
from .compression import VOLUME

PORE = "pore_pressure_kpa"
GAUGES_KPA = 10  # two real gauges may disagree by this much


def _above_cell(pore_kpa: float, cell_kpa: float) -> Message:
    facts = say("The pore pressure, ", with_unit(pore_kpa, "_kpa", 5), ", is above the cell pressure, ")
    return say(facts, with_unit(cell_kpa, "_kpa", 5), ". Give both as read, with the back pressure in them.")


def is_possible(pore_kpa: float, cell_kpa: float, path: str, sheet: Sheet) -> bool:
    """Refuse a pore pressure that would lift the membrane, and query one that the gauges' error may explain."""
    if pore_kpa > cell_kpa + GAUGES_KPA:
        sheet.refuse(path, _above_cell(pore_kpa, cell_kpa))
        return False
    if pore_kpa > cell_kpa:
        sheet.warn("inconsistent", _above_cell(pore_kpa, cell_kpa), path)
    return True


def are_possible(rows: Columns, cell_kpa: float, sheet: Sheet) -> bool:
    """Do as `is_possible` does, at the first row that calls for it."""
    if (row := rows.first(rows[PORE] > cell_kpa + GAUGES_KPA)) is not None:
        rows.refuse(sheet, row, PORE, _above_cell(float(rows[PORE][row]), cell_kpa))
        return False
    if (row := rows.first(rows[PORE] > cell_kpa)) is not None:
        rows.warn(sheet, "inconsistent", row, PORE, _above_cell(float(rows[PORE][row]), cell_kpa))
    return True


def check_start(rows: Columns, cell_kpa: float, back_kpa: float, sheet: Sheet) -> None:
    """Consolidation ends with the pore pressure near the back pressure. If not, the excess was probably given."""
    start = float(rows[PORE][0])
    if rows["displacement_mm"][0] > 0.01 * rows["displacement_mm"].max():  # shear had begun
        return
    if abs(start - back_kpa) > max(GAUGES_KPA, 0.1 * (cell_kpa - back_kpa)):
        facts = say("The pore pressure starts at ", with_unit(start, "_kpa", 5), ", but the back pressure is ")
        message = say(facts, with_unit(back_kpa, "_kpa", 5), ". Give it as read, and not as the excess.")
        rows.warn(sheet, "inconsistent", 0, PORE, message)


def at_back_pressure(rows: Columns, back_kpa: float) -> Columns:
    """Return a drained specimen's rows with the back pressure wherever the pore pressure was not measured."""
    import numpy as np

    return replace(rows, values={**rows.values, PORE: np.where(np.isnan(rows[PORE]), back_kpa, rows[PORE])})


def keeps_volume(rows: Columns, volume_cm3: float, sheet: Sheet) -> bool:
    if (row := rows.first(abs(rows[VOLUME]) >= volume_cm3)) is not None:
        facts = say("A change of ", cm3(float(rows[VOLUME][row]), 4), " reaches the specimen's volume, ")
        rows.refuse(sheet, row, VOLUME, say(facts, cm3(volume_cm3, 4), ". Check it and its unit."))
        return False
    if abs(start := float(rows[VOLUME][0])) > 0.005 * volume_cm3 and rows["load_n"][0] < 0.02 * rows["load_n"].max():
        facts = say("The volume change is ", cm3(start, 4), " before there is any load.")
        rows.warn(
            sheet, "not_zeroed", 0, VOLUME, say(facts, " Give the change since shear began, not the burette's reading.")
        )
    return True
