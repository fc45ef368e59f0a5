"""The moisture condition value: how many blows compact a soil fully, which tells whether it is fit for earthworks."""

from collections.abc import Mapping
from statistics import correlation
from typing import Any

from ..calculation.certificate import Certificate, Curves, Figures, OtherResults, Points, Result
from ..calculation.declaration import Kind, Tolerance
from ..calculation.designations import Method
from ..calculation.formats import Ags, ChildRows, Diggs, Fields, Words
from ..calculation.in_project import InProject, Measure
from ..calculation.outcome import Calculation
from ..calculation.reported import OutsideReport
from ..calculation.sheet import Sheet
from ..calculation.tin import water_content_of
from ..compaction.mcv_plots import calibration_points, mcv_charts
from ..compaction.mcv_point import record_mcv
from ..compaction.mcv_sheet import INTERPRETATIONS, TOO_DRY, TOO_WET, McvPointResults, McvReadings, McvResults
from ..mechanics.fit import fit_line
from ..strength.exchange import specimen_rows, take_specimens

_METHOD = Method("BS 1377-4", "1990")
_LEAST_FOR_A_LINE = 4
_OF_THE_FIRST_POINT = ("mcv", "no_value", "water_content_pct")


def calculate(readings: McvReadings, sheet: Sheet) -> McvResults:
    points = [McvPointResults() for _ in readings.points]
    tested = [index for index, point in enumerate(readings.points) if not point.is_untested]
    for index in tested:
        point, path = readings.points[index], f"points.{index}"
        record_mcv(point.rows, readings, points[index], sheet, path)
        points[index].water_content_pct = water_content_of(point, sheet, path, f"Point {index + 1}")
    results = McvResults(
        points=points, oversize_pct=readings.oversize_pct, natural_water_content_pct=readings.natural_water_content_pct
    )
    if not tested:
        sheet.incomplete("The test needs a point.", "points")
        return results
    first = points[tested[0]]
    results.mcv, results.no_value, results.water_content_pct = first.mcv, first.no_value, first.water_content_pct
    results.interpretation = INTERPRETATIONS[readings.interpretation]
    if first.mcv is not None:
        sheet.reason("mcv", "MCV", "That of the first point", results.interpretation, f"{first.mcv:.2f}")
    return results.model_copy(update=_calibration([vars(each) for each in points], sheet))


def _calibration(points: list[Mapping[str, Any]], sheet: Sheet) -> dict[str, float]:
    """Return the results of the least-squares line of water content on MCV, if there are points enough for one."""
    pairs = calibration_points(points)
    if len(pairs) < _LEAST_FOR_A_LINE or not (line := fit_line(pairs)):
        return {}
    found = {"intercept_pct": line.intercept, "slope_pct": line.slope}
    if len({water for _, water in pairs}) > 1:
        found["correlation"] = correlation([mcv for mcv, _ in pairs], [water for _, water in pairs])
    equation = f"w = {line.intercept:.2f} {'−' if line.slope < 0 else '+'} {abs(line.slope):.3f} × MCV"
    sheet.reason("slope_pct", "Calibration line", "Least squares of w on MCV", f"{len(pairs)} points", equation)
    if line.slope >= 0:
        message = "The wetter points should have the lower MCVs, and here they do not. Are the tins mixed up?"
        sheet.warn("inconsistent", message, "points")
    return found


def _point(calculation: Calculation, point: Mapping[str, Any]) -> Fields:
    return {"MCVT_CURV": calculation.results.get("interpretation") or "", "MCVT_REM": point.get("no_value") or ""}


_COLUMNS = {"MCVT_MC": "water_content_pct", "MCVT_RELK": "mcv"}
_AGS = Ags(
    "MCVG",
    {"MCVG_200": "oversize_pct", "MCVG_NMC": "natural_water_content_pct"},
    rows=specimen_rows(
        ChildRows("MCVT", "MCVT_MC", "MCVT_RELK", "points", _COLUMNS, numbered_by="MCVT_TESN", repeated=("MCVT_CURV",)),
        _point,
    ),
)


def _read_reported(report: OutsideReport) -> None:
    if not (points := take_specimens(report)):
        return
    for point in points:
        remark = point.fields.get("MCVT_REM", "").casefold()
        if "mcv" not in point.results:
            point.results["no_value"] = next((each for each in (TOO_WET, TOO_DRY) if each.casefold() in remark), None)
    first = next((point for point in points if any(each is not None for each in point.results.values())), points[0])
    for name in _OF_THE_FIRST_POINT:
        report.results[name] = first.results.get(name)
        if text := first.texts.get(name):
            report.texts[name] = text
    ways = dict.fromkeys(filter(None, (point.fields.get("MCVT_CURV") for point in points)))
    report.results["interpretation"] = "; ".join(ways) or None
    report.results |= _calibration([point.results for point in points], report.sheet)


KIND = Kind(
    name="mcv",
    label="Moisture condition value",
    family="compaction",
    in_project=InProject("MCV", {"mcv": Measure("mcv", "Moisture condition value", "MCV", against_depth=True)}),
    help="Count the blows that compact a soil fully, at one water content or at several for a calibration line.",
    readings=McvReadings,
    results=McvResults,
    calculate=calculate,
    charts=mcv_charts,
    method=lambda readings, standard: _METHOD.designation,
    published=(_METHOD,),
    properties=("mcv",),
    tolerances={"mcv": Tolerance(1.5)},
    asked_as=Words(r"^(?!.*(chalk|in.?situ|field)).*(\bMCV[GT]?\b|moisture condition)", rank=-1),
    ags=_AGS,
    diggs=Diggs("MCVTest", {"mcv": "mcv"}),
    from_reported=_read_reported,
    certificate=Certificate(
        parts=(
            Curves(),
            Points("points", "Point", tuple(map(Result, ("water_content_pct", "mcv", "no_value")))),
            Figures("Test", (OtherResults(),)),
        )
    ),
)
