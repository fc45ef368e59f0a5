"""The stale list, and the page that clears one of its causes."""

from collections import Counter
from functools import partial
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.accounts.access import ENGINEERS, STAFF, allow, require_role, user_of
from apps.core.errors import RefusalError
from apps.core.history.origin import LONGEST_REASON
from apps.domain.measures.words import listed
from apps.labtests.models import LabTest
from apps.labtests.pages.filters import Filters
from apps.labtests.propagation.rechecking import open_rechecks
from apps.labtests.review.account import CHANGED, Account, named
from apps.labtests.review.ticked import MOST_TICKED, complain, decide
from apps.reports.selectors import lacked_by, visible_reports
from apps.reports.services import reissue_report

from .causes import causes_with_tests, counted_causes, with_cause
from .clearing import Plan, carry_out, done_by, plans_for
from .stale import MOST_TESTS_SHOWN, shifts_in, stale_reports, stale_tests

MOST_CAUSES_SHOWN = 10
MOST_REPORTS_SHOWN = 25
_OFFERED: dict[str, tuple[str, ...]] = {"amend": ("amend",), "resubmit": ("amend", "submit")}


@allow(STAFF)
@never_cache
def stale(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        decide(request, _OFFERED)
        return redirect(request.get_full_path())
    user, filters = user_of(request), Filters(request)
    tests = filters.narrow(stale_tests(user))
    page = Paginator(counted_causes(tests), MOST_CAUSES_SHOWN).get_page(request.GET.get("page"))
    found = list(_ready_first(filters.narrow(stale_reports(user)))[: MOST_REPORTS_SHOWN + 1])
    reports = found[:MOST_REPORTS_SHOWN]
    context = {
        "filters": filters,
        "page": page,
        "causes": causes_with_tests(page, tests),
        "reports": [(report, shifts_in(report), lacked_by(report)[:MOST_TESTS_SHOWN]) for report in reports],
        "ready": [report for report in reports if report.live_count and not report.unsettled_count],
        "rechecks": open_rechecks().count(),
        "more_reports": len(found) > MOST_REPORTS_SHOWN,
    }
    return render(request, "stale/list.html", context)


def _ready_first(reports: QuerySet[Any]) -> QuerySet[Any]:
    return reports.order_by("unsettled_count", "created_at")


class _Chosen(forms.Form):
    test = forms.UUIDField()


class _Reason(forms.Form):
    reason = forms.CharField(required=False, max_length=LONGEST_REASON)


@allow(STAFF)
@never_cache
def cause(request: HttpRequest) -> HttpResponse:
    """Show the tests that share the cause of `?test=`, and what clearing would do to each. A POST does it."""
    user, chosen = user_of(request), _Chosen(request.GET)
    tests = with_cause(stale_tests(user))
    if not (chosen.is_valid() and (one := tests.filter(pk=chosen.cleaned_data["test"]).first())):
        messages.info(request, "That test is no longer stale, so nothing was done. These are the causes that remain.")
        return redirect("stale")
    tests = tests.filter(project=one.project_id, cause=one.cause)
    if request.method == "POST":
        require_role(user, ENGINEERS, "clear stale results")
        return _clear(request, tests, one)
    plans = plans_for(tests, user)
    context = {
        "one": one,
        "plans": plans,
        "count": tests.count(),
        "most": MOST_TICKED,
        "work": [(listed(done_by(steps)), n) for steps, n in Counter(plan.steps for plan in plans).items() if steps],
        "left": sum(not plan.steps for plan in plans),
        "amends": any("amend" in plan.steps for plan in plans),
        "needs_second": any(plan.steps[-1:] == ("submit",) and not plan.note for plan in plans),
        "failing": sum(plan.shift.now_fails for plan in plans),
        "passing": sum(plan.shift.now_passes for plan in plans),
        "marginal": sum(plan.judged.marginal for plan in plans),
        "warned": sum(bool(plan.warnings) for plan in plans),
        "reason": one.cause[:LONGEST_REASON],
    }
    return render(request, "stale/cause.html", context)


def _clear(request: HttpRequest, tests: QuerySet[LabTest], one: LabTest) -> HttpResponse:
    user, form, ticks = user_of(request), _Reason(request.POST), set(request.POST.getlist("tests"))
    if not form.is_valid():
        complain(request, form)
        return redirect(request.get_full_path())
    if not ticks:
        messages.error(request, "Tick at least one test.")
        return redirect(request.get_full_path())
    only_amend, account = request.POST.get("step") == "amend", Account()
    ticked = {tick.partition(":")[0] for tick in ticks}
    plans = [plan for plan in plans_for(tests, user) if str(plan.test.pk) in ticked]

    def take(plan: Plan, _: LabTest) -> None:
        carry_out(plan, actor=user, reason=form.cleaned_data["reason"], only_amend=only_amend)

    for plan in plans:
        if plan.tick in ticks and plan.steps:
            account.attempt(plan.test, "amended" if only_amend else listed(done_by(plan.steps)), partial(take, plan))
        else:
            account.refused[CHANGED].append(plan.test)
    account.tell(request, "Not cleared")
    if gone := len(ticked) - len(plans):
        messages.warning(request, f"{gone} of those ticked had been cleared, or had another cause, by then.")
    if left := list(tests.all()[: MOST_TICKED + 1]):
        which = named(left) if len(left) <= MOST_TICKED else f"more than {MOST_TICKED} tests"
        messages.info(request, f"Still stale until approved again: {which}.")
    return redirect(f"{reverse('stale')}?project={one.project_id}")


@allow(ENGINEERS)
@require_POST
def reissue_ready(request: HttpRequest) -> HttpResponse:
    """Preview the reissue of several reports, to be read and issued together."""
    user, previews = user_of(request), []
    try:
        keys = [UUID(key) for key in request.POST.getlist("reports")[:MOST_REPORTS_SHOWN]]
    except ValueError:
        keys = []
    for report in visible_reports(user).filter(pk__in=keys).order_by("created_at"):
        try:
            previews.append(reissue_report(report, actor=user, draft=True).pk)
        except RefusalError as refusal:
            messages.error(request, str(refusal))
    if not previews:
        return redirect("stale")
    return redirect(f"{reverse('report-batch')}?{urlencode({'report': previews}, doseq=True)}")


@allow(ENGINEERS)
@require_POST
def reissue(request: HttpRequest, pk: UUID) -> HttpResponse:
    """With `draft`, as the pages send it, this leads to a preview."""
    user = user_of(request)
    report = get_object_or_404(visible_reports(user), pk=pk)
    try:
        return redirect("report", reissue_report(report, actor=user, draft="draft" in request.POST).pk)
    except RefusalError as refusal:
        messages.error(request, str(refusal))
        return redirect("stale")
