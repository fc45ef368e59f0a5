"""The phase quantities, each as a ratio of two sums of a soil's amounts, with the range that it can have.

A soil is four amounts: the volumes of its solids, water and air, and its dry mass. A mass is counted as the volume of
water that weighs as much, and its symbol starts with M.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from ..calculation.fields import Range

Vector = tuple[int, ...]
DENSEST_SOLIDS = 8  # Gs; galena, the heaviest mineral that tailings hold in quantity, is 7.6
PERCENTAGES = ("_pct", "_limit", "_index")  # how their names end
USUAL_SIZE = (1, 1e12)  # in g or cm³: from a pat to an embankment
_HEAVIEST_KN_M3 = 10 * DENSEST_SOLIDS


@dataclass(frozen=True)
class Quantity:
    label: str
    top: str  # an amount, or a sum such as "Vloose − V"
    bottom: str = ""  # a mass or a volume has none
    scale: Literal["1", "100", "1000", "ρw", "γw"] = "1"
    usual: Range = USUAL_SIZE
    sign: Literal["positive", "not negative", "any"] = "positive"
    most: float = math.inf

    def can_be(self, value: float) -> bool:
        if value > self.most:
            return False
        return value > 0 or self.sign == "any" or (value == 0 and self.sign == "not negative")

    def is_usual(self, value: float) -> bool:
        return self.usual[0] <= round(value, 9) <= self.usual[1]


@dataclass(frozen=True, eq=False, kw_only=True)
class Relations:
    """A set of unknown amounts, and the quantities that are made of them."""

    state: tuple[str, ...]  # the unknowns that a full answer fixes
    others: tuple[str, ...] = ()  # those that matter only when a given speaks of them
    sums: Mapping[str, str] = field(default_factory=dict)
    wholes: tuple[str, ...] = ("V",)  # whole volumes. A soil of no given size is worked out for 1 cm³ of the first.
    quantities: Mapping[str, Quantity]  # of givens that contradict each other, the last in this order is left out

    @cached_property
    def any_soil(self) -> tuple[Vector, ...]:
        """One vector for each unknown, and a last one for the number 1."""
        places = range(len(self.state) + len(self.others) + 1)
        return tuple(tuple(int(row == column) for column in places) for row in places)

    @cached_property
    def amounts(self) -> dict[str, Vector]:
        """How much of each unknown is in each amount. "" is the number 1."""
        found = dict(zip((*self.state, *self.others, ""), self.any_soil, strict=True))
        used = {each: each for quantity in self.quantities.values() for each in (quantity.top, quantity.bottom)}
        for symbol, text in (*self.sums.items(), *used.items()):
            if symbol not in found:
                words = ["+", *text.split()]
                terms = [
                    [-each if sign == "−" else each for each in found[name]]
                    for sign, name in zip(words[::2], words[1::2], strict=True)
                ]
                found[symbol] = tuple(map(sum, zip(*terms, strict=True)))
        return found

    @cached_property
    def sizes(self) -> tuple[str, ...]:
        return tuple(name for name, quantity in self.quantities.items() if not quantity.bottom)


def density(label: str, top: str, bottom: str, usual: Range) -> Quantity:
    return Quantity(label, top, bottom, "ρw", usual, most=DENSEST_SOLIDS)


def _unit_weight(label: str, top: str, bottom: str, usual: Range) -> Quantity:
    return Quantity(label, top, bottom, "γw", usual, most=_HEAVIEST_KN_M3)


_FROM_NOTHING, _EITHER_WAY = (0, USUAL_SIZE[1]), (-USUAL_SIZE[1], USUAL_SIZE[1])
_SOLIDS, _BULK = (2, 4), (1, 2.8)

# What is weighed and measured comes first. Too much water is warned of, so air may be negative; and peat can float.
QUANTITIES = {
    "mass_g": Quantity("Mass", "M", scale="ρw"),
    "dry_mass_g": Quantity("Dry mass", "Ms", scale="ρw"),
    "volume_cm3": Quantity("Volume", "V"),
    "water_mass_g": Quantity("Mass of water", "Mw", "", "ρw", _FROM_NOTHING, "not negative"),
    "solids_volume_cm3": Quantity("Volume of solids", "Vs", usual=_FROM_NOTHING),
    "water_volume_cm3": Quantity("Volume of water", "Vw", usual=_FROM_NOTHING, sign="not negative"),
    "air_volume_cm3": Quantity("Volume of air", "Va", usual=_EITHER_WAY, sign="any"),
    "voids_volume_cm3": Quantity("Volume of voids", "Vv", usual=_FROM_NOTHING),
    "specific_gravity": Quantity("Specific gravity", "Ms", "Vs", usual=_SOLIDS, most=DENSEST_SOLIDS),
    "water_content_pct": Quantity("Water content", "Mw", "Ms", "100", (0, 120), "not negative"),
    "bulk_density_mg_m3": density("Bulk density", "M", "V", _BULK),
    "dry_density_mg_m3": density("Dry density", "Ms", "V", (0.5, 2.6)),
    "saturated_density_mg_m3": density("Saturated density", "Msat", "V", (1.2, 2.8)),
    "submerged_density_mg_m3": replace(density("Submerged density", "Msub", "V", (0.2, 1.8)), sign="any"),
    "bulk_unit_weight_kn_m3": _unit_weight("Bulk unit weight", "M", "V", (9.8, 28)),
    "dry_unit_weight_kn_m3": _unit_weight("Dry unit weight", "Ms", "V", (4.9, 26)),
    "saturated_unit_weight_kn_m3": _unit_weight("Saturated unit weight", "Msat", "V", (11.7, 28)),
    "submerged_unit_weight_kn_m3": replace(_unit_weight("Submerged unit weight", "Msub", "V", (1.9, 18)), sign="any"),
    "void_ratio": Quantity("Void ratio", "Vv", "Vs", usual=(0.15, 3)),
    "porosity_pct": Quantity("Porosity", "Vv", "V", "100", (13, 75), most=100),
    "saturation_pct": Quantity("Degree of saturation", "Vw", "Vv", "100", (0, 120), "not negative"),
    "air_content_pct": Quantity("Air content", "Va", "Vv", "100", (-20, 100), "any"),
    "air_voids_pct": Quantity("Air voids", "Va", "V", "100", (-16, 60), "any", most=100),
    "saturated_water_content_pct": Quantity("Water content when saturated", "Vv", "Ms", "100", (4, 150)),
}
PHASES = Relations(
    state=("Vs", "Vw", "Va", "Ms"),
    sums={"Vv": "Vw + Va", "V": "Vs + Vv", "Mw": "Vw", "M": "Ms + Mw", "Msat": "Ms + Vv", "Msub": "Ms − Vs"},
    quantities=QUANTITIES,
)

# The same solids fill Vloose at their loosest and Vdense at their densest.
_LIMITS = {
    "max_void_ratio": Quantity("Maximum void ratio", "Vloose − Vs", "Vs", usual=(0.3, 2)),
    "min_void_ratio": Quantity("Minimum void ratio", "Vdense − Vs", "Vs", usual=(0.1, 1.6)),
    "min_dry_density_mg_m3": density("Minimum dry density", "Ms", "Vloose", (0.8, 2.2)),
    "max_dry_density_mg_m3": density("Maximum dry density", "Ms", "Vdense", (1, 2.6)),
    "min_dry_unit_weight_kn_m3": _unit_weight("Minimum dry unit weight", "Ms", "Vloose", (7.8, 22)),
    "max_dry_unit_weight_kn_m3": _unit_weight("Maximum dry unit weight", "Ms", "Vdense", (9.8, 26)),
}
PACKING_LIMITS = tuple(_LIMITS)
SOIL = replace(
    PHASES,
    others=("Vloose", "Vdense"),
    quantities={
        **QUANTITIES,
        "particle_density_mg_m3": density("Particle density", "Ms", "Vs", _SOLIDS),
        "mass_specific_gravity": Quantity("Mass specific gravity", "M", "V", usual=_BULK, most=DENSEST_SOLIDS),
        **_LIMITS,
        # Neither asked for nor shown: it is here so that limits in the wrong order are refused.
        "packing_pct": Quantity("Gain in density from loosest to densest", "Vloose − Vdense", "Vdense", "100", (5, 80)),
        "relative_density_pct": Quantity("Relative density", "Vloose − V", "Vloose − Vdense", "100", (0, 100), "any"),
        "relative_compaction_pct": Quantity("Percent compaction", "Vdense", "V", "100", (55, 110)),
    },
)
