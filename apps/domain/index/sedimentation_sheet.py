"""The readings and results that the hydrometer and the pipette share."""

from datetime import datetime
from typing import Any, ClassVar

from pydantic import field_validator

from ..calculation.dimensions import Duration, Length, Mass, Percent, Temperature
from ..calculation.fields import Derived, Readings, reading, reading_of, result
from ..calculation.tin import MOST_MASS_G, Tin
from ..measures.rounding import figures, nearest, plain
from .gradation import PERCENT, SHARE, GradingResults, Passing
from .pycnometer import USUAL_GS
from .sieving import SieveRow

SPECIMEN_PASSES_MM = {"astm": 2, "aashto": 2, "is": 0.075, "bs": 0.063, "iso": 0.063}
_USUAL_SPECIMEN_G, USUAL_BATH_C = (8, 200), (10, 35)
_SPECIMEN, _HYGROSCOPIC = "Specimen", "Hygroscopic moisture"
_AIR_DRY = {"air_dry_mass_g": ()}


def require_date(typed: Any) -> Any:
    # A time of day alone cannot tell 5 minutes from a day and 5 minutes.
    if not isinstance(typed, datetime) and not (isinstance(typed, str) and "-" in typed and ":" in typed):
        raise ValueError("Give the date and the time, such as 2025-03-30 15:28.")
    return typed


class TimedRow(Readings):
    elapsed_min: Duration | None = reading(
        "Elapsed time",
        gt=0,
        le=100_000,
        usual=(0.25, 4500),
        aliases=("time", "elapsed", "minutes", "t", "time elapsed"),
        given_by=("read_at",),
    )
    read_at: datetime | None = reading(
        "Clock time", more=True, aliases=("clock", "sampling time", "time of reading"), given_by=("elapsed_min",)
    )
    temperature_c: Temperature | None = reading(
        "Temperature",
        gt=0,
        le=50,
        usual=USUAL_BATH_C,
        aliases=("temp", "t", "water temp", "deg c"),
        given_by=("/temperature_c",),
    )

    derived: ClassVar[tuple[Derived, ...]] = (
        Derived("elapsed_min", "Elapsed time", lambda minutes: plain(minutes, 5)),
        Derived("size_mm", "Diameter", figures(3)),
        Derived("passing_pct", "Finer", nearest("0.1")),
    )
    _dated = field_validator("read_at", mode="before")(require_date)


class Suspension(Tin):
    dry_mass_g: Mass | None = reading(
        "Oven-dry mass", gt=0, le=MOST_MASS_G, usual=_USUAL_SPECIMEN_G, section=_SPECIMEN,
        help="Or give the air-dry mass and a tin.",
        aliases=("dry mass", "specimen mass", "dry soil", "mass of soil taken", "mass", "ws", "ms"),
        given_by=("air_dry_mass_g",),
    )  # fmt: skip
    air_dry_mass_g: Mass | None = reading(
        "Air-dry mass", gt=0, le=MOST_MASS_G, usual=_USUAL_SPECIMEN_G, section=_SPECIMEN,
        aliases=("moist mass", "air dry specimen mass", "air dry specimen mass for test"),
        given_by=("dry_mass_g",),
    )  # fmt: skip
    specific_gravity: float | None = reading(
        "Specific gravity", gt=1, le=10, usual=USUAL_GS, section=_SPECIMEN,
        aliases=("gs", "particle density", "particle specific gravity", "specific gravity of solids", "gs of solids"),
    )  # fmt: skip
    passing_sieve_mm: Length | None = reading(
        "Specimen passed", gt=0, le=10, usual=(0.05, 5), section=_SPECIMEN, setup=True,
        help="Blank is 2 mm under ASTM and AASHTO, 0.075 mm under IS and 0.063 mm under BS and ISO.",
        if_blank={standard: plain(size) for standard, size in SPECIMEN_PASSES_MM.items()},
    )  # fmt: skip
    fraction_of_sample_pct: Percent | None = reading(
        "Specimen's share of the sample",
        aliases=("share of the sample passing it",),
        gt=0,
        le=100,
        usual=(10, 100),
        section=_SPECIMEN,
        help="Blank takes it from the sample's sieve test or grading curve.",
    )
    tin: str | None = reading_of(Tin, "tin", section=_HYGROSCOPIC, opens_with=_AIR_DRY)
    tare_g: Mass | None = reading_of(Tin, "tare_g", section=_HYGROSCOPIC, opens_with=_AIR_DRY)
    wet_g: Mass | None = reading_of(Tin, "wet_g", section=_HYGROSCOPIC, label="Air-dry + tin", opens_with=_AIR_DRY)
    dry_g: Mass | None = reading_of(
        Tin, "dry_g", section=_HYGROSCOPIC, aliases=("tin w od sample",), opens_with=_AIR_DRY
    )
    water_content_pct: Percent | None = reading_of(Tin, "water_content_pct", section=_HYGROSCOPIC, opens_with=_AIR_DRY)
    started_at: datetime | None = reading(
        "Settling began",
        more=True,
        help="For clock times.",
        aliases=("stir time", "start time", "starting time"),
        given_by=("rows",),
    )
    temperature_c: Temperature | None = reading(
        "Bath temperature",
        gt=0,
        le=50,
        usual=USUAL_BATH_C,
        more=True,
        help="For rows without a temperature of their own.",
    )
    sieves: list[SieveRow] = reading(
        "Sand sieved from the specimen", table=True, rows=0, down=True, more=True, help="Masses on each sieve alone."
    )

    order: ClassVar[tuple[str, ...]] = (
        "passing_sieve_mm", "dry_mass_g", "air_dry_mass_g", "specific_gravity", "fraction_of_sample_pct",
        "tin", "tare_g", "wet_g", "dry_g", "water_content_pct",
    )  # fmt: skip
    derived: ClassVar[tuple[Derived, ...]] = (
        Derived("dry_mass_g", "Oven-dry mass", nearest("0.01"), section=_SPECIMEN),
        Derived("water_content_pct", "Water content", nearest("0.01"), section=_HYGROSCOPIC),
    )
    _dated = field_validator("started_at", mode="before")(require_date)


class SedimentationResults(GradingResults):
    passing: list[Passing] = result("Percent finer", table=True, hidden=True)
    joined: list[Passing] = result("Grading curve", table=True)
    gravel_pct: Percent | None = result("Gravel", PERCENT, **SHARE)
    sand_pct: Percent | None = result("Sand", PERCENT, **SHARE)
    silt_pct: Percent | None = result("Silt", PERCENT, headline=True, **SHARE)
    clay_pct: Percent | None = result("Clay (below 2 µm)", PERCENT, headline=True, **SHARE)
    finer_than_5um_pct: Percent | None = result("Finer than 5 µm", PERCENT, **SHARE)
