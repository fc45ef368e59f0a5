"""The water that brings a batch of soil, or each cubic metre of it, to each of several water contents."""

import math

from ..calculation.declaration import Calculator
from ..calculation.dimensions import Density, Mass, Percent, Volume, VolumePerVolume
from ..calculation.fields import Results, reading, result
from ..calculation.sheet import Sheet
from ..measures.messages import grams, say
from ..measures.rounding import nearest, plain
from .queries import examine, query_fractions
from .relations import USUAL_SIZE
from .state import WETTEST_PCT, WaterReadings, found, given
from .working import show_working

_BY_VOLUME = "For each cubic metre, or a volume"
_ANY, _MOST_G = (-math.inf, math.inf), USUAL_SIZE[1]


class WaterToAddReadings(WaterReadings):
    order = ("mass_g", "dry_mass_g", "water_content_pct", "targets_pct", "water_added_g", "bulk_density_mg_m3")

    mass_g: Mass | None = given("mass_g", label="Mass of soil as it is")
    dry_mass_g: Mass | None = given("dry_mass_g", label="or its dry mass")
    water_content_pct: Percent | None = given("water_content_pct", label="Present water content")
    targets_pct: list[Percent] = reading("Target water contents", table=True, rows=5, usual=(0, 100))
    water_added_g: Mass | None = reading(
        "or the water added", usual=(-_MOST_G, _MOST_G), more=True, help="To find the water content that it leads to."
    )
    bulk_density_mg_m3: Density | None = given("bulk_density_mg_m3", section=_BY_VOLUME, more=True)
    dry_density_mg_m3: Density | None = given("dry_density_mg_m3", section=_BY_VOLUME, more=True)
    bulk_unit_weight_kn_m3: Density | None = given("bulk_unit_weight_kn_m3", section=_BY_VOLUME, more=True)
    dry_unit_weight_kn_m3: Density | None = given("dry_unit_weight_kn_m3", section=_BY_VOLUME, more=True)
    volume_cm3: Volume | None = given("volume_cm3", section=_BY_VOLUME, more=True)


class Batch(Results):
    target_pct: Percent | None = found("water_content_pct", "0.1", label="Target")
    water_g: Mass | None = result("Water to add", nearest("0.1"), possible=_ANY, usual=(-_MOST_G, _MOST_G))
    mass_g: Mass | None = found("mass_g", "0.1", label="Mass when mixed")
    water_l_m3: VolumePerVolume | None = result("Water per volume", nearest("0.1"), possible=_ANY, usual=(-800, 800))


class WaterToAddResults(Results):
    dry_mass_g: Mass | None = found("dry_mass_g", "0.1", headline=True)
    final_water_content_pct: Percent | None = found("water_content_pct", "0.1", label="Water content with that added")
    water_g: list[Mass] = result(
        "Water to add", nearest("0.1"), table=True, hidden=True, possible=_ANY, usual=(-_MOST_G, _MOST_G)
    )
    batches: list[Batch] = result("For each target", table=True)


def calculate(readings: WaterToAddReadings, sheet: Sheet) -> WaterToAddResults:
    mass, dry = readings.mass_g, readings.dry_mass_g
    if mass and dry and dry > mass:
        sheet.refuse(
            "dry_mass_g", say("Dry mass ", grams(dry), " is above wet mass ", grams(mass), ". Are they swapped?")
        )
        return WaterToAddResults()
    query_fractions(readings, sheet)
    solution = examine(dict(readings), readings.water, sheet)
    needed = ("dry_mass_g", "water_content_pct", "dry_density_mg_m3")
    show_working(solution, readings.water, sheet, needed)
    dry, present, dry_density = (solution.values[name] for name in needed)
    results = WaterToAddResults(dry_mass_g=dry)
    if present is None or not (dry or dry_density):
        sheet.incomplete("Give two of the soil's mass, its dry mass and its present water content.")
        return results
    if not all(0 <= target <= WETTEST_PCT for target in readings.targets_pct):
        sheet.refuse("targets_pct", f"A target water content cannot be below 0 % or above {WETTEST_PCT} %.")
        return results
    if readings.water_added_g is not None:
        results.final_water_content_pct = _after_adding(readings.water_added_g, dry, present, sheet)
    elif not readings.targets_pct:
        sheet.incomplete("Give at least one target water content.", "targets_pct")
    for index, target in enumerate(readings.targets_pct):
        batch, key, label = Batch(target_pct=target), f"batches.{index}", f"Water to reach {plain(target)} %"
        rise = (target - present) / 100
        if dry:
            formula = "{Ms} × ({target} − {w}) / 100"
            batch.water_g = sheet.step(f"{key}.water_g", label, formula, dry * rise, Ms=dry, target=target, w=present)
            batch.mass_g = dry * (1 + target / 100)
            results.water_g.append(batch.water_g)
        if dry_density:
            water = readings.water_density_mg_m3
            formula, litres = "10 × {ρd} / {ρw} × ({target} − {w})", 1000 * dry_density / water * rise
            batch.water_l_m3 = sheet.step(
                f"{key}.water_l_m3", label, formula, litres, ρd=dry_density, ρw=water, target=target, w=present
            )
        if rise < 0:
            surplus = say(grams(-dry * rise, 4), " of water") if dry else "water"
            message = say(f"The soil is wetter than {plain(target)} %: ", surplus, " must dry out of it.")
            sheet.inform("too_wet", message, "targets_pct")
        results.batches.append(batch)
    return results


def _after_adding(added_g: float, dry_g: float | None, present_pct: float, sheet: Sheet) -> float | None:
    if not dry_g:
        sheet.incomplete("Give the mass or the volume of the soil that the water is added to.", "mass_g")
        return None
    final = round(present_pct + 100 * added_g / dry_g, 9)
    if final < 0:
        held = grams(dry_g * present_pct / 100, 4)
        sheet.refuse(
            "water_added_g", say("The soil holds ", held, " of water, so it cannot lose ", grams(-added_g), ".")
        )
        return None
    formula = "{w} + 100 × {added} / {Ms}"
    return sheet.step(
        "final_water_content_pct", "Water content", formula, final, w=present_pct, added=added_g, Ms=dry_g
    )


TOOL = Calculator(
    name="water_to_add",
    label="Water to add",
    help="The water that brings a batch of soil, or each cubic metre of it, to each target water content.",
    readings=WaterToAddReadings,
    results=WaterToAddResults,
    calculate=calculate,
)
