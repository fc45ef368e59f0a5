"""The compaction log, the open failures, and linking a retest to its failure."""

from typing import Any
from uuid import UUID

from django import forms
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from apps.accounts.access import EVERYONE, STAFF, allow, user_of
from apps.core.errors import TooLargeError
from apps.core.pages import form_page, page_of, posted
from apps.core.spreadsheets import CONTENT_TYPES, download_table
from apps.domain.measures.position import show_length
from apps.domain.measures.shown_units import shown_unit
from apps.domain.measures.words import day_text
from apps.domain.presentation.dialect import spelt_chart
from apps.domain.specifications.control_charts import by_curve, control_charts, curve_chart
from apps.labtests.failures import awaiting_retest, open_failures, repeatable_by, unjudged
from apps.labtests.models import LabTest
from apps.labtests.pages.filters import KindFilters
from apps.labtests.pages.rows import lab_test_rows
from apps.labtests.pages.sorting import Sorting
from apps.labtests.retesting import link_retest
from apps.labtests.selectors import visible_tests
from apps.projects.selectors import visible_projects

from .filters import LogFilters
from .orders import sorted_log
from .rows import log_row, log_table, with_retests
from .selectors import MOST_CHARTED, curve_numbers, field_tests, points_of, tally

MOST_CURVES = 9
MOST_DOWNLOADED = 20_000
MOST_OFFERED = 200
MOST_UNJUDGED = 50


@allow(EVERYONE)
def log(request: HttpRequest, pk: UUID) -> HttpResponseBase:
    user = user_of(request)
    project = get_object_or_404(visible_projects(user), pk=pk)
    filters, units = LogFilters(request.GET, project, user), project.units
    tests = filters.narrow(field_tests(project, user))
    numbers = curve_numbers(project)
    listed = with_retests(tests).defer("sample__summary", "sample__approved_summary")
    if (form := request.GET.get("download", "")) in CONTENT_TYPES and filters.is_valid():
        if tests.count() > MOST_DOWNLOADED:
            raise TooLargeError(f"A download holds at most {MOST_DOWNLOADED:,} tests. Choose fewer dates or stations.")
        rows = log_table(listed.reverse().iterator(500), user, units, numbers)
        return download_table(rows, name=f"{project.code} compaction log", format=form)
    sorting, listed = sorted_log(request, listed)
    page, points = page_of(request, listed), points_of(tests, user)
    curves = by_curve(points)
    charts = control_charts(points, units) + [curve_chart(group, units) for group in curves[:MOST_CURVES]]
    context = {
        "project": project,
        "filters": filters,
        "sorting": sorting,
        "page": page,
        "rows": [log_row(test, user, units, numbers) for test in page],
        "tally": tally(field_tests(project, user), user),
        "judged": project.specifications.exists(),
        "charts": {
            f"chart-{number}": spelt_chart(chart, project.standard).as_json() for number, chart in enumerate(charts)
        },
        "most_charted": MOST_CHARTED,
        "curves_left_out": len(curves[MOST_CURVES:]),
        "density_unit": shown_unit("dry_density_mg_m3", units).symbol,
        "length_unit": shown_unit("station_m", units).symbol,
    }
    return render(request, "compaction/log.html", context)


@allow(EVERYONE)
def failures(request: HttpRequest) -> HttpResponse:
    user, filters, sorting = user_of(request), KindFilters(request), Sorting(request)
    page = page_of(request, sorting.sort(filters.narrow(open_failures(user))))
    context = {"page": page, "rows": lab_test_rows(page, user), "filters": filters, "sorting": sorting}
    if not user.is_client:
        context["unjudged"] = lab_test_rows(sorting.sort(filters.narrow(unjudged(user)))[:MOST_UNJUDGED], user)
        context["most_unjudged"] = MOST_UNJUDGED
    return render(request, "compaction/failures.html", context)


class _EarlierTest(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, test: Any) -> str:
        station = test.station_m is not None and show_length(test.station_m, "station_m", test.project.units)
        lift = test.lift and f"lift {test.lift}"
        facts = (test.sample.reference, day_text(test.tested_on), station, lift, test.verdict_label)
        return f"{test.number or test}: {', '.join(str(each) for each in facts if each)}"


@allow(STAFF)
def link(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, back = user_of(request), reverse("test", args=[pk])
    test = get_object_or_404(visible_tests(user), pk=pk)
    waiting = (repeatable_by if "any" in request.GET else awaiting_retest)(test, user)
    offered = visible_tests(user).filter(Q(pk__in=waiting.values("pk")[:MOST_OFFERED]) | Q(pk=test.retest_of_id))
    form = forms.Form(posted(request), initial={"retest_of": test.retest_of_id})
    form.fields["retest_of"] = _EarlierTest(offered.order_by("-created_at"), required=False, empty_label="None")

    def save(retest_of: LabTest | None) -> str:
        link_retest(test_id=pk, version=test.version, retest_of=retest_of, actor=user)
        return back

    note = "Choose the test that this one repeats. A failure is cleared once its retest passes and is approved."
    if test.number:
        note += f" This test keeps its number, {test.number}."
    return form_page(request, form, save, title=f"Link {test.number or test} to an earlier test", back=back, note=note)
