"""The register, the form for a new report, and a report's own page."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.accounts.access import EVERYONE, STAFF, allow, user_of
from apps.core.errors import RefusalError
from apps.core.newest import newest_page
from apps.core.pages import search_words, searched
from apps.core.uploads import content_of
from apps.labtests.models import Status
from apps.labtests.pages.paging import sorted_page
from apps.labtests.pages.sorting import Sorting
from apps.projects.api import InProject
from apps.projects.selectors import visible_projects

from .api import SubjectSerializer, pdf_response
from .doubts import doubts_on, readers_of
from .finding import NAMED_BY, described, with_words
from .models import Report
from .page_pictures import page_count, page_picture
from .selectors import (
    STATES,
    issue_of,
    listed_reports,
    pdf_of,
    replacement_of,
    report_with_file,
    visible_reports,
    why_not_current,
)
from .services import PROJECT_TEMPLATES, open_report, why_not_issuable

MOST_TESTS_LISTED = 30
MOST_PAGES_SHOWN = 10
_SUMMARIES = ("sample__summary", "sample__approved_summary")


def _listing(request: HttpRequest, reports: QuerySet[Report]) -> dict[str, Any]:
    reports = with_words(reports, search_words(request))
    if state := STATES.get(request.GET.get("state", "")):
        reports = reports.filter(state)
    states = [name for name in STATES if not (user_of(request).is_client and name in ("draft", "failed"))]
    page = newest_page(request, reports.select_related("replaces").defer("replaces__pdf", "notes", "replaces__notes"))
    return {"page": page, "reports": described(page.records), "states": states}


@allow(EVERYONE)
def register(request: HttpRequest) -> HttpResponse:
    reports = InProject(request.GET, listed_reports(user_of(request))).qs
    return render(request, "reports/register.html", _listing(request, reports))


@allow(EVERYONE)
def of_project(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = get_object_or_404(visible_projects(user_of(request)), pk=pk)
    listing = _listing(request, listed_reports(user_of(request)).filter(project=project))
    return render(request, "project/reports.html", listing | {"project": project})


@allow(STAFF)
def choose_tests(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = get_object_or_404(visible_projects(user_of(request)), pk=pk)
    tests = project.tests.filter(control="").exclude(status__in=(Status.VOID, Status.SCHEDULED))
    tests = searched(request, tests.select_related("sample__location"), *NAMED_BY)
    sorting = Sorting(request)
    page = sorted_page(request, tests.defer("readings", "calculated", "external", *_SUMMARIES), sorting)
    return render(request, "reports/choose.html", {"project": project, "page": page, "sorting": sorting})


@allow(EVERYONE)
def check(request: HttpRequest) -> HttpResponse:
    context: dict[str, Any] = {}
    if request.method == "POST":
        try:
            upload = request.FILES.get("file")
            report = report_with_file(content_of(upload), user_of(request))
            context = {"report": report, "name": str(upload), "cause": report and why_not_current(report)}
        except RefusalError as error:
            return render(request, "reports/check.html", {"refusal": str(error)}, status=error.status)
    return render(request, "reports/check.html", context)


@allow(STAFF)
def new(request: HttpRequest) -> HttpResponse:
    user, refusal = user_of(request), ""
    given = request.POST if request.method == "POST" else request.GET
    if request.method == "POST":
        filled = {name: given[name] for name in given if name != "csrfmiddlewaretoken" and given.get(name)}
        asked = SubjectSerializer(data=filled | {"tests": given.getlist("tests")})
        try:
            if asked.is_valid():
                return redirect("report", open_report(actor=user, **asked.validated_data).pk)
            refusal = f"Check the {' and '.join(asked.errors).replace('_', ' ')}: what was given cannot be used."
        except RefusalError as error:
            refusal = str(error)
    projects = visible_projects(user).order_by("code")
    context = {"projects": projects, "templates": PROJECT_TEMPLATES, "given": given, "refusal": refusal}
    return render(request, "reports/new.html", context, status=400 if refusal else 200)


@allow(EVERYONE)
def detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    [report] = described([get_object_or_404(visible_reports(user_of(request)), pk=pk)])
    entries = report.printed.select_related("test__sample__location").defer("test__readings", "test__calculated")
    context = {
        "job": report,
        "entries": entries[:MOST_TESTS_LISTED],
        "count": entries.count(),
        "is_live": entries.exclude(test__status=Status.VOID).exists(),
    }
    if report.status == Report.Status.DONE:
        context |= _pages(request, report) | (_to_issue(report) if report.draft else _since_issue(report))
    return render(request, "reports/report.html", context)


def _pages(request: HttpRequest, report: Report) -> dict[str, Any]:
    try:
        numbers = range(1, page_count(pdf_of(report)) + 1)
    except RefusalError as error:
        return {"unreadable": str(error)}
    return {"pages": Paginator(numbers, MOST_PAGES_SHOWN).get_page(request.GET.get("page"))}


def _to_issue(draft: Report) -> dict[str, Any]:
    if refusal := why_not_issuable(draft, quickly=draft.is_large):
        return {"refusal": refusal, "issued": issue_of(draft)}
    return {"readers": readers_of(draft.project), "doubts": doubts_on(draft)}


def _since_issue(report: Report) -> dict[str, Any]:
    return {"cause": why_not_current(report), "replacement": replacement_of(report)}


@allow(EVERYONE)
def page(request: HttpRequest, pk: UUID, number: int) -> HttpResponse:
    pdf = pdf_of(get_object_or_404(visible_reports(user_of(request)), pk=pk))
    if not 1 <= number <= page_count(pdf):
        raise Http404
    headers = {"Cache-Control": "private, max-age=3600"}  # a report's file never changes
    return HttpResponse(page_picture(pdf, number), content_type="image/png", headers=headers)


@allow(EVERYONE)
def file(request: HttpRequest, pk: UUID) -> HttpResponse:
    try:
        return pdf_response(get_object_or_404(visible_reports(user_of(request)), pk=pk))
    except RefusalError as error:
        messages.error(request, str(error))
        return redirect("report", pk)
