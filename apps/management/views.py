"""The manager's page, and those of its lists that no other page has."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from apps.accounts.access import MANAGERS, allow, user_of
from apps.core.pages import PAGE_SIZE, searched
from apps.labtests.pages.paging import sorted_page
from apps.labtests.pages.rows import lab_test_rows, listed_tests
from apps.labtests.pages.sorting import Sorting
from apps.quality.selectors import open_alerts
from apps.reports.finding import NAMED_BY

from . import turnaround, waiting
from .backlog import URGENCIES, backlog, end_of_week
from .filters import BacklogFilters, TurnaroundFilters
from .retention.selectors import overstay


@allow(MANAGERS)
def overview(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    work, times = backlog(today), turnaround.turnaround(today)
    context = {
        "today": today,
        "end_of_week": end_of_week(today),
        "backlog": work,
        "turnaround": times,
        "review": waiting.for_review(),
        "issue": waiting.for_issue(),
        "calibrations": waiting.calibrations(today),
        "retention": overstay(today),
        "quality_alerts": open_alerts().count(),
        # What the longest bar of each chart stands for.
        "longest": {
            "person": max((load.total.count for load in work.by_person), default=0),
            "kind": max((load.total.count for load in work.by_kind), default=0),
            "week": max(week.days or 0 for week in times.weeks),
            "stage": max((stage.days or 0 for stage in times.stages), default=0),
        },
    }
    return render(request, "management/overview.html", context)


@allow(MANAGERS)
def backlog_list(request: HttpRequest) -> HttpResponse:
    user, filters, sorting = user_of(request), BacklogFilters(request), Sorting(request, usual="due")
    tests = searched(request, filters.narrow(listed_tests(user)), *NAMED_BY)
    page = sorted_page(request, tests, sorting)
    context = {"filters": filters, "sorting": sorting, "page": page, "rows": lab_test_rows(page.records, user)}
    title = URGENCIES.get(request.GET.get("due", ""), "Backlog")
    return render(request, "management/backlog.html", context | {"title": title, "count": tests.count()})


@allow(MANAGERS)
def turnaround_list(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    filters = TurnaroundFilters(request, today)
    found, capped = turnaround.passages(today) if filters.is_valid() else ([], False)
    if week := filters.cleaned_data.get("week"):
        found = turnaround.issued_in(found, week)
    stage = filters.cleaned_data.get("stage")
    found.sort(key=lambda passage: passage.stages[stage] if stage else passage.days, reverse=True)
    page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    tests = listed_tests(user_of(request)).defer("readings", "calculated").in_bulk([each.test_id for each in page])
    context = {
        "filters": filters,
        "page": page,
        "rows": [
            (tests[each.test_id], each, zip(turnaround.STAGES.values(), each.stages.values(), strict=True))
            for each in page
        ],
        "stages": turnaround.STAGES.values(),
        "means": [(turnaround.STAGES[name], days) for name, days in turnaround.mean_days(found).items()],
        "median": turnaround.median_days(found),
        "capped_at": turnaround.MOST_TESTS if capped else None,
    }
    return render(request, "management/turnaround.html", context)
