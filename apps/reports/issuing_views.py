"""The steps from a preview to an issued report and back: for one report, and for many at once."""

from contextlib import suppress
from itertools import groupby
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.accounts.access import ENGINEERS, STAFF, allow, user_of
from apps.core.errors import InvalidError, RefusalError
from apps.core.jobs.models import UNFINISHED
from apps.core.pages import PAGE_SIZE, searched
from apps.domain.measures.words import count_of
from apps.labtests.pages.filters import KindFilters
from apps.labtests.pages.paging import sorted_page
from apps.labtests.pages.sorting import Sorting

from .doubts import doubts_on, readers_of
from .finding import NAMED_BY, described, unreported
from .models import LONGEST_WITHDRAWAL, Report
from .selectors import issue_of, visible_reports
from .services import issue_report, open_report, preview_again, why_not_issuable, withdraw_report

MOST_COUNTED = 5000
MOST_AT_ONCE = PAGE_SIZE


def _report(request: HttpRequest, pk: UUID) -> Report:
    return get_object_or_404(visible_reports(user_of(request)), pk=pk)


def _ticks(request: HttpRequest, draft: Report) -> dict[str, bool] | None:
    """Return the choice of notes on the form, if it differs from what the draft prints."""
    ticked = set(request.POST.getlist("notes"))
    optional = [note for note in draft.notes if note["optional"]]
    if "choosing" not in request.POST or all((note["key"] in ticked) == note["printed"] for note in optional):
        return None
    return {note["key"]: note["key"] in ticked for note in optional}


def _changed_options(request: HttpRequest, draft: Report) -> dict[str, bool]:
    """Return the ticks on the form, other than notes, that differ from what the draft prints."""
    ticked = {name: name in request.POST for name in ("weighings", "uncertainty") if "choosing" in request.POST}
    return {name: chosen for name, chosen in ticked.items() if chosen != getattr(draft, name)}


@allow(STAFF)
@require_POST
def again(request: HttpRequest, pk: UUID) -> HttpResponse:
    report = _report(request, pk)
    try:
        notes, options = _ticks(request, report), _changed_options(request, report)
        return redirect("report", preview_again(report, actor=user_of(request), notes=notes, **options).pk)
    except RefusalError as refusal:
        messages.error(request, str(refusal))
        return redirect("report", pk)


@allow(ENGINEERS)
@require_POST
def issue(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, draft = user_of(request), _report(request, pk)
    try:
        notes, options = _ticks(request, draft), _changed_options(request, draft)
        if notes or options:
            preview = preview_again(draft, actor=user, notes=notes, **options)
            changed = "the notes" if notes else "what prints"
            messages.warning(request, f"Not issued yet. You changed {changed}, so look at the pages once more.")
            return redirect("report", preview.pk)
        return redirect("report", issue_report(draft, actor=user).pk)
    except RefusalError as refusal:
        if (issued := issue_of(draft)) and issued.created_by == user:  # a double click
            return redirect("report", issued.pk)
        messages.error(request, f"Not issued. {refusal}")
        return redirect("report", pk)


@allow(ENGINEERS)
def withdraw(request: HttpRequest, pk: UUID) -> HttpResponse:
    [report] = described([_report(request, pk)])
    if request.method != "POST" and report.state not in ("issued", "stale", "replaced"):
        return redirect("report", pk)
    reason = request.POST.get("reason", "")
    context = {"report": report, "readers": readers_of(report.project), "reason": reason, "most": LONGEST_WITHDRAWAL}
    if request.method != "POST":
        return render(request, "reports/withdraw.html", context)
    try:
        withdraw_report(report, actor=user_of(request), reason=reason.replace("\0", ""))
    except RefusalError as refusal:
        return render(request, "reports/withdraw.html", context | {"refusal": str(refusal)}, status=refusal.status)
    return redirect("report", pk)


def _ids(given: QueryDict, name: str) -> list[UUID]:
    ids = []
    for each in given.getlist(name):
        with suppress(ValueError):
            ids.append(UUID(each))
    return ids


class WaitingFilters(KindFilters):
    since = forms.DateTimeField(required=False, widget=forms.HiddenInput)

    def narrow(self, records: QuerySet[Any]) -> QuerySet[Any]:
        self.approved_since = self.cleaned_data.pop("since") if self.is_valid() else None
        return super().narrow(records.filter(approved_at__gte=self.approved_since) if self.approved_since else records)


@allow(STAFF)
@never_cache
def waiting(request: HttpRequest) -> HttpResponse:
    """List what is approved and not yet reported, and preview what is ticked."""
    if request.method == "POST":
        try:
            query = urlencode({"report": [str(each.pk) for each in _preview_ticked(request)]}, doseq=True)
            return redirect(f"{reverse('report-batch')}?{query}")
        except RefusalError as refusal:
            messages.error(request, str(refusal))
            return redirect(request.get_full_path())
    filters, sorting = WaitingFilters(request), Sorting(request)
    tests = filters.narrow(unreported()).select_related("project", "sample__location")
    tests = searched(request, tests, *NAMED_BY)
    bulky = ("readings", "calculated", "external", "sample__summary", "sample__approved_summary")
    page = sorted_page(request, tests.defer(*bulky), sorting)
    count = tests.values("pk")[: MOST_COUNTED + 1].count()
    context = {"filters": filters, "sorting": sorting, "page": page, "count": min(count, MOST_COUNTED)}
    return render(request, "reports/waiting.html", context | {"capped": count > MOST_COUNTED})


@transaction.atomic
def _preview_ticked(request: HttpRequest) -> list[Report]:
    ticked = _ids(request.POST, "tests")
    if not 0 < len(ticked) <= MOST_AT_ONCE:
        raise InvalidError.at("tests", f"Tick the tests to report, at most {MOST_AT_ONCE} at once.")
    tests = unreported().filter(pk__in=ticked).only("sample", "project").order_by("sample__lab_number", "created_at")
    if len(tests) < len(set(ticked)):
        raise InvalidError.at("tests", "Some of those tests have just been reported or reopened. Tick again.")
    if request.POST.get("each") == "sample":
        groups = [[test.pk for test in own] for _, own in groupby(tests, lambda test: test.sample_id)]
    else:
        groups = [[test.pk] for test in tests]
    return [open_report(actor=user_of(request), tests=group) for group in groups]


@allow(STAFF)
@never_cache
def batch(request: HttpRequest) -> HttpResponse:
    """Show several previews together."""
    found = visible_reports(user_of(request)).filter(pk__in=_ids(request.GET, "report")[:MOST_AT_ONCE])
    # Counted before they are read, or one that finished in between would be shown as refused, and left out.
    unfinished = Report.objects.filter(Q(pk__in=found) | Q(preview__in=found), status__in=UNFINISHED).count()
    reports = described(found.order_by("created_at"))
    rows = []
    for report in [] if unfinished else reports:
        refusal = why_not_issuable(report)
        doubts = [] if refusal else doubts_on(report)
        rows.append({"report": report, "issued": issue_of(report), "refusal": refusal, "doubts": doubts})
    projects = dict.fromkeys(report.project for report in reports)
    context = {
        "rows": rows,
        "count": len(reports),
        "made": len(reports) - unfinished,
        "issuable": any(not row["refusal"] for row in rows),
        "audiences": [(project, readers_of(project)) for project in projects],
    }
    return render(request, "reports/batch.html", context)


@allow(ENGINEERS)
@require_POST
def issue_batch(request: HttpRequest) -> HttpResponse:
    """Each is issued or refused on its own."""
    user, issued = user_of(request), 0
    drafts = visible_reports(user).filter(pk__in=_ids(request.POST, "ticked")[:MOST_AT_ONCE]).order_by("created_at")
    for draft in drafts:
        try:
            issue_report(draft, actor=user)
            issued += 1
        except RefusalError as refusal:
            messages.error(request, str(refusal))
    if issued:
        messages.success(request, f"Issued {count_of(issued, 'report')}.")
    elif not drafts:
        messages.error(request, "Tick the previews to issue.")
    return redirect(f"{reverse('report-batch')}?{request.GET.urlencode()}")
