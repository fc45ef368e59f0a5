"""Density in place from a cylinder driven into the ground."""

from math import pi

from ..calculation.designations import Method
from ..calculation.dimensions import Length, Mass, Volume
from ..calculation.equipment import EquipmentType
from ..calculation.fields import Derived, reading
from ..calculation.formats import Words
from ..calculation.sheet import Sheet
from ..calculation.tin import Tin, water_content_of
from ..compaction import density
from ..compaction.comparison import compare_with_proctor
from ..compaction.exchange import in_place_ags
from ..compaction.in_place import BS_IN_PLACE, designations, in_place_kind
from ..compaction.in_place_sheet import InPlaceReadings, InPlaceResults
from ..measures.messages import cm3, grams, say
from ..measures.rounding import difference

_CUTTER = "Cutter"


class CoreCutterReadings(InPlaceReadings):
    cutter: str | None = reading(
        "Cutter", section=_CUTTER, setup=True, equipment="cutter",
        fills={"cutter_g": "mass_g", "cutter_volume_cm3": "volume_cm3"},
    )  # fmt: skip
    cutter_g: Mass | None = reading(
        "Cutter mass",
        ge=0,
        le=density.HEAVIEST_G,
        usual=(50, 6000),
        tare=True,
        bulk=True,
        section=_CUTTER,
        setup=True,
        aliases=("empty cutter", "mass of cutter"),
    )
    cutter_volume_cm3: Volume | None = reading(
        "Cutter volume",
        gt=0,
        le=density.LARGEST_CM3,
        usual=(50, 4000),
        bulk=True,
        section=_CUTTER,
        setup=True,
        aliases=("volume", "volume of cutter"),
        given_by=("diameter_mm",),
    )
    diameter_mm: Length | None = reading(
        "Inside diameter", gt=0, le=1000, usual=(35, 160), section=_CUTTER, more=True, setup=True,
        aliases=("diameter", "internal diameter", "diameter of cutter", "internal diameter of cutter"),
    )  # fmt: skip
    height_mm: Length | None = reading(
        "Height",
        gt=0,
        le=2000,
        usual=(20, 250),
        section=_CUTTER,
        more=True,
        setup=True,
        aliases=("height of cutter", "length of cutter"),
    )
    cutter_and_soil_g: Mass | None = reading(
        "Cutter + soil",
        gt=0,
        le=density.HEAVIEST_G,
        usual=(100, 15_000),
        bulk=True,
        section=_CUTTER,
        aliases=("full cutter", "cutter and wet soil"),
    )

    order = ("cutter", "cutter_g", "cutter_volume_cm3", "diameter_mm", "height_mm", "cutter_and_soil_g")
    derived = (*Tin.derived, Derived("cutter_volume_cm3", "Cutter volume", density.TENTH, bulk=True, section=_CUTTER))


def calculate(readings: CoreCutterReadings, sheet: Sheet) -> InPlaceResults:
    results, bulk, volume = InPlaceResults(), None, _volume(readings, sheet)
    if density.needs(readings, sheet, "cutter_g", "cutter_and_soil_g"):
        full, empty = readings.cutter_and_soil_g or 0, readings.cutter_g or 0
        if (soil := difference(full, empty)) <= 0:
            message = say("Cutter and soil, ", grams(full), ", is not above the cutter's ", grams(empty), ".")
            sheet.refuse("cutter_and_soil_g", message)
        elif volume:
            sheet.step("wet_soil_g", "Wet soil", "{full} − {empty}", soil, full=grams(full), empty=grams(empty))
            bulk = density.bulk_density(sheet, soil, volume, "cutter_and_soil_g")
    compare_with_proctor(readings, results, sheet, bulk, water_content_of(readings, sheet), "cutter_and_soil_g")
    return results


def _volume(readings: CoreCutterReadings, sheet: Sheet) -> float | None:
    typed, diameter, height = readings.cutter_volume_cm3, readings.diameter_mm, readings.height_mm
    if not (diameter and height):
        density.needs(readings, sheet, "cutter_volume_cm3")
        return typed
    volume = pi * diameter**2 * height / 4000
    if typed is None:
        sheet.step("cutter_volume_cm3", "Cutter volume", "π × {d}² × {h} / 4000", volume, d=diameter, h=height)
        return sheet.cell("cutter_volume_cm3", volume)
    if density.disagree(typed, volume):
        message = say(
            "Diameter and height give ", cm3(volume, places=0), ". The stated volume, ", cm3(typed), ", is used."
        )
        sheet.warn("inconsistent", message, "cutter_volume_cm3")
    return typed


KIND = in_place_kind(
    name="core_cutter",
    label="Core cutter",
    help="Density in place, from a cylinder driven into fine soil. Not for gravelly or hard ground.",
    readings=CoreCutterReadings,
    results=InPlaceResults,
    calculate=calculate,
    method=designations(
        indian="IS 2720-29", bs="BS 1377-9, core cutter", iso="BS 1377-9, core cutter", other="ASTM D2937"
    ),
    published=(Method("ASTM D2937", "17"), Method("IS 2720-29", "1975"), BS_IN_PLACE),
    equipment={"cutter": EquipmentType("Core cutter", {"mass_g": "Mass", "volume_cm3": "Volume"})},
    precedence=2,
    ags=in_place_ags("CORE", Words("core", rank=1)),
    asked_as=Words("core cutter", rank=7),
)
