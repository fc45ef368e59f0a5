"""Reading reports as a user may see them."""

from contextlib import suppress
from datetime import date
from hashlib import sha256
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce, TruncDate
from django.utils import timezone

from apps.accounts.models import User
from apps.core.errors import ConflictError, DamagedFileError
from apps.core.files import read_file
from apps.domain.measures.words import day_text
from apps.domain.registry import IN_PLACE
from apps.labtests.models import Revision
from apps.projects.selectors import shared_with

from .models import PASSING_RETEST, Correction, Entry, Report, Withdrawal

OUTDATED = Q(test__stale=True) | Q(test__standing__isnull=True) | ~Q(test__standing=F("revision"))  # of an entry
DATED = Q(date_from__isnull=False) | Q(date_to__isnull=False)  # of a report
MOST_CAUSES_NAMED = 3


def misprints() -> QuerySet[Correction]:
    """Filling in what a report left blank makes nothing in it wrong."""
    return Correction.objects.exclude(printed="")


def _field_tests(project: Any, first: Any, last: Any) -> QuerySet[Revision]:
    """Return the standing revisions of a project's field tests on some days."""
    standing = Revision.objects.filter(test__standing=F("pk"), test__project=project, test__kind__in=IN_PLACE)
    return standing.filter(test__control="", tested_on__gte=first, tested_on__lte=last)


def lacking() -> Q:
    """Whether a report over some days lacks a test of those days. "To date" ends on the day that it was made."""
    first = Coalesce(OuterRef("date_from"), date.min)
    last = Coalesce(OuterRef("date_to"), OuterRef("made_on"))
    held = Entry.objects.filter(report=OuterRef(OuterRef("pk")), test=OuterRef("test"))
    return DATED & Q(Exists(_field_tests(OuterRef("project"), first, last).filter(~Exists(held))))


def lacked_by(report: Report) -> QuerySet[Revision]:
    """Return what `lacking` finds for one report: the tests of its days that were approved after it was made."""
    if not (report.date_from or report.date_to):
        return Revision.objects.none()
    last = report.date_to or timezone.localdate(report.created_at)
    found = _field_tests(report.project_id, report.date_from or date.min, last)
    return found.exclude(test__in=report.entries.values("test")).select_related("test__sample").order_by("pk")


def visible_reports(user: User) -> QuerySet[Report]:
    """Return those of `reports_with_states` that `user` may see."""
    reports = reports_with_states()
    return reports.filter(shared_with(user), draft=False, status=Report.Status.DONE) if user.is_client else reports


def reports_with_states() -> QuerySet[Report]:
    """Return the reports with their states.

    One is stale once a revision that it prints falls or is stale, its particulars are corrected, or it is `lacking`.
    """
    outdated = Entry.objects.filter(report=OuterRef("pk"), revision__isnull=False).filter(OUTDATED)
    replacements = Report.objects.filter(replaces=OuterRef("pk"), draft=False, status=Report.Status.DONE)
    reports: QuerySet[Report] = Report.objects.defer("pdf").select_related("project", "created_by")
    corrected = misprints().filter(report=OuterRef("pk"))
    annotations: dict[str, Any] = {
        "stale": Exists(corrected) | Exists(outdated) | lacking(),
        "replaced": Exists(replacements),
        "withdrawn": Exists(Withdrawal.objects.filter(report=OuterRef("pk"))),
    }
    return reports.alias(made_on=TruncDate("created_at")).annotate(**annotations)


def listed_reports(user: User) -> QuerySet[Report]:
    """Leave out the previews that have been issued, which would only repeat their reports."""
    issues = Report.objects.filter(preview=OuterRef("pk"), status=Report.Status.DONE)
    return visible_reports(user).filter(~Exists(issues))


# The register's words, as filters on `visible_reports`.
_ISSUED = Q(status=Report.Status.DONE, draft=False)
STATES = {
    "issued": _ISSUED & Q(withdrawn=False, replaced=False, stale=False),
    "stale": _ISSUED & Q(withdrawn=False, replaced=False, stale=True),
    "replaced": _ISSUED & Q(withdrawn=False, replaced=True),
    "withdrawn": _ISSUED & Q(withdrawn=True),
    "draft": Q(status=Report.Status.DONE, draft=True),
    "failed": Q(status=Report.Status.FAILED),
}


def issue_of(draft: Report) -> Report | None:
    return draft.issues.exclude(status=Report.Status.FAILED).defer("pdf").first()


def replacement_of(report: Report) -> Report | None:
    return report.replacements.filter(draft=False, status=Report.Status.DONE).defer("pdf").first()


def why_not_current(report: Report) -> str:
    """Say why one of `visible_reports` is stale, replaced or withdrawn, in words fit for its client. Else nothing."""
    if report.state == "stale":
        causes = _causes_of_staleness(report)
        more = ["More has changed besides."] if causes[MOST_CAUSES_NAMED:] else []
        return " ".join([*causes[:MOST_CAUSES_NAMED], *more])
    said = []
    if report.state == "withdrawn":
        withdrawal = report.withdrawal
        day, stop = timezone.localdate(withdrawal.created_at), "" if withdrawal.reason[-1] in ".!?" else "."
        said.append(f"The laboratory withdrew it on {day_text(day)}: {withdrawal.reason}{stop}")
    if report.replaced and (later := replacement_of(report)):
        said.append(f"Report {later} of {day_text(timezone.localdate(later.created_at))} replaces it.")
    return " ".join(said)


def _causes_of_staleness(report: Report) -> list[str]:
    """The laboratory's own reasons for amending or voiding a test are not among them."""
    enough = MOST_CAUSES_NAMED + 1
    causes = []
    for entry in report.entries.filter(OUTDATED).select_related("test__sample")[:enough]:
        if not entry.test.standing_id:
            causes.append(f"{entry.test.cited_as} has been voided.")
        elif entry.test.standing_id != entry.revision_id:
            causes.append(f"{entry.test.cited_as} has been revised.")
        else:
            causes.append(f"{entry.test.cited_as} draws on a test, calibration or specification that has changed.")
    corrected = misprints().filter(report=report).select_related("sample")
    causes += map(_correction_in_words, corrected[:enough])
    causes += [
        f"It lacks {each.test.cited_as}, of {day_text(each.tested_on)}, approved since."
        for each in lacked_by(report)[:enough]
    ]
    return causes


def _correction_in_words(correction: Correction) -> str:
    return f"{correction}." if correction.name == PASSING_RETEST else f"Corrected since: {correction}."


def pdf_of(report: Report) -> bytes:
    if report.status != Report.Status.DONE:
        raise ConflictError(f"This report is {report.status}, so it has no file. {report.error}".strip())
    with suppress(DamagedFileError):
        pdf = read_file(report.file) if report.file else bytes(report.pdf)
        if sha256(pdf).hexdigest() == report.sha256:
            return pdf
    raise ConflictError("The stored file no longer matches its checksum. Restore it from a backup.")


def report_with_file(content: bytes, user: User) -> Report | None:
    """Return the report whose PDF is `content`, byte for byte."""
    return visible_reports(user).filter(sha256=sha256(content).hexdigest()).first()
