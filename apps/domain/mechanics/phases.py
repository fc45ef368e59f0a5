"""The solids, water and air of a soil.

Densities are in Mg/m³, with water at 1.000. Water contents are percentages of the dry mass, and `gravity` is the
specific gravity of the solids, Gs. These follow from the definitions, and hold for any soil less dense than its grains.
"""

from ..measures.rounding import exact


def water_content_pct(tare_g: float, wet_g: float, dry_g: float) -> float:
    """Return w = (wet − dry) / (dry − tare), both weighed with the tin. The dry mass must be above the tare.

    The masses are subtracted in decimal, so that a tie rounds as it does on paper.
    """
    return 100 * float(exact(wet_g) - exact(dry_g)) / float(exact(dry_g) - exact(tare_g))


def dry_density_mg_m3(bulk_mg_m3: float, water_pct: float) -> float:
    """Return ρd = ρ / (1 + w)."""
    return bulk_mg_m3 / (1 + water_pct / 100)


def void_ratio(dry_mg_m3: float, gravity: float) -> float:
    """Return e = Gs ρw / ρd − 1, the volume of the voids over that of the solids."""
    return gravity / dry_mg_m3 - 1


def saturation_pct(dry_mg_m3: float, water_pct: float, gravity: float) -> float:
    """Return S = w Gs / e, the share of the voids that water fills. Above 100 %, one of the three is wrong."""
    return water_pct * gravity / void_ratio(dry_mg_m3, gravity)


def air_voids_pct(dry_mg_m3: float, water_pct: float, gravity: float) -> float:
    """Return Va = 1 − ρd / ρw (1/Gs + w), the share of the whole volume that is air."""
    return 100 * (1 - dry_mg_m3 * (1 / gravity + water_pct / 100))


def air_voids_density(water_pct: float, gravity: float, air_voids_pct: float = 0) -> float:
    """Return ρd = (1 − Va) Gs ρw / (1 + w Gs). With no air, this is the zero-air-voids line."""
    return (1 - air_voids_pct / 100) * gravity / (1 + water_pct * gravity / 100)


def saturation_density(water_pct: float, gravity: float, saturation_pct: float) -> float:
    """Return ρd = Gs ρw / (1 + w Gs / S), where water fills S of the voids."""
    return gravity / (1 + water_pct * gravity / saturation_pct)
