"""Classifying a soil from a typed grading and limits."""

from itertools import combinations
from typing import Literal

from ..charts import Chart
from ..classification import SYSTEMS, classify
from ..classification.results import Classification
from ..classification.soil import Soil
from ..curve import Point, coarse_to_fine, grading_chart, points_of
from ..declaration import Calculator
from ..engine import Calculation
from ..fields import Readings, reading, reading_specs, result_specs
from ..plasticity import Limits, plasticity_chart
from ..rounding import plain
from ..sheet import Sheet

_LIMITS, _SIZES = "Atterberg limits", "Sizes, where the curve does not give them"
_HIGHEST_LIMIT = 5000
_SIEVES = {
    "USCS and AASHTO": (75, 19, 4.75, 2, 0.425, 0.15, 0.075),
    "BS and ISO": (63, 20, 6.3, 2, 0.63, 0.2, 0.063, 0.002),
    "USDA": (2, 0.05, 0.002),
}


class Passing(Readings):
    size_mm: float | None = reading("Size", gt=0)
    passing_pct: float | None = reading("Passing", ge=0, le=100)


class ClassifyReadings(Readings):
    liquid_limit: float | Literal["NP"] | None = reading("Liquid limit", section=_LIMITS)
    plastic_limit: float | Literal["NP"] | None = reading("Plastic limit", section=_LIMITS, help="NP if non-plastic.")
    oven_dried_liquid_limit: float | None = reading("Liquid limit after oven drying", gt=0, section=_LIMITS, more=True)
    passing: list[Passing] = reading(
        "Grading",
        table=True,
        rows=5,
        down=True,
        presets={name: tuple({"size_mm": size} for size in sizes) for name, sizes in _SIEVES.items()},
    )
    d10_mm: float | None = reading("D10", gt=0, section=_SIZES, more=True)
    d30_mm: float | None = reading("D30", gt=0, section=_SIZES, more=True)
    d60_mm: float | None = reading("D60", gt=0, section=_SIZES, more=True)
    peat: bool = reading("Peat, by inspection", default=False, more=True)


def calculate(readings: ClassifyReadings, sheet: Sheet) -> Classification:
    sizes = {name: size for name in ("d10_mm", "d30_mm", "d60_mm") if (size := getattr(readings, name))}
    for (name, size), (coarser, next_size) in combinations(sizes.items(), 2):
        if size > next_size:
            message = f"{name[:3].upper()} {plain(size)} mm is above {coarser[:3].upper()} {plain(next_size)} mm."
            sheet.refuse(name, f"{message} Are they swapped?")
            sizes = {}
            break
    soil = Soil(
        curve=_curve(readings, sheet),
        liquid_limit=_limit(readings, "liquid_limit", sheet),
        plastic_limit=_limit(readings, "plastic_limit", sheet),
        non_plastic="NP" in (readings.liquid_limit, readings.plastic_limit),
        oven_dried_liquid_limit=readings.oven_dried_liquid_limit,
        peat=readings.peat,
        **sizes,
    )
    if sizes and (known := [size for size in soil.sizes if size]) != sorted(known):
        message = "The typed sizes do not fit the curve: D10, D30 and D60 are out of order."
        sheet.warn("inconsistent", message, min(sizes))
    found = classify(soil, sheet)
    for system in SYSTEMS:
        if (verdict := getattr(found, system)).path:
            sheet.reason(system, result_specs(Classification)[system].label, " ".join(verdict.path), "", verdict.text)
    return found


def _limit(readings: ClassifyReadings, name: str, sheet: Sheet) -> float | None:
    value = getattr(readings, name)
    if not isinstance(value, float):
        return None
    if not 0 < value <= _HIGHEST_LIMIT:
        label = reading_specs(ClassifyReadings)[name].label
        sheet.refuse(name, f"{label} must be above 0 and at most {_HIGHEST_LIMIT}. Type NP for a non-plastic soil.")
        return None
    return value


def _curve(readings: ClassifyReadings, sheet: Sheet) -> list[Point]:
    passing: dict[float, float] = {}
    for path, row in sheet.rows("passing", readings.passing):
        if row.passing_pct is None:
            continue
        if row.size_mm is None:
            sheet.incomplete(f"Give the size that {plain(row.passing_pct)} % passes.", f"{path}.size_mm")
        elif passing.setdefault(row.size_mm, row.passing_pct) != row.passing_pct:
            sheet.refuse(f"{path}.size_mm", f"{plain(row.size_mm)} mm is listed twice, with different percentages.")
    return coarse_to_fine(passing.items())


def charts(calculation: Calculation, units: str) -> list[Chart]:
    liquid, index = calculation.results.get("liquid_limit"), calculation.results.get("plasticity_index")
    return [
        plasticity_chart([Limits(liquid, index)] if liquid and index else [], calculation.standard),
        grading_chart({"": points_of(calculation.readings.get("passing"))}, calculation.standard),
    ]


TOOL = Calculator(
    name="classify",
    label="Classify a soil",
    help="USCS, AASHTO, IS 1498, BS 5930, ISO 14688-2 and USDA from a grading and Atterberg limits, with the reasons.",
    readings=ClassifyReadings,
    results=Classification,
    calculate=calculate,
    charts=charts,
)
