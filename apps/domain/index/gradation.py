"""The results that every test of particle size gives, worked out from its curve."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from ..charts import Chart, Mark, Series
from ..curve import (
    BOUNDARIES,
    CLAY_MM,
    Point,
    around_percent,
    around_size,
    coarse_to_fine,
    curve_of,
    fractions,
    grading_chart,
    passing_at,
    points_of,
    size_at,
)
from ..engine import Calculation
from ..fields import Results, result
from ..rounding import figures, nearest, plain
from ..sheet import Sheet

PERCENT = {"is": nearest("0.1"), "*": nearest("1")}
RISE_PCT = 0.05  # a smaller rise does not show in any report


class Passing(Results):
    size_mm: float = result("Size", lambda size: plain(size, 3))
    passing_pct: float = result("Passing", PERCENT)


class GradingResults(Results):
    passing: list[Passing] = result("Percent passing", table=True)
    cobbles_pct: float | None = result("Cobbles", PERCENT)
    gravel_pct: float | None = result("Gravel", PERCENT, headline=True)
    sand_pct: float | None = result("Sand", PERCENT, headline=True)
    fines_pct: float | None = result("Fines", PERCENT, headline=True)
    silt_pct: float | None = result("Silt", PERCENT)
    clay_pct: float | None = result("Clay (below 2 µm)", PERCENT)
    d10_mm: float | None = result("D10", figures(3))
    d30_mm: float | None = result("D30", figures(3))
    d50_mm: float | None = result("D50", figures(3))
    d60_mm: float | None = result("D60", figures(3))
    cu: float | None = result("Uniformity coefficient, Cu", nearest("0.1"))
    cc: float | None = result("Coefficient of curvature, Cc", nearest("0.01"))


def passing_rows(points: Sequence[Point]) -> list[Passing]:
    return [Passing(size_mm=size, passing_pct=pct) for size, pct in coarse_to_fine(points)]


def describe(points: Sequence[Point], sheet: Sheet) -> dict[str, Any]:
    """Return the fractions, sizes and coefficients of a curve, with their working."""
    found = _fractions(points, sheet) | {f"d{pct}_mm": _size(points, pct, sheet) for pct in (10, 30, 50, 60)}
    d10, d30, d60 = found["d10_mm"], found["d30_mm"], found["d60_mm"]
    if d10 and d30 and d60:
        found["cu"] = sheet.step("cu", "Uniformity coefficient", "{D60} / {D10}", d60 / d10, D60=d60, D10=d10)
        formula, cc = "{D30}² / ({D10} × {D60})", d30**2 / (d10 * d60)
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
    at = {size: pct for size in sizes if (pct := _passing(points, size, sheet)) is not None}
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
        size, pct = max(points)
        message = f"{100 - pct:.1f} % is coarser than {plain(size)} mm, the largest size measured. It counts as gravel."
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


def check_falls(points: Sequence[Point], sheet: Sheet, path: str) -> None:
    """Warn where more passes a finer size than a coarser one."""
    for (coarse, upper), (fine, lower) in pairwise(coarse_to_fine(points)):
        if lower > upper + RISE_PCT:
            message = f"{lower:.1f} % passes {plain(fine, 3)} mm but only {upper:.1f} % passes {plain(coarse, 3)} mm."
            sheet.warn("curve_rises", f"The curve rises: {message}", path)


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
