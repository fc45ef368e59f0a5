"""Sieve designations and their nominal openings in mm."""

from bisect import bisect_left
from fractions import Fraction

NUMBERED: dict[int, float] = {
    4: 4.75, 5: 4.0, 6: 3.35, 7: 2.8, 8: 2.36, 10: 2.0, 12: 1.7, 14: 1.4, 16: 1.18, 18: 1.0, 20: 0.85, 25: 0.71,
    30: 0.6, 35: 0.5, 40: 0.425, 45: 0.355, 50: 0.3, 60: 0.25, 70: 0.212, 80: 0.18, 100: 0.15, 120: 0.125,
    140: 0.106, 170: 0.09, 200: 0.075, 230: 0.063, 270: 0.053, 325: 0.045, 400: 0.038,
}  # fmt: skip

# An inch designation is a name: the 3/4 in. sieve opens 19.0 mm, not 19.05.
INCH: dict[str, float] = {
    "12": 300.0, "6": 150.0, "5": 125.0, "4": 100.0, "3 1/2": 90.0, "3": 75.0, "2 1/2": 63.0, "2": 50.0,
    "1 3/4": 45.0, "1 1/2": 37.5, "1 1/4": 31.5, "1": 25.0, "7/8": 22.4, "3/4": 19.0, "5/8": 16.0, "1/2": 12.5,
    "7/16": 11.2, "3/8": 9.5, "5/16": 8.0, "1/4": 6.3,
}  # fmt: skip

_NAMES = {size: f"No. {number}" for number, size in NUMBERED.items()} | {
    size: f"{inches} in." for inches, size in INCH.items()
}
US_NAMES = {f"{size:g}": name for size, name in _NAMES.items()}  # by the opening as a browser writes it

# The metric sieves that soil laboratories commonly hold, besides those above.
_METRIC = (0.08, 0.1, 0.2, 0.315, 0.4, 0.63, 0.8, 1.25, 1.6, 2.5, 3.15, 5, 6.7, 10, 13.2, 14, 20, 26.5, 28, 40, 53, 80)
_COMMON = frozenset((*NUMBERED.values(), *INCH.values(), *_METRIC))
# One decade of ISO 565's series R 20, and its series R 40/3 where the sieves above leave it out.
_R20 = (1, 1.12, 1.25, 1.4, 1.6, 1.8, 2, 2.24, 2.5, 2.8, 3.15, 3.55, 4, 4.5, 5, 5.6, 6.3, 7.1, 8, 9)
_RARE = (
    *(size * 10**power for power in range(-2, 3) for size in _R20 if 0.02 <= size * 10**power <= 200), 0.032, 106,
    # The older ASTM, Tyler and British openings.
    0.037, 0.043, 0.044, 0.052, 0.061, 0.062, 0.064, 0.066, 0.074, 0.076, 0.088, 0.089, 0.104, 0.105, 0.124, 0.147,
    0.149, 0.152, 0.175, 0.177, 0.178, 0.208, 0.21, 0.211, 0.246, 0.251, 0.295, 0.297, 0.351, 0.353, 0.417, 0.42,
    0.422, 0.495, 0.589, 0.59, 0.595, 0.599, 0.701, 0.833, 0.84, 0.853, 0.991, 1.168, 1.19, 1.204, 1.41, 1.651, 1.68,
    1.981, 2.057, 2.362, 2.38, 2.411, 2.83, 3.327, 3.36, 4.699, 4.76, 5.66, 6.73, 7.93, 13.5,
    # The sedimentologists' half steps of phi, and the round sizes of the Chinese, Russian and older European sets.
    *(2 ** (step / 2) for step in range(-10, 17)), 0.06, 3, 6, 7, 12, 15, 30, 60, 70, 120, 250,
    # Inches converted exactly, where the standard rounds them.
    *(25.4 * float(sum(map(Fraction, name.split()))) for name in INCH),
)  # fmt: skip
# Forms often print an opening to two figures: 4.8 for 4.75.
_OPENINGS = sorted({*_COMMON, *_RARE, *(float(f"{size * tip:.2g}") for size in _COMMON for tip in (0.999, 1.001))})
_MATCH = 0.004


def is_sieve(size_mm: float) -> bool:
    """Whether a sieve of this opening is made, in any of the series above."""
    place = bisect_left(_OPENINGS, size_mm * (1 - _MATCH))
    return place < len(_OPENINGS) and _OPENINGS[place] <= size_mm * (1 + _MATCH)


def is_common_sieve(size_mm: float) -> bool:
    return round(size_mm, 9) in _COMMON


def sieve_name(size_mm: float) -> str | None:
    """Return the US designation of an opening, such as "No. 200", if it has one."""
    return _NAMES.get(size_mm)
