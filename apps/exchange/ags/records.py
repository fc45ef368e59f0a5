"""GeoLab's locations, samples and tests as AGS rows. What was imported goes out as it came in."""

from collections.abc import Mapping
from typing import Any

from apps.domain.compaction.curve import stored_points
from apps.domain.index.gradation import PERCENT
from apps.domain.measures.rounding import exact, figures, nearest, plain
from apps.domain.mechanics.grading import curve_of, fractions
from apps.labtests.models import LabTest, Revision
from apps.projects.models import Location
from apps.samples.models import Sample

from .groups import GROUP_OF_KIND, GROUPS, IN_PLACE_TYPES, POSITION, SAMPLE_KEYS, figures_of, lab_heading
from .results import mark_non_plastic

LOCATION_FIELDS = {
    "LOCA_NATE": "easting_m",
    "LOCA_NATN": "northing_m",
    "LOCA_GL": "ground_level_m",
    "LOCA_REM": "description",
}
SAMPLE_FIELDS = {
    "SAMP_BASE": "depth_base_m",
    "SAMP_DTIM": "sampled_on",
    "SAMP_REM": "remarks",
    "SAMP_DESC": "description",
}
_LIMIT_METHODS = {
    "cup": {"LLPL_TYPE": "CASAGRANDE"},
    "cup_one_point": {"LLPL_TYPE": "CASAGRANDE", "LLPL_POIN": "ONE"},
    "cone_80g": {"LLPL_TYPE": "FALL CONE", "LLPL_CONE": "80g/30deg"},
    "cone_60g": {"LLPL_TYPE": "FALL CONE", "LLPL_CONE": "60g/60deg"},
    "cone_one_point": {"LLPL_TYPE": "FALL CONE", "LLPL_CONE": "80g/30deg", "LLPL_POIN": "ONE"},
}
_TENTH, _HUNDREDTH, _THOUSANDTH = nearest("0.1"), nearest("0.01"), nearest("0.001")


def _text(value: Any) -> str:
    """Write a length to the centimetre, as the dictionary does, unless that would change it."""
    if isinstance(value, float):
        return _HUNDREDTH(value) if abs(value) < 1e12 and exact(value) == exact(round(value, 2)) else plain(value, 12)
    return "" if value is None else str(value)


def _row(record: Location | Sample, fields: Mapping[str, str]) -> dict[str, str]:
    row = dict(record.external.get("ags", {}))
    for heading, name in fields.items():
        value = getattr(record, name)
        if not (isinstance(value, float) and heading in row and float(row[heading]) == value):
            row[heading] = _text(value)
    return row


def location_key(location: Location) -> str:
    return str(location.external.get("ags", {}).get("LOCA_ID", location.name.strip()))


def location_row(location: Location) -> dict[str, str]:
    return _row(location, LOCATION_FIELDS) | {"LOCA_ID": location_key(location)}


def sample_keys(sample: Sample, location: Location | None) -> dict[str, str]:
    if received := sample.external.get("ags"):
        return {heading: received[heading] for heading in SAMPLE_KEYS}
    own = (location_key(location) if location else "", _text(sample.depth_top_m), sample.reference, sample.type)
    return dict(zip(SAMPLE_KEYS, map(str.strip, (*own, sample.lab_number)), strict=True))


def sample_row(sample: Sample, location: Location | None) -> dict[str, str]:
    return _row(sample, SAMPLE_FIELDS) | sample_keys(sample, location)


def own_reference(test: LabTest) -> str:
    """Return the specimen reference of a test made here. It never changes, so an import knows the test again."""
    return test.pk.hex[:8]


def record_of(test: LabTest, revision: Revision, depth: str, laboratory: str) -> dict[str, Any]:
    """Return the group, row and points of a test's standing revision."""
    name = GROUP_OF_KIND[test.kind]
    stated = {f"{name}_XSTD": revision.standard.upper()}
    if record := test.external.get("ags"):
        return {**record, "row": record["row"] | stated}
    calculation = revision.calculation
    results, reported = calculation.results, calculation.reported
    row = {heading: reported.get(result) or "" for result, heading in figures_of(name, revision.standard).items()}
    row = {heading: text for heading, text in row.items() if text} | stated
    row |= {f"{name}_METH": calculation.method, lab_heading(name): laboratory, "TEST_STAT": "Approved"}
    row |= {f"{name}_REM": revision.remarks}
    points = []
    if name == "IDEN":
        row |= {heading: _text(getattr(revision, field)) for heading, (field, *_) in POSITION.items()}
        row |= {"IDEN_DPTH": depth, "IDEN_TESN": own_reference(test), "IDEN_DATE": _text(revision.tested_on)}
        row |= {"IDEN_TYPE": IN_PLACE_TYPES[test.kind], "IDEN_REM": f"{revision.remarks} {revision.departures}"}
    else:
        row |= {"SPEC_REF": own_reference(test), "SPEC_DPTH": depth, f"{name}_DEV": revision.departures}
    if name == "GRAG":
        points = _grading(row, results, revision.standard)
    elif name == "LLPL":
        row |= _LIMIT_METHODS.get(results.get("apparatus") or "", {})
        if results.get("non_plastic"):
            mark_non_plastic(row)
    elif name == "CMPG":
        row |= {"CMPG_TESN": "1", "CMPG_TYPE": "4.5KG" if calculation.readings.get("effort") == "modified" else "2.5KG"}
        measured = stored_points(results.get("points"))
        points = [{"CMPT_MC": _TENTH(water), "CMPT_DDEN": _THOUSANDTH(dry)} for water, dry in measured]
    elif name == "LDEN":
        row["LDEN_TYPE"] = "IMMERSION"
    return {"group": name, "row": row, "points": points}


def _grading(row: dict[str, str], results: Mapping[str, Any], standard: str) -> list[dict[str, str]]:
    curve = curve_of(results)
    if standard not in ("bs", "iso"):
        by_ags_sizes = fractions(curve, "bs")
        for heading, result in GROUPS["GRAG"].figures.items():
            if (share := by_ags_sizes.get(result)) is not None:
                row[heading] = _TENTH(share)
    points: dict[str, dict[str, str]] = {}
    for size, pct in curve:
        text = plain(size, 9) if figures(3)(size) in points else figures(3)(size)
        points[text] = {"GRAT_SIZE": text, "GRAT_PERP": (PERCENT.get(standard) or PERCENT["*"])(pct)}
    return list(points.values())
