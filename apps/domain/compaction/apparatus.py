"""Rammers, moulds and method letters. The letters mean different things in ASTM and AASHTO."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..measures.units import POUND_G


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
    "standard": Effort("BS 1377-4, 2.5 kg rammer", 2.5, 300, 3, (27, 62), _BS),
    "modified": Effort("BS 1377-4, 4.5 kg rammer", 4.5, 450, 5, (27, 62), _BS),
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


@dataclass(frozen=True)
class Scalping:
    """The sieve on which a method takes stones out, and the most that it may take."""

    name: str
    sieve_mm: float
    most_retained_pct: float


def letters_of(standard: str, readings: Mapping[str, Any]) -> list[str]:
    """Return the method letters that a Proctor test may have followed: the one given, or those that fit its set-up."""
    letters = LETTERS.get(standard, {})
    if readings.get("method") in letters:
        return [readings["method"]]
    fitting = list(letters)
    if volume := readings.get("mould_volume_cm3"):
        fitting = [name for name in fitting if letters[name].large_mould == (volume > LARGE_MOULD_FROM_CM3)]
    if sieve := (readings.get("oversize") or {}).get("sieve_mm"):
        fitting = [name for name in fitting if abs(letters[name].sieve_mm - sieve) < 0.1 * sieve] or fitting
    return fitting


def scalpings_of(standard: str, readings: Mapping[str, Any]) -> list[Scalping]:
    """Return the scalping of each method that a Proctor test may have followed, the finest sieve first."""
    if standard not in LETTERS:
        return [Scalping("the method", 19 if standard == "is" else 20, 30)]
    letters = {name: LETTERS[standard][name] for name in letters_of(standard, readings)}
    return [Scalping(f"Method {name}", each.sieve_mm, each.most_retained_pct) for name, each in letters.items()]
