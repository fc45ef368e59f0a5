"""The correction for stones too large for the mould (ASTM D4718; the annex of AASHTO T 99 and T 180)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..fields import Readings, reading
from ..rounding import exact, plain
from ..sheet import Sheet
from .curve import Point
from .density import DENSEST_MG_M3, needs

_NEGLIGIBLE_PCT = 5
_AASHTO_ASSUMES = {"specific_gravity": 2.6, "water_content_pct": 2.0}


class Oversize(Readings):
    retained_pct: float | None = reading("Oversize", ge=0, lt=100, help="Of the whole material, by dry mass.")
    specific_gravity: float | None = reading(
        "Bulk specific gravity of the oversize", gt=1, le=DENSEST_MG_M3, help="Oven-dry. AASHTO allows 2.600."
    )
    water_content_pct: float | None = reading("Water content of the oversize", ge=0, le=100, help="AASHTO allows 2 %.")
    sieve_mm: float | None = reading("Retained on", gt=0, le=300)

    @property
    def expected(self) -> bool:
        """Whether the sheet speaks of oversize, even if its share is still missing."""
        if self.retained_pct is None:
            return self.specific_gravity is not None or self.water_content_pct is not None
        return self.retained_pct > 0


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
    if oversize.expected:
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
    if exact(share) > most:
        message = f"{plain(share)} % oversize is more than the {most} % up to which the correction holds."
        sheet.warn("too_much_oversize", message, "oversize.retained_pct")
    elif exact(share) <= _NEGLIGIBLE_PCT:
        message = f"The correction for {plain(share)} % oversize is applied, though it is required only above 5 %."
        sheet.inform("little_oversize", message, "oversize.retained_pct")
    return Stones(share, gravity, water)
