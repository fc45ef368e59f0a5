"""The review queue: what is waiting, and beside it all that is needed to judge one test."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from apps.accounts.access import ENGINEERS, allow, user_of
from apps.accounts.models import Laboratory
from apps.core.history.reading import Row
from apps.core.pages import page_of
from apps.domain.display import show_results
from apps.domain.restating import restate_finding
from apps.domain.specification_charts import charts_with_limits
from apps.domain.transcript import Transcript
from apps.labtests.differences import names_in, rows_of
from apps.labtests.models import LabTest, Status
from apps.labtests.pages.filters import Filters, kind_choices
from apps.labtests.pages.rows import lab_test_rows
from apps.labtests.selectors import visible_tests
from apps.labtests.sittings import sitting_of

from .ticked import decide

_OFFERED: dict[str, tuple[str, ...]] = {"approve": ("approve",), "return": ("return",)}
_NOT_THE_WORK = ("status", "stale", "warnings_seen")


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
    rows, self_approval = lab_test_rows(page, user), Laboratory.current().self_approval
    for row in rows:
        test = row["test"]
        row["own"] = test.submitted_by_id == user.pk and not self_approval
        row["findings"] = [restate_finding(test.declaration, f, test.project.units) for f in test.calculation.findings]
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


def changes_since_reopening(test: LabTest) -> list[tuple[Any, list[Row]]]:
    """Return the amendment under way and the last return since then, each with all that has changed after it."""
    steps = test.changes.filter(action__in=("amended", "returned")).select_related("who").order_by("pk")
    marks: dict[str, Any] = {}
    for change in steps:
        marks = {"amended": change} if change.action == "amended" else marks | {"returned": change}
    if not marks:
        return []
    changes = list(test.changes.filter(pk__gte=min(mark.pk for mark in marks.values())).order_by("pk"))
    sittings = [sitting_of([each for each in changes if each.pk >= mark.pk]) for mark in marks.values()]
    for sitting in sittings:
        for path in [path for path in sitting.after if path.startswith(_NOT_THE_WORK)]:
            del sitting.after[path]
    names = names_in(sittings)
    return [(mark, rows_of(test, sitting, names)) for mark, sitting in zip(marks.values(), sittings, strict=True)]
