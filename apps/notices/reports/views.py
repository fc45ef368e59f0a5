"""A project's distribution list, sending a report, and the page that a mailed link opens."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.access import ENGINEERS, PUBLIC, STAFF, allow, user_of
from apps.core.errors import RefusalError
from apps.core.pages import posted, show_refusal
from apps.mail.selectors import can_send
from apps.notices.models import Delivery
from apps.projects.selectors import visible_projects
from apps.reports.api import pdf_response
from apps.reports.finding import described
from apps.reports.models import Report
from apps.reports.selectors import replacement_of, visible_reports, why_not_current

from .forms import DistributionForm, SendForm
from .recipients import as_text
from .selectors import SENDABLE, as_it_stands, copies_of, deliveries, distribution_of, holders_of
from .services import deliver_again, save_distribution, send_report


@allow(STAFF)
def distribution(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    project = get_object_or_404(visible_projects(user), pk=pk)
    stored = distribution_of(project)
    initial = {"recipients": as_text(stored.recipients), "send_as": stored.send_as, "on_issue": stored.on_issue}
    form = DistributionForm(posted(request), initial=initial)
    if form.is_valid():
        try:
            save_distribution(project, actor=user, **form.cleaned_data)
        except RefusalError as refusal:
            show_refusal(form, refusal)
        else:
            messages.success(request, "Saved.")
            return redirect("project-distribution", pk)
    context = {"project": project, "form": form, "distribution": stored, "can_send": can_send()}
    return render(request, "notices/distribution.html", context)


@allow(ENGINEERS)
def send(request: HttpRequest, pk: UUID) -> HttpResponse:
    [report] = described([get_object_or_404(visible_reports(user_of(request)), pk=pk)])
    usual, holders = distribution_of(report.project), holders_of(report)
    held = {each["address"].lower() for each in holders}
    without = [each for each in usual.recipients if each["address"].lower() not in held]
    form = SendForm(posted(request), initial={"recipients": as_text(without), "send_as": usual.send_as})
    if form.is_valid():
        try:
            count = len(send_report(report, actor=user_of(request), **form.cleaned_data))
        except RefusalError as refusal:
            show_refusal(form, refusal)
        else:
            messages.success(request, f"{report} is on its way to {count} {pluralize(count, 'person,people')}.")
            return redirect("report", pk)
    elif not form.is_bound and report.state not in SENDABLE:
        return redirect("report", pk)
    context = {"report": report, "form": form, "holders": holders, "cause": why_not_current(report)}
    return render(request, "notices/send.html", context)


@allow(ENGINEERS)
@require_POST
def again(request: HttpRequest, pk: UUID) -> HttpResponse:
    delivery = get_object_or_404(deliveries(), pk=pk)
    try:
        deliver_again(delivery, actor=user_of(request))
    except RefusalError as refusal:
        messages.error(request, str(refusal))
    return redirect("report", delivery.report_id)


def _linked(link: str) -> tuple[Delivery, Report]:
    delivery = get_object_or_404(deliveries(), link=link)
    return delivery, as_it_stands(delivery.report_id)


def _can_be_downloaded(delivery: Delivery, report: Report) -> bool:
    return report.state in SENDABLE and timezone.now() < delivery.link_ends_at


@allow(PUBLIC)
@require_safe
@never_cache
def sent(request: HttpRequest, link: str) -> HttpResponse:
    """The link is its holder's only key, and opens this one report."""
    delivery, report = _linked(link)
    context = {"delivery": delivery, "report": report, "cause": why_not_current(report)}
    if replacement := replacement_of(report):
        theirs = copies_of(replacement).filter(mail__address__iexact=delivery.mail.address, link__isnull=False)
        context |= {"replacement": replacement, "onward": theirs.last()}
    return render(request, "notices/sent.html", context | {"downloadable": _can_be_downloaded(delivery, report)})


@allow(PUBLIC)
@require_safe
@never_cache
def sent_file(request: HttpRequest, link: str) -> HttpResponse:
    delivery, report = _linked(link)
    return pdf_response(report) if _can_be_downloaded(delivery, report) else redirect("sent-report", link)
