"""The phase solver: any sufficient set of givens in, all the other phase quantities out."""

import math
from collections.abc import Mapping
from typing import Any

from ..calculation.declaration import Calculator
from ..calculation.dimensions import Density, Length, Mass, Percent, Volume
from ..calculation.fields import Readings, Results, reading
from ..calculation.sheet import Sheet
from ..measures.messages import say
from ..measures.words import listed
from .phases import SIZES, Solution
from .queries import examine, query_fractions
from .state import Packing, WaterReadings, amount, cells_under, found, given, named
from .working import show_working as show_working

_SIZE, _RATIOS, _DENSITIES = (
    "Masses and volumes",
    "Ratios",
    "Densities and unit weights",
)
_USUAL = (
    "mass_g", "dry_mass_g", "volume_cm3", "water_content_pct", "specific_gravity", "bulk_density_mg_m3",
    "dry_density_mg_m3", "void_ratio", "saturation_pct", "air_voids_pct",
)  # fmt: skip
_VOLUMES_AGREE = 0.005


def _side(label: str) -> Any:
    return reading(label, gt=0, le=100_000, usual=(10, 1000), section=_SIZE, more=True)


class Givens(Readings):
    mass_g: Mass | None = given("mass_g", section=_SIZE)
    dry_mass_g: Mass | None = given("dry_mass_g", section=_SIZE)
    volume_cm3: Volume | None = given("volume_cm3", section=_SIZE)
    diameter_mm: Length | None = _side("Diameter of a cylinder")
    height_mm: Length | None = _side("Height of a cylinder")
    water_mass_g: Mass | None = given("water_mass_g", section=_SIZE, more=True)
    solids_volume_cm3: Volume | None = given("solids_volume_cm3", section=_SIZE, more=True)
    voids_volume_cm3: Volume | None = given("voids_volume_cm3", section=_SIZE, more=True)
    water_volume_cm3: Volume | None = given("water_volume_cm3", section=_SIZE, more=True)
    air_volume_cm3: Volume | None = given("air_volume_cm3", section=_SIZE, more=True)
    water_content_pct: Percent | None = given("water_content_pct", section=_RATIOS)
    specific_gravity: float | None = given("specific_gravity", section=_RATIOS)
    void_ratio: float | None = given("void_ratio", section=_RATIOS)
    porosity_pct: Percent | None = given("porosity_pct", section=_RATIOS)
    saturation_pct: Percent | None = given("saturation_pct", section=_RATIOS)
    air_content_pct: Percent | None = given("air_content_pct", section=_RATIOS, help="Va / Vv")
    air_voids_pct: Percent | None = given("air_voids_pct", section=_RATIOS, help="Va / V")
    saturated_water_content_pct: Percent | None = given("saturated_water_content_pct", section=_RATIOS, more=True)
    mass_specific_gravity: float | None = given(
        "mass_specific_gravity", section=_RATIOS, more=True, help="Bulk density over the density of water."
    )
    bulk_density_mg_m3: Density | None = given("bulk_density_mg_m3", section=_DENSITIES)
    dry_density_mg_m3: Density | None = given("dry_density_mg_m3", section=_DENSITIES)
    saturated_density_mg_m3: Density | None = given("saturated_density_mg_m3", section=_DENSITIES)
    submerged_density_mg_m3: Density | None = given("submerged_density_mg_m3", section=_DENSITIES, more=True)
    particle_density_mg_m3: Density | None = given("particle_density_mg_m3", section=_DENSITIES, more=True)
    bulk_unit_weight_kn_m3: Density | None = given("bulk_unit_weight_kn_m3", section=_DENSITIES)
    dry_unit_weight_kn_m3: Density | None = given("dry_unit_weight_kn_m3", section=_DENSITIES)
    saturated_unit_weight_kn_m3: Density | None = given("saturated_unit_weight_kn_m3", section=_DENSITIES)
    submerged_unit_weight_kn_m3: Density | None = given("submerged_unit_weight_kn_m3", section=_DENSITIES, more=True)


class PhaseReadings(WaterReadings, Packing, Givens):
    pass


class PhaseResults(Results):
    water_content_pct: Percent | None = found("water_content_pct", "0.1", headline=True)
    specific_gravity: float | None = found("specific_gravity", "0.01")
    void_ratio: float | None = found("void_ratio", "0.001", headline=True)
    porosity_pct: Percent | None = found("porosity_pct", "0.1")
    saturation_pct: Percent | None = found("saturation_pct", "0.1", headline=True)
    relative_density_pct: Percent | None = found("relative_density_pct", "0.1")
    relative_compaction_pct: Percent | None = found("relative_compaction_pct", "0.1")
    air_content_pct: Percent | None = found("air_content_pct", "0.1")
    air_voids_pct: Percent | None = found("air_voids_pct", "0.1")
    saturated_water_content_pct: Percent | None = found("saturated_water_content_pct", "0.1")
    mass_specific_gravity: float | None = found("mass_specific_gravity", "0.01")
    bulk_density_mg_m3: Density | None = found("bulk_density_mg_m3", "0.001")
    dry_density_mg_m3: Density | None = found("dry_density_mg_m3", "0.001", headline=True)
    saturated_density_mg_m3: Density | None = found("saturated_density_mg_m3", "0.001")
    submerged_density_mg_m3: Density | None = found("submerged_density_mg_m3", "0.001")
    particle_density_mg_m3: Density | None = found("particle_density_mg_m3", "0.01")
    bulk_unit_weight_kn_m3: Density | None = found("bulk_unit_weight_kn_m3", "0.01")
    dry_unit_weight_kn_m3: Density | None = found("dry_unit_weight_kn_m3", "0.01")
    saturated_unit_weight_kn_m3: Density | None = found("saturated_unit_weight_kn_m3", "0.01")
    submerged_unit_weight_kn_m3: Density | None = found("submerged_unit_weight_kn_m3", "0.01")
    max_void_ratio: float | None = found("max_void_ratio", "0.001")
    min_void_ratio: float | None = found("min_void_ratio", "0.001")
    min_dry_density_mg_m3: Density | None = found("min_dry_density_mg_m3", "0.001")
    max_dry_density_mg_m3: Density | None = found("max_dry_density_mg_m3", "0.001")
    min_dry_unit_weight_kn_m3: Density | None = found("min_dry_unit_weight_kn_m3", "0.01")
    max_dry_unit_weight_kn_m3: Density | None = found("max_dry_unit_weight_kn_m3", "0.01")
    mass_g: Mass | None = found("mass_g", "0.01")
    dry_mass_g: Mass | None = found("dry_mass_g", "0.01")
    water_mass_g: Mass | None = found("water_mass_g", "0.01")
    volume_cm3: Volume | None = found("volume_cm3", "0.01")
    solids_volume_cm3: Volume | None = found("solids_volume_cm3", "0.01")
    voids_volume_cm3: Volume | None = found("voids_volume_cm3", "0.01")
    water_volume_cm3: Volume | None = found("water_volume_cm3", "0.01")
    air_volume_cm3: Volume | None = found("air_volume_cm3", "0.01")


def phase_results(values: Mapping[str, float | None], prefix: str = "") -> PhaseResults:
    return PhaseResults(**{name: values[prefix + name] for name in PhaseResults.model_fields})


def givens_of(readings: Givens, sheet: Sheet, path: str = "") -> dict[str, Any]:
    """Return the givens by name, with a cylinder's size turned into its volume."""
    query_fractions(readings, sheet, path)
    givens, cell = dict(readings), cells_under(path)
    diameter, height, typed = readings.diameter_mm, readings.height_mm, readings.volume_cm3
    if diameter and height:
        formula, volume = "π × {D}² / 4 × {H} / 1000", math.pi * diameter**2 / 4 * height / 1000
        givens["volume_cm3"] = sheet.step(cell("volume_cm3"), "Cylinder", formula, volume, D=diameter, H=height)
        if typed and abs(typed - volume) > _VOLUMES_AGREE * volume:
            message = say(
                "The diameter and height give ", amount("volume_cm3", volume), ", which is used in place of this."
            )
            sheet.warn("inconsistent", message, cell("volume_cm3"))
    elif (diameter or height) and not typed:
        missing = "height_mm" if diameter else "diameter_mm"
        sheet.incomplete("A cylinder's volume needs both its diameter and its height.", cell(missing))
    return givens


def calculate(readings: PhaseReadings, sheet: Sheet) -> PhaseResults:
    solution = examine(givens_of(readings, sheet), readings.water, sheet)
    soils = solution.soils
    if soils.freedom > 0 and (soils.givens or readings.is_empty or not sheet.findings):
        _ask_for_more(solution, sheet)
    elif soils.givens and not soils.sized:
        sheet.inform("no_size", "Give any one mass or volume to get the others.")
    show_working(solution, readings.water, sheet, PhaseResults.model_fields)
    return phase_results(solution.values)


def _ask_for_more(solution: Solution, sheet: Sheet) -> None:
    soils, values = solution.soils, solution.values
    unknown = [name for name in _USUAL if values[name] is None and (soils.sized or name not in SIZES)]
    if "relative_density_pct" in soils.givens:
        unknown += [name for name in ("max_void_ratio", "min_void_ratio") if values[name] is None]
    if "relative_compaction_pct" in soils.givens and values["max_dry_density_mg_m3"] is None:
        unknown.append("max_dry_density_mg_m3")
    count = ("one more", "two more, independent of each other,", "three, independent of each other,")
    choices = listed([named(name) for name in unknown], "or")
    sheet.incomplete(f"To fix the soil's state, give {count[soils.freedom - 1]} of: {choices}.")


TOOL = Calculator(
    name="phase",
    label="Phase relations",
    help="Give any masses, volumes, densities or ratios that you know, and get all the others.",
    readings=PhaseReadings,
    results=PhaseResults,
    calculate=calculate,
)
