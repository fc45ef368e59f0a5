"""Saturating and consolidating a triaxial specimen, which leave it the size that it is sheared at."""

from ..calculation.series import series_of
from ..calculation.sheet import Sheet
from ..compaction.density import needs
from ..measures.messages import cm3, say, with_unit
from ..measures.rounding import exact, plain
from ..mechanics.strength import circle_area_mm2, consolidated_height_mm
from .compression import VOLUME, Compression
from .effective_sheet import ConsolidationCurve, ConsolidationRow, EffectiveSpecimen
from .loading import rows_to_draw, stored
from .specimen import Which, take_as_zero

SATURATED_B = 0.95
_SAME_B = 0.01
_SAME_VOLUME = 0.05


def b_value_of(specimen: EffectiveSpecimen, sheet: Sheet, which: Which) -> float | None:
    cell, pore, value, key = specimen.b_cell_rise_kpa, specimen.b_pore_rise_kpa, specimen.b_value, which.at("b_value")
    if cell is not None and pore is not None:
        rises = {"Δu": with_unit(pore, "_kpa"), "Δσ3": with_unit(cell, "_kpa")}
        value = sheet.cell(key, sheet.step(key, which.label("B value"), "{Δu} / {Δσ3}", pore / cell, **rises))
        if specimen.b_value is not None and abs(specimen.b_value - value) > _SAME_B:
            sheet.warn(
                "inconsistent", f"The two rises give B = {value:.2f}, which is used in place of what was typed.", key
            )
    elif value is None and (cell, pore) != (None, None):
        needs(specimen, sheet, "b_cell_rise_kpa", "b_pore_rise_kpa", at=which.at(""))
    if value is not None and exact(value) < exact(SATURATED_B):
        message = f"B is {plain(value, 3)}, below the {SATURATED_B} at which a specimen counts as saturated."
        sheet.warn("not_saturated", message, key)
    return value


def consolidation_of(specimen: EffectiveSpecimen, sheet: Sheet, which: Which) -> ConsolidationCurve | None:
    if not (specimen.consolidation_rows or specimen.consolidation_recording):
        return None
    import numpy as np

    path = which.at("consolidation_rows")
    rows = series_of(specimen.consolidation_rows, specimen.consolidation_recording, ConsolidationRow, sheet, path)
    rows = rows.only(~np.isnan(rows[VOLUME]))
    if (row := rows.first(np.isnan(rows["elapsed_min"]))) is not None:
        sheet.incomplete(rows.located(row, "The elapsed time is missing."), rows.path_of(row, "elapsed_min"))
        return None
    if not len(rows):
        return None
    drawn = rows_to_draw(rows, VOLUME)
    return ConsolidationCurve(elapsed_min=stored(drawn["elapsed_min"]), volume_change_cm3=stored(drawn[VOLUME]))


def consolidated(
    specimen: EffectiveSpecimen, curve: ConsolidationCurve | None, sheet: Sheet, which: Which
) -> Compression | None:
    """Return the specimen's height and area at the start of shear."""
    if specimen.diameter_mm is None or (height := specimen.height_mm) is None:
        needs(specimen, sheet, "diameter_mm", "height_mm", at=which.at(""))
        return None
    volume, lost = circle_area_mm2(specimen.diameter_mm) * height / 1000, _volume_lost(specimen, curve, sheet, which)
    if abs(lost) >= volume:
        facts = say("A change of ", cm3(lost, 4), " in consolidation reaches the specimen's volume, ", cm3(volume, 4))
        sheet.refuse(which.at("consolidation_volume_cm3"), say(facts, ". Check it and its unit."))
        return None
    start, key, label = with_unit(height, "_mm"), which.at("consolidated_height_mm"), which.label("Consolidated height")
    if (settled := specimen.consolidation_mm) is None:
        left = consolidated_height_mm(height, lost / volume)
        sheet.step(key, label, "{H0} × (1 − {ΔV} / (3 × {V0}))", left, H0=start, ΔV=cm3(lost), V0=cm3(volume))
    elif abs(settled) < height:
        left = sheet.step(key, label, "{H0} − {ΔH}", height - settled, H0=start, ΔH=with_unit(settled, "_mm"))
    else:
        facts = say("A change of ", with_unit(settled, "_mm"), " in consolidation reaches the specimen's height, ")
        sheet.refuse(which.at("consolidation_mm"), say(facts, start, ". Check it and its unit."))
        return None
    area_cm2 = (volume - lost) / (left / 10)
    numbers = {"V0": cm3(volume), "ΔV": cm3(lost), "Hc": with_unit(left / 10, "_cm")}
    key, label = which.at("consolidated_area_cm2"), which.label("Consolidated area")
    return Compression(left, 100 * sheet.step(key, label, "({V0} − {ΔV}) / {Hc}", area_cm2, **numbers))


def _volume_lost(specimen: EffectiveSpecimen, curve: ConsolidationCurve | None, sheet: Sheet, which: Which) -> float:
    typed, path = specimen.consolidation_volume_cm3, which.at("consolidation_volume_cm3")
    if curve is None:
        return take_as_zero(typed, path, sheet)
    last = curve.volume_change_cm3[-1]
    if typed is None:
        return last
    if abs(typed - last) > _SAME_VOLUME * abs(last):
        message = say("The consolidation readings end at ", cm3(last, 4), ", but what was typed here is used.")
        sheet.warn("inconsistent", message, path)
    return typed
