"""The worker's part: from a report's stored tests to its PDF."""

from collections.abc import Callable
from hashlib import sha256

from django.conf import settings
from django.utils import timezone

from apps.accounts.models import Laboratory
from apps.labtests.models import Change
from apps.projects.models import Project
from apps.samples.models import Sample

from .models import Report, Template
from .pdf.blocks import Document, Section
from .pdf.overviews import classification_sheet, density_log, summary_table
from .pdf.records import LabTestRecord, ProjectRecord, SampleRecord, day
from .pdf.render import render
from .pdf.sheets import project_facts, sheet_of

STATEMENTS = [
    "The results relate only to the items tested and, unless the laboratory took them, to the samples as received.",
    "Sample references, places and depths are as supplied to the laboratory.",
    "This report may be reproduced only in full.",
]


def build(report: Report, progress: Callable[[int], None]) -> None:
    laboratory, project, tests = Laboratory.current(), _project(report.project), _tests(report)
    progress(10)
    issue = f"{day(timezone.localdate())} by {report.created_by}"
    authority = f"Draft, not issued. Made {issue}" if report.draft else f"Authorised and issued {issue}"
    document = Document(
        number=report.number,
        title=report.get_template_display(),
        draft=report.draft,
        paper=laboratory.paper,
        laboratory=laboratory.name,
        address=list(filter(None, (_one_line(laboratory.address), laboratory.contact))),
        authority=authority,
        statements=STATEMENTS,
        sections=_overviews(report, project, tests),
        replaces=report.replaces.number if report.replaces else "",
    )
    if report.template in (Template.TESTS, Template.FULL):
        for done, test in enumerate(tests, 1):
            document.sections.append(sheet_of(project, test))
            progress(10 + 40 * done // len(tests))
    if report.template == Template.FULL:
        document.subject = project.name
        cover = [*project_facts(project), ("Tests", str(len(tests))), ("Status", authority)]
        document.cover = [pair for pair in cover if pair[1]]
    rendered = render(document, font_folder=settings.DATA_DIR / "fonts")
    report.pdf, report.sha256, report.warnings = rendered.pdf, sha256(rendered.pdf).hexdigest(), rendered.warnings


def _overviews(report: Report, project: ProjectRecord, tests: list[LabTestRecord]) -> list[Section]:
    sections, in_place = [], [test for test in tests if test.kind.in_place]
    if report.template == Template.CLASSIFICATION:
        sections.append(classification_sheet(project, tests[0].sample, tests))
    if report.template in (Template.SUMMARY, Template.FULL):
        sections.append(summary_table(project, tests))
    if report.template in (Template.FIELD_DENSITY, Template.FULL) and in_place:
        first, last = day(report.date_from), day(report.date_to)
        period = first if first == last else f"{first or 'Up'} to {last or 'date'}"
        sections.append(density_log(project, in_place, period))
    return sections


def _one_line(address: str) -> str:
    return ", ".join(line.strip(" ,") for line in address.splitlines() if line.strip())


def _project(project: Project) -> ProjectRecord:
    client = project.client
    return ProjectRecord(
        code=project.code,
        name=project.name,
        standard=project.standard,
        units=project.units,
        site=project.site,
        client=client.name if client else "",
        client_contact=_one_line(f"{client.address}\n{client.contact}") if client else "",
    )


def _sample(sample: Sample) -> SampleRecord:
    return SampleRecord(
        number=sample.lab_number,
        reference=sample.reference,
        location=sample.location.name if sample.location else "",
        depth_top_m=sample.depth_top_m,
        depth_base_m=sample.depth_base_m,
        type=sample.type,
        description=sample.description,
        sampled_on=sample.sampled_on,
        received_on=sample.received_on,
        remarks=sample.remarks,
    )


def _tests(report: Report) -> list[LabTestRecord]:
    amendments: dict[object, list[str]] = {}
    amended = Change.objects.filter(test__in=report.entries.values("test"), action="amended").order_by("pk")
    for test_id, why in amended.values_list("test", "why"):
        amendments.setdefault(test_id, []).append(why)
    records = []
    people = ("test__tested_by", "revision__tested_by", "revision__approved_by")
    for entry in report.entries.select_related("test__sample__location", *people):
        test, revision = entry.test, entry.revision
        content, reasons = revision or test, amendments.get(test.pk, [])
        records.append(
            LabTestRecord(
                id=str(test.pk),
                kind_name=test.kind,
                sample=_sample(test.sample),
                typed=content.readings,
                calculation=content.calculation,
                revision=revision.number if revision else 0,
                tested_on=content.tested_on,
                tested_by=str(content.tested_by or ""),
                approved_on=timezone.localdate(revision.approved_at) if revision else None,
                approved_by=str(revision.approved_by) if revision else "",
                # One amendment leads to each revision after the first; a later one is still under way.
                amendment="; ".join(reasons[: revision.number - 1] if revision else reasons),
                stale=bool(revision) and test.stale,
                departures=content.departures,
                remarks=content.remarks,
            )
        )
    return records
