"""The register, the form for a new report, and a report's own page."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.accounts.access import EVERYONE, STAFF, allow, user_of
from apps.core.errors import RefusalError
from apps.core.newest import newest_page
from apps.core.pages import searched
from apps.core.uploads import content_of
from apps.labtests.models import Status
from apps.projects.api import InProject
from apps.projects.selectors import visible_projects

from .api import NewReportSerializer, pdf_response
from .models import Report
from .selectors import STATES, report_with_file, visible_reports
from .services import PROJECT_TEMPLATES, request_report

MOST_TESTS_LISTED = 30
_SUMMARIES = ("sample__summary", "sample__approved_summary")


def _listing(request: HttpRequest, reports: QuerySet[Report]) -> dict[str, Any]:
    reports = searched(request, reports, "number", "project__code", "project__name", "sample__lab_number")
    if state := STATES.get(request.GET.get("state", "")):
        reports = reports.filter(state)
    states = [name for name in STATES if not (user_of(request).is_client and name in ("draft", "failed"))]
    return {"page": newest_page(request, reports.select_related("sample").defer(*_SUMMARIES)), "states": states}


@allow(EVERYONE)
def register(request: HttpRequest) -> HttpResponse:
    reports = InProject(request.GET, visible_reports(user_of(request))).qs
    return render(request, "reports/register.html", _listing(request, reports))


@allow(EVERYONE)
def of_project(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = get_object_or_404(visible_projects(user_of(request)), pk=pk)
    listing = _listing(request, visible_reports(user_of(request)).filter(project=project))
    return render(request, "project/reports.html", listing | {"project": project})


@allow(STAFF)
def choose_tests(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = get_object_or_404(visible_projects(user_of(request)), pk=pk)
    tests = project.tests.exclude(status__in=(Status.VOID, Status.SCHEDULED)).select_related("sample__location")
    tests = searched(request, tests, "kind", "sample__lab_number", "sample__reference", "sample__location__name")
    page = newest_page(request, tests.defer("readings", "calculated", "external", *_SUMMARIES))
    return render(request, "reports/choose.html", {"project": project, "page": page})


@allow(EVERYONE)
def check(request: HttpRequest) -> HttpResponse:
    context: dict[str, Any] = {}
    if request.method == "POST":
        try:
            upload = request.FILES.get("file")
            context = {"report": report_with_file(content_of(upload), user_of(request)), "name": str(upload)}
        except RefusalError as error:
            return render(request, "reports/check.html", {"refusal": str(error)}, status=error.status)
    return render(request, "reports/check.html", context)


@allow(STAFF)
def new(request: HttpRequest) -> HttpResponse:
    user, refusal = user_of(request), ""
    given = request.POST if request.method == "POST" else request.GET
    if request.method == "POST":
        filled = {name: given[name] for name in given if name != "csrfmiddlewaretoken" and given.get(name)}
        asked = NewReportSerializer(data=filled | {"tests": given.getlist("tests")})
        try:
            if asked.is_valid():
                return redirect("report", request_report(actor=user, **asked.validated_data).pk)
            refusal = f"Check the {' and '.join(asked.errors).replace('_', ' ')}: what was given cannot be used."
        except RefusalError as error:
            refusal = str(error)
    projects = visible_projects(user).order_by("code")
    context = {"projects": projects, "templates": PROJECT_TEMPLATES, "given": given, "refusal": refusal}
    return render(request, "reports/new.html", context, status=400 if refusal else 200)


@allow(EVERYONE)
def detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    reports = visible_reports(user_of(request))
    report = get_object_or_404(reports, pk=pk)
    entries = report.printed.select_related("test__sample__location").defer("test__readings", "test__calculated")
    context = {
        "job": report,
        "entries": entries[:MOST_TESTS_LISTED],
        "count": entries.count(),
        "live_ids": entries.exclude(test__status="void").values_list("test", flat=True),
        "replacement": reports.filter(replaces=report, status="done").first(),
    }
    return render(request, "reports/report.html", context)


@allow(EVERYONE)
def file(request: HttpRequest, pk: UUID) -> HttpResponse:
    try:
        return pdf_response(get_object_or_404(visible_reports(user_of(request)), pk=pk))
    except RefusalError as error:
        messages.error(request, str(error))
        return redirect("report", pk)
