"""Telling reports apart and finding them, and the approved tests that none holds yet."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.contrib.postgres.aggregates import ArrayAgg
from django.db.models import Count, Exists, Min, OuterRef, Q, QuerySet
from django.db.models.fields.json import KeyTextTransform

from apps.accounts.models import User
from apps.domain.measures.spelling import spelt, us_spelt
from apps.domain.measures.words import day_text, listed
from apps.domain.registry import KINDS
from apps.labtests.finding import kinds_in, searchable_defined
from apps.labtests.models import LabTest, Status
from apps.labtests.selectors import with_any_key
from apps.samples.models import Sample

from .models import Entry, Report, Template, Withdrawal
from .selectors import visible_reports

MOST_KINDS_NAMED = 5
# What a list of tests to report on is searched by.
NAMED_BY = ("kind", "definition__name", "sample__lab_number", "sample__reference", "sample__location__name")
IN_FULL = (Template.TESTS, Template.FULL, Template.FIELD_DENSITY)  # the reports by which a test counts as issued
# Of an entry. Asked by a join, PostgreSQL expects almost none to pass, and then reads every entry.
NOT_WITHDRAWN = ~Exists(Withdrawal.objects.filter(report=OuterRef("report")))
_PRINTED = Entry.objects.filter(supporting=False)


def described(reports: Iterable[Report]) -> list[Report]:
    """Give each report its `title` and `subject`, such as "Proctor compaction" and "S26-00012 (B-1)", in one query."""
    reports = list(reports)
    on_samples = [report.pk for report in reports if report.template in (Template.TESTS, Template.CLASSIFICATION)]
    held = _PRINTED.filter(report__in=on_samples).order_by().values("report")
    facts = held.annotate(
        kinds=ArrayAgg("test__kind", distinct=True, filter=Q(test__definition__isnull=True), default=[]),
        defined=ArrayAgg(KeyTextTransform("name", "test__definition"), distinct=True),
        samples=Count("test__sample", distinct=True),
        number=Min("test__sample__lab_number"),
        reference=Min("test__sample__reference"),
        standard=Min("report__project__standard"),
    )
    by_report: dict[Any, Any] = {each["report"]: each for each in facts}
    for report in reports:
        report.title, report.subject = report.get_template_display(), period_of(report)
        if own := by_report.get(report.pk):
            several = own["samples"] > 1
            report.subject = f"{own['samples']} samples" if several else f"{own['number']} ({own['reference']})"
            names = [*(spelt(KINDS[k].label, own["standard"]) for k in own["kinds"]), *filter(None, own["defined"])]
            if report.template == Template.TESTS and len(names) <= MOST_KINDS_NAMED:
                report.title = listed(sorted(names))
            elif report.template == Template.TESTS:
                report.title = f"{len(names)} kinds of test"
    return reports


def period_of(report: Report) -> str:
    first, last = day_text(report.date_from), day_text(report.date_to)
    return first if first == last else f"{first or 'Up'} to {last or 'date'}"


def with_words(reports: QuerySet[Report], words: Sequence[str], *, on_samples: bool = True) -> QuerySet[Report]:
    """Keep the reports that have each word in their number, title, project, or a test's kind or sample."""
    defined = searchable_defined() if words else []
    for word in words:
        found = Q(number__icontains=word) | Q(template__in=[each for each in Template if _begins(each.label, word)])
        if kinds := [
            name for name, kind in KINDS.items() if _begins(f"{name} {kind.label} {us_spelt(kind.label)}", word)
        ]:
            found |= Q(Exists(_PRINTED.filter(report=OuterRef("pk"), test__kind__in=kinds)))
        if defined_keys := kinds_in([word], defined)[0]:
            tests = LabTest.objects.filter(with_any_key([key for key in defined_keys if key not in KINDS]))
            found |= Q(pk__in=_PRINTED.filter(test__in=tests).values("report"))
        if on_samples:
            samples = Sample.objects.filter(Q(lab_number__icontains=word) | Q(reference__icontains=word))
            found |= Q(pk__in=_PRINTED.filter(test__sample__in=samples).values("report"))
            found |= Q(Exists(_PRINTED.filter(report=OuterRef("pk"), test__number=word.upper())))
            found |= Q(project__code__icontains=word) | Q(project__name__icontains=word)
        reports = reports.filter(found)
    return reports


def _begins(label: str, word: str) -> bool:
    return any(each.startswith(word.lower()) for each in label.lower().split())


def reports_on(record: Sample | LabTest, user: User) -> QuerySet[Report]:
    """Return the issued reports that hold a test, or any test of a sample, newest first."""
    entries = _PRINTED.filter(test=record) if isinstance(record, LabTest) else _PRINTED.filter(test__sample=record)
    issued = visible_reports(user).filter(draft=False, status=Report.Status.DONE)
    return issued.filter(pk__in=entries.values("report")).order_by("-created_at")


def unreported() -> QuerySet[LabTest]:
    """Return the approved tests that no report gives in full. One in a stale report waits for that one's reissue."""
    entries = _PRINTED.filter(test=OuterRef("pk"), report__draft=False, report__template__in=IN_FULL)
    later = Report.objects.filter(replaces=OuterRef("report"), draft=False, status=Report.Status.DONE)
    entries = entries.filter(~Exists(later), NOT_WITHDRAWN).exclude(report__status=Report.Status.FAILED)
    return LabTest.objects.filter(~Exists(entries), status=Status.APPROVED, control="")
