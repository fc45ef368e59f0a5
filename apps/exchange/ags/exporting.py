"""A project's locations, samples and standing results as an AGS4 file."""

from collections.abc import Callable
from typing import Any

from django.utils import timezone

from apps.accounts.models import Laboratory
from apps.projects.models import Project

from ..findings import Findings
from ..models import Export
from ..selectors import samples_in_order, standing_tests
from . import chemistry
from .dictionary import EDITION
from .groups import GROUP_OF_KIND, GROUPS, NO_LOCATION, SAMPLE_KEYS, reference_heading
from .joining import parts_of
from .records import chemical_rows, location_key, location_row, record_of, sample_row
from .values import comparable
from .writer import Fields, Writer


def write(export: Export, progress: Callable[[int], None]) -> bytes:
    project, findings, laboratory = export.project, Findings(), Laboratory.current().name
    writer = Writer(project.external.get("abbreviations", {}), findings)
    _add_heading(writer, project, laboratory)
    names = {
        location_key(each): writer.add("LOCA", location_row(each), f"Location {each}", vary="LOCA_ID")["LOCA_ID"]
        for each in project.locations.order_by("name")
    }
    keys = {}
    for sample in samples_in_order(project):
        row = sample_row(sample, sample.location)
        if row["LOCA_ID"] not in names:
            unlocated = {"LOCA_ID": row["LOCA_ID"] or NO_LOCATION}
            names[row["LOCA_ID"]] = writer.add("LOCA", unlocated, "Location", vary="LOCA_ID")["LOCA_ID"]
        if isinstance(depth := comparable(row["SAMP_TOP"]), float) and depth != round(sample.depth_top_m or 0, 6):
            findings.warn("key_as_received", f"Sample {sample}: SAMP_TOP is as received, not the depth held here.")
        if not row["LOCA_ID"]:
            findings.inform("no_location", f"AGS needs a location, so samples without one are under {NO_LOCATION}.")
        written = writer.add("SAMP", row | {"LOCA_ID": names[row["LOCA_ID"]]}, f"Sample {sample}", vary="SAMP_ID")
        keys[sample.pk] = sample.lab_number, {heading: written[heading] for heading in SAMPLE_KEYS}
    progress(20)
    for test, revision in standing_tests(project, lambda share: progress(20 + int(60 * share)), findings):
        if test.declaration.definition and test.sample_id in keys:
            number, sample_keys = keys[test.sample_id]
            for row in chemical_rows(test, revision, sample_keys["SAMP_TOP"], laboratory, findings):
                writer.add(chemistry.GROUP, row | sample_keys, f"{test.declaration.label} on {number}", vary="SPEC_REF")
        elif test.kind not in GROUP_OF_KIND:
            findings.kind_left_out(test.declaration.label, "AGS")
        elif test.sample_id in keys:  # else it came in while this ran
            number, sample_keys = keys[test.sample_id]
            for record in parts_of(record_of(test, revision, sample_keys["SAMP_TOP"], laboratory)):
                _add_test(writer, record, sample_keys, f"{test.declaration.label} on {number}")
    content = writer.content()
    export.findings = findings.as_list()
    return content


def _add_heading(writer: Writer, project: Project, laboratory: str) -> None:
    own = {"PROJ_NAME": project.name, "PROJ_LOC": project.site, "PROJ_CLNT": project.client and project.client.name}
    received = project.external.get("ags", {})
    row = writer.add("PROJ", {"PROJ_ID": project.code} | received | {k: v for k, v in own.items() if v}, "Project")
    earlier = project.exports.filter(format="ags4", status=Export.Status.DONE).count()
    transfer = {
        "TRAN_ISNO": str(earlier + 1),
        "TRAN_DATE": timezone.localdate().isoformat(),
        "TRAN_PROD": laboratory or "Not stated",
        "TRAN_STAT": "Approved and imported results",
        "TRAN_AGS": EDITION,
        "TRAN_RECV": row.get("PROJ_CLNT") or "Not stated",
        "TRAN_DLIM": "|",
        "TRAN_RCON": "+",
    }
    writer.add("TRAN", transfer, "Laboratory")


def _add_test(writer: Writer, record: dict[str, Any], sample_keys: Fields, of: str) -> None:
    name, group = record["group"], GROUPS[record["group"]]
    written = writer.add(name, record["row"] | sample_keys, of, vary=reference_heading(name))
    place = SAMPLE_KEYS[:1] if group.by_location else SAMPLE_KEYS
    keys = {heading: written.get(heading, "") for heading in (*place, *group.keys)}
    if (child := group.points) and child.numbered_by and not child.is_curve:
        for point in record["points"]:
            writer.add(child.group, point | keys, of, vary=child.numbered_by)
    elif child:
        for number, point in enumerate(record["points"], 1):
            numbered = {child.numbered_by: str(number)} if child.numbered_by else {}
            writer.add(child.group, numbered | point, of).update(keys)
    if group.layers:
        for layer in record.get("layers", ()):
            writer.add(group.layers.group, layer | {"LOCA_ID": keys["LOCA_ID"]}, of, vary=f"{group.layers.group}_TESN")
