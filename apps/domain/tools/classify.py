"""Classifying a soil from a typed grading and limits."""

from itertools import combinations
from typing import Any, Literal

from ..calculation.charts import Chart
from ..calculation.declaration import Calculator
from ..calculation.dimensions import Length, Percent
from ..calculation.fields import Readings, reading, reading_specs, result_specs
from ..calculation.outcome import Calculation
from ..calculation.sheet import Sheet
from ..calculation.slips import likely_slip
from ..classification import SYSTEMS, classify
from ..classification.results import USUAL_INDEX, USUAL_LIQUID_LIMIT, Classification
from ..classification.soil import Soil, whole
from ..index.grading_chart import grading_chart
from ..index.plasticity_chart import Limits, plasticity_chart
from ..measures.rounding import plain
from ..mechanics.grading import Point, coarse_to_fine, points_of
from .queries import query_fractions

_LIMITS, _SIZES = "Atterberg limits", "Sizes, where the curve does not give them"
_HIGHEST_LIMIT = 5000
_LIMITS_SWAPPED = 3  # a silt's plastic limit can come out this far above its liquid limit
_DRYING_RAISES = 1.1  # oven drying lowers a liquid limit, or leaves it about the same
_CURVE_AGREES_PCT = 1
_SIEVES = {
    "USCS and AASHTO": (75, 19, 4.75, 2, 0.425, 0.15, 0.075),
    "BS and ISO": (63, 20, 6.3, 2, 0.63, 0.2, 0.063, 0.002),
    "USDA": (2, 0.05, 0.002),
}


def _size(label: str, **spec: Any) -> Any:
    return reading(label, gt=0, le=10_000, usual=(0.0002, 400), **spec)


class Passing(Readings):
    size_mm: Length | None = _size("Size")
    passing_pct: Percent | None = reading("Passing", ge=0, le=100, usual=(0, 100))


class ClassifyReadings(Readings):
    liquid_limit: float | Literal["NP"] | None = reading("Liquid limit", usual=USUAL_LIQUID_LIMIT, section=_LIMITS)
    plastic_limit: float | Literal["NP"] | None = reading(
        "Plastic limit", usual=(5, 100), section=_LIMITS, help="NP if non-plastic."
    )
    plasticity_index: float | Literal["NP"] | None = reading("or plasticity index", usual=USUAL_INDEX, section=_LIMITS)
    oven_dried_liquid_limit: float | None = reading(
        "Liquid limit after oven drying", gt=0, le=_HIGHEST_LIMIT, usual=USUAL_LIQUID_LIMIT, section=_LIMITS, more=True
    )
    passing: list[Passing] = reading(
        "Grading",
        table=True,
        rows=5,
        down=True,
        presets={name: tuple({"size_mm": size} for size in sizes) for name, sizes in _SIEVES.items()},
    )
    d10_mm: Length | None = _size("D10", section=_SIZES, more=True)
    d30_mm: Length | None = _size("D30", section=_SIZES, more=True)
    d60_mm: Length | None = _size("D60", section=_SIZES, more=True)
    peat: bool = reading("Peat, by inspection", default=False, more=True)


def calculate(readings: ClassifyReadings, sheet: Sheet) -> Classification:
    sizes = {name: size for name in ("d10_mm", "d30_mm", "d60_mm") if (size := getattr(readings, name))}
    for (name, size), (coarser, next_size) in combinations(sizes.items(), 2):
        if size > next_size:
            message = f"{name[:3].upper()} {plain(size)} mm is above {coarser[:3].upper()} {plain(next_size)} mm."
            sheet.refuse(name, f"{message} Are they swapped?")
            sizes = {}
            break
    curve = _curve(readings, sheet)
    liquid, plastic = _limits(readings, sheet)
    index_says_np = plastic is None and readings.plasticity_index in ("NP", 0)
    soil = Soil(
        curve=curve,
        liquid_limit=liquid,
        plastic_limit=plastic,
        non_plastic=index_says_np or "NP" in (readings.liquid_limit, readings.plastic_limit),
        oven_dried_liquid_limit=readings.oven_dried_liquid_limit,
        peat=readings.peat,
        **sizes,
    )
    for name, size in sizes.items():
        _check_against_curve(name, size, soil.matrix, sheet)
    known = [size for size in soil.sizes if size]
    if sizes and known != sorted(known) and not any(map(sheet.has_doubted, sizes)):
        message = "The typed sizes do not fit the curve: D10, D30 and D60 are out of order."
        sheet.warn("inconsistent", message, min(sizes))
    found = classify(soil, sheet)
    for system in SYSTEMS:
        if (verdict := getattr(found, system)).path:
            sheet.reason(system, result_specs(Classification)[system].label, " ".join(verdict.path), "", verdict.text)
    return found


def _check_against_curve(name: str, typed_mm: float, curve: list[Point], sheet: Sheet) -> None:
    """Query a typed D10, D30 or D60 that lies on the wrong side of a measured point."""
    share = int(name[1:3])

    def against(size_mm: float) -> list[Point]:
        too_coarse = [(size, pct) for size, pct in curve if size <= size_mm and pct > share + _CURVE_AGREES_PCT]
        too_fine = [(size, pct) for size, pct in curve if size >= size_mm and pct < share - _CURVE_AGREES_PCT]
        return too_coarse[::-1] + too_fine

    if points := against(typed_mm):
        size, pct = points[0]
        facts = f"D{share} cannot be {plain(typed_mm)} mm when {plain(pct, 3)} % passes {plain(size)} mm."
        slip = likely_slip(typed_mm, name, lambda meant: not against(meant))
        sheet.warn("inconsistent", f"{facts} The typed size is used. {slip}".strip(), name)


def _limits(readings: ClassifyReadings, sheet: Sheet) -> tuple[float | None, float | None]:
    """Return the liquid and the plastic limit, either of which a plasticity index may stand in for."""
    query_fractions(readings, sheet)
    liquid, plastic = _limit(readings, "liquid_limit", sheet), _limit(readings, "plastic_limit", sheet)
    if liquid and plastic and plastic > liquid + _LIMITS_SWAPPED:
        facts = (
            f"Plastic limit {plain(plastic)} is above liquid limit {plain(liquid)}, so the soil counts as non-plastic."
        )
        sheet.warn("inconsistent", f"{facts} Are they swapped?", "plastic_limit")
    if liquid and (dried := readings.oven_dried_liquid_limit) and dried > _DRYING_RAISES * liquid:
        message = f"Oven drying seldom raises a liquid limit, as from {plain(liquid)} to {plain(dried)}."
        sheet.warn("unusual", f"{message} Are they swapped?", "oven_dried_liquid_limit")
    if readings.plasticity_index is None:
        return liquid, plastic
    index = 0 if readings.plasticity_index == "NP" else readings.plasticity_index
    if not 0 <= index < (liquid or _HIGHEST_LIMIT):
        sheet.refuse("plasticity_index", "The plasticity index must be at least 0, and below the liquid limit.")
    elif index and "NP" in (readings.liquid_limit, readings.plastic_limit):
        sheet.warn("inconsistent", "A non-plastic soil has no plasticity index, so it is left out.", "plasticity_index")
    elif liquid and plastic:
        if abs((between := max(whole(liquid) - whole(plastic), 0)) - index) >= 1:
            message = f"The two limits give a plasticity index of {between}, which is used in place of {plain(index)}."
            sheet.warn("inconsistent", message, "plasticity_index")
    elif liquid:
        return liquid, whole(liquid) - whole(index)
    elif plastic:
        return whole(plastic) + whole(index), plastic
    elif index:
        sheet.incomplete("A plasticity index needs the liquid or the plastic limit beside it.", "liquid_limit")
    return liquid, plastic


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
    if 0 < (most := max(passing.values(), default=0)) <= 1:
        message = f"No more than {plain(most)} % passes any size. Were fractions typed for percentages?"
        sheet.warn("unusual", message, "passing")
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
