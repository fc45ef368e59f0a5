"""The client's pages."""

from collections.abc import Iterable
from operator import attrgetter
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from apps.accounts.access import CLIENTS, allow, user_of
from apps.accounts.models import Laboratory, User
from apps.core.files import read_file
from apps.core.newest import newest_page
from apps.core.pages import page_of, searched
from apps.core.uploads import download
from apps.labtests.failures import open_failures
from apps.labtests.models import LabTest
from apps.labtests.pages.rows import lab_test_rows, listed_tests
from apps.labtests.selectors import as_seen_by, visible_tests
from apps.projects.models import Project
from apps.projects.selectors import visible_projects
from apps.reports.finding import reports_on
from apps.reports.models import Report
from apps.reports.selectors import STATES, why_not_current
from apps.samples.selectors import visible_samples

from .archive import MOST_CERTIFICATES, MOST_MB, safe_name, zipped
from .certificates import STATE_WORDS, described, issued_to, matching
from .progress import progress_by_kind, with_progress
from .results import result_of

LATEST_PROJECTS = 6
LATEST_RESULTS = 12
LATEST_CERTIFICATES = 5
MOST_TESTS_LISTED = 30


def _project(request: HttpRequest, pk: UUID) -> Project:
    return get_object_or_404(visible_projects(user_of(request)), pk=pk)


def _latest(user: User, tests: QuerySet[LabTest], reports: QuerySet[Report]) -> dict[str, Any]:
    return {
        "rows": lab_test_rows(tests.order_by("-released_at")[:LATEST_RESULTS], user),
        "certificates": described(reports.order_by("-created_at")[:LATEST_CERTIFICATES], user),
    }


@allow(CLIENTS)
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    newest = list(visible_projects(user).order_by("-created_at")[: LATEST_PROJECTS + 1])
    context = {"projects": with_progress(newest[:LATEST_PROJECTS]), "has_more": len(newest) > LATEST_PROJECTS}
    return render(request, "portal/home.html", context | _latest(user, listed_tests(user), issued_to(user)))


@allow(CLIENTS)
@require_safe
def projects(request: HttpRequest) -> HttpResponse:
    found = searched(request, visible_projects(user_of(request)), "code", "name", "site", "client__name")
    page = page_of(request, found.order_by("-created_at"))
    return render(request, "portal/projects.html", {"page": page, "projects": with_progress(page)})


@allow(CLIENTS)
@require_safe
def overview(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, project = user_of(request), _project(request, pk)
    reports = issued_to(user).filter(project=project)
    [(_, progress)] = with_progress([project])
    context = {
        "project": project,
        "progress": progress,
        "kinds": progress_by_kind(project),
        "sample_count": visible_samples(user).filter(project=project).count(),
        "current_count": reports.filter(STATES["issued"]).count(),
        "failure_count": open_failures(user).filter(project=project).count(),
    }
    latest = _latest(user, listed_tests(user).filter(project=project), reports)
    return render(request, "portal/overview.html", context | latest)


@allow(CLIENTS)
@require_safe
def result(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    test = as_seen_by(get_object_or_404(visible_tests(user), pk=pk), user)
    holding = issued_to(user).filter(pk__in=reports_on(test, user).values("pk")).order_by("-created_at")
    listed = described(holding[:MOST_TESTS_LISTED], user)
    current = [each.report for each in listed if each.report.state == "issued"]
    context = {
        "test": test,
        "result": result_of(test),
        "certificates": listed,
        # Its own certificate is a better answer than a later report on the whole project.
        "current": min(current, key=attrgetter("test_count"), default=None),
    }
    return render(request, "portal/result.html", context)


@allow(CLIENTS)
@require_safe
def certificates(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    """List those of every project, or of the project `pk`."""
    user, project = user_of(request), _project(request, pk) if pk else None
    reports = matching(request, issued_to(user), project)
    page = newest_page(request, reports)
    context = {
        "project": project,
        "page": page,
        "certificates": described(page.records, user),
        "current_count": reports.filter(STATES["issued"]).count(),
        "states": STATE_WORDS,
        "most": MOST_CERTIFICATES,
        "most_mb": MOST_MB,
    }
    return render(request, f"portal/{'project_certificates' if project else 'certificates'}.html", context)


@allow(CLIENTS)
@require_safe
def certificate(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    report = get_object_or_404(issued_to(user), pk=pk)
    tests = listed_tests(user).filter(pk__in=report.printed.values("test")).order_by("sample__lab_number", "created_at")
    context = {
        "certificate": described([report], user)[0],
        "cause": why_not_current(report),
        "rows": lab_test_rows(tests[:MOST_TESTS_LISTED], user),
    }
    return render(request, "portal/certificate.html", context)


@allow(CLIENTS)
@require_safe
def archive(request: HttpRequest) -> HttpResponseBase:
    """Send the certificates that are `ticked`, or else the current ones that the list's search finds."""
    given, issued = request.GET, issued_to(user_of(request))
    project = _project(request, _ids([given["project"]])[0]) if given.get("project") else None
    if ticked := "ticked" in given or "report" in given:
        wanted = _ids(given.getlist("report"))
        found = issued.filter(pk__in=wanted)
    else:
        found = matching(request, issued, project).filter(STATES["issued"])
    reports = list(found.order_by("created_at")[: MOST_CERTIFICATES + 1])
    if len(reports) > MOST_CERTIFICATES:
        refusal = f"One ZIP holds at most {MOST_CERTIFICATES} certificates. Narrow the list by its dates, or tick some."
    elif ticked and len(reports) < len(wanted):
        raise Http404
    elif not reports:
        refusal = "Tick the certificates that you want first." if ticked else "There is no current certificate here."
    else:
        name = safe_name(project.code if project else "", "certificates") + ".zip"
        headers = {"Content-Disposition": content_disposition_header(True, name), "Cache-Control": "private, no-store"}
        return StreamingHttpResponse(zipped(reports), content_type="application/zip", headers=headers)
    messages.error(request, refusal)
    return redirect("project-reports", project.pk) if project else redirect("reports")


def _ids(texts: Iterable[str]) -> list[UUID]:
    try:
        return list({UUID(text) for text in texts})
    except ValueError:
        raise Http404 from None


@allow(CLIENTS)
@require_safe
def logo(request: HttpRequest) -> HttpResponseBase:
    if not (name := Laboratory.current().logo):
        raise Http404
    picture = download(read_file(name), name="logo.png", content_type="image/png", inline=True)
    picture["Cache-Control"] = "private, max-age=86400"  # pages ask for it by its checksum
    return picture
