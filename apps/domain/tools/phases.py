"""The phase relations, solved from any set of givens.

Every quantity in `relations` is a ratio of two sums of a few unknown amounts, so each given is one linear equation.
The equations are solved in whole numbers, which makes "is this determined?" a question with an exact answer.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import gcd
from operator import mul

from ..measures.rounding import exact
from ..measures.units import WATER_UNIT_WEIGHT_KN_M3
from .relations import PERCENTAGES, PHASES, Relations
from .relations import QUANTITIES as QUANTITIES
from .relations import Quantity as Quantity
from .relations import Vector as Vector

Number = float | Fraction
AMOUNTS, SIZES = PHASES.amounts, PHASES.sizes


def _with_zero(basis: tuple[Vector, ...], amounts: list[int]) -> tuple[Vector, ...]:
    """Return a basis of the part of the span where some amount is zero. `amounts` holds its value in each vector."""
    pivot = next((index for index, amount in enumerate(amounts) if amount), None)
    if pivot is None:
        return basis
    vectors = (
        [amounts[pivot] * a - amounts[index] * b for a, b in zip(vector, basis[pivot], strict=True)]
        for index, vector in enumerate(basis)
        if index != pivot
    )
    return tuple(map(_in_lowest_terms, vectors))


def _in_lowest_terms(vector: list[int]) -> Vector:
    common = gcd(*vector)
    return tuple(each // common for each in vector)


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
    basis: tuple[Vector, ...] = PHASES.any_soil
    givens: Mapping[str, Fraction] = field(default_factory=dict)
    relations: Relations = PHASES

    def _amount(self, symbol: str) -> list[int]:
        terms = self.relations.amounts[symbol]
        return [sum(map(mul, terms, vector)) for vector in self.basis]

    def _can_have(self, symbol: str) -> bool:
        terms = self.relations.amounts[symbol]
        return any(sum(map(mul, terms, vector)) for vector in self.basis)

    def ratio(self, top: str, bottom: str) -> Fraction | None:
        """Return one amount over another, if that is the same in all these soils."""
        pairs = list(zip(self._amount(top), self._amount(bottom), strict=True))
        over, under = next((pair for pair in pairs if pair[1]), (0, 0))
        return Fraction(over, under) if under and all(a * under == b * over for a, b in pairs) else None

    def value(self, name: str) -> Fraction | None:
        quantity = self.relations.quantities[name]
        ratio = self.ratio(quantity.top, quantity.bottom)
        return None if ratio is None else ratio * self.scales[quantity.scale]

    def given(self, name: str, value: Fraction) -> "Soils | None":
        """Return those of these soils that have this value; None if there are none, or it was already settled."""
        quantities = self.relations.quantities
        quantity = quantities[name]
        over, under = (value / self.scales[quantity.scale]).as_integer_ratio()
        pairs = zip(self._amount(quantity.top), self._amount(quantity.bottom), strict=True)
        misses = [top * under - bottom * over for top, bottom in pairs]
        if not any(misses):
            return None
        narrowed = Soils(self.scales, _with_zero(self.basis, misses), {**self.givens, name: value}, self.relations)
        needed = {"Vs", "Ms", "", *self.relations.wholes, *(quantities[each].bottom for each in narrowed.givens)}
        return narrowed if all(map(narrowed._can_have, needed)) else None

    def only(self, names: list[str]) -> "Soils":
        """Return the soils that fit these givens alone."""
        soils = Soils(self.scales, self.relations.any_soil, relations=self.relations)
        for name in names:
            soils = soils.given(name, self.givens[name]) or soils
        return soils

    @property
    def sized(self) -> bool:
        return any(self.givens.get(name) for name in self.relations.sizes)

    @property
    def freedom(self) -> int:
        """How many more givens it takes to fix the soil's state, leaving its size aside."""
        basis = self.basis
        for place in range(len(self.relations.state)):
            basis = _with_zero(basis, [vector[place] for vector in basis])
        return len(self.basis) - len(basis) - 1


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


def solve(givens: Mapping[str, Number | None], water: Water | None = None, relations: Relations = PHASES) -> Solution:
    """Return every quantity that the givens determine, and the givens that contradict the others."""
    water = water or Water()
    scales = {"1": 1, "100": 100, "1000": 1000, "ρw": water.density_mg_m3, "γw": water.unit_weight_kn_m3}
    soils = Soils({name: _fraction(scale) for name, scale in scales.items()}, relations.any_soil, relations=relations)
    conflicts = []
    for name in relations.quantities:
        if (typed := givens.get(name)) is None:
            continue
        value = _fraction(typed)
        implied = soils.value(name)
        if implied is None and (narrowed := soils.given(name, value)):
            soils = narrowed
        elif not _close(name, value, implied) and (conflict := _conflict(soils, name, value)):
            conflicts.append(conflict)
    return Solution(soils, conflicts, {name: _float(soils.value(name)) for name in relations.quantities})


def _float(value: Fraction | None) -> float | None:
    return None if value is None else float(value)


def _close(name: str, given: Fraction, implied: Fraction | None) -> bool:
    """Whether the two differ by no more than a rounded figure would."""
    least = 0.5 if name.endswith(PERCENTAGES) else 0.005 if name.endswith("void_ratio") else 0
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
