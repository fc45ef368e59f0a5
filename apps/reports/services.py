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
from apps.labtests.models import Status
from apps.projects.models import Project
from apps.samples.models import Sample

from .contents import entries_of, omissions_of
from .models import Entry, Report, Template
from .numbering import next_number
from .selectors import visible_reports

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

    entries = entries_of(report, tests, project)
    report.project_id = entries[0].test.project_id
    report.omissions = omissions_of(report, entries)
    report.draft = not (actor.is_engineer and all(entry.revision_id for entry in entries))
    # The series stays locked until the commit, so two reports cannot both replace the same one.
    report.number = next_number(draft=report.draft)
    if not report.draft:
        report.replaces = _replaced_by(report, {each.test_id for each in entries if not each.supporting}, instead_of)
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
        subject = {"tests": list(report.printed.exclude(test__status=Status.VOID).values_list("test", flat=True))}
    elif report.sample:
        subject = {"sample": report.sample}
    again = request_report(actor=actor, template=report.template, instead_of=report, **subject)
    if again.draft or again.entries.filter(test__stale=True).exists():
        raise ConflictError(f"{report} cannot be reissued until its stale tests are amended and approved.")
    if not again.replaces_id:
        raise ConflictError(f"{report} is not stale, or has been reissued already.")
    return again


def _replaced_by(report: Report, test_ids: set[UUID], only: Report | None) -> Report | None:
    """Return the latest stale report on the same subject that nothing replaces yet."""
    subject = {name: getattr(report, name) for name in ("project_id", "template", "sample", "date_from", "date_to")}
    stale = visible_reports(report.created_by).filter(Q(stale=True), **subject, draft=False, status=Report.Status.DONE)
    if only:
        stale = stale.filter(pk=only.pk)
    taken = (
        Report.objects.filter(replaces__isnull=False, draft=False)
        .exclude(status=Report.Status.FAILED)
        .values("replaces")
    )
    for earlier in stale.exclude(pk__in=taken).order_by("-created_at"):
        if report.template != Template.TESTS:
            return earlier
        if set(earlier.printed.exclude(test__status=Status.VOID).values_list("test", flat=True)) == test_ids:
            return earlier
    return None
