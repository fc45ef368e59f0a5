"""Areas and stresses in a loaded specimen.

Lengths are in mm, forces in N and stresses in kPa. Strains are fractions, with shortening and loss of volume positive.
A formula that takes an `Amount` takes a number or a numpy column.
"""

import math
from typing import TypeVar

from .curves import Column

Amount = TypeVar("Amount", float, Column)

SIDE_DRAIN_N_MM = 0.19  # what wet filter paper carries, for each mm of the perimeter that it covers
SIDE_DRAIN_STRAIN = 0.02  # at which it carries all of that


def circle_area_mm2(diameter_mm: float) -> float:
    return math.pi * diameter_mm**2 / 4


def stress_kpa(load_n: Amount, area_mm2: Amount | float) -> Amount:
    return 1000 * load_n / area_mm2


def corrected_area_mm2(area_mm2: float, strain: Amount, volume_strain: Amount | float = 0) -> Amount:
    """Return A = A0 (1 − εv) / (1 − ε), the area of a cylinder that stays a cylinder as it shortens."""
    return area_mm2 * (1 - volume_strain) / (1 - strain)


def membrane_kpa(modulus_kpa: float, thickness_mm: float, diameter_mm: float, strain: Amount) -> Amount:
    """Return 4 E t ε / D, the part of the deviator stress that a rubber membrane carries."""
    return 4 * modulus_kpa * thickness_mm / diameter_mm * strain


def side_drains_kpa(covered_pct: float, diameter_mm: float, strain: Column) -> Column:
    """Return K P / A, the part of the deviator stress that drains over P of the perimeter carry.

    It is reached in proportion over the first 2 % of strain.
    """
    force_n = SIDE_DRAIN_N_MM * math.pi * diameter_mm * covered_pct / 100
    return stress_kpa(force_n, circle_area_mm2(diameter_mm)) * (strain / SIDE_DRAIN_STRAIN).clip(0, 1)


def consolidated_height_mm(height_mm: float, volume_strain: float) -> float:
    """Return Hc = H0 (1 − εv / 3), for a specimen that shrank alike in all directions."""
    return height_mm * (1 - volume_strain / 3)


def share_in_contact(travel: Column, *, is_round: bool) -> Column:
    """Return how much of a shear box's area is still in contact, after a `travel` given as a share of its length.

    That is 1 − r for a rectangle, and (2/π)(acos r − r √(1 − r²)) for a circle.
    """
    import numpy as np

    moved = np.abs(travel)
    if not is_round:
        return 1 - moved
    share: Column = 2 / math.pi * (np.arccos(moved) - moved * np.sqrt(1 - moved**2))
    return share
