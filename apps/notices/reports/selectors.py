"""Reading distribution lists, and what was sent."""

from collections import defaultdict
from collections.abc import Iterable
from uuid import UUID

from django.db.models import QuerySet

from apps.mail.models import Mail
from apps.notices.models import Delivery, Distribution
from apps.projects.models import Project
from apps.reports.finding import described
from apps.reports.models import Report
from apps.reports.selectors import reports_with_states

from .recipients import Recipient

SENDABLE = ("issued", "stale")  # of a report's states
_WORST_FIRST: dict[str, int] = {Mail.Status.FAILED: 0, Mail.Status.WAITING: 1}


def distribution_of(project: Project) -> Distribution:
    return Distribution.objects.filter(project=project).first() or Distribution(project=project)


def as_it_stands(report_id: UUID) -> Report:
    """Return a report with its present state, title and subject."""
    return described([reports_with_states().get(pk=report_id)])[0]


def deliveries() -> QuerySet[Delivery]:
    return Delivery.objects.select_related("mail", "sent_by").defer("mail__body").order_by("created_at")


def copies_of(report: Report) -> QuerySet[Delivery]:
    return deliveries().filter(report=report, purpose=Delivery.Purpose.REPORT)


def holders_of(report: Report) -> list[Recipient]:
    """Return those who got the report, or may have, whatever the list says today."""
    arrived = (each.mail for each in copies_of(report) if each.mail.may_have_arrived)
    return list({mail.address.lower(): Recipient(name=mail.name, address=mail.address) for mail in arrived}.values())


def latest_deliveries(reports: Iterable[Report]) -> dict[UUID, list[Delivery]]:
    """Return for each report the last mail to each person, with those that need attention first."""
    latest: dict[UUID, dict[str, Delivery]] = defaultdict(dict)
    for each in deliveries().filter(report__in=[report.pk for report in reports if not report.draft]):
        latest[each.report_id][each.mail.address.lower()] = each
    return {
        report: sorted(own.values(), key=lambda each: _WORST_FIRST.get(each.mail.status, len(_WORST_FIRST)))
        for report, own in latest.items()
    }
