"""Compactive energy, and the correction for oversize particles. Densities are in Mg/m³, with water at 1.000."""

from ..measures.units import GRAVITY


def compactive_energy_kj_m3(layers: float, blows: float, rammer_kg: float, drop_mm: float, volume_cm3: float) -> float:
    """Return the work of a falling rammer on each unit of the mould's volume. `blows` is the number on each layer.

    ASTM D698 gives about 600 kJ/m³, and D1557 about 2,700.
    """
    return layers * blows * rammer_kg * GRAVITY * drop_mm / volume_cm3


def dry_density_with_oversize_mg_m3(finer_mg_m3: float, oversize_pct: float, oversize_gravity: float) -> float:
    """Return the whole material's dry density, ρd = 1 / (Pf / ρf + Pc / (Gc ρw)), by ASTM D4718.

    Pc is the oversize as a share of the dry mass, and Gc its bulk specific gravity. The stones must float in the finer
    soil, so the method stops at 40 % on the 4.75 mm sieve and 30 % on the 19 mm.
    """
    coarse = oversize_pct / 100
    return 1 / ((1 - coarse) / finer_mg_m3 + coarse / oversize_gravity)


def water_content_with_oversize_pct(finer_pct: float, oversize_pct: float, oversize_water_pct: float) -> float:
    """Return the whole material's water content, w = Pf wf + Pc wc, by ASTM D4718."""
    coarse = oversize_pct / 100
    return (1 - coarse) * finer_pct + coarse * oversize_water_pct
