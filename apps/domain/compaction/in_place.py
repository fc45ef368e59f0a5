"""What the declarations of the field density tests share, and the hole that two of them dig."""

from collections.abc import Callable
from typing import Any

from ..calculation.certificate import Certificate
from ..calculation.declaration import Kind
from ..calculation.designations import Method
from ..calculation.sheet import Sheet
from ..measures.messages import cm3, say
from ..measures.rounding import exact, plain
from ..mechanics.grading import SIEVED
from . import density
from .exchange import IN_PLACE_DIGGS, read_reported_density
from .in_place_plots import in_place_charts
from .in_place_sheet import (
    HoleResults,
)
from .oversize import OVERSIZE_METHOD

_SMALLEST_HOLE_CM3 = 500
# The least hole in cm³, for particles up to each size in mm.
_LEAST_HOLES = {
    "astm": ((12.7, 1415), (25.4, 2125), (38.1, 2830)),
    "aashto": ((4.75, 710), (12.7, 1415), (25.4, 2125), (50.8, 2830)),
}


def density_of_hole(readings: Any, results: HoleResults, sheet: Sheet, volume: float | None) -> float | None:
    """Return the bulk density of the soil dug from a hole, and check the hole against its largest particle."""
    weighed = density.needs(readings, sheet, "wet_soil_g")
    if volume is None:
        return None
    results.hole_volume_cm3 = sheet.cell("hole_volume_cm3", volume)
    if (size := readings.largest_particle_mm) and (holes := _LEAST_HOLES.get(sheet.standard)):
        least = next((hole for largest, hole in holes if size <= largest), None)
        if least is None:
            message = f"Particles of {plain(size)} mm are beyond this method, which stops at {holes[-1][0]:.0f} mm."
            sheet.warn("coarse_soil", message, "largest_particle_mm")
        elif exact(volume) < least:
            message = say(
                "The hole is ",
                cm3(volume, places=0),
                f"; particles of {plain(size)} mm call for at least ",
                cm3(least),
                ".",
            )
            sheet.warn("small_hole", message, "largest_particle_mm")
    elif volume < _SMALLEST_HOLE_CM3:
        message = say(
            "The hole is ", cm3(volume, places=0), ", far below the ", cm3(710), " or more that any method asks for."
        )
        sheet.warn("small_hole", say(message, " Check the readings that give its volume."), "hole_volume_cm3")
    return density.bulk_density(sheet, readings.wet_soil_g, volume, "wet_soil_g") if weighed else None


def designations(**by_standard: str) -> Callable[[Any, str], str]:
    """Name a method by standard. Write `indian` for "is"; `other` serves those without a method of their own."""
    return lambda readings, standard: (
        by_standard.get("indian" if standard == "is" else standard) or by_standard["other"]
    )


BS_IN_PLACE = Method("BS 1377-9", "1990")


def in_place_kind(*, published: tuple[Method, ...] = (), **declared: Any) -> Kind:
    """Declare a field density test, with all that they share."""
    return Kind(
        published=(*published, OVERSIZE_METHOD),
        uses=("proctor", "specific_gravity", *SIEVED),
        family="compaction",
        in_place=True,
        precision_from={"relative_compaction_pct": ("dry_density_mg_m3",), "from_optimum_pct": ("water_content_pct",)},
        properties=("water_content_pct", "dry_density_mg_m3"),
        charts=in_place_charts,
        certificate=Certificate(bench_only=("oversize.corrects",)),
        diggs=IN_PLACE_DIGGS,
        from_reported=read_reported_density,
        calculation_version=2,
        **declared,
    )
