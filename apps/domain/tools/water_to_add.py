"""The water that brings a batch of soil to each of several water contents."""

from ..declaration import Calculator
from ..fields import Readings, Results, reading, result
from ..rounding import nearest, plain
from ..sheet import Sheet


class WaterToAddReadings(Readings):
    mass_g: float | None = reading("Mass of soil as it is", gt=0, bulk=True)
    dry_mass_g: float | None = reading("or its dry mass", gt=0, bulk=True)
    water_content_pct: float | None = reading("Present water content", ge=0)
    targets_pct: list[float] = reading("Target water contents", table=True, rows=5)


class Batch(Results):
    target_pct: float | None = result("Target", nearest("0.1"))
    water_g: float | None = result("Water to add", nearest("0.1"))
    mass_g: float | None = result("Mass when mixed", nearest("0.1"), bulk=True)


class WaterToAddResults(Results):
    dry_mass_g: float | None = result("Dry mass", nearest("0.1"), headline=True, bulk=True)
    water_g: list[float] = result("Water to add", nearest("0.1"), table=True, hidden=True)
    batches: list[Batch] = result("For each target", table=True)


def calculate(readings: WaterToAddReadings, sheet: Sheet) -> WaterToAddResults:
    mass, dry, present = (
        readings.mass_g,
        readings.dry_mass_g,
        readings.water_content_pct,
    )
    if mass and dry and dry > mass:
        sheet.refuse(
            "dry_mass_g",
            f"Dry mass {plain(dry)} g is above wet mass {plain(mass)} g. Are they swapped?",
        )
        return WaterToAddResults()
    if mass and dry:
        weighed = sheet.step(
            "water_content_pct",
            "Water content",
            "100 × ({M} / {Ms} − 1)",
            100 * (mass / dry - 1),
            M=mass,
            Ms=dry,
        )
        if present is not None and abs(weighed - present) > 0.5:
            message = f"The two masses give a water content of {weighed:.1f} %, not {plain(present)} %. They are used."
            sheet.warn("inconsistent", message, "water_content_pct")
        present = weighed
    elif mass and present is not None:
        dry = sheet.step(
            "dry_mass_g",
            "Dry mass",
            "{M} / (1 + {w}/100)",
            mass / (1 + present / 100),
            M=mass,
            w=present,
        )
    if dry is None or present is None:
        sheet.incomplete("Give two of the soil's mass, its dry mass and its present water content.")
        return WaterToAddResults(dry_mass_g=dry)
    if any(target < 0 for target in readings.targets_pct):
        sheet.refuse("targets_pct", "A target water content cannot be below 0 %.")
        return WaterToAddResults(dry_mass_g=dry)
    if not readings.targets_pct:
        sheet.incomplete("Give at least one target water content.", "targets_pct")
    results = WaterToAddResults(dry_mass_g=dry)
    for index, target in enumerate(readings.targets_pct):
        label, formula = (
            f"Water to reach {plain(target)} %",
            "{Ms} × ({target} − {w}) / 100",
        )
        water = dry * (target - present) / 100
        sheet.step(
            f"batches.{index}.water_g",
            label,
            formula,
            water,
            Ms=dry,
            target=target,
            w=present,
        )
        if water < 0:
            message = f"The soil is wetter than {plain(target)} %: {-water:.1f} g of water must dry out of it."
            sheet.inform("too_wet", message, "targets_pct")
        results.water_g.append(water)
        results.batches.append(Batch(target_pct=target, water_g=water, mass_g=dry * (1 + target / 100)))
    return results


TOOL = Calculator(
    name="water_to_add",
    label="Water to add",
    help="The water that brings a batch of soil to each target water content, as for the points of a Proctor test.",
    readings=WaterToAddReadings,
    results=WaterToAddResults,
    calculate=calculate,
)
