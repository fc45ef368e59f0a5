"""A finished grading curve from elsewhere."""

from collections import defaultdict
from statistics import fmean

from ..calculation.declaration import Kind
from ..calculation.dimensions import Length, Percent
from ..calculation.fields import Readings, reading
from ..calculation.neighbours import strays
from ..calculation.sheet import Sheet
from ..calculation.slips import likely_slip
from ..index import grading_exchange
from ..index.gradation import (
    FRACTION_NAMES,
    FRACTION_TOLERANCES,
    GRADING_CERTIFICATE,
    GradingResults,
    check_falls,
    describe,
    grading_charts,
    passing_rows,
)
from ..index.sieving import SIEVE_SETS, SIZE_ALIASES
from ..index.trials import needed, row_name
from ..measures.rounding import plain
from ..measures.standards import STANDARD_NAMES
from ..mechanics.grading import SETTLED, SIEVED, Point


class CurvePoint(Readings):
    size_mm: Length | None = reading("Size", gt=0, le=2000, usual=(0.00005, 500), aliases=(*SIZE_ALIASES, "d"))
    passing_pct: Percent | None = reading(
        "Passing", ge=0, le=100, usual=(0, 100),
        aliases=("percent passing", "finer", "% passing", "cumulative passing", "total passing", "finer than"),
    )  # fmt: skip


class GradingReadings(Readings):
    passing: list[CurvePoint] = reading("Curve", table=True, rows=8, down=True, presets=SIEVE_SETS)


def calculate(readings: GradingReadings, sheet: Sheet) -> GradingResults:
    by_size: dict[float, list[float]] = defaultdict(list)
    cells = {}
    for path, row in sheet.rows("passing", readings.passing):
        if point := needed(row, sheet, path, row_name("Point", path), "size_mm", "passing_pct"):
            size, pct = point
            if any(pct != other for other in by_size[size]):
                message = f"{plain(size)} mm is listed with different percentages. Their mean is used."
                sheet.warn("inconsistent", message, f"{path}.size_mm")
            by_size[size].append(pct)
            cells[size, pct] = f"{path}.passing_pct"
    points = [(size, fmean(values)) for size, values in by_size.items()]
    if not points:
        sheet.incomplete("Enter the sizes and what passes each.", "passing")
    elif len(points) > 2 and 0 < max(pct for _, pct in points) <= 1:
        sheet.warn("unusual", "No value is above 1 %. Are these fractions, not percentages?", "passing")
    if not _check_sequence(cells, sheet):
        check_falls(points, sheet, "passing", cells)
    return GradingResults(passing=passing_rows(points), **describe(points, sheet))


def _check_sequence(cells: dict[Point, str], sheet: Sheet) -> bool:
    """Query the one size that is out of order in a table whose percentages are in order, if there is one."""
    sizes, percentages = [size for size, _ in cells], [pct for _, pct in cells]
    if len(sizes) < 4 or percentages not in (sorted(percentages), sorted(percentages, reverse=True)):
        return False
    for stray in strays(sizes):
        if slip := likely_slip(sizes[stray.index], "size_mm", stray.fits):
            cell = list(cells.values())[stray.index].replace("passing_pct", "size_mm")
            sheet.warn("unusual", f"{plain(sizes[stray.index])} mm is out of sequence. {slip}", cell)
            return True
    return False


KIND = Kind(
    name="grading",
    label="Grading curve",
    family="index",
    help="Percentages passing that were worked out elsewhere.",
    readings=GradingReadings,
    results=GradingResults,
    calculate=calculate,
    charts=grading_charts,
    calculation_version=2,
    method=lambda readings, standard: f"Curve as supplied, {STANDARD_NAMES[standard]} fractions",
    properties=FRACTION_NAMES,
    tolerances=FRACTION_TOLERANCES,
    ags=grading_exchange.SUPPLIED_AGS,
    diggs=grading_exchange.DIGGS,
    from_reported=grading_exchange.read_reported,
    reported_with=(*SIEVED, *SETTLED, "atterberg"),
    certificate=GRADING_CERTIFICATE,
)
