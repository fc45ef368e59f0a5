"""A water content, wherever one is needed: weighed in a tin, or typed."""

import math
from collections.abc import Iterable
from typing import ClassVar

from ..measures.rounding import exact, nearest, plain
from ..mechanics.phases import water_content_pct
from .dimensions import Mass, Percent
from .fields import Derived, Readings, reading
from .sheet import Sheet
from .slips import best_slip

# Fibrous peat reaches about 2,000 %.
MOST_WATER_PCT = 5000
WETTEST_PEAT_PCT = 2000
# Only peat and bentonite hold more water than this. A slip in one weighing often seems to.
WETTEST_SOIL_PCT = 300
MOST_MASS_G = 1e6  # no balance in a laboratory takes a tonne
_ORDINARY_PCT = 25
_AGREEMENT_PCT = 0.5


class Tin(Readings):
    """Inherit from this in any row or sheet that needs a water content."""

    tin: str | None = reading(
        "Tin", equipment="tin", fills={"tare_g": "mass_g"}, section="Water content",
        aliases=("tin no", "tin number", "container", "container no", "can", "can no", "dish"),
    )  # fmt: skip
    tare_g: Mass | None = reading(
        "Tare", ge=0, le=MOST_MASS_G, usual=(0, 10_000), tare=True, section="Water content",
        aliases=("tin tare", "tin mass", "container mass", "mass of container", "empty tin"),
    )  # fmt: skip
    wet_g: Mass | None = reading(
        "Wet + tin", gt=0, le=MOST_MASS_G, usual=(1, 60_000), section="Water content",
        aliases=("wet", "wet mass", "tin w wet soil", "tin w wet sample", "wet soil and container", "wet and tare",
                 "wet gross", "mass before drying"),
    )  # fmt: skip
    dry_g: Mass | None = reading(
        "Dry + tin", gt=0, le=MOST_MASS_G, usual=(1, 60_000), section="Water content", dried_from=("tare_g", "wet_g"),
        aliases=("dry", "dry mass", "tin w od soil", "tin w od sample", "dry soil and container", "dry and tare",
                 "dry gross", "mass after drying"),
    )  # fmt: skip
    water_content_pct: Percent | None = reading(
        "Water content", ge=0, le=MOST_WATER_PCT, usual=(0, WETTEST_PEAT_PCT), section="Water content",
        help="Worked out from the tin, or typed when there is none.",
        aliases=("w", "mc", "moisture", "moisture content"),
        given_by=("wet_g", "dry_g"),
    )  # fmt: skip

    # A derived cell named as a reading shares that reading's cell, and shows there while it is blank.
    derived: ClassVar[tuple[Derived, ...]] = (
        Derived("water_content_pct", "Water content", nearest("0.1"), section="Water content"),
    )

    @property
    def has_water_readings(self) -> bool:
        return any(value is not None for value in (self.tare_g, self.wet_g, self.dry_g, self.water_content_pct))


def is_very_wet_soil(rows: Iterable[Tin]) -> bool:
    """Whether two tins bear each other out that the soil holds as much water as a peat or a bentonite does."""
    return sum(_rough_water_content(row) > WETTEST_SOIL_PCT / 2 for row in rows) > 1


def _rough_water_content(row: Tin) -> float:
    if row.tare_g is None or row.wet_g is None or row.dry_g is None or row.dry_g <= row.tare_g:
        return row.water_content_pct or 0
    return 100 * (row.wet_g - row.dry_g) / (row.dry_g - row.tare_g)


def water_content_of(row: Tin, sheet: Sheet, path: str = "", name: str = "", *, very_wet: bool = False) -> float | None:
    """Return the row's water content, or tell the sheet why there is none. `name` is such as "Point 2".

    `very_wet` says that other readings show a peat or the like, so that a tin of mostly water is no slip.
    """
    at, of = f"{path}." if path else "", f"{name}: " if name else ""
    tare, wet, dry, typed = row.tare_g, row.wet_g, row.dry_g, row.water_content_pct
    if fault := _impossible(tare, wet, dry):
        sheet.refuse(at + fault[0], fault[1])
        return None
    if tare is None or wet is None or dry is None:
        if typed is None:
            needed = {"tare_g": "the tare", "wet_g": "the wet mass", "dry_g": "the dry mass"}
            missing = [key for key in needed if getattr(row, key) is None]
            words = " and ".join(needed[key] for key in missing) if len(missing) < 3 else "a tin's masses or a value"
            sheet.incomplete(f"{of}Water content needs {words}.", at + missing[0])
        return typed
    found = water_content_pct(tare, wet, dry)
    if found > MOST_WATER_PCT:
        sheet.refuse(at + "dry_g", f"These masses give a water content of {found:.0f} %. Check the dry mass and tare.")
        return None
    if not very_wet:
        _check_wetness({"dry_g": dry, "wet_g": wet, "tare_g": tare}, found, sheet, at, of)
    if typed is not None and abs(typed - found) > _AGREEMENT_PCT:
        message = f"{of}The tin gives {found:.1f} %, but {plain(typed)} % was typed. The tin's value is used."
        sheet.warn("inconsistent", message, at + "water_content_pct")
    key, formula = at + "water_content_pct", "100 × ({wet} − {dry}) / ({dry} − {tare})"
    return sheet.cell(key, sheet.step(key, f"{of}Water content", formula, found, wet=wet, dry=dry, tare=tare))


def _check_wetness(masses: dict[str, float], found: float, sheet: Sheet, at: str, of: str) -> None:
    def miss(key: str, meant: float) -> float:
        tin = masses | {key: meant}
        if not tin["tare_g"] < tin["dry_g"] < tin["wet_g"]:
            return math.inf
        return abs(math.log((tin["wet_g"] - tin["dry_g"]) / (tin["dry_g"] - tin["tare_g"]) * 100 / _ORDINARY_PCT))

    if masses["wet_g"] >= 10 * masses["dry_g"]:  # a point moved by one place does this
        facts = f"{of}Wet mass {plain(masses['wet_g'])} g is ten times the dry mass or more"
        sheet.warn("inconsistent", f"{facts}. Is a decimal point misplaced?", at + "wet_g")
    elif round(found) > WETTEST_SOIL_PCT:
        facts = f"{of}These masses give a water content of {found:.0f} %, which only peat and bentonite reach."
        if slip := best_slip(masses, miss, math.log(4)):
            sheet.warn("unusual", f"{facts} {slip}", at + slip.path)
        else:
            sheet.warn("unusual", f"{facts} Check each weighing, and that this is the right tin.", at + "dry_g")


def _impossible(tare: float | None, wet: float | None, dry: float | None) -> tuple[str, str] | None:
    if wet is not None and dry is not None and dry > wet:
        return "dry_g", f"Dry mass {plain(dry)} g is above wet mass {plain(wet)} g. Are they swapped?"
    for key, word, mass in (("dry_g", "Dry", dry), ("wet_g", "Wet", wet)):
        if tare is not None and mass is not None and exact(mass) <= exact(tare):
            advice = "Weigh it with its tin, and check the decimal points."
            return key, f"{word} mass {plain(mass)} g is not above the tare {plain(tare)} g. {advice}"
    return None
