"""The phase relations, solved from any set of givens.

A soil is four amounts: the volumes of its solids, water and air, and the volume of water that weighs as much as its
solids. Every phase quantity is a ratio of two sums of those, so each given is one linear equation. The equations are
solved in whole numbers, which makes "is this determined?" a question with an exact answer.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from ..rounding import exact
from ..units import WATER_UNIT_WEIGHT_KN_M3

Vector = tuple[int, ...]
Number = float | Fraction

# Each amount as a sum of (Vs, Vw, Va, Ms/ρw, 1).
AMOUNTS: dict[str, Vector] = {
    "Vs": (1, 0, 0, 0, 0),
    "Vw": (0, 1, 0, 0, 0),
    "Va": (0, 0, 1, 0, 0),
    "Vv": (0, 1, 1, 0, 0),
    "V": (1, 1, 1, 0, 0),
    "Ms": (0, 0, 0, 1, 0),
    "Mw": (0, 1, 0, 0, 0),
    "M": (0, 1, 0, 1, 0),
    "Msat": (0, 1, 1, 1, 0),
    "Msub": (-1, 0, 0, 1, 0),
    "": (0, 0, 0, 0, 1),
}


@dataclass(frozen=True)
class Quantity:
    label: str
    top: str
    bottom: str = ""  # a mass or a volume has none
    scale: Literal["1", "100", "ρw", "γw"] = "1"


# What is weighed and measured comes first: of givens that contradict each other, the last is the one left out.
QUANTITIES = {
    "mass_g": Quantity("Mass", "M", scale="ρw"),
    "dry_mass_g": Quantity("Dry mass", "Ms", scale="ρw"),
    "volume_cm3": Quantity("Volume", "V"),
    "water_mass_g": Quantity("Mass of water", "Mw", scale="ρw"),
    "solids_volume_cm3": Quantity("Volume of solids", "Vs"),
    "water_volume_cm3": Quantity("Volume of water", "Vw"),
    "air_volume_cm3": Quantity("Volume of air", "Va"),
    "voids_volume_cm3": Quantity("Volume of voids", "Vv"),
    "specific_gravity": Quantity("Specific gravity", "Ms", "Vs"),
    "water_content_pct": Quantity("Water content", "Mw", "Ms", "100"),
    "bulk_density_mg_m3": Quantity("Bulk density", "M", "V", "ρw"),
    "dry_density_mg_m3": Quantity("Dry density", "Ms", "V", "ρw"),
    "saturated_density_mg_m3": Quantity("Saturated density", "Msat", "V", "ρw"),
    "submerged_density_mg_m3": Quantity("Submerged density", "Msub", "V", "ρw"),
    "bulk_unit_weight_kn_m3": Quantity("Bulk unit weight", "M", "V", "γw"),
    "dry_unit_weight_kn_m3": Quantity("Dry unit weight", "Ms", "V", "γw"),
    "saturated_unit_weight_kn_m3": Quantity("Saturated unit weight", "Msat", "V", "γw"),
    "submerged_unit_weight_kn_m3": Quantity("Submerged unit weight", "Msub", "V", "γw"),
    "void_ratio": Quantity("Void ratio", "Vv", "Vs"),
    "porosity_pct": Quantity("Porosity", "Vv", "V", "100"),
    "saturation_pct": Quantity("Degree of saturation", "Vw", "Vv", "100"),
    "air_content_pct": Quantity("Air content", "Va", "Vv", "100"),
    "air_voids_pct": Quantity("Air voids", "Va", "V", "100"),
    "saturated_water_content_pct": Quantity("Water content when saturated", "Vv", "Ms", "100"),
}
SIZES = tuple(name for name, quantity in QUANTITIES.items() if not quantity.bottom)
_ANY_SOIL = tuple(tuple(int(row == column) for column in range(5)) for row in range(5))


def _dot(one: Vector, other: Vector) -> int:
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2] + one[3] * other[3] + one[4] * other[4]


def _fraction(value: Number) -> Fraction:
    return value if isinstance(value, Fraction) else Fraction(exact(value))


@dataclass(frozen=True)
class Water:
    density_mg_m3: float = 1.0
    unit_weight_kn_m3: float = WATER_UNIT_WEIGHT_KN_M3


@dataclass(frozen=True)
class Soils:
    """All the soils that fit the givens so far: the span of `basis`."""

    scales: Mapping[str, Fraction]
    basis: tuple[Vector, ...] = _ANY_SOIL
    givens: Mapping[str, Fraction] = field(default_factory=dict)

    def _amount(self, symbol: str) -> list[int]:
        return [_dot(AMOUNTS[symbol], vector) for vector in self.basis]

    def ratio(self, top: str, bottom: str) -> Fraction | None:
        """Return one amount over another, if that is the same in all these soils."""
        pairs = list(zip(self._amount(top), self._amount(bottom), strict=True))
        over, under = next((pair for pair in pairs if pair[1]), (0, 0))
        return Fraction(over, under) if under and all(a * under == b * over for a, b in pairs) else None

    def value(self, name: str) -> Fraction | None:
        quantity = QUANTITIES[name]
        ratio = self.ratio(quantity.top, quantity.bottom)
        return None if ratio is None else ratio * self.scales[quantity.scale]

    def given(self, name: str, value: Fraction) -> "Soils | None":
        """Return those of these soils that have this value; None if there are none, or it was already settled."""
        quantity = QUANTITIES[name]
        over, under = (value / self.scales[quantity.scale]).as_integer_ratio()
        pairs = zip(self._amount(quantity.top), self._amount(quantity.bottom), strict=True)
        misses = [top * under - bottom * over for top, bottom in pairs]
        pivot = next((index for index, miss in enumerate(misses) if miss), None)
        if pivot is None:
            return None
        basis = tuple(
            tuple(misses[pivot] * a - misses[index] * b for a, b in zip(vector, self.basis[pivot], strict=True))
            for index, vector in enumerate(self.basis)
            if index != pivot
        )
        narrowed = Soils(self.scales, basis, {**self.givens, name: value})
        needed = {
            "Vs",
            "Ms",
            "V",
            "",
            *(QUANTITIES[each].bottom for each in narrowed.givens),
        }
        return narrowed if all(any(narrowed._amount(symbol)) for symbol in needed) else None

    def only(self, names: list[str]) -> "Soils":
        """Return the soils that fit these givens alone."""
        soils = Soils(self.scales)
        for name in names:
            soils = soils.given(name, self.givens[name]) or soils
        return soils

    @property
    def sized(self) -> bool:
        return any(self.givens.get(name) for name in SIZES)

    @property
    def freedom(self) -> int:
        """How many more givens it takes to fix the soil's state, leaving its size aside."""
        return len(self.basis) - (1 if self.sized else 2)


@dataclass(frozen=True)
class Conflict:
    name: str  # the given that was left out
    given: float
    others: list[str]  # the fewest givens that it cannot stand with
    implied: float | None  # what those make it


@dataclass(frozen=True)
class Solution:
    soils: Soils
    conflicts: list[Conflict]
    values: dict[str, float | None]


def solve(givens: Mapping[str, Number | None], water: Water | None = None) -> Solution:
    """Return every phase quantity that the givens determine, and the givens that contradict the others."""
    water = water or Water()
    scales = {
        "1": 1,
        "100": 100,
        "ρw": water.density_mg_m3,
        "γw": water.unit_weight_kn_m3,
    }
    soils, conflicts = (
        Soils({name: _fraction(scale) for name, scale in scales.items()}),
        [],
    )
    for name in QUANTITIES:
        if (typed := givens.get(name)) is None:
            continue
        value = _fraction(typed)
        implied = soils.value(name)
        if implied is None and (narrowed := soils.given(name, value)):
            soils = narrowed
        elif not _close(name, value, implied) and (conflict := _conflict(soils, name, value)):
            conflicts.append(conflict)
    return Solution(soils, conflicts, {name: _float(soils.value(name)) for name in QUANTITIES})


def _float(value: Fraction | None) -> float | None:
    return None if value is None else float(value)


def _close(name: str, given: Fraction, implied: Fraction | None) -> bool:
    """Whether the two differ by no more than a rounded figure would."""
    least = 0.5 if name.endswith("_pct") else 0.005 if name == "void_ratio" else 0
    return implied is not None and abs(given - implied) <= max(least, abs(given) / 200)


def _conflict(soils: Soils, name: str, value: Fraction) -> Conflict | None:
    implied, others = soils.value(name), list(soils.givens)
    for each in reversed(list(soils.givens)):
        fewer = soils.only([other for other in others if other != each])
        if fewer.value(name) == implied and (implied is not None or not fewer.given(name, value)):
            others.remove(each)
    # Rounding in any one of them may explain it: w from two rounded densities is far less sure than either density.
    for each in others:
        swapped = soils.only([other for other in others if other != each]).given(name, value)
        if swapped and _close(each, soils.givens[each], swapped.value(each)):
            return None
    return Conflict(name, float(value), others, _float(implied))
