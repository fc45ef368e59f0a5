"""Readings of the permeameters and the moisture condition test."""

from tests.support.calculations import rows

FLOWING = "head_mm volume_cm3 elapsed_min temperature_c"
SINKING = "start_head_mm end_head_mm elapsed_min temperature_c"
DENSITY = {"tare_g": 20, "wet_g": 80, "dry_g": 70, "specific_gravity": 2.7}
# 2.510e-4 m/s as measured, and 0.910 of that at 20 °C.
SAND = {
    "diameter_mm": 100,
    "height_mm": 200,
    "manometer_spacing_mm": 100,
    "trials": rows(FLOWING, (30, 71, 2, 24), (40, 94, 2, 24), (50, 119, 2, 24)),
}
# (3 / 101.6)² × 0.1164 m × ln(1.25) is 2.2646e-5 m, which in 450 minutes is 8.387e-10 m/s.
CLAY = {
    "preparation": "compacted",
    "diameter_mm": 101.6,
    "height_mm": 116.4,
    "standpipe_diameter_mm": 3,
    "trials": rows(SINKING, *[(1500, 1200, 450, 20)] * 3),
    "wet_mass_g": 1900,
    **DENSITY,
}
BLOWS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256)
# Smith's Elements of Soil Mechanics, example 14.5.
SMITH = (45.6, 55.3, 62.7, 67.1, 74.5, 79.5, 86.1, 90.7, 96.6, 99.4, 101.9, 102.9, 103.5, 103.8)


def clay_of(k_m_s):
    return CLAY | {"trials": rows(SINKING, (1500, 1200, 450 * 8.387e-10 / k_m_s, 20))}


def point(penetrations, water=18):
    return {"rows": rows("blows penetration_mm", *zip(BLOWS, penetrations, strict=False)), "water_content_pct": water}


def point_at(blows, water):
    """The change is 20 mm up to some count, and exactly 5 mm at `blows`, which is a power of two."""
    depths = {1: 30, 2: 33}
    for count in (1, 2, 4, 8, 16, 32, 64):
        if count <= blows:
            depths[4 * count] = depths[count] + (5 if count == blows else 20)
    return {"rows": rows("blows penetration_mm", *depths.items()), "water_content_pct": water}
