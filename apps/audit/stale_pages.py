"""The stale list."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.accounts.access import ENGINEERS, STAFF, allow, user_of
from apps.core.errors import RefusalError
from apps.core.pages import page_of
from apps.labtests.pages.filters import Filters
from apps.labtests.propagation.rechecking import open_rechecks
from apps.labtests.review.ticked import decide
from apps.reports.selectors import lacked_by, visible_reports
from apps.reports.services import reissue_report

from .stale import MOST_TESTS_SHOWN, failures_first, shift_of, shifts_in, stale_reports, stale_tests

MOST_REPORTS_SHOWN = 25
_OFFERED: dict[str, tuple[str, ...]] = {"amend": ("amend",), "resubmit": ("amend", "submit")}


@allow(STAFF)
@never_cache
def stale(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        decide(request, _OFFERED)
        return redirect(request.get_full_path())
    user, filters = user_of(request), Filters(request)
    page = page_of(request, failures_first(filters.narrow(stale_tests(user))))
    reports = list(filters.narrow(stale_reports(user))[: MOST_REPORTS_SHOWN + 1])
    context = {
        "filters": filters,
        "page": page,
        "shifts": [shift_of(test) for test in page],
        "reports": [
            (report, shifts_in(report), lacked_by(report)[:MOST_TESTS_SHOWN]) for report in reports[:MOST_REPORTS_SHOWN]
        ],
        "rechecks": open_rechecks().count(),
        "more_reports": len(reports) > MOST_REPORTS_SHOWN,
    }
    return render(request, "stale/list.html", context)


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
