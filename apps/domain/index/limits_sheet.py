"""What is typed for the liquid and plastic limits."""

from typing import Literal

from ..calculation.dimensions import Percent
from ..calculation.fields import Readings, reading
from ..calculation.tin import MOST_WATER_PCT, WETTEST_PEAT_PCT
from .consistency import (
    USUAL_FLOW,
    USUAL_INDEX,
    USUAL_LIQUID,
    USUAL_PLASTIC,
)
from .liquid_limit import APPARATUS, LimitTin, LiquidLimitTrial

METHODS = {
    "cup": "Casagrande cup",
    "cup_one_point": "Casagrande cup, one point",
    "cone_80g": "80 g fall cone",
    "cone_60g": "60 g fall cone",
    "cone_one_point": "80 g fall cone, one point",
    "direct": "Limits as supplied",
}
_PREPARATIONS = {"natural": "Tested as received", "wet": "Wet, washed on the sieve", "dry": "Air-dried and sieved"}
_DIRECT, _MEASURED, _INDICES = {"method": ("direct",)}, {"method": tuple(APPARATUS)}, "For the indices"
Limit = float | Literal["NP"] | None


class AtterbergReadings(Readings):
    method: Literal["cup", "cup_one_point", "cone_80g", "cone_60g", "cone_one_point", "direct"] = reading(
        "Method", default="cup", choices=METHODS, setup=True
    )
    liquid_limit_trials: list[LiquidLimitTrial] = reading("Liquid limit trials", table=True, rows=4, when=_MEASURED)
    plastic_limit_trials: list[LimitTin] = reading("Plastic limit trials", table=True, rows=2, when=_MEASURED)
    liquid_limit: Limit = reading("Liquid limit", usual=USUAL_LIQUID, when=_DIRECT, aliases=("ll", "wl"))
    plastic_limit: Limit = reading(
        "Plastic limit", usual=USUAL_PLASTIC, when=_DIRECT, help="A number, or NP.", aliases=("pl", "wp")
    )
    non_plastic: bool = reading(
        "Non-plastic", default=False, help="No thread can be rolled, or the pat slides in the cup.", aliases=("np",)
    )
    preparation: Literal["natural", "wet", "dry"] | None = reading(
        "Preparation", more=True, setup=True, choices=_PREPARATIONS, help="Printed on the certificate."
    )
    only: Literal["liquid_limit", "plastic_limit"] | None = reading(
        "Only one limit is wanted",
        more=True,
        choices={"liquid_limit": "Liquid limit", "plastic_limit": "Plastic limit"},
    )
    natural_water_content_pct: Percent | None = reading(
        "Natural water content",
        ge=0,
        le=MOST_WATER_PCT,
        usual=(1, WETTEST_PEAT_PCT),
        section=_INDICES,
        aliases=("nmc", "natural moisture"),
    )
    clay_pct: Percent | None = reading(
        "Clay (below 2 µm)", ge=0, le=100, usual=(1, 100), section=_INDICES, help="Of the whole sample."
    )
    shrinkage_limit: float | None = reading(
        "Shrinkage limit", ge=0, le=500, usual=(4, 80), section=_INDICES, aliases=("sl",)
    )
    passing_425_pct: Percent | None = reading(
        "Passing 425 µm",
        ge=0,
        le=100,
        usual=(2, 100),
        section=_INDICES,
        help="Blank takes it from the sample's grading.",
    )
    plasticity_index: Limit = reading(
        "Plasticity index", usual=USUAL_INDEX, more=True, help="In place of the plastic limit.", aliases=("pi", "ip")
    )
    flow_index: float | None = reading(
        "Flow index", gt=0, le=MOST_WATER_PCT, usual=(1, USUAL_FLOW[1]), more=True,
        help="For the toughness index, when there is no flow curve.",
    )  # fmt: skip
    oven_dried_trials: list[LiquidLimitTrial] = reading(
        "Trials after oven drying", table=True, rows=0, more=True, when=_MEASURED, help="To tell an organic soil."
    )
    oven_dried_liquid_limit: float | None = reading(
        "Liquid limit, oven-dried", gt=0, le=MOST_WATER_PCT, usual=USUAL_LIQUID, more=True
    )

    @property
    def method_used(self) -> str:
        """The chosen method, or when none was chosen the one that the readings belong to."""
        trials = [row for row in self.liquid_limit_trials if not row.is_empty]
        if not trials and self.liquid_limit is not None:
            return self.method if "method" in self.model_fields_set else "direct"
        if self.method == "direct" and not trials:
            return "direct"
        if self.method != "direct" and "method" in self.model_fields_set:
            return self.method
        return "cone_80g" if any(row.drops for row in trials) and not any(row.blows for row in trials) else "cup"
