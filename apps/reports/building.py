"""The worker's part: from a report's stored tests to its PDF."""

from collections.abc import Callable, Iterator

from django.conf import settings
from django.db.models import Exists, OuterRef
from django.utils import timezone

from apps.core.files import checksum_of, keep_file
from apps.domain.measures.words import day_text

from .gathering import project_record, records_of
from .identity import Identity
from .models import Report, Template
from .pdf.blocks import Section, alert
from .pdf.density_log import density_log
from .pdf.overviews import classification_sheet, summary_charts, summary_table
from .pdf.particulars import project_facts
from .pdf.records import LabTestRecord, ProjectRecord
from .pdf.render import render
from .pdf.sheets import sheet_of
from .selectors import misprints

MOST_CHANGES_NAMED = 30


def build(report: Report, progress: Callable[[int], None]) -> None:
    identity = Identity.of(report.project, None if report.draft else report.created_by)
    project, tests = project_record(report.project), identity.scoped(records_of(report))
    progress(10)
    issue = f"{day_text(timezone.localdate())} by {report.created_by}"
    authority = (
        f"Draft, not issued. Made {issue}" if report.draft else f"{project.spelt('Authorised')} and issued {issue}"
    )
    document = identity.document(
        tests,
        number=report.number,
        title=report.get_template_display(),
        authority=authority,
        statements=_changes(report),
        sections=_with_omissions(_sections(report, project, tests, progress), report.omissions),
        replaces=report.replaces.number if report.replaces else "",
    )
    document.us_spelling = project.us_spelling
    if report.template == Template.FULL:
        document.subject = project.name
        cover = [*project_facts(project), ("Tests", str(len(tests))), ("Status", authority)]
        document.cover = [pair for pair in cover if pair[1]]
    rendered = render(document, font_folder=settings.DATA_DIR / "fonts")
    report.file = keep_file(rendered.pdf)
    report.sha256, report.warnings = checksum_of(report.file), [*report.omissions, *rendered.warnings]
    if any(each.stale for test in tests for each in (test, *test.beside)):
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


def _with_omissions(sections: Iterator[Section], omissions: list[str]) -> Iterator[Section]:
    first = next(sections)
    if omissions:
        first.blocks.insert(0, alert("Not complete.", " ".join(omissions)))
    yield first
    yield from sections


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
