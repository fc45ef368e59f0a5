"""Made-up readings of the strength tests, worked backwards from a soil's strength, with a little scatter."""

import math
from random import Random

from . import equipment
from .readings import Soil, Typed, tin

BACK_PRESSURE_KPA = 300
_STRAINS_PCT = (0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12)


def _mobilised(travel: float, at_peak: float, lasting: float = 0.8) -> float:
    """Return the share of the peak strength: it rises steeply, peaks, and softens towards `lasting`."""
    ratio = travel / at_peak
    if ratio <= 1:
        return 1.25 * ratio / (0.25 + ratio) * (1 + 0.2 * ratio * (1 - ratio))
    return lasting + (1 - lasting) * math.exp(-((ratio - 1) ** 2) * 1.5)


def _area_mm2(diameter_mm: float) -> float:
    return math.pi * diameter_mm**2 / 4


def _as_sampled(soil: Soil, volume_cm3: float, dice: Random) -> Typed:
    """Return the mass and the tin of a specimen that is 97 % saturated."""
    water = soil.water_content_pct + dice.uniform(-0.4, 0.4)
    dry = soil.specific_gravity / (1 + water * soil.specific_gravity / 97)
    return {"wet_mass_g": f"{volume_cm3 * dry * (1 + water / 100):.1f}"} | tin(water, dice)


def _cylinder(soil: Soil, diameter_mm: int, dice: Random) -> Typed:
    volume_cm3 = _area_mm2(diameter_mm) * 2 * diameter_mm / 1000
    return {"diameter_mm": diameter_mm, "height_mm": 2 * diameter_mm} | _as_sampled(soil, volume_cm3, dice)


def _compressed(diameter_mm: int, deviator_kpa: float, peak_pct: float) -> list[tuple[str, float]]:
    """Return each displacement as typed, with its load in newtons."""
    rows = []
    for strain in _STRAINS_PCT:
        load_n = deviator_kpa * _mobilised(strain, peak_pct) * _area_mm2(diameter_mm) / (1 - strain / 100) / 1000
        rows.append((f"{2 * diameter_mm * strain / 100:.2f}", load_n))
    return rows


def _about(soil: Soil, rate_mm_min: float, preparation: str = "undisturbed") -> Typed:
    return {"preparation": preparation, "specific_gravity": soil.specific_gravity, "rate_mm_min": rate_mm_min}


def unconfined(soil: Soil, su_kpa: float, dice: Random) -> Typed:
    """Read on a proving ring, whose factor the register supplies."""
    rows = [
        {"displacement_mm": travel, "load_divisions": round(load / equipment.RING_N_PER_DIVISION)}
        for travel, load in _compressed(38, 2 * su_kpa, 6)
    ]
    specimen = _cylinder(soil, 38, dice) | {"rows": rows, "failure_mode": "Brittle"}
    return _about(soil, 1.0) | {"load_read_in": "divisions", "ring": equipment.RING, "specimens": [specimen]}


def quick_triaxial(soil: Soil, su_kpa: float, cell_kpa: int, dice: Random) -> Typed:
    rows = [{"displacement_mm": at, "load_n": f"{load / 1000:.3f} kN"} for at, load in _compressed(100, 2 * su_kpa, 7)]
    specimen = _cylinder(soil, 100, dice) | {"cell_pressure_kpa": cell_kpa, "rows": rows, "failure_mode": "Compound"}
    return _about(soil, 2.0) | {"load_cell": equipment.LOAD_CELL, "membrane_thickness_mm": 0.3, "specimens": [specimen]}


def _undrained_failure(effective_kpa: float, angle_deg: float) -> tuple[float, float]:
    """Return the deviator stress and the excess pore pressure at failure, for c′ = 8 kPa and A = 0.25."""
    passive = math.tan(math.radians(45 + angle_deg / 2)) ** 2
    deviator = (effective_kpa * (passive - 1) + 2 * 8 * math.sqrt(passive)) / (1 + 0.25 * (passive - 1))
    return deviator, 0.25 * deviator


def _volume_lost_cm3(effective_kpa: float) -> float:
    return round(0.45 * math.sqrt(effective_kpa), 1)


def consolidated_specimen(soil: Soil, effective_kpa: int, dice: Random) -> Typed:
    """Return all but the readings of its shear."""
    return _cylinder(soil, 50, dice) | {
        "b_cell_rise_kpa": 50,
        "b_pore_rise_kpa": f"{dice.uniform(48.2, 49.4):.1f}",
        "cell_pressure_kpa": BACK_PRESSURE_KPA + effective_kpa,
        "back_pressure_kpa": BACK_PRESSURE_KPA,
        "consolidation_volume_cm3": _volume_lost_cm3(effective_kpa),
        "failure_mode": "Single shear plane",
    }


def consolidated_triaxial(soil: Soil, specimens: list[Typed]) -> Typed:
    return _about(soil, 0.02) | {"drainage": "undrained", "load_cell": equipment.LOAD_CELL, "specimens": specimens}


def failure_values(effective_kpa: int, angle_deg: float, dice: Random) -> Typed:
    deviator, excess = _undrained_failure(effective_kpa, angle_deg)
    return {
        "deviator_kpa": round(deviator * dice.uniform(0.98, 1.02)),
        "pore_pressure_kpa": round(BACK_PRESSURE_KPA + excess),
        "failure_strain_pct": f"{dice.uniform(5, 8):.1f}",
    }


LOGGED_COLUMNS = {
    "elapsed_min": "Time (min)",
    "displacement_mm": "Displacement (mm)",
    "load_n": "Load (kN)",
    "pore_pressure_kpa": "Pore pressure (kPa)",
}


def logger_file(effective_kpa: int, angle_deg: float, dice: Random, *, knocked_at_pct: float | None = None) -> bytes:
    """Return the shear stage of a `consolidated_specimen`. A knock on the frame leaves a false peak."""
    deviator, excess = _undrained_failure(effective_kpa, angle_deg)
    shrunk = _volume_lost_cm3(effective_kpa) / (_area_mm2(50) / 10) / 3
    height, area = 100 * (1 - shrunk), _area_mm2(50) * (1 - 2 * shrunk)
    lines = ["Made-up frame logger", "Stage,Shear", "", "Time (min),Displacement (mm),Load (kN),Pore pressure (kPa)"]
    for row in range(301):
        strain = row / 20
        share = _mobilised(strain, 6.5, 0.86)
        if knocked_at_pct:
            share += 0.2 * math.exp(-(((strain - knocked_at_pct) / 0.15) ** 2))
        load_kn = deviator * share * area / (1 - strain / 100) / 1e6 + (dice.gauss(0, 0.0003) if row else 0)
        pore = BACK_PRESSURE_KPA + excess * (1.25 * _mobilised(strain, 3, 0.8) if strain else 0)
        travel = height * strain / 100
        lines.append(f"{travel / 0.02:.1f},{travel:.3f},{load_kn:.4f},{pore:.1f}")
    return "\r\n".join(lines).encode()


def shear_box(soil: Soil, angle_deg: float, dice: Random) -> Typed:
    def specimen(normal_kpa: int) -> Typed:
        peak_n = 3.6 * (3 + normal_kpa * math.tan(math.radians(angle_deg))) * dice.uniform(0.995, 1.005)
        rows = [
            {
                "displacement_mm": travel,
                "load_n": f"{peak_n * _mobilised(travel, 2.5) / 1000:.3f} kN",
                # It settles a little, and then rises as the dense sand dilates.
                "vertical_mm": f"{0.08 * (1 - math.exp(-2 * travel)) - 0.4 * travel**2 / (9 + travel**2):.2f}",
            }
            for travel in (0, 0.25, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
        ]
        size = {"width_mm": 60, "length_mm": 60, "height_mm": 20, "wet_mass_g": f"{dice.uniform(142, 144):.1f}"}
        return size | tin(soil.water_content_pct, dice) | {"normal_kpa": normal_kpa, "rows": rows}

    specimens = [specimen(normal) for normal in (50, 100, 200)]
    return _about(soil, 0.5, "compacted") | {"load_cell": equipment.LOAD_CELL, "specimens": specimens}


def bearing_ratio(soil: Soil, dice: Random) -> Typed:
    """Three soaked specimens around 95 % of the maximum dry density, which a linked Proctor supplies."""

    def specimen(blows: int, compaction: float, cbr_pct: float, swell_mm: float) -> Typed:
        water = soil.optimum_pct + dice.uniform(-0.3, 0.3)
        wet = 2305 * soil.max_dry_density_mg_m3 * compaction * (1 + water / 100)
        rows = [
            {"displacement_mm": at, "load_n": f"{0.132 * cbr_pct * 2.5 * at / (3.75 + at):.3f} kN"}
            for at in (count / 4 for count in range(31))
        ]
        mould = {"mould_g": 5620, "mould_volume_cm3": 2305, "height_mm": 127, "mould_and_soil_g": round(5620 + wet)}
        swell = {"swell_start_mm": "2.00", "swell_end_mm": f"{2 + swell_mm:.2f}"}
        return {"blows": blows, **mould, **tin(water, dice, 110), **swell, "rows": rows}

    return _about(soil, 1.0, "compacted") | {
        "condition": "soaked",
        "soaked_days": 4,
        "surcharge_kg": 4,
        "compacted_by": "2.5 kg rammer",
        "load_cell": equipment.LOAD_CELL,
        "target_compaction_pct": 95,
        "specimens": [specimen(20, 0.91, 2.6, 1.9), specimen(40, 0.96, 4.4, 1.5), specimen(62, 0.995, 6.3, 1.2)],
    }


def vane(soil: Soil, su_kpa: float, dice: Random) -> Typed:
    per_kpa = 4.29e-3 / equipment.SPRING_NM_PER_DEGREE  # degrees of twist, on a 12.7 mm vane
    twists = (su_kpa * per_kpa * dice.uniform(0.95, 1.05) for _ in range(3))
    return tin(soil.water_content_pct, dice) | {
        "preparation": "undisturbed",
        "vane_diameter_mm": 12.7,
        "vane_height_mm": 12.7,
        "spring": equipment.SPRING,
        "trials": [{"twist_deg": round(each), "remoulded_twist_deg": round(each / 3)} for each in twists],
    }


def cone(dice: Random) -> Typed:
    """Through a gravel track, a firm crust and the softer clay under it."""
    rows, bottoms, scale = [{"blows": 0, "penetration_mm": 60}], [], 60
    for readings, blows, mm_per_blow in ((4, 5, 9), (5, 2, 28), (5, 2, 48)):
        for _ in range(readings):
            scale += round(blows * mm_per_blow * dice.uniform(0.9, 1.1))
            rows.append({"blows": blows, "penetration_mm": scale})
        bottoms.append(scale - 60)
    return {"rows": rows, "layer_bottoms_mm": bottoms[:-1], "surface": "Gravel track"}


def point_load(index_mpa: float, dice: Random) -> Typed:
    """Ten pieces of a 72 mm core, broken across it."""
    load_kn = index_mpa * 72**2 / (72 / 50) ** 0.45 / 1000
    pieces = [{"distance_mm": 72, "load_n": f"{load_kn * dice.uniform(0.75, 1.25):.2f} kN"} for _ in range(10)]
    return {"tested_as": "diametral", "direction": "parallel", "moisture": "as_received", "specimens": pieces}
