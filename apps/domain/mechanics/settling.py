"""Particles settling in water."""

import math

STOKES_RANGE_MM = (0.0002, 0.1)  # finer particles are jostled by the water, and coarser ones stir it


def stokes_diameter_mm(
    depth_cm: float, minutes: float, gravity: float, viscosity_mpa_s: float, water_weight: float = 980.0
) -> float:
    """Return the largest particle still at a depth after a time, D = √(30 η L / (ρw g (Gs − 1) t)), by Stokes' law.

    The viscosity is as `water.water_viscosity` gives it. `water_weight` is ρw g in dyn/cm³: ASTM D422 takes 980, and
    D7928 980.7 times the water's density. The law is for spheres that settle alone, within `STOKES_RANGE_MM`.
    """
    poise = viscosity_mpa_s / 100
    return math.sqrt(30 * poise * depth_cm / (water_weight * (gravity - 1) * minutes))
