"""The words of the mails about a report. Each takes it as `selectors.as_it_stands` returns it."""

from django.utils import timezone

from apps.domain.measures.words import day_text
from apps.notices.letters import letter, link_to
from apps.notices.models import LINK_LASTS, Delivery
from apps.reports.models import Report
from apps.reports.selectors import why_not_current


def _contents(report: Report) -> str:
    return f"{report.title}, {report.subject}" if report.subject else report.title


def _particulars(report: Report) -> str:
    issued = day_text(timezone.localdate(report.created_at))
    return f"Project: {report.project}\nContents: {_contents(report)}\nIssued: {issued} by {report.created_by}"


def report_subject(report: Report) -> str:
    replacing = f" (replaces {report.replaces})" if report.replaces_id else ""
    return f"Report {report}{replacing} for {report.project.code}: {_contents(report)}"


def report_body(report: Report, link: str | None) -> str:
    opening = f"Report {report} is attached."
    if link:
        last_day = day_text(timezone.localdate() + LINK_LASTS)
        opening = f"Report {report} can be downloaded here until {last_day}:\n{link_to('sent-report', link)}"
    replacing = f"It replaces report {report.replaces}. Do not rely on that one." if report.replaces_id else ""
    cause = why_not_current(report)
    return letter(opening, replacing, cause and f"It is out of date. {cause}", _particulars(report))


def notice_subject(report: Report, purpose: str) -> str:
    return f"Report {report} for {report.project.code} is {purpose}"


def notice_body(report: Report, purpose: str, *, replacement_follows: bool) -> str:
    opening = f"Do not rely on report {report}, which was sent to you. {why_not_current(report)}"
    what_next = "Please tell anyone to whom you have passed it on."
    if purpose == Delivery.Purpose.REPLACED:
        how = "comes in a mail of its own" if replacement_follows else "can be had from the laboratory"
        what_next = f"The new report {how}. {what_next}"
    return letter(opening, what_next, _particulars(report))
