"""GeoLab's locations, samples and tests as AGS rows. What was imported goes out as it came in."""

from collections.abc import Mapping
from typing import Any, cast

from apps.domain.calculation.formats import Ags, ChildRows
from apps.domain.calculation.outcome import Calculation
from apps.domain.measures.rounding import exact, nearest, plain
from apps.labtests.models import LabTest, Revision
from apps.projects.models import Location
from apps.samples.models import Sample

from .dictionary import dictionary
from .groups import GROUP_OF_KIND, POSITION, SAMPLE_KEYS, figures_of, lab_heading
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
_HUNDREDTH = nearest("0.01")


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
    name, ags = GROUP_OF_KIND[test.kind], cast("Ags", test.declaration.ags)
    stated = {f"{name}_XSTD": revision.standard.upper()}
    if record := test.external.get("ags"):
        return {**record, "row": record["row"] | stated}
    calculation = revision.calculation
    reported = calculation.reported
    row = {heading: reported.get(result) or "" for result, heading in figures_of(name, revision.standard).items()}
    row = {heading: text for heading, text in row.items() if text} | stated
    row |= {f"{name}_METH": calculation.method, lab_heading(name): laboratory, "TEST_STAT": "Approved"}
    row |= {f"{name}_REM": revision.remarks}
    if name == "IDEN":
        row |= {heading: _text(getattr(revision, field)) for heading, (field, *_) in POSITION.items()}
        row |= {"IDEN_DPTH": depth, "IDEN_TESN": own_reference(test), "IDEN_DATE": _text(revision.tested_on)}
    else:
        row |= {"SPEC_REF": own_reference(test), "SPEC_DPTH": depth}
    if f"{name}_DEV" in dictionary().groups[name]:
        row[f"{name}_DEV"] = revision.departures
    else:
        row[f"{name}_REM"] += f" {revision.departures}"
    row |= {**ags.marks, **ags.describe(calculation)}
    if calculation.results.get("non_plastic"):
        mark_non_plastic(row)
    return {"group": name, "row": row, "points": _child_rows(ags.rows, calculation) if ags.rows else []}


def _child_rows(child: ChildRows, calculation: Calculation) -> list[dict[str, str]]:
    if child.written:
        return child.written(calculation)
    reported = calculation.reported.get(child.table) or []
    rows = [{heading: row.get(name) or "" for heading, name in child.columns.items()} for row in reported]
    filled = [(number, row) for number, row in enumerate(rows, 1) if any(row.values())]
    # A blank specimen keeps its number on the sheet and the certificate, so the others keep theirs here.
    return [row | {child.numbered_by: str(number)} if child.numbered_by else row for number, row in filled]
