"""One-dimensional consolidation, after Terzaghi. It holds for saturated soil, and small strains within a stage."""

from ..measures.units import WATER_UNIT_WEIGHT_KN_M3

T50, T90 = 0.197, 0.848  # the time factors at 50 and 90 % of primary consolidation
_YEAR_MIN = 365.25 * 24 * 60
_M2_YR_PER_MM2_MIN = _YEAR_MIN / 1e6
_QUALITIES = ("very good to excellent", "good to fair", "poor", "very poor")


def solids_height_mm(dry_mass_g: float, gravity: float, area_mm2: float) -> float:
    """Return Hs = Md / (Gs ρw A), the height that the grains would have with no voids. Water is 1.000 Mg/m³."""
    return 1000 * dry_mass_g / (gravity * area_mm2)


def compressibility_m2_mn(start_mm: float, end_mm: float, stress_change_kpa: float) -> float:
    """Return mv = ΔH / (H Δσ′), on the height at the start of the stage. It is positive on unloading too."""
    return 1000 * (start_mm - end_mm) / (start_mm * stress_change_kpa)


def drainage_path_mm(start_mm: float, end_mm: float, drained_faces: int) -> float:
    """Return the stage's mean height, halved when both faces drain."""
    return (start_mm + end_mm) / 2 / drained_faces


def cv_m2_yr(time_factor: float, path_mm: float, elapsed_min: float) -> float:
    """Return cv = T d² / t. `T90` goes with the root-time t90, and `T50` with the log-time t50."""
    return time_factor * path_mm**2 / elapsed_min * _M2_YR_PER_MM2_MIN


def permeability_m_s(cv_m2_yr: float, mv_m2_mn: float) -> float:
    """Return k = cv mv γw."""
    return cv_m2_yr / (60 * _YEAR_MIN) * mv_m2_mn / 1000 * WATER_UNIT_WEIGHT_KN_M3


def sample_quality(disturbance_ratio: float, ocr: float) -> str | None:
    """Return the class of Lunne, Berre and Strandvik (1997) for Δe/e0 at the in-situ stress.

    It was drawn up for marine clays with an OCR of 1 to 4, and is None outside that, or if the specimen swelled.
    """
    if not 1 <= ocr <= 4 or disturbance_ratio < 0:
        return None
    limits = (0.04, 0.07, 0.14) if ocr < 2 else (0.03, 0.05, 0.10)
    return _QUALITIES[sum(disturbance_ratio >= limit for limit in limits)]
