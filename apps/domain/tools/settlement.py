"""The thickness that a layer loses on being densified."""

import math
from collections.abc import Mapping
from typing import Any

from ..calculation.declaration import Calculator
from ..calculation.dimensions import Density, Length, Percent
from ..calculation.fields import Results, reading, result
from ..calculation.sheet import Sheet
from ..measures.messages import mg_m3
from ..measures.rounding import nearest
from .queries import examine, query_fractions
from .state import PackingLimits, WaterReadings, found, given
from .working import show_working

Values = Mapping[str, float | None]
_VOIDS, _DENSITIES = "From void ratios", "Or from dry densities"
_RELATIVE, _OTHERS = "Or from relative densities or percent compaction", "Or from porosities or unit weights"
_IN_FEET = {("astm", "ft"): "0.001"}  # the tenth of a foot that suits a depth would hide a settlement
_STRAINS_AGREE_PCT = 0.5


def _rare(name: str, label: str, section: str) -> Any:
    return given(name, label=label, section=section, more=True)


class _Layer(PackingLimits):
    order = ("thickness_m", "initial_void_ratio", "initial_dry_density_mg_m3", "initial_relative_density_pct")

    thickness_m: Length | None = reading("Thickness of the layer", gt=0, le=10_000, usual=(0.05, 50))
    initial_void_ratio: float | None = given("void_ratio", label="Void ratio before", section=_VOIDS)
    final_void_ratio: float | None = given("void_ratio", label="Void ratio after", section=_VOIDS)
    initial_dry_density_mg_m3: Density | None = given(
        "dry_density_mg_m3", label="Dry density before", section=_DENSITIES
    )
    final_dry_density_mg_m3: Density | None = given("dry_density_mg_m3", label="Dry density after", section=_DENSITIES)
    initial_relative_density_pct: Percent | None = _rare("relative_density_pct", "Relative density before", _RELATIVE)
    final_relative_density_pct: Percent | None = _rare("relative_density_pct", "Relative density after", _RELATIVE)
    initial_relative_compaction_pct: Percent | None = _rare("relative_compaction_pct", "Compaction before", _RELATIVE)
    final_relative_compaction_pct: Percent | None = _rare("relative_compaction_pct", "Compaction after", _RELATIVE)
    initial_porosity_pct: Percent | None = _rare("porosity_pct", "Porosity before", _OTHERS)
    final_porosity_pct: Percent | None = _rare("porosity_pct", "Porosity after", _OTHERS)
    initial_dry_unit_weight_kn_m3: Density | None = _rare("dry_unit_weight_kn_m3", "Dry unit weight before", _OTHERS)
    final_dry_unit_weight_kn_m3: Density | None = _rare("dry_unit_weight_kn_m3", "Dry unit weight after", _OTHERS)
    specific_gravity: float | None = given("specific_gravity", more=True)
    particle_density_mg_m3: Density | None = given("particle_density_mg_m3", more=True)


class SettlementReadings(WaterReadings, _Layer):
    pass


def _length(label: str, least: float, **spec: Any) -> Any:
    return result(
        label, nearest("0.001"), steps=_IN_FEET, possible=(least, math.inf), usual=(max(least, -15), 50), **spec
    )


class SettlementResults(Results):
    settlement_m: Length | None = _length("Thickness lost", -math.inf, headline=True)
    final_thickness_m: Length | None = _length("Thickness after", 0)
    strain_pct: Percent | None = result("Vertical strain", nearest("0.1"), possible=(-math.inf, 100), usual=(-30, 30))
    initial_void_ratio: float | None = found("void_ratio", "0.001", label="Void ratio before")
    final_void_ratio: float | None = found("void_ratio", "0.001", label="Void ratio after")
    initial_dry_density_mg_m3: Density | None = found("dry_density_mg_m3", "0.001", label="Dry density before")
    final_dry_density_mg_m3: Density | None = found("dry_density_mg_m3", "0.001", label="Dry density after")


def calculate(readings: SettlementReadings, sheet: Sheet) -> SettlementResults:
    query_fractions(readings, sheet)
    before, after = _state("initial_", readings, sheet), _state("final_", readings, sheet)
    results = SettlementResults(
        initial_void_ratio=before["void_ratio"],
        final_void_ratio=after["void_ratio"],
        initial_dry_density_mg_m3=before["dry_density_mg_m3"],
        final_dry_density_mg_m3=after["dry_density_mg_m3"],
    )
    if (strain := _strain(before, after, sheet)) is None:
        message = "Give the void ratio, or the dry density, both before and after."
        if before["relative_density_pct"] is not None or after["relative_density_pct"] is not None:
            message += " A relative density gives one only with the loosest and densest states."
        sheet.incomplete(message)
        return results
    results.strain_pct = strain
    if strain < 0:
        sheet.warn("heave", "The soil ends looser than it began, so the layer rises. Are the two states swapped?")
    if (height := readings.thickness_m) is None:
        sheet.incomplete("Give the thickness of the layer.", "thickness_m")
        return results
    lost = height * strain / 100
    results.settlement_m = sheet.step("settlement_m", "Thickness lost", "{H} × {ε} / 100", lost, H=height, ε=strain)
    results.final_thickness_m = sheet.step(
        "final_thickness_m", "Thickness after", "{H} − {ΔH}", height - lost, H=height, ΔH=lost
    )
    return results


def _state(prefix: str, readings: SettlementReadings, sheet: Sheet) -> Values:
    """Solve for the layer before or after, from that state's readings and those that the two share."""
    givens = {name.removeprefix(prefix): value for name, value in readings}

    def cell(name: str) -> str:
        return prefix + name if prefix + name in SettlementReadings.model_fields else name

    own = Sheet(sheet.standard, prefix=sheet.prefix, findings=sheet.findings[:])
    solution = examine(givens, readings.water, own, cell)
    sheet.findings += [each for each in own.findings if each not in sheet.findings]  # shared readings are faulted once
    if derived := {"void_ratio", "dry_density_mg_m3"} - solution.soils.givens.keys():
        show_working(solution, readings.water, own, derived)
    for step in own.working:
        if (key := cell(step["key"])) != step["key"] and step["key"] in derived:
            sheet.working.append(step | {"key": key, "label": f"{prefix[:-1].capitalize()}: {step['label']}"})
    return solution.values


def _strain(before: Values, after: Values, sheet: Sheet) -> float | None:
    key, label = "strain_pct", "Vertical strain"
    e0, e1 = before["void_ratio"], after["void_ratio"]
    dry0, dry1 = before["dry_density_mg_m3"], after["dry_density_mg_m3"]
    if e0 and e1:
        strain = sheet.step(key, label, "100 × ({e0} − {e1}) / (1 + {e0})", 100 * (e0 - e1) / (1 + e0), e0=e0, e1=e1)
        if dry0 and dry1 and abs((other := 100 * (1 - dry0 / dry1)) - strain) > _STRAINS_AGREE_PCT:
            message = f"The densities give a strain of {other:.1f} %; the void ratios, which are used, {strain:.1f} %."
            sheet.warn("inconsistent", message, "final_dry_density_mg_m3")
        return strain
    if dry0 and dry1:
        return sheet.step(
            key, label, "100 × (1 − {ρd0} / {ρd1})", 100 * (1 - dry0 / dry1), ρd0=mg_m3(dry0), ρd1=mg_m3(dry1)
        )
    first, last = before["relative_compaction_pct"], after["relative_compaction_pct"]
    if first and last:
        return sheet.step(key, label, "100 × (1 − {C0} / {C1})", 100 * (1 - first / last), C0=first, C1=last)
    return None


TOOL = Calculator(
    name="settlement",
    label="Settlement on densifying",
    help="The thickness that a layer loses when it is compacted to another void ratio, density or relative density.",
    readings=SettlementReadings,
    results=SettlementResults,
    calculate=calculate,
)
