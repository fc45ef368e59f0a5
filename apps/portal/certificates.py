"""Issued reports as their client lists them. However many there are, describing them takes the same few queries."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from uuid import UUID

from django.contrib.postgres.aggregates import ArrayAgg
from django.db.models import BooleanField, Count, Exists, ExpressionWrapper, F, Min, OuterRef, Q, QuerySet, Subquery
from django.http import HttpRequest

from apps.accounts.models import User
from apps.core.pages import search_words
from apps.domain.measures.words import day_text
from apps.domain.registry import KINDS
from apps.projects.models import Project
from apps.reports.models import Entry, Report, Template
from apps.reports.selectors import STATES, lacking, misprints, visible_reports

STATE_WORDS = {"issued": "Current", "stale": "Out of date", "replaced": "Replaced", "withdrawn": "Withdrawn"}
MOST_KINDS_NAMED = 2


@dataclass(frozen=True)
class Certificate:
    report: Report
    title: str
    cause: str  # in brief, why it is not current; its own page names the tests
    replacement: Report | None

    @property
    def state(self) -> str:
        return STATE_WORDS[self.report.state]


def issued_to(user: User) -> QuerySet[Report]:
    printed = Entry.objects.filter(report=OuterRef("pk"), supporting=False).order_by().values("report")
    reports = visible_reports(user).select_related("withdrawal")
    return reports.annotate(test_count=Subquery(printed.annotate(count=Count("pk")).values("count")))


def matching(request: HttpRequest, reports: QuerySet[Report], project: Project | None) -> QuerySet[Report]:
    """Keep the reports that the list's search form asks for."""
    if project:
        reports = reports.filter(project=project)
    if state := STATES.get(request.GET.get("state", "")):
        reports = reports.filter(state)
    for name, lookup in (("from", "created_at__date__gte"), ("to", "created_at__date__lte")):
        with suppress(ValueError):
            reports = reports.filter(**{lookup: date.fromisoformat(request.GET.get(name, ""))})
    for word in search_words(request):
        kinds = [name for name, kind in KINDS.items() if word.lower() in f"{name} {kind.label}".lower()]
        templates = [each for each in Template if word.lower() in each.label.lower()]
        of_sample = Q(test__sample__lab_number__icontains=word) | Q(test__sample__reference__icontains=word)
        of_test = Q(test__kind__in=kinds) | Q(test__number__iexact=word)
        tests = Entry.objects.filter(of_sample | of_test, report=OuterRef("pk"), supporting=False)
        of_project = Q(project__code__icontains=word) | Q(project__name__icontains=word)
        reports = reports.filter(Q(number__icontains=word) | Q(template__in=templates) | of_project | Exists(tests))
    return reports


def described(reports: Iterable[Report], user: User) -> list[Certificate]:
    """Describe some of the reports that are `issued_to` the user."""
    reports = list(reports)
    keys = [report.pk for report in reports]
    subjects, changes = _subjects(keys), _changes(visible_reports(user).filter(pk__in=keys))
    replacements = {each.replaces_id: each for each in visible_reports(user).filter(replaces__in=keys)}
    return [
        Certificate(report, _title(report, subjects), _cause(report, changes[report.pk]), replacements.get(report.pk))
        for report in reports
    ]


def _subjects(keys: list[UUID]) -> dict[UUID, tuple[str, str]]:
    """Return the kinds of test and the samples of each report, in words."""
    entries = Entry.objects.filter(report__in=keys, supporting=False).order_by().values_list("report")
    rows = entries.annotate(
        kinds=ArrayAgg("test__kind", distinct=True),
        samples=Count("test__sample", distinct=True),
        reference=Min("test__sample__reference"),
    )
    return {
        key: (
            " and ".join(KINDS[each].label for each in kinds) if len(kinds) <= MOST_KINDS_NAMED else "",
            reference if samples == 1 else f"{samples} samples",
        )
        for key, kinds, samples, reference in rows
    }


def _title(report: Report, subjects: dict[UUID, tuple[str, str]]) -> str:
    name = report.get_template_display()
    kinds, samples = subjects.get(report.pk, ("", ""))
    if report.date_from or report.date_to:
        first, last = day_text(report.date_from), day_text(report.date_to)
        days = first if first == last else " ".join(filter(None, (first and f"from {first}", last and f"to {last}")))
        return f"{name}, {days}"
    if report.template == Template.TESTS and kinds:
        name = kinds
    return f"{name}, {samples}" if samples else name


def _changes(reports: QuerySet[Report]) -> dict[UUID, list[str]]:
    """Return the kinds of change that each report has seen since it was issued."""
    entries = Entry.objects.filter(report=OuterRef("pk"))
    standing = entries.filter(test__standing__isnull=False)
    causes = {
        "A test in it has been voided.": Exists(entries.filter(test__standing=None)),
        "A result in it has been revised.": Exists(standing.exclude(test__standing=F("revision"))),
        "Something that a result draws on has changed.": Exists(standing.filter(test__stale=True)),
        "A sample's or the project's details have been corrected.": Exists(misprints().filter(report=OuterRef("pk"))),
        "Another test of its days has been approved since.": lacking(),
    }
    found = defaultdict(list)
    flags = {f"cause_{number}": ExpressionWrapper(each, BooleanField()) for number, each in enumerate(causes.values())}
    for key, *applies in reports.annotate(**flags).values_list("pk", *flags):
        found[key] = [words for words, does in zip(causes, applies, strict=True) if does]
    return found


def _cause(report: Report, changes: list[str]) -> str:
    if report.state == "withdrawn":
        return f"The laboratory's reason: {report.withdrawal.reason}"
    if report.state == "replaced":
        return " ".join([*changes, "A later certificate replaces it."])
    return " ".join(changes)
