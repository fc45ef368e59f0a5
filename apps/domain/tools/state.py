"""A soil's state as the tools ask for it, and what is wrong with one that cannot exist."""

from collections.abc import Mapping
from typing import Any

from ..fields import Readings, reading
from ..rounding import exact, plain
from ..sheet import Sheet
from ..units import unit_of
from ..words import listed
from .phases import QUANTITIES, Number, Solution, Water, solve

DENSEST_SOLIDS = 8  # Gs; galena, the heaviest mineral that tailings hold in quantity, is 7.6
_MAY_BE_ZERO = ("Vw", "Mw")
_MAY_BE_NEGATIVE = ("Va", "Msub")  # too much water is warned of, and peat can float


def given(name: str, **spec: Any) -> Any:
    """Declare a phase quantity as a reading."""
    quantity = QUANTITIES[name]
    if quantity.top != "Msub":
        spec["ge" if quantity.top in (*_MAY_BE_ZERO, "Va") else "gt"] = 0
    return reading(quantity.label, bulk=True, **spec)


class State(Readings):
    water_content_pct: float | None = given("water_content_pct")
    specific_gravity: float | None = given("specific_gravity", le=DENSEST_SOLIDS)
    bulk_density_mg_m3: float | None = given("bulk_density_mg_m3")
    dry_density_mg_m3: float | None = given("dry_density_mg_m3")
    bulk_unit_weight_kn_m3: float | None = given("bulk_unit_weight_kn_m3", more=True)
    dry_unit_weight_kn_m3: float | None = given("dry_unit_weight_kn_m3", more=True)
    void_ratio: float | None = given("void_ratio")
    porosity_pct: float | None = given("porosity_pct", lt=100, more=True)
    saturation_pct: float | None = given("saturation_pct", le=100, more=True)
    air_voids_pct: float | None = given("air_voids_pct", lt=100, more=True)


class WaterReadings(Readings):
    water_density_mg_m3: float = reading("Density of water", default=1.0, ge=0.9, le=1.3, more=True)
    water_unit_weight_kn_m3: float | None = reading(
        "Unit weight of water",
        ge=9,
        le=13,
        more=True,
        help="9.81 kN/m³ unless given; some textbooks take 10.",
    )

    @property
    def water(self) -> Water:
        density = self.water_density_mg_m3
        return Water(density, self.water_unit_weight_kn_m3 or Water().unit_weight_kn_m3 * density)


def named(name: str) -> str:
    return QUANTITIES[name].label.lower()


def amount(name: str, value: Number) -> str:
    places = 6 if abs(float(value)) >= 1000 else 5 if name.endswith("_m3") else 4  # a density may be restated in pcf
    return f"{plain(float(value), places)} {unit_of(name)}".strip()


def settle(givens: Mapping[str, Any], water: Water, sheet: Sheet, path: str = "") -> Solution:
    """Solve for a soil and tell the sheet what is amiss. A soil that cannot exist has no values."""
    solution = solve(givens, water)
    used, values = solution.soils.givens, solution.values

    def quoted(names: list[str]) -> str:
        return listed([f"{named(name)} {amount(name, used[name])}" for name in names])

    for conflict in solution.conflicts:
        name = conflict.name
        implied = "" if conflict.implied is None else f", by which it is {amount(name, conflict.implied)}"
        message = (
            f"{QUANTITIES[name].label} {amount(name, conflict.given)} contradicts "
            f"{quoted(conflict.others) or 'the other givens'}{implied}. The results leave it out."
        )
        sheet.warn("inconsistent", message, f"{path}.{name}".lstrip("."))
    for name, value in values.items():
        if value is not None and not _possible(name, value):
            causes = list(used)
            for each in used:
                if solution.soils.only([other for other in causes if other != each]).value(name) is not None:
                    causes.remove(each)
            message = f"No soil has {quoted(causes)}: its {named(name)} would be {amount(name, value)}."
            sheet.refuse(f"{path}.{causes[-1]}".lstrip(".") if causes else path, message)
            return solve({}, water)
    saturation, air = values["saturation_pct"], values["air_voids_pct"]
    if (saturation is not None and exact(saturation) > 100.05) or (saturation is None and (air or 0) < 0):
        degree = f" (saturation {saturation:.1f} %)" if saturation else ""
        message = f"The water would not fit in the voids{degree}. Check the density, water content and Gs."
        sheet.warn("above_zero_air_voids", message, path)
    return solution


def _possible(name: str, value: float) -> bool:
    top = QUANTITIES[name].top
    if name in ("porosity_pct", "air_voids_pct") and value >= 100:
        return False
    if name == "specific_gravity" and value > DENSEST_SOLIDS:
        return False
    return top in _MAY_BE_NEGATIVE or value > 0 or (value == 0 and top in _MAY_BE_ZERO)
