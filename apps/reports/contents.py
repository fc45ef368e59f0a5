"""Which tests a report holds, which others support them, and what it leaves out."""

from collections.abc import Sequence
from datetime import date
from typing import Any
from uuid import UUID

from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from apps.core.errors import ConflictError, InvalidError
from apps.core.ordering import naturally
from apps.domain.registry import IN_PLACE
from apps.labtests.models import LabTest, Status
from apps.projects.models import Project
from apps.samples.models import Sample

from .models import Entry, Report, Template

MOST_TESTS = 5000
_FINAL = (Status.APPROVED, Status.IMPORTED)
# How a test that is left out stands, said of one and of several.
_STANDS = {
    Status.SUBMITTED: ("awaits review", "await review"),
    Status.DRAFT: ("is not finished", "are not finished"),
    Status.SCHEDULED: ("has not been started", "have not been started"),
}


def subject_of(report: Report) -> dict[str, Any]:
    """Return what to ask for to get a report again. Tests that are void, or control tests, by now are dropped."""
    if report.template == Template.TESTS:
        kept = report.printed.filter(test__control="").exclude(test__status=Status.VOID)
        return {"tests": list(kept.values_list("test", flat=True))}
    if report.sample:
        return {"sample": report.sample}
    return {name: getattr(report, name) for name in ("project", "template", "date_from", "date_to")}


def entries_of(report: Report, tests: Sequence[UUID], project: Project | None) -> list[Entry]:
    """Return the unsaved entries of a report on `tests`, on a `project`, or else on its sample."""
    if project:
        entries = _of_project(project, report)
    elif report.sample:
        entries = _of_sample(report.sample)
    else:
        entries = _of_tests(tests)
    if len(entries) > MOST_TESTS:
        raise InvalidError.at("project", f"One report holds at most {MOST_TESTS} tests, and this has more.")
    return [*entries, *_supporting(entries)] if report.template == Template.TESTS else entries


def _of_tests(ids: Sequence[UUID]) -> list[Entry]:
    """Print each test as it is now, so an amendment under way makes a draft."""
    found = LabTest.objects.defer("readings", "calculated", "external").in_bulk(ids)
    if unknown := [str(each) for each in ids if each not in found]:
        raise InvalidError.at("tests", f"There is no test {unknown[0]}.", "does_not_exist")
    tests = [found[each] for each in dict.fromkeys(ids)]
    if len({test.project_id for test in tests}) > 1:
        raise InvalidError.at("tests", "A report goes to one client, so its tests must be of one project.")
    if void := next((test for test in tests if test.status == Status.VOID), None):
        raise ConflictError(f"{void} is void, so it cannot be reported.")
    if control := next((test for test in tests if test.control), None):
        raise ConflictError(f"{control} is a control test and not the client's result, so it cannot be reported.")
    return [Entry(test=t, revision_id=t.standing_id if t.status in _FINAL else None) for t in tests]


def _of_sample(sample: Sample) -> list[Entry]:
    """Take the approved tests, or all of them while none is approved."""
    begun = sample.tests.filter(control="").exclude(status__in=(Status.VOID, Status.SCHEDULED))
    live = list(begun.order_by("created_at"))
    if not live:
        raise InvalidError.at("sample", f"{sample} has no test with readings yet.")
    return [Entry(test=t, revision_id=t.standing_id) for t in [test for test in live if test.standing_id] or live]


def _of_project(project: Project, report: Report) -> list[Entry]:
    tests = project.tests.filter(standing__isnull=False, control="")
    tests = tests.only("project", "standing", "kind", "definition", "sample")
    tests = tests.order_by(
        naturally("sample__location__name"), "sample__depth_top_m", "sample__lab_number", "created_at"
    )
    wanted = "approved test yet"
    if report.template == Template.FIELD_DENSITY:
        wanted = "approved field density test" + (" on those days" if report.date_from or report.date_to else " yet")
        tests = tests.filter(kind__in=IN_PLACE)
        if report.date_from or report.date_to:
            tests = tests.filter(standing__tested_on__range=(report.date_from or date.min, report.date_to or date.max))
    if entries := [Entry(test=test, revision_id=test.standing_id) for test in tests[: MOST_TESTS + 1]]:
        return entries
    raise InvalidError.at("project", f"Project {project.code} has no {wanted}.")


def _supporting(printed: Sequence[Entry]) -> list[Entry]:
    """Take the samples' other approved tests that count, of the kinds that the printed tests' certificates show."""
    wanted = {(entry.test.sample_id, kind) for entry in printed for kind in entry.test.declaration.reported_with}
    samples = Sample.objects.filter(pk__in={sample for sample, _ in wanted})
    counted = {pk for ids in samples.values_list("approved_summary__counted", flat=True) for pk in ids or ()}
    others = LabTest.objects.filter(pk__in=counted - {str(entry.test_id) for entry in printed}, standing__isnull=False)
    return [
        Entry(test=test, revision_id=test.standing_id, supporting=True)
        for test in others.only("sample", "kind", "standing").order_by("created_at")
        if (test.sample_id, test.kind) in wanted
    ]


def refuse_if_issued(*, test: LabTest, **_: Any) -> None:
    """A test stays the client's while a report that holds it stands, or is being issued."""
    issued = Report.objects.filter(entries__test=test, draft=False, withdrawal=None).exclude(
        status=Report.Status.FAILED
    )
    replaced = Report.objects.filter(replaces=OuterRef("pk"), draft=False, status=Report.Status.DONE)
    if number := issued.filter(~Exists(replaced)).values_list("number", flat=True).first():
        raise ConflictError(f"The client has this result in report {number}. Withdraw that report first.")


def left_out(report: Report) -> QuerySet[LabTest]:
    """Return the tests that belong to a report's subject and are not in it: unapproved ones, and undated ones."""
    tests = LabTest.objects.filter(project=report.project_id, control="").exclude(status=Status.VOID)
    if report.template == Template.TESTS:
        return tests.none()
    if report.sample_id:
        return tests.filter(sample=report.sample_id, standing=None)
    if report.template == Template.FIELD_DENSITY:
        tests = tests.filter(kind__in=IN_PLACE)
    if not (report.date_from or report.date_to):
        return tests.filter(standing=None)
    waiting = Q(standing=None, tested_on__range=(report.date_from or date.min, report.date_to or date.max))
    undated = Q(standing__isnull=False, standing__tested_on=None) | Q(standing=None, tested_on=None)
    return tests.filter(waiting | (undated & ~Q(status=Status.SCHEDULED)))


def omissions_of(report: Report, entries: Sequence[Entry]) -> list[str]:
    """Say what a report leaves out. The client reads this, so it holds no unapproved result."""
    if not all(entry.revision_id for entry in entries):
        return []  # a draft of unapproved work
    tests, whose, undated = left_out(report), "of this sample" if report.sample_id else "of this project", 0
    if report.date_from or report.date_to:
        dated = tests.filter(standing=None, tested_on__isnull=False)
        tests, undated = dated, tests.count() - dated.count()
        whose = "of this day" if report.date_from == report.date_to else "of these days"
    noun = "field test" if report.template == Template.FIELD_DENSITY else "test"
    counts = dict(tests.order_by().values_list("status").annotate(Count("pk")))
    said = [_omission(counts[status], noun, whose, *words) for status, words in _STANDS.items() if status in counts]
    if undated:
        said.append(_omission(undated, noun, "of this project", "has no date", "have no date"))
    return said


def _omission(count: int, noun: str, whose: str, one: str, several: str) -> str:
    if count == 1:
        return f"1 {noun} {whose} {one} and is left out."
    return f"{count} {noun}s {whose} {several} and are left out."
