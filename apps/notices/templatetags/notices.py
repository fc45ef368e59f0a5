"""Mail on the pages of reports and accounts, whose views cannot import this app."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django import template

from apps.accounts.models import User
from apps.mail.selectors import can_send
from apps.notices.models import Delivery
from apps.notices.reports import selectors
from apps.notices.staff.digest import DIGEST_AT
from apps.notices.staff.selectors import subscription_of
from apps.projects.models import Project
from apps.reports.models import Report

MOST_IN_REGISTER = 3
register = template.Library()
register.simple_tag(selectors.holders_of)


@register.simple_tag
def latest_deliveries(reports: Sequence[Report], user: User) -> dict[UUID, list[Delivery]]:
    return {} if user.is_client else selectors.latest_deliveries(reports)


@register.inclusion_tag("notices/in_register.html")
def sent_to(report: Report, latest: dict[UUID, list[Delivery]]) -> dict[str, Any]:
    own = latest.get(report.pk, [])
    return {"report": report, "deliveries": own[:MOST_IN_REGISTER], "more": len(own[MOST_IN_REGISTER:])}


@register.inclusion_tag("notices/on_report.html", takes_context=True)
def mail_about(context: template.Context, report: Report) -> dict[str, Any]:
    deliveries = list(selectors.deliveries().filter(report=report))
    return {
        "user": context["user"],
        "report": report,
        "deliveries": deliveries,
        "sendable": report.state in selectors.SENDABLE and can_send(),
        "leaving": any(each.mail.is_leaving for each in deliveries),
    }


@register.inclusion_tag("notices/on_issue.html")
def mailed_on_issue(project: Project) -> dict[str, Any]:
    distribution = selectors.distribution_of(project)
    return {"project": project, "distribution": distribution, "can_send": can_send()}


@register.inclusion_tag("notices/choices.html")
def notice_choices(user: User) -> dict[str, Any]:
    return {"user": user, "chosen": subscription_of(user), "can_send": can_send(), "hour": DIGEST_AT}
