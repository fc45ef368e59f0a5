"""Asking for a report: which tests it holds, whether it is issued, and what it replaces."""

from collections.abc import Sequence
from datetime import date
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Q

from apps.accounts.access import STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError
from apps.core.jobs import enqueue
from apps.core.ordering import naturally
from apps.domain.registry import KINDS
from apps.labtests.models import LabTest, Status
from apps.projects.models import Project
from apps.samples.models import Sample

from .models import Entry, Report, Template
from .numbering import next_number
from .selectors import visible_reports

MOST_TESTS = 5000
_FINAL = (Status.APPROVED, Status.IMPORTED)
PROJECT_TEMPLATES = (Template.FULL, Template.SUMMARY, Template.FIELD_DENSITY)


@transaction.atomic
def request_report(
    *,
    actor: User,
    tests: Sequence[UUID] = (),
    sample: Sample | None = None,
    project: Project | None = None,
    template: str = "",
    date_from: date | None = None,
    date_to: date | None = None,
    instead_of: Report | None = None,
) -> Report:
    """Queue a report on `tests`, on a `sample`, or on a `project` by `template`.

    If several stale reports have that subject, it replaces the latest, unless `instead_of` names one.
    """
    require_role(actor, STAFF, "make reports")
    if sum(map(bool, (tests, sample, project))) != 1:
        raise InvalidError.at("tests", "Give one of these: some tests, a sample, or a project and a template.")
    own = (Template.TESTS,) if tests else (Template.CLASSIFICATION,) if sample else PROJECT_TEMPLATES
    if (template or project) and template not in own:
        raise InvalidError.at("template", f"The template here must be {' or '.join(own)}.")
    report = Report(template=template or own[0], sample=sample, date_from=date_from, date_to=date_to, created_by=actor)
    if (date_from or date_to) and report.template != Template.FIELD_DENSITY:
        raise InvalidError.at("date_from", "Only a field density report takes dates.")
    if date_from and date_to and date_to < date_from:
        raise InvalidError.at("date_to", "The last day is before the first. Are they swapped?")

    entries = _of_project(project, report) if project else _of_sample(sample) if sample else _of_tests(tests)
    if len(entries) > MOST_TESTS:
        raise InvalidError.at("project", f"One report holds at most {MOST_TESTS} tests, and this has more.")
    report.project_id = entries[0].test.project_id
    report.draft = not (actor.is_engineer and all(entry.revision_id for entry in entries))
    # The series stays locked until the commit, so two reports cannot both replace the same one.
    report.number = next_number(draft=report.draft)
    if not report.draft:
        report.replaces = _replaced_by(report, {entry.test_id for entry in entries}, instead_of)
    report.save()
    for entry in entries:
        entry.report = report
    Entry.objects.bulk_create(entries)
    enqueue(report)
    return report


@transaction.atomic
def reissue_report(report: Report, *, actor: User) -> Report:
    """Queue the report that replaces a stale one: the same subject, as it is approved now."""
    subject: dict[str, Any] = {"project": report.project, "date_from": report.date_from, "date_to": report.date_to}
    if report.template == Template.TESTS:
        subject = {"tests": list(report.entries.exclude(test__status=Status.VOID).values_list("test", flat=True))}
    elif report.sample:
        subject = {"sample": report.sample}
    again = request_report(actor=actor, template=report.template, instead_of=report, **subject)
    if again.draft or again.entries.filter(test__stale=True).exists():
        raise ConflictError(f"{report} cannot be reissued until its stale tests are amended and approved.")
    if not again.replaces_id:
        raise ConflictError(f"{report} is not stale, or has been reissued already.")
    return again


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
    return [Entry(test=t, revision_id=t.standing_id if t.status in _FINAL else None) for t in tests]


def _of_sample(sample: Sample) -> list[Entry]:
    """Take the approved tests, or all of them while none is approved."""
    live = list(sample.tests.exclude(status__in=(Status.VOID, Status.SCHEDULED)).order_by("created_at"))
    if not live:
        raise InvalidError.at("sample", f"{sample} has no test with readings yet.")
    return [Entry(test=t, revision_id=t.standing_id) for t in [test for test in live if test.standing_id] or live]


def _of_project(project: Project, report: Report) -> list[Entry]:
    tests = project.tests.filter(standing__isnull=False).only("project", "standing")
    tests = tests.order_by(
        naturally("sample__location__name"), "sample__depth_top_m", "sample__lab_number", "created_at"
    )
    wanted = "approved test yet"
    if report.template == Template.FIELD_DENSITY:
        wanted = "approved field density test" + (" on those days" if report.date_from or report.date_to else " yet")
        tests = tests.filter(kind__in=[name for name, kind in KINDS.items() if kind.in_place])
        if report.date_from or report.date_to:
            tests = tests.filter(standing__tested_on__range=(report.date_from or date.min, report.date_to or date.max))
    if entries := [Entry(test=test, revision_id=test.standing_id) for test in tests[: MOST_TESTS + 1]]:
        return entries
    raise InvalidError.at("project", f"Project {project.code} has no {wanted}.")


def _replaced_by(report: Report, test_ids: set[UUID], only: Report | None) -> Report | None:
    """Return the latest stale report on the same subject that nothing replaces yet."""
    subject = {name: getattr(report, name) for name in ("project_id", "template", "sample", "date_from", "date_to")}
    stale = visible_reports(report.created_by).filter(Q(stale=True), **subject, draft=False, status=Report.Status.DONE)
    if only:
        stale = stale.filter(pk=only.pk)
    taken = Report.objects.filter(replaces__isnull=False).exclude(status=Report.Status.FAILED).values("replaces")
    for earlier in stale.exclude(pk__in=taken).order_by("-created_at"):
        if report.template != Template.TESTS:
            return earlier
        if set(earlier.entries.exclude(test__status=Status.VOID).values_list("test", flat=True)) == test_ids:
            return earlier
    return None
