"""The worker's part: from a report's stored tests to its PDF."""

from collections.abc import Callable, Iterator

from django.conf import settings
from django.utils import timezone

from apps.core.files import checksum_of, keep_file
from apps.core.jobs import JobError
from apps.domain.measures.words import day_text

from .changes import changes_of
from .finding import period_of
from .gathering import project_record, records_of
from .identity import Identity
from .models import Report, Template
from .pdf.blocks import Section, alert, notice
from .pdf.density_log import density_log
from .pdf.overviews import classification_sheet, summary_charts, summary_table
from .pdf.particulars import project_facts
from .pdf.records import LabTestRecord, ProjectRecord
from .pdf.render import render
from .pdf.sheets import sheets_of
from .previews import differences, digests_of, listed_notes, out_of_date


def build(report: Report, progress: Callable[[int], None]) -> None:
    identity = Identity.of(report.project, None if report.draft else report.created_by)
    project, tests = project_record(report.project), records_of(report)
    _hold_to_preview(report, project, tests)
    tests = identity.scoped(tests)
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
        sections=_with_notices(_sections(report, project, tests, progress), report),
        replaces=report.replaces.number if report.replaces else "",
    )
    document.us_spelling, document.weighings = project.us_spelling, report.weighings
    if report.template == Template.FULL:
        document.subject = project.name
        cover = [*project_facts(project), ("Tests", str(len(tests))), ("Status", authority)]
        document.cover = [pair for pair in cover if pair[1]]
    rendered = render(document, font_folder=settings.DATA_DIR / "fonts")
    report.file = keep_file(rendered.pdf)
    report.sha256, report.warnings = checksum_of(report.file), [*report.omissions, *rendered.warnings]
    if any(each.stale for test in tests for each in (test, *test.beside)):
        report.warnings = [*report.warnings, "This report was made while a test in it was stale, and says so."]


def _hold_to_preview(report: Report, project: ProjectRecord, tests: list[LabTestRecord]) -> None:
    """A draft keeps what it prints. Something may change while its issue waits for a worker, and then that fails."""
    if report.draft and report.is_approved:
        report.notes, report.digests = listed_notes(report, tests), digests_of(report, project, tests)
    elif report.preview and (parts := differences(report.preview, digests_of(report, project, tests))):
        raise JobError(f"Not issued. {out_of_date(report.preview, parts)}")


def _with_notices(sections: Iterator[Section], report: Report) -> Iterator[Section]:
    """What a report leaves out, and what it changes in the one that it replaces, stand above its first figure."""
    first = next(sections)
    first.blocks[:0] = [notice("Reissued.", words) for words in changes_of(report)]
    if report.omissions:
        first.blocks.insert(0, alert("Not complete.", " ".join(report.omissions)))
    yield first
    yield from sections


def _sections(
    report: Report, project: ProjectRecord, tests: list[LabTestRecord], progress: Callable[[int], None]
) -> Iterator[Section]:
    """Each is laid out soon after it is made, so counting them tells how far the whole has come."""
    yield from _overviews(report, project, tests)
    certified = [test for test in tests if report.certifies(in_place=test.kind.in_place)]
    for sheet, done in sheets_of(project, certified):
        yield sheet
        progress(10 + 80 * done // len(certified))


def _overviews(report: Report, project: ProjectRecord, tests: list[LabTestRecord]) -> list[Section]:
    sections, in_place = [], [test for test in tests if test.kind.in_place]
    if report.template == Template.CLASSIFICATION:
        sections.append(classification_sheet(project, tests[0].sample, tests))
    if report.template in (Template.SUMMARY, Template.FULL):
        sections += [summary_table(project, tests), *summary_charts(project, tests)]
    if report.template in (Template.FIELD_DENSITY, Template.FULL) and in_place:
        sections.append(density_log(project, in_place, period_of(report)))
    return sections
