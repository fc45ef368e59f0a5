"""Dynamic cone soundings in other people's files."""

from itertools import accumulate, pairwise

from ..calculation.formats import Added, Ags, ChildRows, Diggs, Fields, Increment, Layers
from ..calculation.outcome import Calculation
from ..calculation.reported import OutsideReport
from ..measures.rounding import difference, plain

_FALLS = 0.1  # where the penetration falls in more than this share of the rows, it is not a running total


def _sounding(calculation: Calculation) -> list[tuple[int, float]]:
    """Return each total of blows with the depth that it reached, in mm from the start."""
    rows = calculation.results.get("rows") or ()
    return list({row["total_blows"]: row["depth_mm"] for row in rows if row.get("depth_mm") is not None}.items())


def _test(calculation: Calculation) -> Fields:
    readings = calculation.readings
    scale = [row["penetration_mm"] for row in readings.get("rows") or () if row.get("penetration_mm") is not None]
    return {"DCPG_ZERO": plain(scale[0], 6) if scale else "", "DCPG_LREM": readings.get("surface") or ""}


def _points(calculation: Calculation) -> list[Fields]:
    return [{"DCPT_CBLO": str(blows), "DCPT_PEN": plain(depth, 6)} for blows, depth in _sounding(calculation)]


def _layers(calculation: Calculation) -> list[tuple[float, Fields]]:
    method = {"ICBR_METH": calculation.results.get("correlation") or ""}
    layers = zip(calculation.results.get("layers") or (), calculation.reported.get("layers") or (), strict=True)
    return [(layer["top_mm"] / 1000, method | {"ICBR_ICBR": said["cbr_pct"] or ""}) for layer, said in layers]


def _increments(calculation: Calculation) -> list[Increment]:
    return [
        Increment(top / 1000, after - before, difference(bottom, top))
        for (before, top), (after, bottom) in pairwise(_sounding(calculation))
    ]


DCP_AGS = Ags(
    "DCPG",
    {},
    {"DCPG_XHAM": Added("hammer_kg", "kg", "Mass of the hammer")},
    keys=("DCPG_DATE", "DCPG_TESN", "DCPG_DPTH"),
    rows=ChildRows(
        "DCPT", "DCPT_CBLO", "DCPT_PEN", "rows", {"DCPT_CBLO": "total_blows", "DCPT_PEN": "depth_mm"},
        is_curve=True, may_be_empty=True, written=_points,
    ),
    describe=_test,
    layers=Layers("ICBR", {"ICBR_TYPE": "DCP"}, _layers),
)  # fmt: skip
DCP_DIGGS = Diggs("diggs_geo:DynamicProbeTest", {}, lambda test: {"diggs_geo:penetrationTestType": "DCP"}, _increments)


def read_reported_sounding(report: OutsideReport) -> None:
    """No CBR is worked out, as a file seldom says which hammer and correlation its laboratory used."""
    points = sorted((round(float(blows)), float(depth)) for blows, depth in report.supplied.points)
    if points and points[0][0]:
        points.insert(0, (0, 0.0))
    depths = _depths([depth for _, depth in points], report)
    rows = [{"total_blows": blows, "depth_mm": depth} for (blows, _), depth in zip(points, depths, strict=True)]
    report.results |= {"rows": rows, "depth_reached_mm": max(depths, default=None)}
    _take_layers(report, max(depths, default=0))


def _depths(given: list[float], report: OutsideReport) -> list[float]:
    """Return the depths below the first row, which is the zero."""
    falls = sum(after < before for before, after in pairwise(given[1:]))
    if falls > _FALLS * len(given):
        message = "The penetrations do not run on, so each was taken as the advance since the row before."
        report.sheet.warn("advances", message)
        return [round(depth, 6) for depth in accumulate(given[1:], initial=0.0)]
    zero = given[0] if given and given[0] == min(given) else 0
    if any(after < before for before, after in pairwise(given)):
        report.sheet.warn("inconsistent", "The penetration falls between two rows. The reported figures stand.")
    return [difference(depth, zero) for depth in given]


def _take_layers(report: OutsideReport, reached_mm: float) -> None:
    """Each layer runs from its own depth to the next one's, and the last to the end of the sounding."""
    start = float(report.supplied.fields.get("DCPG_DPTH", 0))
    tops = (
        (round(1000 * (float(row.get("ICBR_DPTH", start)) - start), 3), row) for row in report.supplied.layer_fields
    )
    given = sorted(((max(top, 0), row) for top, row in tops), key=lambda each: each[0])
    if not given:
        report.sheet.inform("no_layers", "No CBR was reported with this sounding, and none is worked out.")
        return
    layers, texts = [], []
    for (top, row), bottom in zip(given, [*(top for top, _ in given[1:]), max(reached_mm, given[-1][0])], strict=True):
        text = row.get("ICBR_ICBR")
        layers.append(
            {"top_mm": top, "bottom_mm": bottom, "cbr_pct": float(text) if text and float(text) > 0 else None}
        )
        texts.append({"cbr_pct": text})
    report.results |= {"layers": layers, "correlation": given[0][1].get("ICBR_METH")}
    report.texts["layers"] = texts
    if ratios := [text for each in texts if (text := each["cbr_pct"]) and float(text) > 0]:
        report.texts["lowest_cbr_pct"] = lowest = min(ratios, key=float)
        report.results["lowest_cbr_pct"] = float(lowest)
