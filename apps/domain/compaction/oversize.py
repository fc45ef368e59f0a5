"""The correction for stones too large for the mould (ASTM D4718; the annex of AASHTO T 99 and T 180)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from ..calculation.designations import Method
from ..calculation.dimensions import Length, Mass, Percent
from ..calculation.fields import Derived, Readings, reading
from ..calculation.sheet import Sheet
from ..measures.rounding import exact, plain
from .apparatus import Scalping
from .curve import Point
from .density import DENSEST_MG_M3, HEAVIEST_G, TENTH, needs

OVERSIZE_METHOD = Method("ASTM D4718", "15")
NEGLIGIBLE_PCT = 5
_AGREEMENT_PCT = 0.5
_GRAVEL_MM = 5
_AASHTO_ASSUMES = {"specific_gravity": 2.6, "water_content_pct": 2.0}


class Oversize(Readings):
    retained_pct: Percent | None = reading(
        "Oversize", ge=0, lt=100, usual=(0, 70), help="Of the whole material, by dry mass. Or give the masses."
    )
    specific_gravity: float | None = reading(
        "Bulk specific gravity of the oversize",
        gt=1,
        le=DENSEST_MG_M3,
        usual=(2, 3.2),
        help="Oven-dry. AASHTO allows 2.600.",
    )
    water_content_pct: Percent | None = reading(
        "Water content of the oversize", ge=0, le=100, usual=(0, 15), help="AASHTO allows 2 %."
    )
    sieve_mm: Length | None = reading("Retained on", gt=0, le=300, usual=(4, 40))
    retained_g: Mass | None = reading("Dry mass of the oversize", ge=0, le=HEAVIEST_G, usual=(0, 50_000), bulk=True)
    passing_g: Mass | None = reading("Mass of the finer part", gt=0, le=HEAVIEST_G, usual=(500, 150_000), bulk=True)
    passing_water_content_pct: Percent | None = reading(
        "Water content of the finer part", ge=0, le=300, usual=(0, 60), help="As weighed. 0 if it was oven-dry."
    )

    derived = (Derived("retained_pct", "Oversize", TENTH),)

    @property
    def expected(self) -> bool:
        """Whether the sheet speaks of oversize, even if its share is still missing."""
        if self.retained_pct is None:
            given = self.specific_gravity, self.water_content_pct, self.retained_g, self.passing_g
            return any(value is not None for value in given)
        return self.retained_pct > 0


AnyOversize = TypeVar("AnyOversize", bound=Oversize)


def with_weighed_share(oversize: AnyOversize, sheet: Sheet) -> AnyOversize:
    """Return the oversize with its share worked out from the masses, where they are given."""
    stones, finer, water = oversize.retained_g, oversize.passing_g, oversize.passing_water_content_pct
    if stones is None and finer is None:
        return oversize
    needs(oversize, sheet, "retained_g", "passing_g", "passing_water_content_pct", at="oversize.")
    if stones is None or finer is None or water is None:
        return oversize
    share = 100 * stones / (stones + finer / (1 + water / 100))
    formula = "100 × {Mc} / ({Mc} + {Mf} / (1 + {wf}/100))"
    sheet.step("oversize_pct", "Oversize", formula, share, Mc=stones, Mf=finer, wf=water)
    if oversize.retained_pct is not None and abs(oversize.retained_pct - share) > _AGREEMENT_PCT:
        message = f"The masses give {share:.1f} % oversize, which is used in place of what was typed."
        sheet.warn("inconsistent", message, "oversize.retained_pct")
    return oversize.model_copy(update={"retained_pct": sheet.cell("oversize.retained_pct", share)})


def leaves_no_gravel(oversize: Oversize, scalpings: Sequence[Scalping]) -> bool:
    """Whether the soil that is left without its oversize is the part that a specific gravity bottle takes."""
    if oversize.sieve_mm:
        return oversize.sieve_mm <= _GRAVEL_MM
    return all(each.sieve_mm <= _GRAVEL_MM for each in scalpings) if scalpings else bool(oversize.retained_pct)


@dataclass(frozen=True)
class Stones:
    """The oversize: its share of the dry mass in percent, its bulk specific gravity and its water content."""

    share: float
    gravity: float
    water: float

    def added_to(self, fine: Point) -> Point:
        coarse = self.share / 100
        dry = 1 / ((1 - coarse) / fine.dry + coarse / self.gravity)
        return Point((1 - coarse) * fine.water + coarse * self.water, dry)

    def taken_from(self, whole: Point) -> Point | None:
        """Return the finer fraction, or None when the stones alone take up all the room or all the water."""
        coarse = self.share / 100
        room, water = 1 / whole.dry - coarse / self.gravity, whole.water - coarse * self.water
        return Point(water / (1 - coarse), (1 - coarse) / room) if room > 0 and water >= 0 else None

    def whole_density(self, sheet: Sheet, key: str, label: str, fine: float) -> float:
        found, formula = self.added_to(Point(0, fine)).dry, "100 / ((100 − {Pc})/{ρd} + {Pc}/{Gc})"
        return sheet.step(key, label, formula, found, Pc=self.share, ρd=fine, Gc=self.gravity)

    def whole_water(self, sheet: Sheet, key: str, label: str, fine: float) -> float:
        found, formula = self.added_to(Point(fine, 1)).water, "((100 − {Pc}) × {w} + {Pc} × {wc}) / 100"
        return sheet.step(key, label, formula, found, Pc=self.share, w=fine, wc=self.water)

    def record(self, results: Any) -> None:
        results.oversize_pct = self.share
        results.oversize_specific_gravity, results.oversize_water_content_pct = self.gravity, self.water


def stored_stones(results: Mapping[str, Any]) -> Stones | None:
    """Return the oversize that `Stones.record` left in stored results."""
    found = [results.get(f"oversize_{key}") for key in ("pct", "specific_gravity", "water_content_pct")]
    return Stones(*found) if found[0] and None not in found else None  # type: ignore[arg-type]


def stones_of(oversize: Oversize, sheet: Sheet, sieve_mm: float | None = None) -> Stones | None:
    """Return the oversize to correct for. None means that there is none, or that the sheet was told what it lacks."""
    if oversize.expected and oversize.retained_g is None and oversize.passing_g is None:
        needs(oversize, sheet, "retained_pct", at="oversize.")
    if not (share := oversize.retained_pct):
        return None
    gravity, water = (
        sheet.draw(
            f"oversize.{name}",
            getattr(oversize, name),
            "proctor",
            f"oversize_{name}",
            assume=usual if sheet.standard == "aashto" else None,
        )
        for name, usual in _AASHTO_ASSUMES.items()
    )
    if gravity is None or water is None:
        lacking = [name for name, value in zip(_AASHTO_ASSUMES, (gravity, water), strict=True) if value is None]
        needs(oversize, sheet, *lacking, at="oversize.")
        return None
    most = 30 if (oversize.sieve_mm or sieve_mm or 0) > 10 else 40
    if share < 1 and oversize.retained_g is None:
        message = f"The oversize is {plain(share)} %. Was a fraction typed for a percentage?"
        sheet.warn("unusual", message, "oversize.retained_pct")
    elif exact(share) > most:
        message = f"{plain(share, 3)} % oversize is more than the {most} % up to which the correction holds."
        sheet.warn("too_much_oversize", message, "oversize.retained_pct")
    elif exact(share) <= NEGLIGIBLE_PCT:
        message = f"The correction for {plain(share, 3)} % oversize is applied, though it is required only above 5 %."
        sheet.inform("little_oversize", message, "oversize.retained_pct")
    # The annex of each AASHTO Proctor method has the same formulas. BS and IS have none.
    method = "the annex of the Proctor method" if sheet.standard == "aashto" else "ASTM D4718"
    sheet.also_by.append(f"oversize corrected by {method}")
    return Stones(share, gravity, water)
