"""Asking for a report, and previewing, issuing and withdrawing it."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Q

from apps.accounts.access import ENGINEERS, STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError
from apps.core.history import acting
from apps.core.jobs import enqueue
from apps.projects.models import Project
from apps.samples.models import Sample
from apps.uncertainty.models import UncertaintySettings

from .contents import entries_of, omissions_of, subject_of
from .models import LONGEST_WITHDRAWAL, Entry, Report, Template, Withdrawal
from .numbering import next_number
from .previews import changed_since, out_of_date
from .selectors import issue_of, visible_reports
from .succession import alike, replaced_by, standing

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
    draft: bool = False,
    notes: Mapping[str, bool] | None = None,
    weighings: bool = False,
    uncertainty: bool | None = None,
) -> Report:
    """Queue a report on `tests`, on a `sample`, or on a `project` by `template`. With `draft`, it is a preview.

    If several stale reports have that subject, it replaces the latest, unless `instead_of` names one.
    `notes` says, by their keys, which optional notes print. Without it only a preview leaves the internal ones out.
    With `weighings`, a page of raw readings follows each certificate.
    With `uncertainty`, ± U stands beside the main results. None follows the laboratory's choice.
    """
    report, entries = _planned(actor, tests, sample, project, template, date_from, date_to)
    if weighings and not report.has_certificates:
        raise InvalidError.at("weighings", "Only a test report or a full report has pages of raw readings.")
    if uncertainty and not report.can_state_uncertainty:
        raise InvalidError.at("uncertainty", "Only a test, field density or full report states uncertainties.")
    if uncertainty is None:
        uncertainty = report.can_state_uncertainty and UncertaintySettings.current().on_certificates
    report.weighings, report.uncertainty = weighings, uncertainty
    approved = all(entry.revision_id for entry in entries)
    report.draft = draft or not (approved and actor.is_engineer)
    report.omissions = omissions_of(report, entries)
    if notes is not None or (draft and approved):
        report.chosen_notes = dict(notes or {})
    # The series stays locked until the commit, so two reports cannot both replace the same one.
    report.number = next_number(draft=report.draft)
    if approved and (draft or not report.draft):
        report.replaces = replaced_by(report, entries, instead_of, previewed=draft)
    return _queued(report, entries)


def _planned(
    actor: User,
    tests: Sequence[UUID] = (),
    sample: Sample | None = None,
    project: Project | None = None,
    template: str = "",
    date_from: date | None = None,
    date_to: date | None = None,
) -> tuple[Report, list[Entry]]:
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
    return report, entries


def _queued(report: Report, entries: list[Entry]) -> Report:
    report.save()
    for entry in entries:
        entry.report = report
    Entry.objects.bulk_create(entries)
    enqueue(report)
    return report


def open_report(*, actor: User, **subject: Any) -> Report:
    """Return the issued report that stands on a subject, or else a preview. A preview that still holds serves again."""
    report, entries = _planned(actor, **subject)
    if issued := standing(report, entries):
        return issued
    last = next(alike(report, entries, Q(draft=True, chosen_notes__isnull=False)), None)
    if last and not why_not_issuable(last):
        return last
    return request_report(actor=actor, draft=True, **subject)


def preview_again(
    report: Report,
    *,
    actor: User,
    notes: Mapping[str, bool] | None = None,
    weighings: bool | None = None,
    uncertainty: bool | None = None,
) -> Report:
    """Queue a preview of a report's subject as it is now, with the same choices unless they are given."""
    subject = subject_of(report)
    if subject.get("tests") == []:
        raise ConflictError(f"Every test in {report} is void, so nothing is left to report.")
    issued = not report.draft and report.status == Report.Status.DONE
    earlier = report if issued else report.replaces
    chosen = report.chosen_notes if notes is None else notes
    subject["weighings"] = report.weighings if weighings is None else weighings
    subject["uncertainty"] = report.uncertainty if uncertainty is None else uncertainty
    return request_report(actor=actor, draft=True, notes=chosen, instead_of=_if_unreplaced(earlier), **subject)


def _if_unreplaced(report: Report | None) -> Report | None:
    if report and report.replacements.filter(draft=False).exclude(status=Report.Status.FAILED).exists():
        return None
    return report


@transaction.atomic
def reissue_report(report: Report, *, actor: User, draft: bool = False) -> Report:
    """Queue the report that replaces a stale one, or its preview: the same subject, as it is approved now."""
    again = request_report(
        actor=actor,
        instead_of=report,
        draft=draft,
        notes=report.chosen_notes,
        weighings=report.weighings,
        uncertainty=report.uncertainty,
        **subject_of(report),
    )
    if again.draft != draft or again.entries.filter(Q(test__stale=True) | Q(revision=None)).exists():
        raise ConflictError(f"{report} cannot be reissued until its stale tests are amended and approved.")
    if not again.replaces_id:
        raise ConflictError(f"{report} is not stale, or has been reissued already.")
    return again


def why_not_issuable(draft: Report, *, quickly: bool = False) -> str:
    """Return the reason, if there is one. `quickly` does not look whether what it printed has changed."""
    if not draft.draft:
        return f"{draft} is not a preview, so it cannot be issued."
    if draft.status != Report.Status.DONE:
        return f"{draft} is {draft.status}, so nobody has seen its pages."
    if not draft.is_approved:
        return f"{draft} holds work that was not approved. Have it approved, then preview it again."
    if not draft.digests:
        return f"{draft} was made by an earlier release of GeoLab. Preview it again."
    if forestalled := _forestalled(draft):
        return forestalled
    parts = [] if quickly else changed_since(draft)
    return out_of_date(draft, parts) if parts else ""


def _forestalled(draft: Report) -> str:
    """Say if the draft has been issued, or another report on its subject has been issued or withdrawn meanwhile."""
    if issued := issue_of(draft):
        return f"{draft} has been issued already, as {issued}."
    entries = list(draft.entries.all())
    meanwhile = Q(created_at__gt=draft.created_at) | ~Q(status=Report.Status.DONE)
    if rival := next(alike(draft, entries, Q(draft=False) & meanwhile), None):
        return f"{rival.created_by} has issued {rival} on the same subject since {draft} was made."
    if replaced_by(draft, entries, draft.replaces, previewed=True) != draft.replaces:
        return out_of_date(draft, ["replaces"])
    return ""


def issue_report(draft: Report, *, actor: User) -> Report:
    """Queue the issued report of a preview, unless anything that it printed has changed. The worker checks again."""
    require_role(actor, ENGINEERS, "issue reports")
    if reason := why_not_issuable(draft):
        raise ConflictError(reason)
    with transaction.atomic():
        number = next_number(draft=False)  # other issues wait from here, so only one of two gets past the next line
        if reason := _forestalled(draft):
            raise ConflictError(reason)
        same = ("project", "template", "sample", "date_from", "date_to", "replaces", "omissions", "chosen_notes")
        report = Report(number=number, draft=False, preview=draft, created_by=actor)
        for name in (*same, "weighings", "uncertainty"):
            setattr(report, name, getattr(draft, name))
        entries = [Entry(**each) for each in draft.entries.values("test_id", "revision_id", "supporting")]
        return _queued(report, entries)


@transaction.atomic
def withdraw_report(report: Report, *, actor: User, reason: str) -> Report:
    """Take back an issued report, and return it in that state. Its number and its file stay."""
    require_role(actor, ENGINEERS, "withdraw reports")
    reason = " ".join(reason.split())
    if not 0 < len(reason) <= LONGEST_WITHDRAWAL:
        raise InvalidError.at("reason", f"Give the client a reason, of at most {LONGEST_WITHDRAWAL} characters.")
    if report.draft or report.status != Report.Status.DONE:
        raise ConflictError(f"{report} has not been issued, so it cannot be withdrawn.")
    with acting(actor, why=reason):
        _, new = Withdrawal.objects.get_or_create(report=report, defaults={"reason": reason, "withdrawn_by": actor})
    if not new:
        raise ConflictError(f"{report} has been withdrawn already.")
    return visible_reports(actor).get(pk=report.pk)
