"""The thickness that a layer loses on being densified."""

from ..declaration import Calculator
from ..fields import Readings, Results, reading, result
from ..rounding import nearest
from ..sheet import Sheet

_VOIDS, _DENSITIES = "From void ratios", "Or from dry densities"
_IN_FEET = {("astm", "ft"): "0.001"}  # the tenth of a foot that suits a depth would hide a settlement


class SettlementReadings(Readings):
    thickness_m: float | None = reading("Thickness of the layer", gt=0)
    initial_void_ratio: float | None = reading("Void ratio before", gt=0, section=_VOIDS)
    final_void_ratio: float | None = reading("Void ratio after", gt=0, section=_VOIDS)
    initial_dry_density_mg_m3: float | None = reading("Dry density before", gt=0, section=_DENSITIES)
    final_dry_density_mg_m3: float | None = reading("Dry density after", gt=0, section=_DENSITIES)


class SettlementResults(Results):
    settlement_m: float | None = result("Thickness lost", nearest("0.001"), headline=True, steps=_IN_FEET)
    final_thickness_m: float | None = result("Thickness after", nearest("0.001"), steps=_IN_FEET)
    strain_pct: float | None = result("Vertical strain", nearest("0.1"))


def calculate(readings: SettlementReadings, sheet: Sheet) -> SettlementResults:
    e0, e1 = readings.initial_void_ratio, readings.final_void_ratio
    before, after = readings.initial_dry_density_mg_m3, readings.final_dry_density_mg_m3
    key, label = "strain_pct", "Vertical strain"
    if e0 and e1:
        strain = sheet.step(
            key,
            label,
            "100 × ({e0} − {e1}) / (1 + {e0})",
            100 * (e0 - e1) / (1 + e0),
            e0=e0,
            e1=e1,
        )
        if before and after and abs((other := 100 * (1 - before / after)) - strain) > 0.5:
            message = f"The densities give a strain of {other:.1f} %; the void ratios, which are used, {strain:.1f} %."
            sheet.warn("inconsistent", message, "final_dry_density_mg_m3")
    elif before and after:
        strain = sheet.step(
            key,
            label,
            "100 × (1 − {ρd0} / {ρd1})",
            100 * (1 - before / after),
            ρd0=before,
            ρd1=after,
        )
    else:
        sheet.incomplete("Give the void ratio, or the dry density, both before and after.")
        return SettlementResults()
    if strain < 0:
        sheet.warn(
            "heave",
            "The soil ends looser than it began, so the layer rises. Are the two states swapped?",
        )
    if (height := readings.thickness_m) is None:
        sheet.incomplete("Give the thickness of the layer.", "thickness_m")
        return SettlementResults(strain_pct=strain)
    lost = sheet.step(
        "settlement_m",
        "Thickness lost",
        "{H} × {ε} / 100",
        height * strain / 100,
        H=height,
        ε=strain,
    )
    left = sheet.step(
        "final_thickness_m",
        "Thickness after",
        "{H} − {ΔH}",
        height - lost,
        H=height,
        ΔH=lost,
    )
    return SettlementResults(settlement_m=lost, final_thickness_m=left, strain_pct=strain)


TOOL = Calculator(
    name="settlement",
    label="Settlement on densifying",
    help="The thickness that a layer loses when it is compacted from one void ratio or dry density to another.",
    readings=SettlementReadings,
    results=SettlementResults,
    calculate=calculate,
)
