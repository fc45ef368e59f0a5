"""Density in place from the water that a membrane needs to fill the hole."""

from ..calculation.designations import Method
from ..calculation.dimensions import Length, Mass, Volume
from ..calculation.fields import reading
from ..calculation.formats import Words
from ..calculation.sheet import Sheet
from ..calculation.tin import Tin, water_content_of
from ..compaction import density
from ..compaction.comparison import compare_with_proctor
from ..compaction.exchange import in_place_ags
from ..compaction.in_place import density_of_hole, designations, in_place_kind
from ..compaction.in_place_sheet import (
    HOLE_VOLUME,
    HoleResults,
    InPlaceReadings,
    largest_particle_reading,
    wet_soil_reading,
)
from ..measures.messages import cm3, say
from ..measures.rounding import difference


class BalloonReadings(InPlaceReadings):
    initial_volume_cm3: Volume | None = reading(
        "Initial reading",
        ge=0,
        le=density.LARGEST_CM3,
        usual=(0, 3000),
        bulk=True,
        section="Hole",
        aliases=("initial volume", "initial"),
    )
    final_volume_cm3: Volume | None = reading(
        "Final reading", gt=0, le=density.LARGEST_CM3, usual=(500, 10_000), bulk=True, section="Hole",
        aliases=("final volume", "final"), help="At the same pressure as the initial reading.",
    )  # fmt: skip
    wet_soil_g: Mass | None = wet_soil_reading()
    largest_particle_mm: Length | None = largest_particle_reading()

    order = ("initial_volume_cm3", "final_volume_cm3", "wet_soil_g", "largest_particle_mm")
    derived = (*Tin.derived, HOLE_VOLUME)


def calculate(readings: BalloonReadings, sheet: Sheet) -> HoleResults:
    results, volume = HoleResults(), None
    if density.needs(readings, sheet, "initial_volume_cm3", "final_volume_cm3"):
        first, last = readings.initial_volume_cm3 or 0, readings.final_volume_cm3 or 0
        if (hole := difference(last, first)) > 0:
            volume = sheet.step(
                "hole_volume_cm3", "Hole volume", "{final} − {initial}", hole, final=cm3(last), initial=cm3(first)
            )
        else:
            message = say("The final reading, ", cm3(last), ", is not above the initial ", cm3(first), ".")
            sheet.refuse("final_volume_cm3", say(message, " Are they swapped?"))
    bulk = density_of_hole(readings, results, sheet, volume)
    compare_with_proctor(readings, results, sheet, bulk, water_content_of(readings, sheet), "wet_soil_g")
    return results


KIND = in_place_kind(
    name="rubber_balloon",
    label="Rubber balloon",
    help="Density in place, from the water that a membrane needs to fill the hole.",
    readings=BalloonReadings,
    results=HoleResults,
    calculate=calculate,
    method=designations(indian="IS 2720-34", other="ASTM D2167"),
    published=(Method("ASTM D2167", "15"), Method("IS 2720-34", "1972")),
    precedence=4,
    ags=in_place_ags("WATER", Words("balloon|^water|water rep", rank=2)),
    asked_as=Words("balloon", rank=8),
)
