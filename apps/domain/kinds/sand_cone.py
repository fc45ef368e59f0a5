"""Density in place from the calibrated sand that fills a hole: the sand cone, or sand replacement."""

from statistics import fmean

from ..calculation.designations import Method
from ..calculation.dimensions import Density, Length, Mass, Volume
from ..calculation.equipment import POSSIBLE_SAND_MG_M3, EquipmentType
from ..calculation.fields import Derived, Readings, reading, result
from ..calculation.formats import Words
from ..calculation.sheet import Sheet
from ..calculation.tin import Tin, water_content_of
from ..compaction import density, ranges
from ..compaction.comparison import compare_with_proctor
from ..compaction.exchange import in_place_ags
from ..compaction.in_place import BS_IN_PLACE, density_of_hole, designations, in_place_kind
from ..compaction.in_place_sheet import (
    HOLE_VOLUME,
    HoleResults,
    InPlaceReadings,
    largest_particle_reading,
    wet_soil_reading,
)
from ..measures.messages import bare, cm3, grams, mg_m3, say, with_unit
from ..measures.rounding import difference, exact

_SAND, _HOLE = "Sand", "Hole"
_REPEATS_WITHIN = 0.01
_USUAL_SAND_MG_M3 = (1.2, 1.8)
_USUAL_JAR_G = (2000, 100_000)
_SUSPECT_SATURATION_PCT = 95


def _of_jar(when: str) -> tuple[str, ...]:
    jars = (
        "jar",
        "sand",
        "jar and sand",
        "jar, cone and sand",
        "cone and sand",
        "cylinder and sand",
        "bottle and sand",
        "container and sand",
    )
    return tuple(f"mass of {jar} {when}" for jar in jars)


class Pour(Readings):
    before_g: Mass | None = reading("Before", gt=0, le=density.HEAVIEST_G, usual=_USUAL_JAR_G, bulk=True)
    after_g: Mass | None = reading("After", ge=0, le=density.HEAVIEST_G, usual=(0, 60_000), bulk=True)
    sand_g: Mass | None = reading(
        "Sand",
        gt=0,
        le=density.HEAVIEST_G,
        usual=(100, 50_000),
        bulk=True,
        help="Typed when the sand itself was weighed.",
        given_by=("before_g",),
    )

    derived = (Derived("sand_g", "Sand", density.WHOLE, bulk=True),)


class SandConeReadings(InPlaceReadings):
    sand: str | None = reading(
        "Sand batch", section=_SAND, setup=True, equipment="sand", fills={"sand_density_mg_m3": "density_mg_m3"}
    )
    sand_density_mg_m3: Density | None = reading(
        "Sand density", ge=POSSIBLE_SAND_MG_M3[0], le=POSSIBLE_SAND_MG_M3[1], usual=_USUAL_SAND_MG_M3, section=_SAND,
        setup=True,
        aliases=("density of sand", "bulk density of sand", "sand unit weight", "dry density of sand"),
        given_by=("vessel_pours",),
    )  # fmt: skip
    cone: str | None = reading("Cone", section=_SAND, setup=True, equipment="cone", fills={"cone_sand_g": "sand_g"})
    cone_sand_g: Mass | None = reading(
        "Sand in cone and plate", ge=0, le=density.HEAVIEST_G, usual=(200, 5000), section=_SAND, bulk=True, setup=True,
        aliases=("cone correction", "sand in cone", "sand to fill cone", "sand to fill cone and plate",
                 "sand in cone of cylinder", "cone constant"),
        given_by=("cone_pours",),
    )  # fmt: skip
    cone_pours: list[Pour] = reading(
        "Cone calibration, on a flat surface", table=True, rows=3, more=True, section="Cone calibration"
    )
    vessel_volume_cm3: Volume | None = reading(
        "Calibration vessel volume",
        gt=0,
        le=density.LARGEST_CM3,
        usual=(700, 15_000),
        bulk=True,
        section="Sand calibration",
        more=True,
    )
    vessel_pours: list[Pour] = reading(
        "Sand calibration, into the vessel", table=True, rows=3, more=True,
        help="Before and after are for pouring through the cone, whose sand is then taken off.",
        section="Sand calibration",
    )  # fmt: skip
    before_g: Mass | None = reading(
        "Jar + sand before", gt=0, le=density.HEAVIEST_G, usual=_USUAL_JAR_G, bulk=True, section=_HOLE,
        aliases=("before", "jar and sand", *_of_jar("before"), "initial mass", "start mass", *_of_jar("initial")),
    )  # fmt: skip
    after_g: Mass | None = reading(
        "Jar + sand after", ge=0, le=density.HEAVIEST_G, usual=(300, 60_000), bulk=True, section=_HOLE,
        aliases=("after", *_of_jar("after"), "final mass", "end mass", *_of_jar("final")),
    )  # fmt: skip
    wet_soil_g: Mass | None = wet_soil_reading()
    largest_particle_mm: Length | None = largest_particle_reading()

    order = (
        "sand", "sand_density_mg_m3", "cone", "cone_sand_g", "cone_pours", "vessel_volume_cm3", "vessel_pours",
        "before_g", "after_g", "wet_soil_g", "largest_particle_mm",
    )  # fmt: skip
    derived = (
        *Tin.derived,
        Derived("sand_density_mg_m3", "Sand density", density.THOUSANDTH, section=_SAND),
        Derived("cone_sand_g", "Sand in cone and plate", density.WHOLE, bulk=True, section=_SAND),
        HOLE_VOLUME,
    )


class SandConeResults(HoleResults):
    sand_density_mg_m3: Density | None = result("Sand density", density.THOUSANDTH, hidden=True, **ranges.DENSITY)
    cone_sand_g: Mass | None = result(
        "Sand in cone and plate", density.WHOLE, bulk=True, hidden=True, **ranges.of((0, 15_000))
    )


def calculate(readings: SandConeReadings, sheet: Sheet) -> SandConeResults:
    in_cone = _mean_pour(readings.cone_pours, "cone_pours", 0, sheet)
    cone = _calibrated(readings, "cone_sand_g", in_cone, sheet)
    sand = _calibrated(readings, "sand_density_mg_m3", _sand_density(readings, cone, sheet), sheet)
    # A typed one is queried by its declared range, which also suggests the slip.
    if sand and sand != readings.sand_density_mg_m3 and not _USUAL_SAND_MG_M3[0] <= sand <= _USUAL_SAND_MG_M3[1]:
        sheet.warn("unusual", say(mg_m3(sand, places=3), " is unusual for poured sand."), "sand_density_mg_m3")
    results = SandConeResults(sand_density_mg_m3=sand, cone_sand_g=cone)
    volume, in_hole = None, _poured(readings, "", cone, sheet)
    if in_hole and sand:
        masses = {"before": readings.before_g, "after": readings.after_g, "cone": cone}
        numbers = {name: grams(mass or 0) for name, mass in masses.items()} | {"ρsand": mg_m3(sand)}
        formula = "({before} − {after} − {cone}) / {ρsand}"
        volume = sheet.step("hole_volume_cm3", "Hole volume", formula, in_hole / sand, **numbers)
    bulk = density_of_hole(readings, results, sheet, volume)
    compare_with_proctor(readings, results, sheet, bulk, water_content_of(readings, sheet), "wet_soil_g")
    if sheet.standard == "astm" and _SUSPECT_SATURATION_PCT < exact(results.saturation_pct or 0) <= 100:
        message = f"Saturation of {results.saturation_pct:.1f} % is suspect: the hole may have closed in."
        sheet.warn("near_saturation", message, "wet_soil_g")
    return results


def _poured(row: Pour | SandConeReadings, at: str, cone: float | None, sheet: Sheet) -> float | None:
    """Return the sand that left the jar and went beyond the cone."""
    if not density.needs(row, sheet, "before_g", "after_g", at=at):
        return None
    before, after = row.before_g or 0, row.after_g or 0
    if (used := difference(before, after)) <= 0:
        message = say("The jar weighs ", grams(after), " after and ", grams(before), " before. Are they swapped?")
        sheet.refuse(at + "after_g", message)
    elif cone is not None:
        if (beyond := difference(used, cone)) > 0:
            return beyond
        sheet.refuse(at + "after_g", say(grams(used), " of sand was used, but the cone alone holds ", grams(cone), "."))
    return None


def _mean_pour(pours: list[Pour], table: str, cone: float | None, sheet: Sheet) -> float | None:
    masses = []
    for path, pour in sheet.rows(table, pours):
        weighed_alone = pour.sand_g and (pour.before_g is None or pour.after_g is None)
        if mass := pour.sand_g if weighed_alone else _poured(pour, f"{path}.", cone, sheet):
            masses.append(sheet.cell(f"{path}.sand_g", mass))
            if density.disagree(pour.sand_g, mass):
                message = say(
                    "Before and after give ", grams(mass), " of sand, which is used in place of what was typed."
                )
                sheet.warn("inconsistent", message, f"{path}.sand_g")
    if not masses:
        return None
    mean = fmean(masses)
    if any(exact(abs(mass - mean)) > exact(_REPEATS_WITHIN * mean) for mass in masses):
        facts = say("The pours range from ", bare(min(masses), "_g"), " to ", grams(max(masses)))
        sheet.warn("repeatability", say(facts, "; each should be within 1 % of their mean."), table)
    if len(masses) < 3 and sheet.standard == "is":
        sheet.warn("few_pours", f"The method asks for three pours; there are {len(masses)}.", table)
    if table == "cone_pours":
        sheet.step("cone_sand_g", "Sand in cone and plate", "{sum} / {n}", mean, sum=grams(sum(masses)), n=len(masses))
    return mean


def _sand_density(readings: SandConeReadings, cone: float | None, sheet: Sheet) -> float | None:
    mass, volume = _mean_pour(readings.vessel_pours, "vessel_pours", cone, sheet), readings.vessel_volume_cm3
    if mass is None or not density.needs(readings, sheet, "vessel_volume_cm3") or volume is None:
        return None
    if not POSSIBLE_SAND_MG_M3[0] <= mass / volume <= POSSIBLE_SAND_MG_M3[1]:
        sheet.refuse("vessel_volume_cm3", say(grams(mass), " in ", cm3(volume), " cannot be sand. Check both."))
        return None
    return sheet.step("sand_density_mg_m3", "Sand density", "{M} / {V}", mass / volume, M=grams(mass), V=cm3(volume))


def _calibrated(readings: SandConeReadings, name: str, found: float | None, sheet: Sheet) -> float | None:
    """Return the value from this sheet's own pours, else the one typed or taken from the equipment."""
    given: float | None = getattr(readings, name)
    if found is None:
        density.needs(readings, sheet, name)
        return given
    if density.disagree(given, found):
        facts = say(with_unit(found, name, 4), ", not ", with_unit(given or 0, name, 4))
        sheet.warn("inconsistent", say("The calibration here gives ", facts, ". The calibration is used."), name)
    sheet.inputs.pop(name, None)
    return sheet.cell(name, found)


KIND = in_place_kind(
    name="sand_cone",
    label="Sand cone",
    is_main=True,
    help="Density in place, from the calibrated sand that fills the hole. Also called sand replacement.",
    readings=SandConeReadings,
    results=SandConeResults,
    calculate=calculate,
    method=designations(
        astm="ASTM D1556", aashto="AASHTO T 191", indian="IS 2720-28", other="BS 1377-9, sand replacement"
    ),
    published=(Method("ASTM D1556", "15"), Method("AASHTO T 191", "14"), Method("IS 2720-28", "1974"), BS_IN_PLACE),
    equipment={
        "cone": EquipmentType("Sand cone", {"sand_g": "Sand in cone and plate"}),
        "sand": EquipmentType("Sand batch", {"density_mg_m3": "Density"}),
    },
    precedence=3,
    ags=in_place_ags("SAND", Words("sand", rank=3)),
    asked_as=Words("sand (cone|replacement)", rank=7),
)
