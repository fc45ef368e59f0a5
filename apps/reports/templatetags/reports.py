"""Links to reports, for the pages of samples, tests and search, whose views cannot import this app."""

from collections.abc import Mapping
from typing import Any

from django import template
from django.urls import reverse
from django.utils.http import urlencode

from apps.core.pages import search_words
from apps.labtests.models import LabTest
from apps.reports.finding import described, reports_on, with_words
from apps.reports.models import Report
from apps.reports.selectors import listed_reports
from apps.samples.models import Sample
from apps.uncertainty.models import FrozenBudget

MOST_SHOWN = 8
register = template.Library()


def _card(user: Any, reports: Any, words: str) -> dict[str, Any]:
    found = list(reports[: MOST_SHOWN + 1])
    more = f"{reverse('reports')}?{urlencode({'q': words})}" if found[MOST_SHOWN:] else ""
    heading = "Certificates" if user.is_client else "Reports"
    return {"user": user, "heading": heading, "reports": described(found[:MOST_SHOWN]), "more": more}


@register.inclusion_tag("reports/card.html", takes_context=True)
def reports_of(context: template.Context, record: Sample | LabTest) -> dict[str, Any]:
    sample = record.sample if isinstance(record, LabTest) else record
    return _card(context["user"], reports_on(record, context["user"]), sample.lab_number)


@register.inclusion_tag("reports/card.html", takes_context=True)
def reports_found(context: template.Context | Mapping[str, Any]) -> dict[str, Any]:
    if not (words := search_words(context["request"])):
        return {}
    # The samples that the words find are listed beside these, and each links to its own reports.
    found = with_words(listed_reports(context["user"]), words, on_samples=False)
    return _card(context["user"], found.order_by("draft", "-created_at"), " ".join(words))


@register.filter
def offers_uncertainty(report: Report) -> bool:
    """A laboratory that has no budgets is not asked about them."""
    budgets = FrozenBudget.objects.filter(test__in=report.entries.values("test"), problem="")
    return report.uncertainty or (report.can_state_uncertainty and budgets.exists())
