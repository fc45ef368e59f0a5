"""Water flowing through a saturated soil, by Darcy's law: v = k i.

It holds while the flow is laminar, as it is in clay, silt and sand. Lengths are in mm, and k and v in m/s.
"""

from math import log


def constant_head_k_m_s(volume_cm3: float, length_mm: float, area_mm2: float, head_mm: float, seconds: float) -> float:
    """Return k = Q L / (A h t), where the head h is lost over the length L (IS 2720-17, ASTM D2434)."""
    return volume_cm3 * length_mm / (area_mm2 * head_mm * seconds)  # a cm³ over a mm² is a metre


def falling_head_k_m_s(
    standpipe_mm2: float, length_mm: float, area_mm2: float, start_head_mm: float, end_head_mm: float, seconds: float
) -> float:
    """Return k = a L / (A t) × ln(h1 / h2). Both heads are measured above the outlet, and h1 is the higher."""
    return standpipe_mm2 * length_mm / (area_mm2 * seconds) * log(start_head_mm / end_head_mm) / 1000


def mean_head_mm(start_head_mm: float, end_head_mm: float) -> float:
    """Return a falling head's mean over time, (h1 − h2) / ln(h1 / h2): the constant head that passes as much water."""
    return (start_head_mm - end_head_mm) / log(start_head_mm / end_head_mm)
