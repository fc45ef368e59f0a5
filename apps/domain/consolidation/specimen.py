"""The oedometer's specimen before and after the test: its water, its density and the height of its solids."""

from ..calculation.sheet import Numbers, Sheet
from ..calculation.tin import MOST_WATER_PCT, water_content_of
from ..compaction import density
from ..measures.messages import cm3, grams, mg_m3, say, with_unit
from ..mechanics.consolidation import solids_height_mm
from ..mechanics.strength import circle_area_mm2
from .readings import PREPARATIONS, OedometerReadings
from .results import OedometerResults

_DRY_MASSES_AGREE = 0.05  # trimmings are never quite the specimen
_VOID_RATIOS_AGREE = 0.02
_WATER_AGREES_PCT = 0.5
_MOST_SATURATION_PCT, _LEAST_SATURATION_PCT = 105, 90
_FINAL_SATURATION_PCT = 70, 160  # wide, as a clay takes up water once its last load is off


def record_specimen(test: OedometerReadings, found: OedometerResults, sheet: Sheet) -> None:
    """Give what the readings allow. Heights, mv and cv need only the height."""
    found.condition = PREPARATIONS.get(test.preparation or "")
    found.diameter_mm, found.height_mm = test.diameter_mm, test.height_mm
    found.temperature_c, found.in_situ_stress_kpa = test.temperature_c, test.in_situ_stress_kpa
    density.needs(test, sheet, "height_mm")
    _record_gravity(test, found, sheet)
    dry_g = _dry_mass(test, found, sheet)
    _record_final_water(test, found, sheet)
    if test.initial_void_ratio is None:
        density.needs(test, sheet, "diameter_mm")
        if found.specific_gravity is None:
            sheet.incomplete("The void ratios need the specific gravity, measured or assumed.", "specific_gravity")
    if _record_densities(test, dry_g, found, sheet):
        _record_voids(test, dry_g, found, sheet)


def _record_gravity(test: OedometerReadings, found: OedometerResults, sheet: Sheet) -> None:
    found.specific_gravity = density.gravity_of(sheet, test.specific_gravity)
    if found.specific_gravity is not None:
        found.specific_gravity_assumed = bool(test.specific_gravity_assumed and test.specific_gravity)
    if found.specific_gravity_assumed:
        value = test.specific_gravity
        sheet.inputs["specific_gravity"] = {"value": value, "origin": "assumed", "label": "assumed", "source": None}


def _dry_mass(test: OedometerReadings, found: OedometerResults, sheet: Sheet) -> float | None:
    """Return the dry mass as weighed, or else from the water content. Record the initial water content."""
    wet_g, dry_g = test.wet_mass_g, test.dry_mass_g
    is_needed = dry_g is None and test.initial_void_ratio is None
    if test.has_water_readings or is_needed:
        found.water_content_pct = water_content_of(test, sheet)
    if wet_g is None:
        if is_needed:
            sheet.incomplete("The void ratios need the specimen's mass, or its dry mass.", "wet_mass_g")
        return dry_g
    water = found.water_content_pct
    from_water_g = None if water is None else wet_g / (1 + water / 100)
    if dry_g is None:
        if water is not None and from_water_g is not None:
            sheet.step("dry_mass_g", "Dry mass", "{M} / (1 + {w}/100)", from_water_g, M=grams(wet_g), w=water)
        return from_water_g
    label = "Initial water content, of the whole specimen"
    if (whole := _water_between(wet_g, dry_g, "initial_water_content_pct", label, sheet)) is None:
        return None
    if from_water_g is not None and abs(from_water_g - dry_g) > _DRY_MASSES_AGREE * dry_g:
        facts = say("The water content gives a dry mass of ", grams(from_water_g, 4), ", but ", grams(dry_g))
        advice = " was weighed, and is used. Is the ring's mass in one of them, or was soil lost?"
        sheet.warn("inconsistent", say(facts, advice), "dry_mass_g")
    found.water_content_pct = whole
    return dry_g


def _water_between(wet_g: float, dry_g: float, key: str, label: str, sheet: Sheet) -> float | None:
    water = 100 * (wet_g - dry_g) / dry_g
    if not 0 <= water <= MOST_WATER_PCT:
        facts = say("A dry mass of ", grams(dry_g), " cannot come from a wet mass of ", grams(wet_g))
        sheet.refuse("dry_mass_g", say(facts, ". Give both without the ring."))
        return None
    return sheet.step(key, label, "100 × ({M} − {Md}) / {Md}", water, M=grams(wet_g), Md=grams(dry_g))


def _record_final_water(test: OedometerReadings, found: OedometerResults, sheet: Sheet) -> None:
    key, typed = "final_water_content_pct", test.final_water_content_pct
    found.final_water_content_pct = typed
    if test.final_wet_mass_g is None or test.dry_mass_g is None:
        return
    if (water := _water_between(test.final_wet_mass_g, test.dry_mass_g, key, "Final water content", sheet)) is None:
        return
    found.final_water_content_pct = sheet.cell(key, water)
    if typed is not None and abs(typed - water) > _WATER_AGREES_PCT:
        sheet.warn("inconsistent", f"The masses give {water:.1f} %, which is used in place of {typed:g} %.", key)


def _mass_cell(test: OedometerReadings) -> str:
    return "wet_mass_g" if test.dry_mass_g is None else "dry_mass_g"


def _record_densities(test: OedometerReadings, dry_g: float | None, found: OedometerResults, sheet: Sheet) -> bool:
    """Return False if no soil can be so dense."""
    if test.diameter_mm is None or test.height_mm is None:
        return True
    volume = circle_area_mm2(test.diameter_mm) * test.height_mm / 1000
    if test.wet_mass_g:
        found.bulk_density_mg_m3 = density.bulk_density(sheet, test.wet_mass_g, volume, "wet_mass_g")
        if found.bulk_density_mg_m3 is None:
            return False
    if dry_g is None:
        return True
    if not density.leaves_voids(sheet, dry_g / volume, found.specific_gravity, _mass_cell(test)):
        return False
    numbers = {"Md": grams(dry_g), "V": cm3(volume)}
    found.dry_density_mg_m3 = sheet.step("dry_density_mg_m3", "Dry density", "{Md} / {V}", dry_g / volume, **numbers)
    return True


def _record_voids(test: OedometerReadings, dry_g: float | None, found: OedometerResults, sheet: Sheet) -> None:
    height, gravity, typed = test.height_mm, found.specific_gravity, test.initial_void_ratio
    if height is None:
        return
    numbers: Numbers = {"H0": with_unit(height, "_mm")}
    if dry_g and gravity and test.diameter_mm:
        solids = solids_height_mm(dry_g, gravity, circle_area_mm2(test.diameter_mm))
        numbers = {**numbers, "Hs": with_unit(solids, "_mm"), "Gs": gravity, "ρw": density.WATER}
        dry = mg_m3(found.dry_density_mg_m3 or 0)
        sheet.step("solids_height_mm", "Height of solids", "{H0} × {ρd} / ({Gs} × {ρw})", solids, **numbers, ρd=dry)
        ratio = sheet.step(
            "initial_void_ratio", "Initial void ratio", "{H0} / {Hs} − 1", height / solids - 1, **numbers
        )
        if typed is not None and abs(typed - ratio) > _VOID_RATIOS_AGREE:
            message = f"The masses give a void ratio of {ratio:.3f}, which is used in place of {typed:g}."
            sheet.warn("inconsistent", message, "initial_void_ratio")
    elif typed is not None:
        ratio, solids = typed, height / (1 + typed)
        sheet.step("solids_height_mm", "Height of solids", "{H0} / (1 + {e0})", solids, **numbers, e0=typed)
    else:
        return
    found.solids_height_mm, found.initial_void_ratio = solids, ratio
    if gravity and (water := found.water_content_pct) is not None:
        saturation = water * gravity / ratio
        found.saturation_pct = sheet.step(
            "saturation_pct", "Initial saturation", "{w} × {Gs} / {e0}", saturation, w=water, Gs=gravity, e0=ratio
        )


def check_saturation(test: OedometerReadings, found: OedometerResults, sheet: Sheet) -> None:
    if (saturation := found.saturation_pct) is None:
        return
    if saturation > _MOST_SATURATION_PCT:
        message = f"The saturation works out as {saturation:.0f} %. Check the size, the mass, the water content and Gs."
        sheet.warn("unusual", message, _mass_cell(test))
    elif saturation < _LEAST_SATURATION_PCT and any(each.cv_root_m2_yr or each.cv_log_m2_yr for each in found.stages):
        sheet.warn("unusual", f"The specimen began {saturation:.0f} % saturated. The theory behind cv is for 100 %.")


def check_final_water(test: OedometerReadings, found: OedometerResults, sheet: Sheet) -> None:
    """The water left in a specimen that began saturated is a second measure of its last void ratio."""
    ratios = [stage.void_ratio for stage in found.stages if stage.stress_kpa is not None]
    water, gravity = found.final_water_content_pct, found.specific_gravity
    if not (ratios and ratios[-1] and water and gravity) or (found.saturation_pct or 0) < _LEAST_SATURATION_PCT:
        return
    saturation, (least, most) = water * gravity / ratios[-1], _FINAL_SATURATION_PCT
    if not least <= saturation <= most:
        facts = f"A final water content of {water:.1f} % leaves the specimen {saturation:.0f} % saturated"
        advice = "Check the masses, the initial reading and the last stage's reading."
        cell = "final_water_content_pct" if test.final_wet_mass_g is None else "final_wet_mass_g"
        sheet.warn("inconsistent", f"{facts} at its last void ratio, {ratios[-1]:.3f}. {advice}", cell)
