"""Rammers, moulds and method letters. The letters mean different things in ASTM and AASHTO."""

from dataclasses import dataclass

from ..units import POUND_G


@dataclass(frozen=True)
class Effort:
    designation: str
    rammer_kg: float
    drop_mm: float
    layers: int
    blows: tuple[int, int]  # in the small and the large mould
    moulds_cm3: tuple[float, float]


@dataclass(frozen=True)
class Letter:
    large_mould: bool
    sieve_mm: float
    most_retained_pct: float


_US, _IS, _BS = (943, 2124), (1000, 2250), (1000, 2305)
_BRITISH = {
    "standard": Effort("BS 1377, 2.5 kg rammer", 2.5, 300, 3, (27, 62), _BS),
    "modified": Effort("BS 1377, 4.5 kg rammer", 4.5, 450, 5, (27, 62), _BS),
}
EFFORTS = {
    "astm": {
        "standard": Effort("ASTM D698", 5.5 * POUND_G / 1000, 304.8, 3, (25, 56), _US),
        "modified": Effort("ASTM D1557", 10 * POUND_G / 1000, 457.2, 5, (25, 56), _US),
    },
    "aashto": {
        "standard": Effort("AASHTO T 99", 2.5, 305, 3, (25, 56), _US),
        "modified": Effort("AASHTO T 180", 4.54, 457, 5, (25, 56), _US),
    },
    "is": {
        "standard": Effort("IS 2720-7, light compaction", 2.6, 310, 3, (25, 55), _IS),
        "modified": Effort("IS 2720-8, heavy compaction", 4.9, 450, 5, (25, 55), _IS),
    },
    "bs": _BRITISH,
    "iso": _BRITISH,  # ISO 17892 has no compaction test
}
LETTERS = {
    "astm": {"A": Letter(False, 4.75, 25), "B": Letter(False, 9.5, 25), "C": Letter(True, 19, 30)},
    "aashto": {
        "A": Letter(False, 4.75, 40),
        "B": Letter(True, 4.75, 40),
        "C": Letter(False, 19, 30),
        "D": Letter(True, 19, 30),
    },
}
LARGE_MOULD_FROM_CM3 = 1500
MOULD_TOLERANCE_CM3 = {943: 14, 2124: 25}
# Where no tolerance is known, a mould this far from its nominal volume is questioned.
OTHER_MOULD_TOLERANCE = 0.03
LEAST_POINTS = {"astm": 4, "aashto": 3, "is": 5, "bs": 5, "iso": 5}
LEAST_DRY_AND_WET = {"astm": (2, 2), "aashto": (1, 2), "is": (1, 1), "bs": (2, 2), "iso": (2, 2)}
WIDEST_STEP_PCT = {"astm": 4, "aashto": 4}
