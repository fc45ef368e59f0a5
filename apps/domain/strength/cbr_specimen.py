"""A CBR specimen in its mould: its density, its swell, and how wet it ended."""

from ..calculation.sheet import Sheet
from ..calculation.tin import Tin, water_content_of
from ..compaction import density
from ..measures.messages import cm3, grams, mg_m3, say, with_unit
from ..measures.rounding import difference
from .cbr_sheet import PROCEDURES, CbrSpecimen, CbrSpecimenResults
from .specimen import Which, cylinder_volume_cm3, record_state


def record_moulded(
    specimen: CbrSpecimen, gravity: float | None, found: CbrSpecimenResults, sheet: Sheet, which: Which
) -> None:
    found.blows = specimen.blows
    mass, volume = _mass_g(specimen, sheet, which), _volume_cm3(specimen, sheet, which)
    if mass and not volume:
        sheet.inform("no_density", "The density needs the mould's volume.", which.at("mould_volume_cm3"))
    record_state(specimen.model_copy(update={"wet_mass_g": mass}), volume, gravity, found, sheet, which)
    _take_typed_density(specimen.dry_density_mg_m3, gravity, found, sheet, which)
    _record_swell(specimen, found, sheet, which)
    found.top_water_content_pct = _water_after(specimen.top_after, "top", sheet, which)
    found.base_water_content_pct = _water_after(specimen.base_after, "base", sheet, which)


def _mass_g(specimen: CbrSpecimen, sheet: Sheet, which: Which) -> float | None:
    full, empty, typed = specimen.mould_and_soil_g, specimen.mould_g, specimen.wet_mass_g
    if full is None:
        return typed
    if empty is None:
        if typed is None:
            density.needs(specimen, sheet, "mould_g", at=which.at(""))
        return typed
    if (soil := difference(full, empty)) <= 0:
        message = say("Mould and soil, ", grams(full), ", is not above the mould's ", grams(empty), ".")
        sheet.refuse(which.at("mould_and_soil_g"), message)
        return None
    key = which.at("wet_mass_g")
    if density.disagree(typed, soil):
        sheet.warn("inconsistent", say("The weighings give ", grams(soil), ", which is used in place of this."), key)
    sheet.step(key, which.label("Specimen mass"), "{full} − {empty}", soil, full=grams(full), empty=grams(empty))
    return sheet.cell(key, soil)


def _volume_cm3(specimen: CbrSpecimen, sheet: Sheet, which: Which) -> float | None:
    typed, measured, key = specimen.mould_volume_cm3, cylinder_volume_cm3(specimen), which.at("mould_volume_cm3")
    if measured is None:
        return typed
    if typed is None:
        return sheet.cell(key, measured)
    if density.disagree(typed, measured):
        facts = say("Diameter and height give ", cm3(measured, places=0))
        sheet.warn("inconsistent", say(facts, ". The stated volume, ", cm3(typed), ", is used."), key)
    return typed


def _take_typed_density(
    typed: float | None, gravity: float | None, found: CbrSpecimenResults, sheet: Sheet, which: Which
) -> None:
    key, weighed = which.at("dry_density_mg_m3"), found.dry_density_mg_m3
    if typed is None:
        return
    if weighed is None:
        if density.leaves_voids(sheet, typed, gravity, key):
            found.dry_density_mg_m3 = typed
    elif density.disagree(typed, weighed):
        message = say("The weighings give ", mg_m3(weighed, places=3), ", which is used in place of this.")
        sheet.warn("inconsistent", message, key)


def _record_swell(specimen: CbrSpecimen, found: CbrSpecimenResults, sheet: Sheet, which: Which) -> None:
    start, end, height = specimen.swell_start_mm, specimen.swell_end_mm, specimen.height_mm
    if start is None and end is None:
        return
    if start is None or end is None:
        density.needs(specimen, sheet, "swell_start_mm", "swell_end_mm", at=which.at(""))
        return
    if height is None:
        height = PROCEDURES[sheet.standard].height_mm
        sheet.inputs[which.at("height_mm")] = {"value": height, "origin": "assumed", "label": "assumed", "source": None}
    rise, key = difference(end, start), which.at("swell_pct")
    if rise <= -height:
        sheet.refuse(which.at("swell_end_mm"), "The specimen cannot have settled by its whole height. Check the dial.")
        return
    numbers = {name: with_unit(value, "_mm") for name, value in (("end", end), ("start", start), ("H", height))}
    swell = sheet.step(key, which.label("Swell"), "100 × ({end} − {start}) / {H}", 100 * rise / height, **numbers)
    found.swell_mm, found.swell_pct = rise, sheet.cell(key, swell)


def _water_after(tin: Tin | None, end: str, sheet: Sheet, which: Which) -> float | None:
    if tin is None or not tin.has_water_readings:
        return None
    return water_content_of(tin, sheet, which.at(f"{end}_after"), f"{which.name}, {end} after the test")
