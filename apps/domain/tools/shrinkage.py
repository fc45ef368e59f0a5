"""The shrinkage of a pat of clay, from any sufficient set of givens.

The pat stays saturated down to its shrinkage limit, and keeps its volume from there until it is dry.
"""

from dataclasses import replace
from typing import Any

from ..calculation.declaration import Calculator
from ..calculation.dimensions import Density, Mass, Percent, Volume
from ..calculation.fields import Results
from ..calculation.sheet import Sheet
from .phases import solve
from .queries import examine, query_fractions
from .relations import DENSEST_SOLIDS, SOIL, Quantity, Relations, density
from .state import WETTEST_PCT, WaterReadings, amount, found, given
from .working import show_working

_WET, _DRY, _SOIL, _AT_LIMITS = "The wet pat, saturated", "The dry pat", "The soil", "Volumes at the limits"
_OF_THE_WET_PAT = ("wet_volume_cm3", "volumetric_shrinkage_pct", "volume_loss_pct")


def _water(label: str, top: str, usual: tuple[float, float]) -> Quantity:
    return Quantity(label, top, "Ms", "100", usual, most=WETTEST_PCT)


def _loss(label: str, volume: str) -> Quantity:
    return Quantity(label, f"{volume} − Vd", volume, "100", (0, 90), "not negative", most=100)


# Mw is the water in the wet pat, and Mll, Mpl and Msl that at the liquid, plastic and shrinkage limits.
PAT = Relations(
    state=("Vs", "Ms", "Msl"),
    others=("Mw", "Mll", "Mpl"),
    sums={"M": "Ms + Mw", "V": "Vs + Mw", "Vd": "Vs + Msl", "Vll": "Vs + Mll", "Vpl": "Vs + Mpl"},
    wholes=("Vd",),
    quantities={
        "mass_g": Quantity("Wet mass", "M", scale="ρw"),
        "dry_mass_g": SOIL.quantities["dry_mass_g"],
        "wet_volume_cm3": Quantity("Wet volume", "V"),
        "dry_volume_cm3": Quantity("Dry volume", "Vd"),
        "liquid_limit_volume_cm3": Quantity("Volume at the liquid limit", "Vll"),
        "plastic_limit_volume_cm3": Quantity("Volume at the plastic limit", "Vpl"),
        "specific_gravity": SOIL.quantities["specific_gravity"],
        "particle_density_mg_m3": SOIL.quantities["particle_density_mg_m3"],
        "water_content_pct": _water("Water content", "Mw", (10, 300)),
        "liquid_limit": _water("Liquid limit", "Mll", (15, 300)),
        "plastic_limit": _water("Plastic limit", "Mpl", (8, 100)),
        "plasticity_index": replace(_water("Plasticity index", "Mll − Mpl", (0, 250)), sign="not negative"),
        "shrinkage_limit": _water("Shrinkage limit", "Msl", (4, 50)),
        "shrinkage_index": replace(_water("Shrinkage index", "Mpl − Msl", (0, 80)), sign="any"),
        "bulk_density_mg_m3": SOIL.quantities["bulk_density_mg_m3"],
        "mass_specific_gravity": SOIL.quantities["mass_specific_gravity"],
        "dry_density_mg_m3": density("Density of the dry pat", "Ms", "Vd", (1.1, 2.4)),
        "shrinkage_ratio": Quantity("Shrinkage ratio", "Ms", "Vd", usual=(1.1, 2.4), most=DENSEST_SOLIDS),
        "dry_void_ratio": Quantity("Void ratio of the dry pat", "Vd − Vs", "Vs", usual=(0.1, 1.5)),
        "volumetric_shrinkage_pct": Quantity("Volumetric shrinkage", "V − Vd", "Vd", "100", (0, 700), "not negative"),
        "volume_loss_pct": _loss("Volume lost on drying", "V"),
        "liquid_limit_volume_loss_pct": _loss("Volume lost from the liquid limit", "Vll"),
        # A silt's shrinkage limit can be above its plastic limit: that is queried, not refused.
        "plastic_limit_volume_loss_pct": replace(_loss("Volume lost from the plastic limit", "Vpl"), sign="any"),
    },
)


def _given(name: str, section: str, **spec: Any) -> Any:
    return given(name, PAT, section=section, bulk=False, **spec)


def _found(name: str, step: str, *, headline: bool = False) -> Any:
    return found(name, step, PAT, bulk=False, headline=headline)


class ShrinkageReadings(WaterReadings):
    order = ("mass_g", "dry_mass_g", "specific_gravity", "liquid_limit_volume_cm3")

    mass_g: Mass | None = _given("mass_g", _WET)
    wet_volume_cm3: Volume | None = _given("wet_volume_cm3", _WET)
    water_content_pct: Percent | None = _given("water_content_pct", _WET)
    bulk_density_mg_m3: Density | None = _given("bulk_density_mg_m3", _WET, more=True)
    mass_specific_gravity: float | None = _given("mass_specific_gravity", _WET, more=True)
    dry_mass_g: Mass | None = _given("dry_mass_g", _DRY)
    dry_volume_cm3: Volume | None = _given("dry_volume_cm3", _DRY)
    dry_density_mg_m3: Density | None = _given("dry_density_mg_m3", _DRY)
    shrinkage_ratio: float | None = _given("shrinkage_ratio", _DRY, help="The dry pat's mass specific gravity.")
    dry_void_ratio: float | None = _given("dry_void_ratio", _DRY, more=True)
    volumetric_shrinkage_pct: Percent | None = _given(
        "volumetric_shrinkage_pct", _DRY, more=True, help="Of dry volume."
    )
    volume_loss_pct: Percent | None = _given("volume_loss_pct", _DRY, more=True, help="Of the wet volume.")
    specific_gravity: float | None = _given("specific_gravity", _SOIL)
    shrinkage_limit: float | None = _given("shrinkage_limit", _SOIL)
    liquid_limit: float | None = _given("liquid_limit", _SOIL)
    plastic_limit: float | None = _given("plastic_limit", _SOIL)
    plasticity_index: float | None = _given("plasticity_index", _SOIL, more=True)
    shrinkage_index: float | None = _given("shrinkage_index", _SOIL, ge=-100, more=True, help="PL − SL")
    particle_density_mg_m3: Density | None = _given("particle_density_mg_m3", _SOIL, more=True)
    liquid_limit_volume_cm3: Volume | None = _given("liquid_limit_volume_cm3", _AT_LIMITS, more=True)
    plastic_limit_volume_cm3: Volume | None = _given("plastic_limit_volume_cm3", _AT_LIMITS, more=True)
    liquid_limit_volume_loss_pct: Percent | None = _given("liquid_limit_volume_loss_pct", _AT_LIMITS, more=True)
    plastic_limit_volume_loss_pct: Percent | None = _given("plastic_limit_volume_loss_pct", _AT_LIMITS, ge=0, more=True)


class ShrinkageResults(Results):
    shrinkage_limit: float | None = _found("shrinkage_limit", "0.1", headline=True)
    shrinkage_ratio: float | None = _found("shrinkage_ratio", "0.01", headline=True)
    specific_gravity: float | None = _found("specific_gravity", "0.01", headline=True)
    volumetric_shrinkage_pct: Percent | None = _found("volumetric_shrinkage_pct", "0.1")
    volume_loss_pct: Percent | None = _found("volume_loss_pct", "0.1")
    water_content_pct: Percent | None = _found("water_content_pct", "0.1")
    liquid_limit: float | None = _found("liquid_limit", "0.1")
    plastic_limit: float | None = _found("plastic_limit", "0.1")
    plasticity_index: float | None = _found("plasticity_index", "0.1")
    shrinkage_index: float | None = _found("shrinkage_index", "0.1")
    bulk_density_mg_m3: Density | None = _found("bulk_density_mg_m3", "0.001")
    dry_density_mg_m3: Density | None = _found("dry_density_mg_m3", "0.001")
    dry_void_ratio: float | None = _found("dry_void_ratio", "0.001")
    mass_g: Mass | None = _found("mass_g", "0.01")
    dry_mass_g: Mass | None = _found("dry_mass_g", "0.01")
    wet_volume_cm3: Volume | None = _found("wet_volume_cm3", "0.01")
    dry_volume_cm3: Volume | None = _found("dry_volume_cm3", "0.01")
    liquid_limit_volume_cm3: Volume | None = _found("liquid_limit_volume_cm3", "0.01")
    plastic_limit_volume_cm3: Volume | None = _found("plastic_limit_volume_cm3", "0.01")


def calculate(readings: ShrinkageReadings, sheet: Sheet) -> ShrinkageResults:
    query_fractions(readings, sheet)
    givens = dict(readings)
    if (liquid := _liquid_limit_of_the_pat(readings)) is not None:
        givens["water_content_pct"] = liquid
        message = f"The wet pat is taken to be at the liquid limit, {amount('water_content_pct', liquid)}."
        sheet.inform("assumed", f"{message} If it was not, give its water content.", "water_content_pct")
    solution = examine(givens, readings.water, sheet, relations=PAT)
    if solution.soils.freedom > 0 and (solution.soils.givens or not sheet.findings):
        sheet.incomplete(
            "Give more: any two of the specific gravity, shrinkage limit and shrinkage ratio; "
            "or both volumes with both masses; or both volumes with the water content and one of those three."
        )
    show_working(solution, readings.water, sheet, ShrinkageResults.model_fields)
    return ShrinkageResults(**{name: solution.values[name] for name in ShrinkageResults.model_fields})


def _liquid_limit_of_the_pat(readings: ShrinkageReadings) -> float | None:
    """Return the liquid limit if the wet pat is spoken of, and nothing says how wet it was."""
    if all(getattr(readings, name) is None for name in _OF_THE_WET_PAT):
        return None
    if readings.liquid_limit_volume_cm3 or readings.liquid_limit_volume_loss_pct:
        return None
    values = solve(dict(readings), readings.water, PAT).values
    return values["liquid_limit"] if values["water_content_pct"] is None else None


TOOL = Calculator(
    name="shrinkage",
    label="Shrinkage relations",
    help="The shrinkage limit, shrinkage ratio and specific gravity of a clay, from what is known of it wet and dry.",
    readings=ShrinkageReadings,
    results=ShrinkageResults,
    calculate=calculate,
)
