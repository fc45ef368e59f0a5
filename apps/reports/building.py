"""The worker's part: from a report's stored tests to its PDF."""

from collections.abc import Callable, Iterator
from dataclasses import fields, replace

from django.conf import settings
from django.db.models import Exists, F, OuterRef
from django.utils import timezone

from apps.accounts.models import Laboratory
from apps.core.files import checksum_of, keep_file
from apps.domain.across_tests.together import CONFLICT, SET_ASIDE, standing_of
from apps.domain.measures.words import day_text
from apps.labtests.models import Change, LabTest, Status
from apps.projects.models import Project
from apps.samples.models import Sample

from .logo import logo_svg
from .models import Report, Template
from .pdf.blocks import Document, Section
from .pdf.density_log import density_log
from .pdf.overviews import classification_sheet, summary_charts, summary_table
from .pdf.records import LabTestRecord, Position, ProjectRecord, SampleRecord
from .pdf.render import render
from .pdf.sheets import project_facts, sheet_of
from .selectors import misprints

STATEMENTS = [
    "The results relate only to the items tested and, unless the laboratory took them, to the samples as received.",
    "Sample references, places and depths are as supplied to the laboratory, which does not vouch for them.",
    "A sampling plan or method, and measurement uncertainty, are stated only where the remarks give them.",
    "This report may be reproduced only in full.",
]
MOST_CHANGES_NAMED = 30


def build(report: Report, progress: Callable[[int], None]) -> None:
    laboratory, project, tests = Laboratory.current(), _project(report.project), _tests(report)
    progress(10)
    issue = f"{day_text(timezone.localdate())} by {report.created_by}"
    authority = f"Draft, not issued. Made {issue}" if report.draft else f"Authorised and issued {issue}"
    document = Document(
        number=report.number,
        title=report.get_template_display(),
        draft=report.draft,
        paper=laboratory.paper,
        laboratory=laboratory.name,
        address=list(filter(None, (_one_line(laboratory.address), laboratory.contact))),
        authority=authority,
        statements=[*_changes(report), *STATEMENTS],
        sections=_sections(report, project, tests, progress),
        replaces=report.replaces.number if report.replaces else "",
        logo=logo_svg(laboratory),
    )
    if report.template == Template.FULL:
        document.subject = project.name
        cover = [*project_facts(project), ("Tests", str(len(tests))), ("Status", authority)]
        document.cover = [pair for pair in cover if pair[1]]
    rendered = render(document, font_folder=settings.DATA_DIR / "fonts")
    report.file = keep_file(rendered.pdf)
    report.sha256, report.warnings = checksum_of(report.file), rendered.warnings
    if any(test.stale for test in tests):
        report.warnings = [*report.warnings, "This report was made while a test in it was stale, and says so."]


def _changes(report: Report) -> list[str]:
    """Say what differs from the report that this one replaces."""
    if not (earlier := report.replaces):
        return []
    most = MOST_CHANGES_NAMED
    printed = report.entries.filter(revision=OuterRef("revision"))
    moved = earlier.entries.filter(~Exists(printed)).select_related("test__sample")
    kept = set(report.entries.values_list("test", flat=True))
    changes = [f"{each.test}, {'revised' if each.test_id in kept else 'withdrawn'}" for each in moved[: most + 1]]
    changes += map(str, misprints().filter(report=earlier).select_related("sample")[: most + 1])
    named = "; ".join([*changes[:most], *(["and others"] if changes[most:] else [])])
    return [f"This replaces report {earlier} in full. Changed: {named or 'no result'}."]


def _sections(
    report: Report, project: ProjectRecord, tests: list[LabTestRecord], progress: Callable[[int], None]
) -> Iterator[Section]:
    """Each is laid out soon after it is made, so counting them tells how far the whole has come."""
    yield from _overviews(report, project, tests)
    if report.template in (Template.TESTS, Template.FULL):
        for done, test in enumerate(tests, 1):
            yield sheet_of(project, test)
            progress(10 + 80 * done // len(tests))


def _overviews(report: Report, project: ProjectRecord, tests: list[LabTestRecord]) -> list[Section]:
    sections, in_place = [], [test for test in tests if test.kind.in_place]
    if report.template == Template.CLASSIFICATION:
        sections.append(classification_sheet(project, tests[0].sample, tests))
    if report.template in (Template.SUMMARY, Template.FULL):
        sections += [summary_table(project, tests), *summary_charts(project, tests)]
    if report.template in (Template.FIELD_DENSITY, Template.FULL) and in_place:
        first, last = day_text(report.date_from), day_text(report.date_to)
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
        governing=tuple(sample.governing.values()),
    )


def _tests(report: Report) -> list[LabTestRecord]:
    amendments: dict[object, list[Change]] = {}
    amended = Change.objects.filter(test__in=report.entries.values("test"), action="amended").order_by("pk")
    for change in amended.only("test", "why", "created_at"):
        amendments.setdefault(change.test_id, []).append(change)
    drawn_on = LabTest.objects.filter(dependants__in=report.entries.values("test"), standing=None)
    drawn_on = drawn_on.exclude(status=Status.VOID).select_related("sample").only("kind", "sample__lab_number")
    unapproved = {str(source.pk): str(source) for source in drawn_on.distinct()}
    records = []
    people = ("test__tested_by", "revision__tested_by", "revision__approved_by")
    # An issued report knows only of the approved tests.
    summary = "summary" if report.draft else "approved_summary"
    entries = report.entries.select_related("test__sample__location", *people)
    entries = entries.annotate(together=F(f"test__sample__{summary}__findings"))
    for entry in entries.defer("test__sample__summary", "test__sample__approved_summary").iterator(100):
        test, revision = entry.test, entry.revision
        content = revision or test
        # An amendment begun since this approval is still under way.
        until = (revision and revision.approved_at) or timezone.now()
        imported = test.status == Status.IMPORTED
        approver = revision.approved_by if revision and not imported else None
        standing = standing_of(str(test.pk), entry.together or ())
        said = {standing["code"]: standing["message"]} if standing else {}
        used = revision.calculation.used.values() if revision else ()
        records.append(
            LabTestRecord(
                id=str(test.pk),
                kind_name=test.kind,
                sample=_sample(test.sample),
                typed=content.readings,
                calculation=replace(content.calculation, working=[]),  # which is bulky, and not printed
                revision=revision.number if revision else 0,
                tested_on=content.tested_on,
                tested_by=str(content.tested_by or ""),
                approved_on=timezone.localdate(content.approved_at) if approver else None,
                approved_by=str(approver or ""),
                amendment="; ".join(each.why for each in amendments.get(test.pk, ()) if each.created_at <= until),
                stale=bool(revision) and test.stale,
                unapproved_sources=tuple(unapproved[pk] for pk in used if pk in unapproved),
                departures=content.departures,
                remarks=content.remarks,
                outside_lab=content.outside_lab or ("an unnamed laboratory" if imported else ""),
                self_approved=bool(approver) and content.approved_by_id == content.submitted_by_id,
                warnings_seen=tuple(each["message"] for each in content.warnings_seen) if approver else (),
                position=Position(**{each.name: getattr(content, each.name) for each in fields(Position)}),
                judgement=content.judgement,
                retest_of=str(test.retest_of_id or ""),
                cleared_by=str(test.cleared_by_id or ""),
                conflict=said.get(CONFLICT, ""),
                set_aside=said.get(SET_ASIDE, ""),
            )
        )
    return records
