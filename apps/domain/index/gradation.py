"""The results that every test of particle size gives, worked out from its curve."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..calculation.certificate import Certificate, Curves, Entry, Figures, OfSample, OtherResults, PassingTable, Result
from ..calculation.charts import Chart, Mark, Series
from ..calculation.declaration import Tolerance
from ..calculation.designations import BS_CLASSIFICATION, Method
from ..calculation.dimensions import Length, Percent
from ..calculation.fields import Results, result
from ..calculation.outcome import Calculation
from ..calculation.sheet import Sheet
from ..calculation.slips import likely_slip, within
from ..measures.rounding import figures, nearest, plain
from ..mechanics.grading import (
    BOUNDARIES,
    CLAY_MM,
    Point,
    around_percent,
    around_size,
    cc_rounding,
    coarse_to_fine,
    cu_rounding,
    curvature_coefficient,
    curve_of,
    fractions,
    has_coarser,
    passing_at,
    points_of,
    size_at,
    uniformity_coefficient,
)
from .grading_chart import grading_chart

PERCENT = {"is": nearest("0.1"), "*": nearest("1")}
RISE_PCT = 0.05  # a smaller rise does not show in any report
# The rise that is only noted. Two rounded percentages can differ by 1, and two readings of a hydrometer by 2.
# Sieving and sedimentation measure size differently, so where they meet they may overlap by more.
_ROUNDING_PCT, _READING_PCT, _OVERLAP_PCT = 1, 2, 5
_OVERLAP_MM = (0.035, 0.08)
SHARE: dict[str, Any] = {"possible": (0, 100), "usual": (0, 100)}
_SIZE: dict[str, Any] = {"possible": (0, 2000), "usual": (0.00005, 1000)}


class Passing(Results):
    size_mm: Length = result("Size", lambda size: plain(size, 3), **_SIZE)
    passing_pct: Percent = result("Passing", PERCENT, **SHARE)


class GradingResults(Results):
    passing: list[Passing] = result("Percent passing", table=True)
    cobbles_pct: Percent | None = result("Cobbles", PERCENT, **SHARE)
    gravel_pct: Percent | None = result("Gravel", PERCENT, headline=True, **SHARE)
    sand_pct: Percent | None = result("Sand", PERCENT, headline=True, **SHARE)
    fines_pct: Percent | None = result("Fines", PERCENT, headline=True, **SHARE)
    silt_pct: Percent | None = result("Silt", PERCENT, **SHARE)
    clay_pct: Percent | None = result("Clay (below 2 µm)", PERCENT, **SHARE)
    d10_mm: Length | None = result("D10", figures(3), **_SIZE)
    d30_mm: Length | None = result("D30", figures(3), **_SIZE)
    d50_mm: Length | None = result("D50", figures(3), **_SIZE)
    d60_mm: Length | None = result("D60", figures(3), **_SIZE)
    cu: float | None = result(
        "Uniformity coefficient, Cu", cu_rounding(nearest("0.1")), possible=(1, 1e16), usual=(1, 100_000)
    )
    cc: float | None = result(
        "Coefficient of curvature, Cc", cc_rounding(nearest("0.01")), possible=(0, 1e16), usual=(0.0001, 10_000)
    )


def passing_rows(points: Sequence[Point]) -> list[Passing]:
    return [Passing(size_mm=size, passing_pct=pct) for size, pct in coarse_to_fine(points)]


def describe(points: Sequence[Point], sheet: Sheet) -> dict[str, Any]:
    """Return the fractions, sizes and coefficients of a curve, with their working."""
    found = _fractions(points, sheet) | {f"d{pct}_mm": _size(points, pct, sheet) for pct in (10, 30, 50, 60)}
    d10, d30, d60 = found["d10_mm"], found["d30_mm"], found["d60_mm"]
    if d10 and d30 and d60:
        cu, cc = uniformity_coefficient(d10, d60), curvature_coefficient(d10, d30, d60)
        found["cu"] = sheet.step("cu", "Uniformity coefficient", "{D60} / {D10}", cu, D60=d60, D10=d10)
        formula = "{D30}² / ({D10} × {D60})"
        found["cc"] = sheet.step("cc", "Coefficient of curvature", formula, cc, D10=d10, D30=d30, D60=d60)
    return found


def _size(points: Sequence[Point], pct: int, sheet: Sheet) -> float | None:
    size, pair, key = size_at(points, pct), around_percent(points, pct), f"d{pct}_mm"
    if size is None or pair is None:
        return None
    (coarse, upper), (fine, lower) = pair
    if upper == lower:
        return sheet.step(key, f"D{pct}", "{measured}", size, measured=size)
    formula = f"{{d1}} × ({{d2}} / {{d1}})^(({pct} − {{P1}}) / ({{P2}} − {{P1}}))"
    return sheet.step(key, f"D{pct}", formula, size, d1=fine, d2=coarse, P1=lower, P2=upper)


def _fractions(points: Sequence[Point], sheet: Sheet) -> dict[str, float | None]:
    found, limits = fractions(points, sheet.standard), BOUNDARIES[sheet.standard]
    sizes = (limits.gravel, limits.sand, limits.fines, CLAY_MM)
    gravel, sand, fines, clay = sizes
    stony = has_coarser(points, gravel)  # if not, all that is coarser than sand is gravel
    read = sizes if stony else sizes[1:]
    at = {size: pct for size in read if (pct := _passing(points, size, sheet)) is not None}
    if not stony and found["cobbles_pct"] is not None:
        at[gravel] = 100
    spans = {
        "cobbles": (None, gravel),
        "gravel": (gravel if gravel in at else None, sand),
        "sand": (sand, fines),
        "fines": (fines, 0),
        "silt": (fines, clay),
        "clay": (clay, 0),
    }
    for name, (upper, lower) in spans.items():
        if (value := found[f"{name}_pct"]) is not None:
            terms = {f"P({plain(size)} mm)".replace(".", "·"): at[size] for size in (upper, lower) if size}
            formula = " − ".join(["100"] * (upper is None) + [f"{{{term}}}" for term in terms])
            sheet.step(f"{name}_pct", name.capitalize(), formula, value, **terms)
            # A name in a formula cannot hold a full stop until the numbers are in.
            sheet.working[-1]["formula"] = sheet.working[-1]["formula"].replace("·", ".")
    if found["gravel_pct"] and found["cobbles_pct"] is None:
        size, pct = max((point for point in points if point[1] < 100), default=max(points))
        largest = "the largest size measured" if size == max(points)[0] else "the largest sieve that held any"
        message = f"{100 - pct:.1f} % is coarser than {plain(size)} mm, {largest}. It counts as gravel."
        sheet.inform("open_top", message)
    return found


def _passing(points: Sequence[Point], size: float, sheet: Sheet) -> float | None:
    pct, pair = passing_at(points, size), around_size(points, size)
    if pct is not None and pair and pair[0][1] != pair[1][1]:
        (coarse, upper), (fine, lower) = pair
        formula = "{P1} + ({P2} − {P1}) × log({d} / {d1}) / log({d2} / {d1})"
        label = f"Passing {plain(size)} mm, interpolated"
        sheet.step("interpolated_pct", label, formula, pct, P1=lower, P2=upper, d=size, d1=fine, d2=coarse)
    return pct


def check_falls(points: Sequence[Point], sheet: Sheet, path: str, cells: Mapping[Point, str] | None = None) -> None:
    """Say once, at its worst, that more passes a finer size than a coarser one. A small rise is only a note.

    `cells` gives the path of the reading behind each point, so that the point at fault can be marked.
    """
    curve, cells = coarse_to_fine(points), cells or {}
    rises, lowest = [], None
    for point in curve:
        if lowest is None or point[1] <= lowest[1]:
            lowest = point
        elif (rise := round(point[1] - lowest[1], 6)) > RISE_PCT:
            rises.append((rise > _noted_rise(lowest[0], point[0]), rise, lowest, point))
    if not rises:
        return
    is_large, _, coarse, fine = max(rises)
    facts = f"{fine[1]:.1f} % passes {plain(fine[0], 3)} mm but only {coarse[1]:.1f} % passes {plain(coarse[0], 3)} mm"
    if not is_large:
        sheet.inform("curve_rises", f"The curve rises a little: {facts}.", path)
        return
    for point in (fine, coarse):
        if point in cells and (room := _room_without(point, curve)):
            # Only a typed percentage can be guessed at; a hydrometer's comes from several readings.
            slip = likely_slip(point[1], "passing_pct", within(room)) if cells[point].endswith("_pct") else ""
            sheet.warn("curve_rises", f"The curve rises: {facts}. {slip}".strip(), cells[point])
            return
    sheet.warn("curve_rises", f"The curve rises: {facts}.", path)


def _noted_rise(coarse_mm: float, fine_mm: float) -> float:
    if fine_mm > _OVERLAP_MM[1]:
        return _ROUNDING_PCT
    return _OVERLAP_PCT if coarse_mm >= _OVERLAP_MM[0] else _READING_PCT


def _room_without(point: Point, curve: list[Point]) -> tuple[float, float] | None:
    """Return the least and most that could pass at `point`, if the curve falls there once it is left out."""
    place = curve.index(point)
    most = min((pct for _, pct in curve[:place]), default=100)
    least = max((pct for _, pct in curve[place + 1 :]), default=0)
    return (least, most) if least <= most else None


def grading_charts(calculation: Calculation, units: str) -> list[Chart]:
    results = calculation.results
    if not (curve := curve_of(results)):
        return []
    sizes = {pct: results.get(f"d{pct}_mm") for pct in (10, 30, 60)}
    marks = [Mark(f"D{pct}", size, pct, role="reference") for pct, size in sizes.items() if size]
    chart = grading_chart({"": curve}, calculation.standard, marks=marks)
    if unused := [point for point in points_of(results.get("passing")) if point not in curve]:
        x, y = (list(values) for values in zip(*unused, strict=True))
        chart.series.append(Series("Overlaps the sieves, not used", x, y, role="reference", symbol="open"))
    return [chart]


# What each kind of grading gives its sample, and how near two of them must be.
FRACTION_NAMES = ("gravel_pct", "sand_pct", "fines_pct", "silt_pct", "clay_pct")
SAME_PASSING_PCT = 5  # two honest sievings of one soil
FRACTION_TOLERANCES = dict.fromkeys(("fines_pct", "sand_pct", "gravel_pct", "clay_pct"), Tolerance(SAME_PASSING_PCT))
_BESIDE_THE_SIEVES: tuple[Entry, ...] = (
    *map(Result, ("cobbles_pct", "silt_pct", "clay_pct")),
    OtherResults(),
    *map(Result, ("d10_mm", "d30_mm", "d50_mm", "d60_mm")),
    Result("cu", "Cu"),
    Result("cc", "Cc"),
    OfSample("liquid_limit", "Liquid limit"),
    OfSample("plastic_limit", "Plastic limit"),
    OfSample("plasticity_index", "Plasticity index"),
)
GRADING_CERTIFICATE = Certificate(
    title="Particle size distribution",
    headline=("gravel_pct", "sand_pct", "fines_pct"),
    classified=True,
    whole_curve=True,
    parts=(Curves(), PassingTable(Figures("", _BESIDE_THE_SIEVES))),
)
GRAIN_SIZE_METHODS = (Method("IS 2720 (Part 4)", "1985"), BS_CLASSIFICATION, Method("ISO 17892-4", "2016"))
