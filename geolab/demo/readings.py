"""Made-up raw readings, worked backwards from a soil's properties, with a little scatter."""

import math
from dataclasses import dataclass
from itertools import pairwise
from random import Random
from typing import Any

from apps.domain.measures.units import PCF_MG_M3, POUND_G

from . import equipment

Typed = dict[str, Any]

US_SIEVES = (9.5, 4.75, 2.0, 0.85, 0.425, 0.25, 0.15, 0.075)
BS_SIEVES = (3.35, 2.0, 1.18, 0.6, 0.425, 0.212, 0.15, 0.063)


@dataclass(frozen=True)
class Soil:
    description: str
    d50_mm: float
    spread: float  # of the grading, in log cycles
    liquid_limit: float
    plastic_limit: float
    water_content_pct: float
    max_dry_density_mg_m3: float
    optimum_pct: float
    specific_gravity: float = 2.68
    largest_mm: float = 2

    def passing(self, size_mm: float) -> float:
        """Return the share finer than a size: a log-normal curve that ends at the largest particle."""
        finer, top = (
            1 + math.erf(math.log10(size / self.d50_mm) / self.spread / 2**0.5) for size in (size_mm, self.largest_mm)
        )
        return min(finer / top, 1)


def tin(water_pct: float, dice: Random, dry_soil_g: float = 40) -> Typed:
    tare, dry = dice.uniform(14, 16), dry_soil_g * dice.uniform(0.9, 1.2)
    masses = {"tare_g": tare, "wet_g": tare + dry * (1 + water_pct / 100), "dry_g": tare + dry}
    return {"tin": f"T{dice.randint(1, 99)}"} | {name: f"{mass:.2f}" for name, mass in masses.items()}


def water_content(soil: Soil, dice: Random, balance: str = equipment.BALANCE) -> Typed:
    def trial(code: str) -> Typed:
        """The register supplies the tare."""
        weighed = tin(soil.water_content_pct + dice.uniform(-0.2, 0.2), dice, 90)
        heavier = equipment.TARES[code] - float(weighed["tare_g"])
        return {"tin": code} | {name: f"{float(weighed[name]) + heavier:.2f}" for name in ("wet_g", "dry_g")}

    return {"balance": balance, "trials": [trial(code) for code in ("K1", "K2")]}


def specific_gravity(soil: Soil, dice: Random) -> Typed:
    def trial(empty: float, dry: float) -> Typed:
        full = empty + 249.3
        masses = {"empty_g": empty, "with_soil_g": empty + dry, "with_liquid_g": full}
        masses["with_soil_and_liquid_g"] = full + dry * (1 - 1 / soil.specific_gravity)
        return {name: f"{mass:.2f}" for name, mass in masses.items()} | {"temperature_c": "21.0"}

    return {"trials": [trial(dice.uniform(90, 110), dice.uniform(40, 50)) for _ in range(2)]}


def sieve(soil: Soil, dice: Random, sizes: tuple[float, ...]) -> Typed:
    mass = dice.uniform(310, 340) if sizes is US_SIEVES else dice.uniform(140, 160)
    finer = [1.0, *map(soil.passing, sizes)]
    retained = [round(mass * (above - below), 1) for above, below in pairwise(finer)]
    return {
        "dry_mass_g": f"{mass:.1f}",
        "washed_dry_mass_g": f"{sum(retained) + 0.9:.1f}",
        "pan_g": "0.8",
        "frame_diameter_mm": 300,
        "sieves": [{"size_mm": size, "retained_g": f"{on:.1f}"} for size, on in zip(sizes, retained, strict=True)],
    }


def hydrometer(soil: Soil) -> Typed:
    def row(minutes: int) -> Typed:
        reading = 25.0
        for _ in range(3):  # the size read depends on the reading's own depth
            size = 0.0133 * math.sqrt((16.295 - 0.164 * reading) / minutes)
            reading = 5 + 50 * soil.passing(size) / soil.passing(2)
        return {"elapsed_min": minutes, "reading": round(reading * 2) / 2, "blank": 5, "temperature_c": "21.5"}

    rows = [row(minutes) for minutes in (2, 5, 15, 30, 60, 250, 1440)]
    return {"hydrometer": "152H", "dry_mass_g": "50.00", "passing_sieve_mm": 2, "rows": rows}


def atterberg(soil: Soil, dice: Random, *, cone: bool) -> Typed:
    limit, plastic = soil.liquid_limit + dice.uniform(-3, 3), soil.plastic_limit + dice.uniform(-1, 1)
    trials: list[Typed]
    if cone:
        trials = [{"penetration_mm": d} | tin(limit * (0.65 + 0.0175 * d), dice, 15) for d in (15.8, 18.4, 21.1, 24.2)]
    else:
        trials = [{"blows": blows} | tin(limit * (25 / blows) ** 0.121, dice, 15) for blows in (33, 26, 21, 16)]
    return {
        "method": "cone_80g" if cone else "cup",
        "liquid_limit_trials": trials,
        "plastic_limit_trials": [tin(plastic + dice.uniform(-0.1, 0.1), dice, 9) for _ in range(2)],
    }


def proctor(soil: Soil, dice: Random, *, pounds: bool) -> Typed:
    mould, volume = (4213.0, 943.0) if pounds else (4480.0, 1000.0)

    def mass(grams: float) -> str:
        return f"{grams / POUND_G:.2f} lb" if pounds else f"{grams:.0f}"

    def point(offset: float) -> Typed:
        water = soil.optimum_pct + offset
        dry = soil.max_dry_density_mg_m3 - 0.03 * (math.hypot(offset, 1.2) - 1.2) * (1.4 if offset > 0 else 1)
        return {"mould_and_soil_g": mass(mould + volume * dry * (1 + water / 100))} | tin(water, dice, 110)

    points = [point(offset + dice.uniform(-0.2, 0.2)) for offset in (-4.2, -2.2, -0.2, 1.8, 3.8)]
    apparatus = {"mould": equipment.MOULD} if pounds else {"mould_g": mass(mould), "mould_volume_cm3": volume}
    return {"effort": "standard", **apparatus, "points": points}


def sand_cone(soil: Soil, dice: Random, compaction_pct: float) -> Typed:
    hole, water = dice.uniform(1900, 2200), soil.optimum_pct + dice.uniform(-1.8, 0.5)
    wet = hole * soil.max_dry_density_mg_m3 * compaction_pct / 100 * (1 + water / 100)
    return {
        "sand": equipment.SAND,
        "cone": equipment.CONE,
        "before_g": "15.40 lb",
        "after_g": f"{15.40 - 3.62 - hole * 93.5 * PCF_MG_M3 / POUND_G:.2f} lb",
        "wet_soil_g": f"{wet / POUND_G:.2f} lb",
    } | tin(water, dice, 300)
