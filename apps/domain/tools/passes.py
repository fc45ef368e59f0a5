"""The passes of a rammer that put a laboratory's compactive effort into a lift."""

import math
from typing import Any, Literal

from pydantic import field_validator

from ..calculation.declaration import Calculator
from ..calculation.dimensions import Area, Energy, EnergyPerVolume, Length, Mass, Percent
from ..calculation.fields import Readings, Results, reading, reading_specs, result
from ..calculation.sheet import Sheet
from ..compaction.apparatus import EFFORTS, Effort
from ..measures.messages import say, with_unit
from ..measures.rounding import exact, nearest
from ..measures.units import GRAVITY
from .queries import query_fractions

_AGREE = 0.02  # 593 kJ/m³ is the standard effort as much as 600 is
_USUAL_EFFORT = (100, 6000)


def _energy_kj_m3(effort: Effort) -> float:
    blow_j = effort.rammer_kg * GRAVITY * effort.drop_mm / 1000
    return 1000 * effort.layers * effort.blows[0] * blow_j / effort.moulds_cm3[0]


# ASTM names its efforts by round figures. The other standards give only their apparatus.
_EFFORTS = {
    "standard": ("Standard (ASTM D698)", 600.0),
    "modified": ("Modified (ASTM D1557)", 2700.0),
    "light": ("Light (IS 2720-7)", _energy_kj_m3(EFFORTS["is"]["standard"])),
    "heavy": ("Heavy (IS 2720-8)", _energy_kj_m3(EFFORTS["is"]["modified"])),
    "bs_light": ("BS 1377, 2.5 kg rammer", _energy_kj_m3(EFFORTS["bs"]["standard"])),
    "bs_heavy": ("BS 1377, 4.5 kg rammer", _energy_kj_m3(EFFORTS["bs"]["modified"])),
}


class PassesReadings(Readings):
    effort: Literal["standard", "modified", "light", "heavy", "bs_light", "bs_heavy"] | None = reading(
        "Effort", choices={name: label for name, (label, _) in _EFFORTS.items()}
    )
    target_energy_kj_m3: EnergyPerVolume | None = reading(
        "Target effort", gt=0, le=1e6, usual=_USUAL_EFFORT, help="In place of a named effort."
    )
    energy_per_drop_j: Energy | None = reading("Energy per drop", gt=0, le=1e8, usual=(20, 5000))
    rammer_kg: Mass | None = reading("or the rammer's mass", gt=0, le=1e6, usual=(2, 1000), more=True)
    drop_mm: Length | None = reading("and its drop", gt=0, le=1e5, usual=(30, 3000), more=True)
    foot_area_m2: Area | None = reading("Area of the foot", gt=0, le=1000, usual=(0.007, 0.4))
    foot_diameter_mm: Length | None = reading("or its diameter", gt=0, le=1e5, usual=(90, 720), more=True)
    lift_m: Length | None = reading("Thickness of the lift", gt=0, le=10_000, usual=(0.05, 1))
    overlap_pct: Percent = reading("Overlap", default=0.0, ge=0, le=100, usual=(0, 75))

    @field_validator("effort", mode="before")
    @classmethod
    def _in_any_case(cls, typed: Any) -> Any:
        return "_".join(typed.lower().split()).removeprefix("is_") if isinstance(typed, str) else typed


class PassesResults(Results):
    passes: int | None = result("Passes", nearest("1"), headline=True, possible=(0, math.inf), usual=(1, 100))
    energy_per_pass_kj_m3: EnergyPerVolume | None = result(
        "Effort per pass", nearest("0.1"), possible=(0, math.inf), usual=(5, 1000)
    )
    target_energy_kj_m3: EnergyPerVolume | None = result(
        "Target effort", nearest("1"), possible=(0, math.inf), usual=_USUAL_EFFORT
    )


def calculate(readings: PassesReadings, sheet: Sheet) -> PassesResults:
    query_fractions(readings, sheet)
    target = _typed_or_worked("target_energy_kj_m3", _named_effort(readings, sheet), readings, sheet)
    drop = _typed_or_worked("energy_per_drop_j", _energy_of_rammer(readings, sheet), readings, sheet)
    area = _typed_or_worked("foot_area_m2", _area_of_foot(readings, sheet), readings, sheet)
    lift = _typed_or_worked("lift_m", None, readings, sheet)
    results = PassesResults(target_energy_kj_m3=target)
    if not (drop and area and lift):
        return results
    each = results.energy_per_pass_kj_m3 = sheet.step(
        "energy_per_pass_kj_m3",
        "Effort per pass",
        "{E} / 1000 / ({A} × {H}) × (1 + {overlap}/100)",
        drop / 1000 / (area * lift) * (1 + readings.overlap_pct / 100),
        E=drop, A=area, H=lift, overlap=readings.overlap_pct,
    )  # fmt: skip
    if target:
        results.passes = math.ceil(exact(target / each))
        sheet.step(
            "passes", "Passes", "{target} / {per_pass}, rounded up", results.passes, target=target, per_pass=each
        )
    return results


def _typed_or_worked(name: str, worked: float | None, readings: PassesReadings, sheet: Sheet) -> float | None:
    """Return the typed value, or else the one worked out from other readings."""
    typed: float | None = getattr(readings, name)
    label = reading_specs(PassesReadings)[name].label.lower()
    if typed and worked and abs(typed - worked) > _AGREE * worked:
        message = say(f"The other readings make the {label} ", with_unit(worked, name, 4), ". The typed one is used.")
        sheet.warn("inconsistent", message, name)
    if not (typed or worked):
        sheet.incomplete(f"Give the {label}.", name)
    return typed or worked


def _named_effort(readings: PassesReadings, sheet: Sheet) -> float | None:
    if not readings.effort:
        return None
    label, energy = _EFFORTS[readings.effort]
    sheet.reason("target_energy_kj_m3", "Named effort", label, "in its small mould", with_unit(energy, "_kj_m3", 4))
    return energy


def _energy_of_rammer(readings: PassesReadings, sheet: Sheet) -> float | None:
    mass, drop = readings.rammer_kg, readings.drop_mm
    if not (mass and drop):
        return None
    formula, energy = "{m} × {g} × {h} / 1000", mass * GRAVITY * drop / 1000
    return sheet.step("energy_per_drop_j", "Energy per drop", formula, energy, m=mass, g=GRAVITY, h=drop)


def _area_of_foot(readings: PassesReadings, sheet: Sheet) -> float | None:
    if not (diameter := readings.foot_diameter_mm):
        return None
    area = math.pi * (diameter / 1000) ** 2 / 4
    return sheet.step("foot_area_m2", "Area of the foot", "π × ({D} / 1000)² / 4", area, D=diameter)


TOOL = Calculator(
    name="passes",
    label="Rammer passes",
    help="How many passes of a rammer put a laboratory's compactive effort into a lift.",
    readings=PassesReadings,
    results=PassesResults,
    calculate=calculate,
)
