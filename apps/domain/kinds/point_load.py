"""The point load strength index of rock, from pieces broken between two cones."""

from math import pi, sqrt
from statistics import median
from typing import Any, Literal

from ..calculation.certificate import Certificate, Curves, Figures, OtherResults, Reading, ResultTables
from ..calculation.charts import Axis, Chart, Mark, Series
from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import Method
from ..calculation.dimensions import Force, Length, Mass, Percent, Stress
from ..calculation.fields import Derived, Readings, Results, reading, reading_of, result
from ..calculation.formats import Words
from ..calculation.outcome import Calculation
from ..calculation.reported import OutsideReport
from ..calculation.sheet import Numbers, Sheet, Source
from ..calculation.slips import likely_slip
from ..calculation.tin import Tin, water_content_of
from ..compaction import ranges
from ..compaction.density import HUNDREDTH, TENTH, WHOLE, needs
from ..measures import rounding
from ..measures.messages import joined, say, with_unit
from ..strength import figures
from ..strength.exchange import give_mean
from ..strength.in_project import POINT_LOAD
from ..strength.index_exchange import POINT_LOAD_AGS, POINT_LOAD_DIGGS, take_pieces
from ..strength.plots import Quantity
from ..strength.readings import GAUGE, LOAD_GAUGES, MOST_LOAD_N, LoadedTest, size_reading
from ..strength.specimen import Which

_ASTM, _ISRM = Method("ASTM D5731", "16"), Method("ISRM suggested method", "1985")
_METHODS = {"astm": _ASTM, "aashto": _ASTM, "is": Method("IS 8764", "1998"), "bs": _ISRM, "iso": _ISRM}
_TYPES = {"diametral": "Diametral", "axial": "Axial", "block": "Block", "lump": "Irregular lump"}
_DISTANCE_MM, _SHAPE = (30, 85), (0.3, 1)
_USUAL_COUNT, _LEAST_TO_TRIM, _MOST_PIECES = 10, 5, 60
_STRAY = 6  # times the median, or that share of it. Rock scatters widely, but a misplaced point goes further
_VALID, _TRIMMED, _INVALID = "Yes", "No, extreme", "No, invalid"


class Piece(Readings):
    test_type: Literal["diametral", "axial", "block", "lump"] | None = reading(
        "Type", choices=_TYPES, when={"tested_as": ("mixed",)}
    )
    width_mm: Length | None = size_reading(
        "Width W", (20, 200), section="", when={"tested_as": ("axial", "block", "lump", "mixed")},
        help="The least width across the points; a core's diameter in an axial test.", aliases=("w", "width"),
    )  # fmt: skip
    distance_mm: Length | None = size_reading(
        "Distance D", (15, 150), section="", help="Between the points.", aliases=("d", "distance", "platen separation")
    )
    load_n: Force | None = reading(
        "Load P", gt=0, le=MOST_LOAD_N, usual=(20, 110_000), bulk=True, aliases=("p", "load", "failure load")
    )
    left_out_because: str | None = reading(
        "Invalid because", more=True, help="A break that misses either point does not count."
    )

    derived = (Derived("is50_mpa", "Is(50)", HUNDREDTH),)


class PointLoadReadings(Tin):
    tested_as: Literal["diametral", "axial", "block", "lump", "mixed"] = reading(
        "Type of test", default="diametral", choices=_TYPES | {"mixed": "Given for each specimen"}
    )
    direction: Literal["perpendicular", "parallel"] | None = reading(
        "Load to planes of weakness", choices={"perpendicular": "Perpendicular", "parallel": "Parallel"}
    )
    moisture: Literal["as_received", "saturated", "dried"] | None = reading(
        "Condition", setup=True, choices={"as_received": "As received", "saturated": "Saturated", "dried": "Dried"}
    )
    load_cell: str | None = reading(
        "Load cell", equipment="load_cell", fills={"capacity_n": "capacity_n"}, setup=True, section=GAUGE
    )
    capacity_n: Force | None = reading_of(LoadedTest, "capacity_n")
    specimens: list[Piece] = reading(
        "Specimens", table=True, row_label="Specimen", rows=_USUAL_COUNT, most_rows=_MOST_PIECES
    )
    ucs_factor: float | None = reading(
        "Factor for compressive strength", gt=0, le=100, usual=(8, 35), more=True, section="Compressive strength",
        help="20 to 25 is usual, and it varies with the rock. Without it, no strength is estimated.",
    )  # fmt: skip
    tin: str | None = reading_of(Tin, "tin", more=True)
    tare_g: Mass | None = reading_of(Tin, "tare_g", more=True)
    wet_g: Mass | None = reading_of(Tin, "wet_g", more=True)
    dry_g: Mass | None = reading_of(Tin, "dry_g", more=True)
    water_content_pct: Percent | None = reading_of(Tin, "water_content_pct", more=True)

    order = ("tested_as", "direction", "moisture", "load_cell", "capacity_n", "specimens")


def _index_result(label: str, **spec: Any) -> Any:
    return result(label, HUNDREDTH, **ranges.of((0.005, 25), (0, 1000)), **spec)


class PieceResults(Results):
    test_type: str | None = result("Type")
    width_mm: Length | None = figures.length("W")
    distance_mm: Length | None = figures.length("D")
    load_n: Force | None = result("P", WHOLE, bulk=True, **ranges.of((0, MOST_LOAD_N)))
    equivalent_diameter_mm: Length | None = figures.length("De")
    is_mpa: Stress | None = _index_result("Is")
    size_factor: float | None = result("F", HUNDREDTH, **ranges.of((0, 10)))
    is50_mpa: Stress | None = _index_result("Is(50)")
    in_mean: str | None = result("In the mean")
    left_out: bool | None = result("Left out", hidden=True)


class PointLoadResults(Results):
    is50_mpa: Stress | None = _index_result("Point load index Is(50)", headline=True)
    estimated_ucs_mpa: Stress | None = result(
        "Estimated compressive strength",
        rounding.figures(2),
        steps={(each, "psi"): "100" for each in _METHODS},
        **ranges.of((0.05, 600)),
    )
    water_content_pct: Percent | None = result("Water content", TENTH, **ranges.WATER)
    specimens: list[PieceResults] = result("Specimens", table=True, row_label="Specimen")


def calculate(readings: PointLoadReadings, sheet: Sheet) -> PointLoadResults:
    pieces = [_work_out(piece, readings, sheet, Which(index)) for index, piece in enumerate(readings.specimens)]
    results = PointLoadResults(specimens=pieces)
    valid = {index: each.is50_mpa for index, each in enumerate(pieces) if each.is50_mpa and not each.left_out}
    if all(piece.is_empty or piece.left_out_because for piece in readings.specimens):
        sheet.incomplete("The test needs a valid specimen.", "specimens")
    if valid:
        _check_set(valid, pieces, sheet)
        mean = results.is50_mpa = _trimmed_mean(valid, pieces, sheet)
        if factor := readings.ucs_factor:
            key, label, index = "estimated_ucs_mpa", "Estimated compressive strength", with_unit(mean, "_mpa")
            results.estimated_ucs_mpa = sheet.step(key, label, "{K} × {Is50}", factor * mean, K=factor, Is50=index)
    if readings.has_water_readings:
        results.water_content_pct = water_content_of(readings, sheet)
    return results


def _work_out(piece: Piece, test: PointLoadReadings, sheet: Sheet, which: Which) -> PieceResults:
    if piece.is_empty:
        return PieceResults()
    shape = piece.test_type or (None if test.tested_as == "mixed" else test.tested_as)
    found = PieceResults(width_mm=piece.width_mm, distance_mm=piece.distance_mm, load_n=piece.load_n)
    found.test_type = _TYPES.get(shape or "")
    if reason := piece.left_out_because:
        found.left_out, found.in_mean = True, _INVALID
        sheet.warn("departure", f"{which.name} was left out as invalid: {reason}", which.at("left_out_because"))
    else:
        wanted = ["test_type"] if shape is None else [] if shape == "diametral" else ["width_mm"]
        needs(piece, sheet, *wanted, "distance_mm", "load_n", at=which.at(""))
        _check_piece(piece, shape, test, sheet, which)
    if shape and piece.distance_mm and piece.load_n and (shape == "diametral" or piece.width_mm):
        width = None if shape == "diametral" else piece.width_mm
        _record_index(piece.load_n, piece.distance_mm, width, found, sheet, which)
    return found


def _record_index(
    load_n: float, distance_mm: float, width_mm: float | None, found: PieceResults, sheet: Sheet, which: Which
) -> None:
    diameter = distance_mm
    if width_mm:
        sizes: Numbers = {"W": with_unit(width_mm, "_mm"), "D": with_unit(distance_mm, "_mm")}
        key, label = which.at("equivalent_diameter_mm"), which.label("Equivalent diameter")
        diameter = sheet.step(key, label, "√(4 × {W} × {D} / π)", sqrt(4 * width_mm * distance_mm / pi), **sizes)
    index, factor = load_n / diameter**2, (diameter / 50) ** 0.45
    numbers: Numbers = {"P": with_unit(load_n, "_n"), "De": with_unit(diameter, "_mm"), "Is": with_unit(index, "_mpa")}
    found.is_mpa = sheet.step(which.at("is_mpa"), which.label("Is"), "{P} / ({De})²", index, **numbers)
    key, formula = which.at("is50_mpa"), "{Is} × ({De} / 50 mm)^0.45"
    found.is50_mpa = sheet.cell(key, sheet.step(key, which.label("Is(50)"), formula, index * factor, **numbers))
    found.equivalent_diameter_mm, found.size_factor = diameter, factor


def _check_piece(piece: Piece, shape: str | None, test: PointLoadReadings, sheet: Sheet, which: Which) -> None:
    distance, width = piece.distance_mm, piece.width_mm
    if distance and not _DISTANCE_MM[0] <= round(distance) <= _DISTANCE_MM[1]:
        least, most = (with_unit(each, "_mm") for each in _DISTANCE_MM)
        facts = say("The points are ", with_unit(distance, "_mm", 4), " apart, where the method asks for ")
        sheet.warn("out_of_range", say(facts, least, " to ", most, "."), which.at("distance_mm"))
    if width and shape == "diametral" and piece.test_type is None:
        message = "A diametral test does not use the width. Is the type of test right?"
        sheet.warn("inconsistent", message, which.at("width_mm"))
    elif width and distance and shape != "diametral" and not _SHAPE[0] <= round(distance / width, 2) <= _SHAPE[1]:
        message = f"D/W is {distance / width:.2f}, where the method asks for {_SHAPE[0]} to {_SHAPE[1]}."
        sheet.warn("out_of_range", message, which.at("width_mm"))
    if piece.load_n and test.capacity_n and piece.load_n > test.capacity_n:
        message = say("The load is above the gauge's capacity of ", with_unit(test.capacity_n, "_n", 4), ".")
        sheet.warn("equipment", message, which.at("load_n"))


def _check_set(valid: dict[int, float], pieces: list[PieceResults], sheet: Sheet) -> None:
    if len(valid) < _USUAL_COUNT:
        message = f"The method asks for {_USUAL_COUNT} valid specimens, and this test has {len(valid)}."
        sheet.warn("few_points", message, "specimens")
    if {_TYPES["diametral"], _TYPES["axial"]} <= {pieces[index].test_type for index in valid}:
        message = "Diametral and axial results are in one mean. For a bedded rock, make a test of each direction."
        sheet.warn("mixed_directions", message, "specimens")
    middle = median(valid.values())
    for index, value in valid.items():
        if len(valid) > 2 and not 1 / _STRAY < value / middle < _STRAY and (load := pieces[index].load_n):
            _query_load(load, load * middle / value, sheet, Which(index))


def _query_load(load_n: float, typical_n: float, sheet: Sheet, which: Which) -> None:
    slip = likely_slip(load_n, "load_n", lambda meant: 0.5 < meant / typical_n < 2)
    message = say("Its index is far from the others'. ", slip or "Check its load and its size.")
    sheet.warn("unusual", message, which.at("load_n"))


def _trimmed_mean(valid: dict[int, float], pieces: list[PieceResults], sheet: Sheet) -> float:
    off = 2 if len(valid) >= _USUAL_COUNT else 1 if len(valid) >= _LEAST_TO_TRIM else 0
    kept = sorted(valid, key=valid.__getitem__)[off : len(valid) - off]
    for index in valid:
        pieces[index].in_mean = _VALID if index in kept else _TRIMMED
    mean = sum(valid[index] for index in kept) / len(kept)
    rule = ("Mean", "Mean without the highest and the lowest", "Mean without the two highest and the two lowest")[off]
    facts = joined("; ", (with_unit(valid[index], "_mpa", 3) for index in kept))
    sheet.reason("is50_mpa", "Point load index Is(50)", rule, facts, with_unit(mean, "_mpa", 4))
    return mean


def _read_reported(report: OutsideReport) -> None:
    pieces = take_pieces(report)
    valid = {index: each.results["is50_mpa"] for index, each in enumerate(pieces) if "is50_mpa" in each.results}
    if len(valid) < _LEAST_TO_TRIM or "is50_mpa" in report.given:
        give_mean(report, "is50_mpa", pieces)
        return
    marked = [PieceResults() for _ in pieces]
    report.results["is50_mpa"] = _trimmed_mean(valid, marked, report.sheet)
    for piece, mark in zip(pieces, marked, strict=True):
        piece.results["in_mean"] = mark.in_mean


def _charts(calculation: Calculation, units: str) -> list[Chart]:
    y, rows = Quantity("Is(50)", "is50_mpa", units), calculation.results.get("specimens") or []
    found = {number: row for number, row in enumerate(rows, 1) if row.get("is50_mpa")}
    if len(found) < 2:
        return []

    def points(state: str) -> tuple[list[float], list[float]]:
        numbers = [number for number, row in found.items() if (row.get("in_mean") or _VALID) == state]
        return list(map(float, numbers)), [y.shown(found[number]["is50_mpa"]) for number in numbers]

    series = [
        Series("In the mean", *points(_VALID)),
        Series("Highest and lowest", *points(_TRIMMED), symbol="open"),
        Series("Invalid", *points(_INVALID), role="reference", symbol="cross"),
    ]
    ticks = tuple((number, str(number)) for number in range(1, len(rows) + 1, 1 + len(rows) // 21))
    across, mean = Axis("Specimen", low=0.5, high=len(rows) + 0.5, ticks=ticks), calculation.results.get("is50_mpa")
    marks = [Mark("Mean", y=y.shown(mean), draw="rule")] if mean else []
    return [Chart("Index of each specimen", across, y.axis(low=0), [each for each in series if each.x], marks=marks)]


def _variant(test: Source) -> str:
    """Rock is seldom as strong along its bedding as across it, or wet as dry."""
    shapes = {row.get("test_type") for row in test.results.get("specimens") or ()} - {None}
    shape = str(shapes.pop()).lower() if len(shapes) == 1 else ""
    moisture = test.readings.get("moisture")
    return ", ".join(
        filter(None, (shape, test.readings.get("direction"), "" if moisture == "as_received" else moisture))
    )


KIND = Kind(
    name="point_load",
    label="Point load",
    family="strength",
    in_project=POINT_LOAD,
    help="Break pieces of rock between two cones to find the strength index Is(50).",
    readings=PointLoadReadings,
    results=PointLoadResults,
    calculate=calculate,
    charts=_charts,
    method=lambda readings, standard: _METHODS[standard].designation,
    published=tuple(dict.fromkeys(_METHODS.values())),
    equipment={"load_cell": LOAD_GAUGES["load_cell"]},
    properties=("is50_mpa",),
    variant=_variant,
    tolerances={"is50_mpa": Tolerance(0.2, 0.4)},
    asked_as=Words(r"point.?load|\b(RPLT|PLI)\b|\bIs ?\(?50\b", rank=1),
    ags=POINT_LOAD_AGS,
    diggs=POINT_LOAD_DIGGS,
    from_reported=_read_reported,
    certificate=Certificate(
        parts=(
            Curves(),
            ResultTables(),
            Figures("Test", (*map(Reading, ("direction", "moisture", "ucs_factor")), OtherResults())),
        )
    ),
)
