"""The review queue: what is waiting, and beside it all that is needed to judge one test."""

from collections import Counter
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from apps.accounts.access import ENGINEERS, allow, user_of
from apps.core.pages import page_of, search_words, searched
from apps.domain.presentation.display import show_results
from apps.domain.presentation.transcript import Transcript
from apps.domain.specifications.charts import charts_with_limits
from apps.domain.specifications.verdicts import OUTCOMES
from apps.labtests.history.differences import changes_since_reopening
from apps.labtests.models import LabTest, Status
from apps.labtests.pages.filters import KindFilters
from apps.labtests.pages.rows import listed_tests
from apps.labtests.pages.sorting import STAFF_ORDERS, Order, Sorting

from .signing import is_correction, signing_rows, with_links
from .ticked import Decision, decide, ticked_tests

_OFFERED: dict[str, tuple[str, ...]] = {"approve": ("approve",), "return": ("return",)}
_ORDERS = {
    "waiting": Order("Waiting", "updated_at", "longest first", "shortest first"),
    **{name: STAFF_ORDERS[name] for name in ("kind", "sample", "tested", "verdict")},
}
_SEARCHED = (
    *("kind", "definition__name", "number", "lift", "project__code"),
    *("sample__lab_number", "sample__reference", "sample__location__name"),
)


class QueueFilters(KindFilters):
    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request)
        self._offer("verdict", OUTCOMES.items())


@allow(ENGINEERS)
@never_cache
def queue(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        return _decide(request)
    user, filters, sorting = user_of(request), QueueFilters(request), Sorting(request, _ORDERS, usual="waiting")
    waiting = searched(request, filters.narrow(listed_tests(user).filter(status=Status.SUBMITTED)), *_SEARCHED)
    page = page_of(request, sorting.sort(waiting))
    # Joined and asked about for one page only, however long the queue is.
    keys = list(page.object_list.values_list("pk", flat=True))  # type: ignore[attr-defined]
    rows = signing_rows(sorting.sort(with_links(listed_tests(user).filter(pk__in=keys))), user)
    narrowed = filters.has_changed() or bool(search_words(request))
    context = {"filters": filters, "sorting": sorting, "page": page, "rows": rows, "narrowed": narrowed}
    if rows:
        place = next((n for n, row in enumerate(rows) if str(row["test"].pk) == request.GET.get("test")), 0)
        following = rows[(place + 1) % len(rows)]["test"]
        context |= {"shown": rows[place], "following": following, **_panel(rows[place]["test"])}
        context["left_out"] = Counter(row["cautions"][0] for row in rows if row["cautions"]).most_common()
        context["plain_count"] = sum(not row["cautions"] for row in rows)
    return render(request, "review/queue.html", context)


def _decide(request: HttpRequest) -> HttpResponse:
    if _approves_corrections_unseen(request):
        return redirect("ticked", preserve_request=True)
    query = request.GET.copy()
    if refused := decide(request, _OFFERED):
        query["test"] = str(refused[0])
    return redirect(f"{request.path}?{query.urlencode()}".rstrip("?"))


def _approves_corrections_unseen(request: HttpRequest) -> bool:
    """The panel says what follows from approving a correction. A tick does not, so a page must say it first."""
    form = Decision(request.POST)
    if "confirmed" in request.POST or not form.is_valid() or form.cleaned_data["step"] != "approve":
        return False
    return any(is_correction(test) for test in ticked_tests(form.cleaned_data["tests"]))


def _panel(test: LabTest) -> dict[str, Any]:
    kind, calculation, units = test.declaration, test.calculation, test.project.units
    charts = charts_with_limits(kind, calculation, test.judgement, units)
    of_test = len(kind.loading.curve_charts(calculation, units)) if kind.loading else len(charts)
    described = [(f"chart-{number}", chart.as_json()) for number, chart in enumerate(charts)]
    transcript = Transcript(kind, test.readings, calculation, units)
    readings, tables = transcript.contents()
    return {
        "results": [each for each in show_results(kind, calculation, units) if each.text],
        "readings": readings,
        "tables": tables,
        "origins": transcript.origins(),
        "sources": test.sources.filter(pk__in=calculation.used.values()).select_related("sample"),
        "has_handles": any(chart.handles for chart in charts),
        "charts": dict(described[:of_test]),
        "stage_charts": dict(described[of_test:]),
        "reopenings": changes_since_reopening(test),
    }
