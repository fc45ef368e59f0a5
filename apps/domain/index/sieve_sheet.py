"""The readings and results of a sieve analysis."""

from typing import ClassVar, Literal

from ..calculation.dimensions import Length, Mass, Percent
from ..calculation.fields import Derived, reading, reading_of, result
from ..calculation.tin import Tin
from ..measures.rounding import nearest, plain
from .gradation import (
    GradingResults,
)
from .sieving import (
    MOST_SIEVED_G,
    SIEVE_SETS,
    USUAL_SIEVED_G,
    SieveRow,
)

_USUAL_SPECIMEN_G = (10, USUAL_SIEVED_G[1])
_MOIST = "Weighed moist"
_TENTH = nearest("0.1")


class Portion(Tin):
    """The whole specimen, or a subsample of what passed the sieves before."""

    dry_mass_g: Mass | None = reading(
        "Dry mass", gt=0, le=MOST_SIEVED_G, usual=_USUAL_SPECIMEN_G, help="Before any washing.",
        aliases=("original mass", "original sample mass", "original dry sample mass", "initial dry sample mass",
                 "total mass", "sample mass", "dry sample mass", "total sample mass", "total dry mass",
                 "total dry sample mass", "initial mass", "initial dry mass", "initial sample mass",
                 "original dry mass", "mass of soil taken", "dry mass before washing", "mass before washing"),
        given_by=("moist_mass_g",),
    )  # fmt: skip
    washed_dry_mass_g: Mass | None = reading(
        "Dry mass after washing", ge=0, le=MOST_SIEVED_G, usual=USUAL_SIEVED_G, help="Blank for dry sieving.",
        aliases=("washed mass", "mass after wash", "dry sample mass after wash"),
    )  # fmt: skip
    sieves: list[SieveRow] = reading(
        "Sieves",
        table=True,
        rows=8,
        down=True,
        presets=SIEVE_SETS,
        last_row={"sieve_g": "pan_empty_g", "with_soil_g": "pan_with_soil_g", "retained_g": "pan_g"},
    )
    pan_g: Mass | None = reading(
        "Pan",
        ge=0,
        le=MOST_SIEVED_G,
        usual=USUAL_SIEVED_G,
        help="What passed the finest sieve.",
        aliases=("receiver",),
        given_by=("pan_with_soil_g",),
    )
    pan_empty_g: Mass | None = reading("Empty pan", ge=0, le=MOST_SIEVED_G, usual=USUAL_SIEVED_G, tare=True, more=True)
    pan_with_soil_g: Mass | None = reading("Pan + soil", ge=0, le=MOST_SIEVED_G, usual=USUAL_SIEVED_G, more=True)
    moist_mass_g: Mass | None = reading(
        "Moist mass", gt=0, le=MOST_SIEVED_G, usual=_USUAL_SPECIMEN_G, more=True, section=_MOIST
    )
    tin: str | None = reading_of(Tin, "tin", more=True, section=_MOIST, aliases=())
    tare_g: Mass | None = reading_of(Tin, "tare_g", more=True, section=_MOIST, aliases=())
    wet_g: Mass | None = reading_of(Tin, "wet_g", more=True, section=_MOIST, aliases=())
    dry_g: Mass | None = reading_of(Tin, "dry_g", more=True, section=_MOIST, aliases=())
    water_content_pct: Percent | None = reading_of(Tin, "water_content_pct", more=True, section=_MOIST)

    order: ClassVar[tuple[str, ...]] = (
        "dry_mass_g", "washed_dry_mass_g", "sieves", "pan_g", "pan_empty_g", "pan_with_soil_g", "moist_mass_g",
    )  # fmt: skip
    derived: ClassVar[tuple[Derived, ...]] = (
        Derived("dry_mass_g", "Dry mass", _TENTH),
        Derived("pan_g", "Pan", plain),
        Derived("water_content_pct", "Water content", _TENTH, section=_MOIST),
    )

    @property
    def coarsest_mm(self) -> float:
        return max((row.size_mm or 0 for row in self.sieves), default=0)


class SieveReadings(Portion):
    astm_method: Literal["A", "B"] = reading(
        "Reported to", default="A", choices={"A": "1 % (Method A)", "B": "0.1 % (Method B)"},
        when={"standard": ("astm",)}, setup=True,
    )  # fmt: skip
    cumulative: bool = reading("Masses are cumulative", default=False, setup=True)
    moist_passing_g: Mass | None = reading(
        "Moist mass passing", gt=0, le=MOST_SIEVED_G, usual=_USUAL_SPECIMEN_G, more=True, section=_MOIST,
        help="When the coarse part was dried and sieved, and what passed it was weighed moist.",
    )  # fmt: skip
    frame_diameter_mm: Length | None = reading(
        "Sieve frame diameter", ge=50, le=1000, usual=(75, 600), more=True, setup=True
    )
    balance: str | None = reading("Balance", equipment="balance", more=True, setup=True)
    splits: list[Portion] = reading(
        "Subsamples", table=True, rows=0, more=True, help="A part of what passed the finest sieve, sieved further."
    )

    order: ClassVar[tuple[str, ...]] = ("astm_method", "cumulative", *Portion.order, "moist_passing_g")


class SieveResults(GradingResults):
    washed_out_pct: Percent | None = result("Washed out", _TENTH, possible=(0, 100), usual=(0, 100))
    # What is usual depends on the standard, so the calculation judges it.
    mass_loss_pct: Percent | None = result("Loss in sieving", nearest("0.01"), possible=(-5.1, 100), usual=(-5.1, 100))
