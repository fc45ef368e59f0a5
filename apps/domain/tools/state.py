"""A soil's state as the tools ask for it, and what is wrong with one that cannot exist."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from pydantic import model_validator

from ..calculation.dimensions import Density, Percent
from ..calculation.fields import Readings, reading, result
from ..calculation.shapes import shape_of
from ..calculation.sheet import Sheet
from ..measures.messages import say, with_unit
from ..measures.quantities import parse_quantity, split_unit
from ..measures.rounding import exact, nearest
from ..measures.units import WATER_UNIT_WEIGHT_KN_M3, is_weight
from ..measures.words import listed
from .phases import Number, Solution, Water, solve
from .relations import DENSEST_SOLIDS as DENSEST_SOLIDS
from .relations import PHASES, SOIL, Relations

Cells = Callable[[str], str]  # gives the path of the cell that holds a quantity
WETTEST_PCT = 5000  # peat holds up to about 2000 %
_PACKING = "Loosest and densest"
# What can be typed, where that is narrower than what can be worked out from readings that are a little off.
_TYPED_BOUNDS: dict[str, dict[str, float]] = {
    "water_content_pct": {"le": WETTEST_PCT},
    "saturated_water_content_pct": {"le": WETTEST_PCT},
    "air_volume_cm3": {"ge": 0},
    "submerged_density_mg_m3": {"gt": -1.3},
    "submerged_unit_weight_kn_m3": {"gt": -13},
    "porosity_pct": {"lt": 100},
    "saturation_pct": {"le": 100},
    "air_content_pct": {"ge": 0, "le": 100},
    "air_voids_pct": {"ge": 0, "lt": 100},
    "relative_density_pct": {"ge": -100, "le": 200},
    "relative_compaction_pct": {"le": 200},
}


def given(name: str, relations: Relations = SOIL, *, label: str = "", **spec: Any) -> Any:
    """Declare a phase quantity as a reading, with its possible and its usual range."""
    quantity = relations.quantities[name]
    bounds: dict[str, float] = {}
    if quantity.sign != "any":
        bounds["gt" if quantity.sign == "positive" else "ge"] = 0
    if quantity.most < math.inf and "lt" not in _TYPED_BOUNDS.get(name, {}):
        bounds["le"] = quantity.most
    bounds |= _TYPED_BOUNDS.get(name, {})
    usual = (max(quantity.usual[0], bounds.get("ge", -math.inf)), min(quantity.usual[1], bounds.get("le", math.inf)))
    declared: dict[str, Any] = {"bulk": True, "usual": usual, **bounds, **spec}
    return reading(label or quantity.label, **declared)


def found(name: str, step: str, relations: Relations = SOIL, *, label: str = "", **spec: Any) -> Any:
    """Declare a phase quantity as a result, reported to the nearest `step`."""
    quantity = relations.quantities[name]
    possible = (-math.inf if quantity.sign == "any" else 0, quantity.most)
    declared: dict[str, Any] = {"bulk": True, "possible": possible, "usual": quantity.usual, **spec}
    return result(label or quantity.label, nearest(step), **declared)


class PackingLimits(Readings):
    max_void_ratio: float | None = given("max_void_ratio", section=_PACKING, more=True)
    min_void_ratio: float | None = given("min_void_ratio", section=_PACKING, more=True)
    min_dry_density_mg_m3: Density | None = given("min_dry_density_mg_m3", section=_PACKING, more=True)
    max_dry_density_mg_m3: Density | None = given("max_dry_density_mg_m3", section=_PACKING, more=True)
    min_dry_unit_weight_kn_m3: Density | None = given("min_dry_unit_weight_kn_m3", section=_PACKING, more=True)
    max_dry_unit_weight_kn_m3: Density | None = given("max_dry_unit_weight_kn_m3", section=_PACKING, more=True)


class Packing(PackingLimits):
    relative_density_pct: Percent | None = given("relative_density_pct", section=_PACKING, more=True)
    relative_compaction_pct: Percent | None = given(
        "relative_compaction_pct", section=_PACKING, more=True, help="Of the maximum dry density."
    )


class _Phases(Readings):
    water_content_pct: Percent | None = given("water_content_pct")
    specific_gravity: float | None = given("specific_gravity")
    bulk_density_mg_m3: Density | None = given("bulk_density_mg_m3")
    dry_density_mg_m3: Density | None = given("dry_density_mg_m3")
    bulk_unit_weight_kn_m3: Density | None = given("bulk_unit_weight_kn_m3", more=True)
    dry_unit_weight_kn_m3: Density | None = given("dry_unit_weight_kn_m3", more=True)
    void_ratio: float | None = given("void_ratio")
    porosity_pct: Percent | None = given("porosity_pct", more=True)
    saturation_pct: Percent | None = given("saturation_pct", more=True)
    air_voids_pct: Percent | None = given("air_voids_pct", more=True)
    particle_density_mg_m3: Density | None = given("particle_density_mg_m3", more=True)
    mass_specific_gravity: float | None = given("mass_specific_gravity", more=True)


class State(Packing, _Phases):
    """A soil with no size."""


class WaterReadings(Readings):
    water_density_mg_m3: Density = reading(
        "Density of water", default=1.0, ge=0.9, le=1.3, usual=(0.99, 1.03), more=True
    )
    water_unit_weight_kn_m3: Density | None = reading(
        "Unit weight of water",
        ge=9,
        le=13,
        usual=(9.7, 10.3),
        more=True,
        help="9.81 kN/m³ unless given; some textbooks take 10.",
    )

    @property
    def water(self) -> Water:
        density = self.water_density_mg_m3
        return Water(density, self.water_unit_weight_kn_m3 or Water().unit_weight_kn_m3 * density)

    @model_validator(mode="before")
    @classmethod
    def _weigh_soil_as_water_is_weighed(cls, typed: Any) -> Any:
        """Where water is taken as 10 kN/m³, 18 N of soil is 1800 g."""
        if not isinstance(typed, dict):
            return typed
        try:
            unit_weight = parse_quantity(typed.get("water_unit_weight_kn_m3"), "water_unit_weight_kn_m3")
            gravity = unit_weight / parse_quantity(typed.get("water_density_mg_m3") or 1, "water_density_mg_m3")
        except (ValueError, ZeroDivisionError):  # left blank, or about to be refused
            return typed
        return _weights_as_masses(cls, typed, gravity) if gravity > 0 else typed


def _weights_as_masses(model: type[Readings], typed: Any, gravity: float) -> Any:
    if isinstance(typed, list):
        return [_weights_as_masses(model, row, gravity) for row in typed]
    if not isinstance(typed, dict):
        return typed
    changed = dict(typed)
    for name in typed.keys() & model.model_fields.keys():
        if nested := shape_of(model, name).model:
            changed[name] = _weights_as_masses(nested, typed[name], gravity)
        elif (mass := _mass_of_weight(typed[name], name)) is not None:
            changed[name] = mass * WATER_UNIT_WEIGHT_KN_M3 / gravity
    return changed


def _mass_of_weight(typed: object, name: str) -> float | None:
    parts = split_unit(" ".join(typed.split())) if isinstance(typed, str) else None
    try:
        return parse_quantity(typed, name) if parts and is_weight(parts[1]) else None
    except ValueError:  # the cell is refused when it is read
        return None


def named(name: str, relations: Relations = SOIL) -> str:
    return relations.quantities[name].label.lower()


def amount(name: str, value: Number) -> str:
    places = 6 if abs(float(value)) >= 1000 else 5 if name.endswith("_m3") else 4  # a density may be restated in pcf
    return with_unit(float(value), name, places)


def cells_under(path: str) -> Cells:
    return lambda name: f"{path}.{name}".strip(".")


def settle(
    givens: Mapping[str, Any], water: Water, sheet: Sheet, path: str | Cells = "", relations: Relations = PHASES
) -> Solution:
    """Solve for a soil and tell the sheet what is amiss. A soil that cannot exist has no values."""
    solution = solve(givens, water, relations)
    used, cell = solution.soils.givens, cells_under(path) if isinstance(path, str) else path

    def quoted(names: list[str]) -> str:
        return listed([say(f"{named(name, relations)} ", amount(name, used[name])) for name in names])

    for conflict in solution.conflicts:
        name = conflict.name
        implied = "" if conflict.implied is None else say(", by which it is ", amount(name, conflict.implied))
        given = say(f"{relations.quantities[name].label} ", amount(name, conflict.given))
        others = quoted(conflict.others) or "the other givens"
        message = say(given, " contradicts ", others, implied, ". The results leave it out.")
        sheet.warn("inconsistent", message, cell(name))
    for name, value in solution.values.items():
        if value is not None and not relations.quantities[name].can_be(value):
            causes = causes_of(name, solution)
            message = say(
                "No soil has ", quoted(causes), f": its {named(name, relations)} would be ", amount(name, value), "."
            )
            sheet.refuse(cell(causes[-1]), message)
            return solve({}, water, relations)
    _check_the_voids(solution.values, sheet, cell)
    return solution


def causes_of(name: str, solution: Solution) -> list[str]:
    """Return the fewest givens that determine a quantity."""
    causes = list(solution.soils.givens)
    for each in solution.soils.givens:
        if solution.soils.only([other for other in causes if other != each]).value(name) is not None:
            causes.remove(each)
    return causes


def _check_the_voids(values: Mapping[str, float | None], sheet: Sheet, cell: Cells) -> None:
    for state in (name.removesuffix("saturation_pct") for name in values if name.endswith("saturation_pct")):
        saturation, air = values[f"{state}saturation_pct"], values[f"{state}air_voids_pct"]
        if (saturation is not None and exact(saturation) > 100.05) or (saturation is None and (air or 0) < 0):
            degree = f" ({state.replace('.', ' ')}saturation {saturation:.1f} %)" if saturation else ""
            message = f"The water would not fit in the voids{degree}. Check the density, water content and Gs."
            sheet.warn("above_zero_air_voids", message, cell(state.rstrip(".")))
