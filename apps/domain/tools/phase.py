"""The phase solver: any sufficient set of givens in, all the other phase quantities out."""

from ..declaration import Calculator
from ..fields import Readings, Results, result
from ..rounding import nearest
from ..sheet import Sheet
from ..words import listed
from .phases import AMOUNTS, QUANTITIES, SIZES, Solution, Water
from .state import DENSEST_SOLIDS, WaterReadings, amount, given, named, settle

_SIZE, _RATIOS, _DENSITIES = (
    "Masses and volumes",
    "Ratios",
    "Densities and unit weights",
)
_USUAL = (
    "mass_g", "dry_mass_g", "volume_cm3", "water_content_pct", "specific_gravity", "bulk_density_mg_m3",
    "dry_density_mg_m3", "void_ratio", "saturation_pct", "air_voids_pct",
)  # fmt: skip


class Givens(Readings):
    mass_g: float | None = given("mass_g", section=_SIZE)
    dry_mass_g: float | None = given("dry_mass_g", section=_SIZE)
    volume_cm3: float | None = given("volume_cm3", section=_SIZE)
    water_mass_g: float | None = given("water_mass_g", section=_SIZE, more=True)
    solids_volume_cm3: float | None = given("solids_volume_cm3", section=_SIZE, more=True)
    voids_volume_cm3: float | None = given("voids_volume_cm3", section=_SIZE, more=True)
    water_volume_cm3: float | None = given("water_volume_cm3", section=_SIZE, more=True)
    air_volume_cm3: float | None = given("air_volume_cm3", section=_SIZE, more=True)
    water_content_pct: float | None = given("water_content_pct", section=_RATIOS)
    specific_gravity: float | None = given("specific_gravity", section=_RATIOS, le=DENSEST_SOLIDS)
    void_ratio: float | None = given("void_ratio", section=_RATIOS)
    porosity_pct: float | None = given("porosity_pct", section=_RATIOS, lt=100)
    saturation_pct: float | None = given("saturation_pct", section=_RATIOS, le=100)
    air_content_pct: float | None = given("air_content_pct", section=_RATIOS, le=100, help="Va / Vv")
    air_voids_pct: float | None = given("air_voids_pct", section=_RATIOS, lt=100, help="Va / V")
    saturated_water_content_pct: float | None = given("saturated_water_content_pct", section=_RATIOS, more=True)
    bulk_density_mg_m3: float | None = given("bulk_density_mg_m3", section=_DENSITIES)
    dry_density_mg_m3: float | None = given("dry_density_mg_m3", section=_DENSITIES)
    saturated_density_mg_m3: float | None = given("saturated_density_mg_m3", section=_DENSITIES)
    submerged_density_mg_m3: float | None = given("submerged_density_mg_m3", section=_DENSITIES, more=True)
    bulk_unit_weight_kn_m3: float | None = given("bulk_unit_weight_kn_m3", section=_DENSITIES)
    dry_unit_weight_kn_m3: float | None = given("dry_unit_weight_kn_m3", section=_DENSITIES)
    saturated_unit_weight_kn_m3: float | None = given("saturated_unit_weight_kn_m3", section=_DENSITIES)
    submerged_unit_weight_kn_m3: float | None = given("submerged_unit_weight_kn_m3", section=_DENSITIES, more=True)


class PhaseReadings(WaterReadings, Givens):
    pass


def _found(name: str, step: str, *, headline: bool = False) -> float | None:
    declared: float | None = result(QUANTITIES[name].label, nearest(step), headline=headline, bulk=True)
    return declared


class PhaseResults(Results):
    water_content_pct: float | None = _found("water_content_pct", "0.1", headline=True)
    specific_gravity: float | None = _found("specific_gravity", "0.01")
    void_ratio: float | None = _found("void_ratio", "0.001", headline=True)
    porosity_pct: float | None = _found("porosity_pct", "0.1")
    saturation_pct: float | None = _found("saturation_pct", "0.1", headline=True)
    air_content_pct: float | None = _found("air_content_pct", "0.1")
    air_voids_pct: float | None = _found("air_voids_pct", "0.1")
    saturated_water_content_pct: float | None = _found("saturated_water_content_pct", "0.1")
    bulk_density_mg_m3: float | None = _found("bulk_density_mg_m3", "0.001")
    dry_density_mg_m3: float | None = _found("dry_density_mg_m3", "0.001", headline=True)
    saturated_density_mg_m3: float | None = _found("saturated_density_mg_m3", "0.001")
    submerged_density_mg_m3: float | None = _found("submerged_density_mg_m3", "0.001")
    bulk_unit_weight_kn_m3: float | None = _found("bulk_unit_weight_kn_m3", "0.01")
    dry_unit_weight_kn_m3: float | None = _found("dry_unit_weight_kn_m3", "0.01")
    saturated_unit_weight_kn_m3: float | None = _found("saturated_unit_weight_kn_m3", "0.01")
    submerged_unit_weight_kn_m3: float | None = _found("submerged_unit_weight_kn_m3", "0.01")
    mass_g: float | None = _found("mass_g", "0.01")
    dry_mass_g: float | None = _found("dry_mass_g", "0.01")
    water_mass_g: float | None = _found("water_mass_g", "0.01")
    volume_cm3: float | None = _found("volume_cm3", "0.01")
    solids_volume_cm3: float | None = _found("solids_volume_cm3", "0.01")
    voids_volume_cm3: float | None = _found("voids_volume_cm3", "0.01")
    water_volume_cm3: float | None = _found("water_volume_cm3", "0.01")
    air_volume_cm3: float | None = _found("air_volume_cm3", "0.01")


def calculate(readings: PhaseReadings, sheet: Sheet) -> PhaseResults:
    solution = settle(dict(readings), readings.water, sheet)
    soils = solution.soils
    if soils.freedom > 0 and (soils.givens or readings.is_empty or not sheet.findings):
        unknown = [name for name in _USUAL if solution.values[name] is None and (soils.sized or name not in SIZES)]
        count = (
            "one more",
            "two more, independent of each other,",
            "three, independent of each other,",
        )
        choices = listed([named(name) for name in unknown], "or")
        sheet.incomplete(f"To fix the soil's state, give {count[soils.freedom - 1]} of: {choices}.")
    elif soils.givens and not soils.sized:
        sheet.inform("no_size", "Give any one mass or volume to get the others.")
    show_working(solution, readings.water, sheet)
    return PhaseResults(**solution.values)


def show_working(solution: Solution, water: Water, sheet: Sheet) -> None:
    """Write down the equation that each given makes, then each other quantity from the amounts that solve them."""
    soils = solution.soils
    basis = "" if soils.sized else "V"
    amounts = {symbol: soils.ratio(symbol, basis) for symbol in AMOUNTS}
    where = "" if soils.sized else ", in 1 cm³ of soil"
    for name in soils.givens:
        label = QUANTITIES[name].label
        sheet.reason(
            name,
            label,
            _formula(name).replace("{", "").replace("}", ""),
            "given",
            amount(name, soils.givens[name]),
        )
    for name, value in solution.values.items():
        if value is None or name in soils.givens:
            continue
        quantity = QUANTITIES[name]
        symbols = [symbol for symbol in (quantity.top, quantity.bottom) if symbol]
        numbers = {
            symbol: float(share) * (water.density_mg_m3 if symbol[0] == "M" else 1)
            for symbol in symbols
            if (share := amounts[symbol]) is not None
        }
        if quantity.bottom and len(numbers) == len(symbols):
            numbers |= {"ρw": water.density_mg_m3, "γw": water.unit_weight_kn_m3}
            sheet.step(name, quantity.label + where, _formula(name), value, **numbers)
        else:
            facts = ", ".join(f"{named(each)} {amount(each, number)}" for each, number in soils.givens.items())
            sheet.reason(
                name,
                quantity.label,
                "The givens' equations, solved together",
                facts,
                amount(name, value),
            )


def _formula(name: str) -> str:
    quantity = QUANTITIES[name]
    if not quantity.bottom:
        return f"{{{quantity.top}}}"
    ratio = f"{{{quantity.top}}} / {{{quantity.bottom}}}"
    if quantity.scale == "γw":
        return ratio + " × {γw} / {ρw}"
    weighed = (quantity.top[0] == "M") - (quantity.bottom[0] == "M")
    ratio += "" if quantity.scale == "ρw" else ("", " / {ρw}", " × {ρw}")[weighed]
    return f"100 × {ratio}" if quantity.scale == "100" else ratio


TOOL = Calculator(
    name="phase",
    label="Phase relations",
    help="Give any masses, volumes, densities or ratios that you know, and get all the others.",
    readings=PhaseReadings,
    results=PhaseResults,
    calculate=calculate,
)
