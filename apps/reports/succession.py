"""Reports on the same subject: which of them stands, and which a new one replaces."""

from collections.abc import Iterator, Sequence

from django.db.models import Q, QuerySet

from apps.labtests.models import Status

from .models import Entry, Report, Template
from .selectors import visible_reports

_SUBJECT = ("project_id", "template", "sample", "date_from", "date_to")


def alike(report: Report, entries: Sequence[Entry], which: Q) -> Iterator[Report]:
    """Yield the reports, newest first, on the same tests, or the same sample, or the same template and dates."""
    subject = {name: getattr(report, name) for name in _SUBJECT}
    others = visible_reports(report.created_by).filter(which, **subject).exclude(status=Report.Status.FAILED)
    others = others.order_by("-created_at")
    if report.template != Template.TESTS:
        yield from others
        return
    tests = [entry.test_id for entry in entries if not entry.supporting]
    for other in others.filter(entries__test=tests[0], entries__supporting=False):
        if set(other.printed.exclude(test__status=Status.VOID).values_list("test", flat=True)) == set(tests):
            yield other


def _unreplaced() -> Q:
    """An issued report is taken as soon as its replacement is asked for."""
    later: QuerySet[Report] = Report.objects.filter(draft=False, replaces__isnull=False)
    return Q(draft=False) & ~Q(pk__in=later.exclude(status=Report.Status.FAILED).values("replaces"))


def _prints_the_same(other: Report, entries: Sequence[Entry]) -> bool:
    revisions = {entry.revision_id for entry in entries if not entry.supporting}
    return set(other.printed.values_list("revision", flat=True)) == revisions


def standing(report: Report, entries: Sequence[Entry]) -> Report | None:
    """Return the issued report, if any, that is current and holds the very revisions that `report` would."""
    current = alike(report, entries, _unreplaced() & Q(stale=False, withdrawn=False))
    return next((other for other in current if _prints_the_same(other, entries)), None)


def replaced_by(report: Report, entries: Sequence[Entry], only: Report | None, *, previewed: bool) -> Report | None:
    """Return the latest stale or withdrawn report on the same subject that nothing replaces yet.

    A report that is previewed first also replaces a current one: `only`, or one of the same revisions, so that
    two such never stand.
    """
    which = _unreplaced() & Q(status=Report.Status.DONE) & (Q(pk=only.pk) if only else Q())
    if not previewed:
        which &= Q(stale=True) | Q(withdrawn=True)
    for other in alike(report, entries, which):
        if only or other.stale or other.withdrawn or _prints_the_same(other, entries):
            return other
    return None
