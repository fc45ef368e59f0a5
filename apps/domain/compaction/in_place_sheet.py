"""The readings and results that every field density test has."""

from collections.abc import Mapping
from typing import Any, Literal

from ..calculation.dimensions import Density, Percent, Volume
from ..calculation.fields import Derived, Results, reading, result
from ..calculation.tin import MOST_WATER_PCT, Tin
from . import density, ranges
from .curve import CurvePoint
from .density import DENSITY_ROUNDING, HUNDREDTH, TENTH, THOUSANDTH, WATER_ROUNDING, density_reading, gravity_reading
from .oversize import Oversize
from .proctor_sheet import EFFORT_NAMES, USUAL_OPTIMUM_PCT, peak_density, peak_water

ON_LABORATORY, ON_FIELD = "the laboratory maximum", "the field density"
_REFERENCE = "Proctor reference"
_LINKED = "Of the soil as compacted in the mould. Left blank, it comes from the linked Proctor test."


class FieldOversize(Oversize):
    corrects: Literal["laboratory", "field"] = reading(
        "Correct", default="laboratory",
        choices={"laboratory": "The laboratory maximum (stones added)", "field": "The field density (stones removed)"},
    )  # fmt: skip
    water_of_fines: bool | None = reading("The water content was taken without the oversize")

    @property
    def expected(self) -> bool:
        return super().expected or (self.retained_pct is None and bool(self.water_of_fines))


class InPlaceReadings(Tin):
    max_dry_density_mg_m3: Density | None = density_reading(
        "Maximum dry density, uncorrected", section=_REFERENCE, help=_LINKED, usual=(1.1, 2.6),
        aliases=("maximum dry density", "mdd", "proctor density", "max density"),
    )  # fmt: skip
    optimum_water_content_pct: Percent | None = reading(
        "Optimum water content, uncorrected", ge=0, le=MOST_WATER_PCT, usual=USUAL_OPTIMUM_PCT, section=_REFERENCE,
        help=_LINKED, aliases=("optimum water content", "omc", "optimum moisture", "optimum moisture content"),
    )  # fmt: skip
    specific_gravity: float | None = gravity_reading(section=_REFERENCE)
    effort: Literal["standard", "modified"] | None = reading(
        "Effort of a typed maximum", choices=EFFORT_NAMES, section=_REFERENCE, more=True,
        help="For a specification that names the effort.",
    )  # fmt: skip
    oversize: FieldOversize | None = reading("Oversize at this spot", more=True)


class InPlaceResults(Results):
    relative_compaction_pct: Percent | None = result("Compaction", TENTH, headline=True, **ranges.of((50, 120)))
    dry_density_mg_m3: Density | None = result("Dry density", DENSITY_ROUNDING, headline=True, **ranges.DENSITY)
    water_content_pct: Percent | None = result("Water content", WATER_ROUNDING, headline=True, **ranges.WATER)
    bulk_density_mg_m3: Density | None = result("Bulk density", DENSITY_ROUNDING, **ranges.DENSITY)
    max_dry_density_mg_m3: Density | None = peak_density("Maximum dry density")
    optimum_water_content_pct: Percent | None = peak_water("Optimum water content")
    proctor_effort: str | None = result("Proctor effort")
    from_optimum_pct: Percent | None = result(
        "Wet (+) or dry (−) of optimum", TENTH, **ranges.of((-20, 20), ranges.SIGNED)
    )
    oversize_corrected_on: str | None = result("Oversize corrected on")
    oversize_pct: Percent | None = result("Oversize", TENTH, **ranges.SHARE)
    oversize_specific_gravity: float | None = result(
        "Specific gravity of the oversize", THOUSANDTH, hidden=True, **ranges.GRAVITY
    )
    oversize_water_content_pct: Percent | None = result(
        "Water content of the oversize", TENTH, hidden=True, **ranges.WATER
    )
    fines_dry_density_mg_m3: Density | None = result(
        "Dry density without the oversize", DENSITY_ROUNDING, **ranges.DENSITY
    )
    fines_water_content_pct: Percent | None = result(
        "Water content without the oversize", WATER_ROUNDING, **ranges.WATER
    )
    specific_gravity: float | None = result("Specific gravity", HUNDREDTH, **ranges.GRAVITY)
    void_ratio: float | None = result("Void ratio", THOUSANDTH, **ranges.VOID_RATIO)
    saturation_pct: Percent | None = result("Saturation", TENTH, **ranges.SATURATION)
    air_voids_pct: Percent | None = result("Air voids", TENTH, **ranges.AIR_VOIDS)
    proctor_points: list[CurvePoint] = result("Points of the Proctor curve", table=True, hidden=True)
    proctor_fit: str | None = result("Fit of the Proctor curve", hidden=True)

    @classmethod
    def restyled(cls, results: Mapping[str, Any], standard: str) -> Mapping[str, tuple[str, bool]]:
        """With oversize, the peak that was used says whether the stones are in it."""
        if not (side := results.get("oversize_corrected_on")):
            return {}
        word = "corrected" if side == ON_LABORATORY else "uncorrected"
        return {
            "max_dry_density_mg_m3": (f"Maximum dry density, {word}", False),
            "optimum_water_content_pct": (f"Optimum water content, {word}", False),
        }


class HoleResults(InPlaceResults):
    hole_volume_cm3: Volume | None = result("Hole volume", density.WHOLE, bulk=True, **ranges.of((300, 60_000)))


HOLE_VOLUME = Derived("hole_volume_cm3", "Hole volume", density.WHOLE, bulk=True, section="Hole")


def wet_soil_reading() -> Any:
    aliases = (
        "wet soil",
        "soil from hole",
        "excavated soil",
        "excavated wet soil",
        "mass of wet soil",
        "wet soil in hole",
    )
    return reading(
        "Wet soil from the hole",
        gt=0,
        le=density.HEAVIEST_G,
        usual=(500, 100_000),
        bulk=True,
        section="Hole",
        help="Without its bag.",
        aliases=aliases,
    )


def largest_particle_reading() -> Any:
    return reading(
        "Largest particle",
        gt=0,
        le=1000,
        usual=(0.4, 100),
        section="Hole",
        more=True,
        help="Sets the least size of hole.",
    )
