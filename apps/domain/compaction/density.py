"""From a mass and a volume to a dry density and the state of the voids, with water at 1.000 Mg/m³."""

from dataclasses import dataclass
from typing import Any

from ..calculation.fields import Readings, reading, reading_specs
from ..calculation.sheet import Numbers, Sheet
from ..measures.messages import cm3, grams, mg_m3, say
from ..measures.rounding import exact, figures, nearest, plain
from ..mechanics.phases import air_voids_density, air_voids_pct, dry_density_mg_m3, saturation_pct, void_ratio

# Haematite, the densest mineral found as soil, is about 5.3.
DENSEST_MG_M3 = 5.5
LIGHTEST_MG_M3 = 0.02
# Stands in for an unknown Gs only to catch points that no ordinary soil can reach. No result rests on it.
HEAVIEST_ORDINARY_GS = 2.9
ORDINARY_GS = 2.65  # likewise, to catch slips
USUAL_GS = (2.3, 3.1)
HEAVIEST_G = 1e6  # of anything that is weighed in these tests
LARGEST_CM3 = 1e6
_USUAL_MG_M3 = (0.8, 2.8)
_USUAL_BULK_MG_M3 = (0.9, 2.8)
_MOST_AIR_PCT = 45  # dry sand, poured loose
_DRIEST_PCT = 1.5
_AGREEMENT = 0.01
WATER = mg_m3(1.0)  # ρw, in the working

THOUSANDTH, HUNDREDTH, TENTH, WHOLE = nearest("0.001"), nearest("0.01"), nearest("0.1"), nearest("1")
DENSITY_ROUNDING = {"astm": THOUSANDTH, "aashto": THOUSANDTH, "*": HUNDREDTH}
WATER_ROUNDING = {"astm": TENTH, "aashto": TENTH, "*": figures(2)}


def density_reading(label: str, **spec: Any) -> Any:
    return reading(label, ge=LIGHTEST_MG_M3, le=DENSEST_MG_M3, **{"usual": _USUAL_MG_M3} | spec)


def gravity_reading(**spec: Any) -> Any:
    hint = "Left blank, it comes from the linked tests."
    aliases = ("gs", "particle density")
    return reading("Specific gravity", gt=1, le=DENSEST_MG_M3, usual=USUAL_GS, help=hint, aliases=aliases, **spec)


def gravity_of(sheet: Sheet, typed: float | None, *, finer_part: bool = False) -> float | None:
    """Return Gs as typed or as tested. For soil without its gravel, that of the part that was in the bottle."""
    if finer_part and (tested := sheet.draw("specific_gravity", typed, "specific_gravity", "tested_specific_gravity")):
        return tested
    return sheet.draw("specific_gravity", typed, "specific_gravity", "specific_gravity")


def needs(readings: Readings, sheet: Sheet, *names: str, at: str = "") -> bool:
    """Return whether all the named readings are there, and tell the sheet of each that is not."""
    missing = [name for name in names if getattr(readings, name) is None]
    for name in missing:
        sheet.incomplete(f"{reading_specs(type(readings))[name].label} is missing.", at + name)
    return not missing


def disagree(typed: float | None, found: float) -> bool:
    return typed is not None and abs(typed - found) > _AGREEMENT * found


def bulk_density(
    sheet: Sheet, mass_g: float, volume_cm3: float, blame: str, at: str = "", of: str = ""
) -> float | None:
    """Return mass over volume, or refuse the reading at `blame` when no soil could give it."""
    bulk = mass_g / volume_cm3
    facts = say(of, grams(mass_g), " in ", cm3(volume_cm3), " is ", mg_m3(bulk, 4))
    if not LIGHTEST_MG_M3 <= bulk <= DENSEST_MG_M3:
        sheet.refuse(blame, say(facts, ", which no soil can be. Check the masses, the volume and their units."))
        return None
    if not _USUAL_BULK_MG_M3[0] <= bulk <= _USUAL_BULK_MG_M3[1]:
        sheet.warn(
            "unusual", say(facts, ", which is rare in soil. Check the masses, the volume and their units."), blame
        )
    return sheet.step(
        f"{at}bulk_density_mg_m3", f"{of}Bulk density", "{M} / {V}", bulk, M=grams(mass_g), V=cm3(volume_cm3)
    )


def dry_density(sheet: Sheet, bulk: float, water_pct: float, at: str = "", of: str = "") -> float:
    dry = dry_density_mg_m3(bulk, water_pct)
    return sheet.step(
        f"{at}dry_density_mg_m3", f"{of}Dry density", "{ρ} / (1 + {w}/100)", dry, ρ=mg_m3(bulk), w=water_pct
    )


def leaves_voids(sheet: Sheet, dry: float, gravity: float | None, blame: str, of: str = "") -> bool:
    """Refuse a soil that is as dense as its own grains."""
    if gravity is None or exact(dry) < exact(gravity):
        return True
    facts = say(
        f"{of}Dry density ",
        mg_m3(dry, places=3),
        f" is not below that of the grains themselves (Gs {plain(gravity, 4)}).",
    )
    sheet.refuse(blame, say(facts, " Check the masses, the volume and Gs."))
    return False


def check_air_voids(sheet: Sheet, dry: float, water_pct: float, gravity: float | None, path: str, name: str) -> None:
    """Warn of a point that holds more water than its voids have room for, or that is half air."""
    limit = air_voids_density(water_pct, gravity or HEAVIEST_ORDINARY_GS)
    if exact(dry) > exact(limit):
        line = f"for Gs {plain(gravity, 4)}" if gravity else f"even for a Gs as high as {HEAVIEST_ORDINARY_GS}"
        facts = say(
            mg_m3(dry, places=3), f" at {water_pct:.1f} % water, where at most ", mg_m3(limit, places=3), " is possible"
        )
        message = say(f"{name} lies above the zero-air-voids line {line}: ", facts, ". A reading or Gs is wrong.")
        sheet.warn("above_zero_air_voids", message, path)
    elif dry < air_voids_density(water_pct, gravity or ORDINARY_GS, _MOST_AIR_PCT) and not sheet.has_queried(path):
        facts = say(
            f"{name} would be over {_MOST_AIR_PCT} % air: ", mg_m3(dry, places=3), f" dry, at {water_pct:.1f} % water"
        )
        sheet.warn("unusual", say(facts, ". Check the readings, their decimal points and their units."), path)


def check_dampness(sheet: Sheet, water_pct: float) -> None:
    """Warn of soil from the ground that is nearly oven-dry, as 12 % typed as 0.12 makes it."""
    if water_pct < _DRIEST_PCT:
        message = f"A water content of {plain(water_pct, 3)} % is rare in the ground. Was a fraction typed?"
        sheet.warn("unusual", message, "water_content_pct")


@dataclass(frozen=True)
class Voids:
    void_ratio: float
    saturation_pct: float
    air_voids_pct: float


def voids(sheet: Sheet, dry: float, water_pct: float, gravity: float, key: str = "{}", of: str = "") -> Voids:
    """Work out the voids of a soil less dense than its grains. `key` places the results: "{}_at_optimum"."""
    ratio = void_ratio(dry, gravity)
    saturation, air = saturation_pct(dry, water_pct, gravity), air_voids_pct(dry, water_pct, gravity)
    numbers: Numbers = {"w": water_pct, "Gs": gravity, "e": ratio, "ρd": mg_m3(dry), "ρw": WATER}
    sheet.step(key.format("void_ratio"), f"{of}Void ratio", "{Gs} × {ρw} / {ρd} − 1", ratio, **numbers)
    sheet.step(key.format("saturation") + "_pct", f"{of}Saturation", "{w} × {Gs} / {e}", saturation, **numbers)
    formula = "100 × (1 − {ρd} / {ρw} × (1/{Gs} + {w}/100))"
    sheet.step(key.format("air_voids") + "_pct", f"{of}Air voids", formula, air, **numbers)
    return Voids(ratio, saturation, air)
