"""The passes of a rammer that put a laboratory's compactive effort into a lift."""

import math

from ..declaration import Calculator
from ..fields import Readings, Results, reading, reading_specs, result
from ..rounding import exact, nearest
from ..sheet import Sheet


class PassesReadings(Readings):
    target_energy_kj_m3: float | None = reading(
        "Target effort",
        gt=0,
        help="Standard effort is about 600 kJ/m³ (12,400 ft·lbf/ft³), and modified 2700 kJ/m³ (56,000 ft·lbf/ft³).",
    )
    energy_per_drop_j: float | None = reading("Energy per drop", gt=0)
    foot_area_m2: float | None = reading("Area of the foot", gt=0)
    lift_m: float | None = reading("Thickness of the lift", gt=0)
    overlap_pct: float = reading("Overlap", default=0.0, ge=0, le=100)


class PassesResults(Results):
    passes: int | None = result("Passes", nearest("1"), headline=True)
    energy_per_pass_kj_m3: float | None = result("Effort per pass", nearest("0.1"))


def calculate(readings: PassesReadings, sheet: Sheet) -> PassesResults:
    for name, value in readings:
        if value is None:
            sheet.incomplete(f"Give the {reading_specs(PassesReadings)[name].label.lower()}.", name)
    drop, area, lift = (
        readings.energy_per_drop_j,
        readings.foot_area_m2,
        readings.lift_m,
    )
    if not (drop and area and lift):
        return PassesResults()
    each = sheet.step(
        "energy_per_pass_kj_m3",
        "Effort per pass",
        "{E} / 1000 / ({A} × {H}) × (1 + {overlap}/100)",
        drop / 1000 / (area * lift) * (1 + readings.overlap_pct / 100),
        E=drop, A=area, H=lift, overlap=readings.overlap_pct,
    )  # fmt: skip
    results = PassesResults(energy_per_pass_kj_m3=each)
    if target := readings.target_energy_kj_m3:
        results.passes = math.ceil(exact(target / each))
        sheet.step(
            "passes",
            "Passes",
            "{target} / {per_pass}, rounded up",
            results.passes,
            target=target,
            per_pass=each,
        )
    return results


TOOL = Calculator(
    name="passes",
    label="Rammer passes",
    help="How many passes of a rammer put a laboratory's compactive effort into a lift.",
    readings=PassesReadings,
    results=PassesResults,
    calculate=calculate,
)
