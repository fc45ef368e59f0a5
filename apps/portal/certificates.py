"""Issued reports as their client lists them. However many there are, describing them takes the same few queries."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from uuid import UUID

from django.db.models import BooleanField, Count, Exists, ExpressionWrapper, F, OuterRef, Q, QuerySet, Subquery
from django.http import HttpRequest

from apps.accounts.models import User
from apps.core.pages import search_words
from apps.projects.models import Project
from apps.reports import finding
from apps.reports.models import PASSING_RETEST, Entry, Report
from apps.reports.selectors import STATES, lacking, misprints, visible_reports

STATE_WORDS = {"issued": "Current", "stale": "Out of date", "replaced": "Replaced", "withdrawn": "Withdrawn"}


@dataclass(frozen=True)
class Certificate:
    report: Report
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
    return finding.with_words(reports, search_words(request))


def described(reports: Iterable[Report], user: User) -> list[Certificate]:
    """Describe some of the reports that are `issued_to` the user."""
    titled = finding.described(reports)
    keys = [report.pk for report in titled]
    changes = _changes(visible_reports(user).filter(pk__in=keys))
    replacements = {each.replaces_id: each for each in visible_reports(user).filter(replaces__in=keys)}
    return [Certificate(each, _cause(each, changes[each.pk]), replacements.get(each.pk)) for each in titled]


def _changes(reports: QuerySet[Report]) -> dict[UUID, list[str]]:
    """Return the kinds of change that each report has seen since it was issued."""
    entries = Entry.objects.filter(report=OuterRef("pk"))
    standing = entries.filter(test__standing__isnull=False)
    corrected = misprints().filter(report=OuterRef("pk"))
    causes: dict[str, Exists | Q] = {
        "A test in it has been voided.": Exists(entries.filter(test__standing=None)),
        "A result in it has been revised.": Exists(standing.exclude(test__standing=F("revision"))),
        "Something that a result draws on has changed.": Exists(standing.filter(test__stale=True)),
        "A sample's or the project's details have been corrected.": Exists(corrected.exclude(name=PASSING_RETEST)),
        "A failure in it has been cleared, or is open again.": Exists(corrected.filter(name=PASSING_RETEST)),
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
