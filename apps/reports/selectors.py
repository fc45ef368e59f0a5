"""Reading reports as a user may see them."""

from contextlib import suppress
from hashlib import sha256
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from apps.accounts.models import User
from apps.core.errors import ConflictError, DamagedFileError
from apps.core.files import read_file

from .models import Correction, Entry, Report

OUTDATED = Q(test__stale=True) | Q(test__standing__isnull=True) | ~Q(test__standing=F("revision"))  # of an entry


def misprints() -> QuerySet[Correction]:
    """Filling in what a report left blank makes nothing in it wrong."""
    return Correction.objects.exclude(printed="")


def visible_reports(user: User) -> QuerySet[Report]:
    """A report is stale once a revision that it prints falls or is stale, or its particulars are corrected."""
    outdated = Entry.objects.filter(report=OuterRef("pk"), revision__isnull=False).filter(OUTDATED)
    replacements = Report.objects.filter(replaces=OuterRef("pk"), status=Report.Status.DONE)
    reports: QuerySet[Report] = Report.objects.defer("pdf").select_related("project", "created_by")
    if user.is_client:
        reports = reports.filter(project__client__users=user, draft=False, status=Report.Status.DONE)
    corrected = misprints().filter(report=OuterRef("pk"))
    annotations: dict[str, Any] = {"stale": Exists(corrected) | Exists(outdated), "replaced": Exists(replacements)}
    return reports.annotate(**annotations)


# The register's words, as filters on `visible_reports`.
_ISSUED = Q(status=Report.Status.DONE, draft=False)
STATES = {
    "issued": _ISSUED & Q(replaced=False, stale=False),
    "stale": _ISSUED & Q(replaced=False, stale=True),
    "replaced": _ISSUED & Q(replaced=True),
    "draft": Q(status=Report.Status.DONE, draft=True),
    "failed": Q(status=Report.Status.FAILED),
}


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
