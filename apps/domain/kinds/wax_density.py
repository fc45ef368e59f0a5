"""Density of a lump of soil, sealed in wax, from the water that it displaces."""

from ..calculation.certificate import Certificate
from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import BS_CLASSIFICATION, Method
from ..calculation.dimensions import Density, Mass, Percent, Volume
from ..calculation.fields import Derived, Results, reading, result
from ..calculation.formats import Ags, Diggs, Words
from ..calculation.sheet import Sheet
from ..calculation.tin import Tin, water_content_of
from ..compaction import density, ranges
from ..compaction.density import DENSITY_ROUNDING, HUNDREDTH, TENTH, THOUSANDTH, WATER_ROUNDING
from ..compaction.exchange import read_reported_density
from ..compaction.in_place import designations
from ..measures.messages import cm3, grams, say
from ..measures.rounding import difference

_LUMP = "Specimen"
_WATER_TEST = ("water_content", "water_content_pct")


class WaxReadings(Tin):
    soil_g: Mass | None = reading(
        "Specimen",
        gt=0,
        le=density.HEAVIEST_G,
        usual=(10, 10_000),
        section=_LUMP,
        aliases=("soil mass", "mass of specimen"),
    )
    waxed_g: Mass | None = reading(
        "Specimen + wax",
        gt=0,
        le=density.HEAVIEST_G,
        usual=(10, 10_000),
        section=_LUMP,
        aliases=("waxed mass", "coated mass"),
    )
    wax_density_mg_m3: Density | None = reading(
        "Wax density",
        ge=0.5,
        le=1.5,
        usual=(0.8, 1),
        section=_LUMP,
        setup=True,
        help="Paraffin wax is about 0.89 to 0.91 Mg/m³.",
    )
    displaced_cm3: Volume | None = reading(
        "Water displaced", gt=0, le=density.LARGEST_CM3, usual=(5, 5000), section=_LUMP, aliases=("displaced volume",)
    )
    submerged_g: Mass | None = reading(
        "Waxed specimen under water",
        ge=-density.HEAVIEST_G,
        le=density.HEAVIEST_G,
        usual=(0, 6000),
        section=_LUMP,
        help="In place of the water displaced.",
        aliases=("mass in water",),
        given_by=("displaced_cm3",),
    )
    specific_gravity: float | None = density.gravity_reading(section=_LUMP)

    order = ("soil_g", "waxed_g", "wax_density_mg_m3", "displaced_cm3", "submerged_g", "specific_gravity")
    derived = (*Tin.derived, Derived("displaced_cm3", "Water displaced", TENTH, section=_LUMP))


class WaxResults(Results):
    bulk_density_mg_m3: Density | None = result("Bulk density", DENSITY_ROUNDING, headline=True, **ranges.DENSITY)
    dry_density_mg_m3: Density | None = result("Dry density", DENSITY_ROUNDING, headline=True, **ranges.DENSITY)
    water_content_pct: Percent | None = result("Water content", WATER_ROUNDING, **ranges.WATER)
    volume_cm3: Volume | None = result("Volume of the specimen", TENTH, **ranges.of((5, 5000)))
    specific_gravity: float | None = result("Specific gravity", HUNDREDTH, **ranges.GRAVITY)
    void_ratio: float | None = result("Void ratio", THOUSANDTH, **ranges.VOID_RATIO)
    porosity_pct: Percent | None = result("Porosity", TENTH, **ranges.SHARE)
    saturation_pct: Percent | None = result("Saturation", TENTH, **ranges.SATURATION)
    air_voids_pct: Percent | None = result("Air voids", TENTH, **ranges.AIR_VOIDS)


def calculate(readings: WaxReadings, sheet: Sheet) -> WaxResults:
    gravity = sheet.draw("specific_gravity", readings.specific_gravity, "specific_gravity", "specific_gravity")
    if readings.has_water_readings or (water := sheet.draw("water_content_pct", None, *_WATER_TEST)) is None:
        water = water_content_of(readings, sheet)
    blame = "displaced_cm3" if readings.submerged_g is None else "submerged_g"
    volume = _volume(readings, blame, sheet)
    results = WaxResults(specific_gravity=gravity, water_content_pct=water, volume_cm3=volume)
    if not (volume and readings.soil_g and (bulk := density.bulk_density(sheet, readings.soil_g, volume, blame))):
        return results
    dry = None if water is None else density.dry_density(sheet, bulk, water)
    if dry and not density.leaves_voids(sheet, dry, gravity, blame):
        return results
    results.bulk_density_mg_m3, results.dry_density_mg_m3 = bulk, dry
    if dry and water is not None:
        density.check_dampness(sheet, water)
        density.check_air_voids(sheet, dry, water, gravity, blame, "The specimen")
        if gravity:
            state = density.voids(sheet, dry, water, gravity)
            ratio = results.void_ratio = state.void_ratio
            results.saturation_pct, results.air_voids_pct = state.saturation_pct, state.air_voids_pct
            porosity = 100 * ratio / (1 + ratio)
            results.porosity_pct = sheet.step("porosity_pct", "Porosity", "100 × {e} / (1 + {e})", porosity, e=ratio)
    return results


def _volume(readings: WaxReadings, blame: str, sheet: Sheet) -> float | None:
    weighed = density.needs(readings, sheet, "soil_g", "waxed_g", blame)
    soil, waxed = readings.soil_g or 0, readings.waxed_g or 0
    if soil and waxed and difference(waxed, soil) < 0:
        sheet.refuse(
            "waxed_g", say("Waxed, it weighs ", grams(waxed), ", less than ", grams(soil), " bare. Are they swapped?")
        )
        return None
    wax = difference(waxed, soil)
    if not weighed or (wax and not density.needs(readings, sheet, "wax_density_mg_m3")):
        return None
    displaced, wax_density = readings.displaced_cm3 or 0, readings.wax_density_mg_m3 or 1
    if (submerged := readings.submerged_g) is not None:
        displaced, formula = difference(waxed, submerged), "({air} − {water}) / 1.000"
        sheet.step("displaced_cm3", "Water displaced", formula, displaced, air=waxed, water=submerged)
        if density.disagree(readings.displaced_cm3, sheet.cell("displaced_cm3", displaced)):
            message = say(
                "The mass under water gives ", cm3(displaced, places=1), ", which is used in place of what was typed."
            )
            sheet.warn("inconsistent", message, "displaced_cm3")
    if (volume := difference(displaced, wax / wax_density)) <= 0:
        message = say(
            cm3(displaced), " was displaced, but the wax alone takes up ", cm3(wax / wax_density, places=1), "."
        )
        sheet.refuse(blame, message)
        return None
    formula = "{displaced} − {wax} / {ρwax}"
    return sheet.step("volume_cm3", "Volume", formula, volume, displaced=displaced, wax=wax, ρwax=wax_density)


KIND = Kind(
    name="wax_density",
    label="Density by wax and displacement",
    family="compaction",
    help="Bulk and dry density of an intact lump, sealed in wax and put under water.",
    readings=WaxReadings,
    results=WaxResults,
    calculate=calculate,
    method=designations(
        aashto="AASHTO T 233",
        indian="Wax and water displacement",
        bs="BS 1377-2",
        iso="ISO 17892-2",
        other="ASTM D7263",
    ),
    uses=("specific_gravity", "water_content"),
    published=(
        Method("ASTM D7263", "21"),
        Method("AASHTO T 233", "02"),
        BS_CLASSIFICATION,
        Method("ISO 17892-2", "2014"),
    ),
    properties=("water_content_pct", "dry_density_mg_m3"),
    precedence=1,
    tolerances={"dry_density_mg_m3": Tolerance(0.05), "bulk_density_mg_m3": Tolerance(0.05)},
    ags=Ags(
        "LDEN",
        {"LDEN_MC": "water_content_pct", "LDEN_BDEN": "bulk_density_mg_m3", "LDEN_DDEN": "dry_density_mg_m3"},
        describe=lambda calculation: {"LDEN_TYPE": "IMMERSION"},
    ),
    diggs=Diggs(
        "diggs_geo:LabDensityTest",
        {
            "bulk_density_mg_m3": "bulk_density",
            "water_content_pct": "water_content_natural",
            "dry_density_mg_m3": "dry_density",
        },
    ),
    asked_as=Words(r"density.*(immersion|displacement|wax)|\bwax|bulk density$|\bLDEN\b", rank=8),
    from_reported=read_reported_density,
    certificate=Certificate(shares_table=True, with_weighings=("volume_cm3",)),
)
