"""GeoLab's locations, samples and tests as AGS rows. What was imported goes out as it came in."""

from collections.abc import Mapping
from typing import Any, cast

from apps.domain.calculation.definition import DefinedTest
from apps.domain.calculation.formats import Ags, ChildRows, Fields, Layers
from apps.domain.calculation.outcome import Calculation
from apps.domain.measures.rounding import exact, nearest, plain
from apps.labtests.models import LabTest, Revision
from apps.projects.models import Location
from apps.samples.models import Sample

from ..findings import Findings
from . import chemistry
from .dictionary import dictionary
from .groups import GROUP_OF_KIND, GROUPS, POSITION, SAMPLE_KEYS, figures_of, lab_heading
from .joining import parts_of
from .results import mark_non_plastic
from .values import comparable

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
    if record := test.external.get("ags"):
        return _stating(record, revision.standard)
    calculation = revision.calculation
    reported, headings = calculation.reported, figures_of(name, revision.standard, test.kind)
    row = {heading: reported.get(result) or "" for result, heading in headings.items()}
    row = {heading: text for heading, text in row.items() if text}
    row |= {f"{name}_METH": calculation.method, lab_heading(name): laboratory, "TEST_STAT": "Approved"}
    row |= {f"{name}_REM": revision.remarks}
    if name == "IDEN":
        row |= {heading: _text(getattr(revision, field)) for heading, (field, *_) in POSITION.items()}
    if GROUPS[name].by_location:
        row |= {f"{name}_DPTH": depth, f"{name}_TESN": own_reference(test), f"{name}_DATE": _text(revision.tested_on)}
    else:
        row |= {"SPEC_REF": own_reference(test), "SPEC_DPTH": depth}
    if ags.joined_by:
        row[f"{name}_XTST"] = own_reference(test)
    departures = [revision.departures]
    if ags.rows and not ags.rows.is_curve:  # AGS cannot mark a specimen as left out, or a figure as set by hand
        told = [each["message"] for each in calculation.findings if each["code"] == "departure"]
        departures += [each if each.endswith((".", "?", "!")) else f"{each}." for each in told]  # a reason may lack one
    if f"{name}_DEV" in dictionary().groups[name]:
        row[f"{name}_DEV"] = " ".join(departures)
    else:
        row[f"{name}_REM"] += f" {' '.join(departures)}"
    row |= {**ags.marks, **ags.describe(calculation)}
    if calculation.results.get("non_plastic"):
        mark_non_plastic(row)
    record = {"group": name, "row": row, "points": _child_rows(ags.rows, calculation) if ags.rows else []}
    if ags.layers:
        record["layers"] = _layers(ags.layers, calculation, row, name)
    return _stating(_row_per_specimen(record) if ags.has_row_per_specimen else record, revision.standard)


def chemical_rows(test: LabTest, revision: Revision, depth: str, laboratory: str, findings: Findings) -> list[Fields]:
    """Return the rows of a defined test's standing revision, or of imported chemistry as it came in."""
    stated = {"GCHM_XSTD": revision.standard.upper()}
    if record := test.external.get("ags"):
        return [chemistry.as_exported(part["row"] | stated) for part in parts_of(record)]
    definition, calculation = cast("DefinedTest", test.declaration.definition), revision.calculation
    for each in definition.results:
        if not each.ags_code and calculation.reported.get(each.key):
            message = f"{definition.name_of(each)} is left out, as it was defined with no AGS code."
            findings.warn("kind_left_out", f"{message} XLSX and CSV hold it.")
    shared = {
        "SPEC_REF": own_reference(test),
        "SPEC_DPTH": depth,
        "GCHM_TEST": definition.name,
        "GCHM_METH": definition.method,
        "GCHM_LAB": test.declaration.subcontractor(calculation) or laboratory,
        "GCHM_DTIM": _text(revision.tested_on),
        "GCHM_REM": revision.remarks,
        "GCHM_DEV": revision.departures,
        "TEST_STAT": "Approved",
        **stated,
    }
    return [chemistry.as_exported(row) for row in chemistry.rows_of_results(definition, calculation, shared)]


def _stating(record: dict[str, Any], standard: str) -> dict[str, Any]:
    row = record["row"] | {f"{record['group']}_XSTD": standard.upper()}
    return {**record, "row": row, "more": [_stating(each, standard) for each in record.get("more", ())]}


def _row_per_specimen(record: dict[str, Any]) -> dict[str, Any]:
    """Each specimen's row repeats the test's fields, and has its number after the test's reference."""
    row = record["row"]
    rows = [row | each | {"SPEC_REF": f"{row['SPEC_REF']}/{each['SPEC_REF']}"} for each in record["points"]]
    first, *more = ({"group": record["group"], "row": each, "points": []} for each in rows or [row])
    return {**first, "more": more}


def _layers(layers: Layers, calculation: Calculation, test: Fields, name: str) -> list[Fields]:
    start = depth if isinstance(depth := comparable(test[f"{name}_DPTH"]), float) else 0.0
    shared = {f"{layers.group}_{ending}": test[f"{name}_{ending}"] for ending in ("TESN", "DATE", "CONT")}
    return [
        {f"{layers.group}_DPTH": _text(round(start + below, 3)), **shared, **layers.marks, **row}
        for below, row in layers.written(calculation)
    ]


def _child_rows(child: ChildRows, calculation: Calculation) -> list[dict[str, str]]:
    if child.written:
        return child.written(calculation)
    reported = calculation.reported.get(child.table) or []
    rows = [{heading: row.get(name) or "" for heading, name in child.names.items()} for row in reported]
    filled = [(number, row) for number, row in enumerate(rows, 1) if any(row.values())]
    # A blank specimen keeps its number on the sheet and the certificate, so the others keep theirs here.
    return [row | {child.numbered_by: str(number)} if child.numbered_by else row for number, row in filled]
