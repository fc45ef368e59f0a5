"""The review queue: what is waiting, and beside it all that is needed to judge one test."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from apps.accounts.access import ENGINEERS, allow, user_of
from apps.accounts.models import Laboratory
from apps.core.pages import page_of
from apps.domain.presentation.display import show_results
from apps.domain.presentation.transcript import Transcript
from apps.domain.specifications.charts import charts_with_limits
from apps.labtests.guards import needs_second_person
from apps.labtests.history.differences import changes_since_reopening
from apps.labtests.models import LabTest, Status
from apps.labtests.pages.filters import Filters, kind_choices
from apps.labtests.pages.rows import lab_test_rows
from apps.labtests.selectors import visible_tests

from .ticked import decide

_OFFERED: dict[str, tuple[str, ...]] = {"approve": ("approve",), "return": ("return",)}


class QueueFilters(Filters):
    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request)
        self._offer("kind", kind_choices())


@allow(ENGINEERS)
@never_cache
def queue(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        query = request.GET.copy()
        if refused := decide(request, _OFFERED):
            query["test"] = str(refused[0])
        return redirect(f"{request.path}?{query.urlencode()}".rstrip("?"))
    user, filters = user_of(request), QueueFilters(request)
    page = page_of(request, filters.narrow(visible_tests(user).filter(status=Status.SUBMITTED)).order_by("updated_at"))
    rows, laboratory = lab_test_rows(page, user), Laboratory.current()
    for row in rows:
        test = row["test"]
        row["own"] = needs_second_person(test, user, laboratory)
        row["findings"] = test.worded(test.calculation.findings)
    context = {"filters": filters, "page": page, "rows": rows, "narrowed": filters.has_changed()}
    if rows:
        place = next((n for n, row in enumerate(rows) if str(row["test"].pk) == request.GET.get("test")), 0)
        following = rows[(place + 1) % len(rows)]["test"]
        context |= {"shown": rows[place], "following": following, **_panel(rows[place]["test"])}
    return render(request, "review/queue.html", context)


def _panel(test: LabTest) -> dict[str, Any]:
    kind, calculation, units = test.declaration, test.calculation, test.project.units
    charts = charts_with_limits(kind, calculation, test.judgement, units)
    transcript = Transcript(kind, test.readings, calculation, units)
    readings, tables = transcript.contents()
    return {
        "results": [each for each in show_results(kind, calculation, units) if each.text],
        "readings": readings,
        "tables": tables,
        "origins": transcript.origins(),
        "sources": test.sources.filter(pk__in=calculation.used.values()).select_related("sample"),
        "charts": {f"chart-{number}": chart.as_json() for number, chart in enumerate(charts)},
        "reopenings": changes_since_reopening(test),
    }
