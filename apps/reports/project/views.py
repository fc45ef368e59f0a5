"""A project's summary and charts."""

from uuid import UUID

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.gzip import gzip_page

from apps.accounts.access import EVERYONE, allow, user_of
from apps.core.errors import InvalidError, TooLargeError
from apps.core.spreadsheets import CONTENT_TYPES, download_table
from apps.domain.across_tests.consolidation_charts import consolidation_charts
from apps.domain.across_tests.overlays import COLOURINGS, overlays
from apps.domain.across_tests.strength_charts import strength_charts
from apps.domain.across_tests.strengths import key_of
from apps.domain.measures.spelling import spelt
from apps.domain.presentation.dialect import spelt_chart
from apps.projects.selectors import visible_projects
from apps.reports.columns import KEY, STRENGTH_TEST, defined_columns, name_column, summary_columns

from .selection import Selection
from .specimens import MOST_SAMPLES, specimens_of
from .summary import cells_by_key, rows_of, spreadsheet_rows, stored_rows

ROWS_ON_PAGE = 500
MOST_ROWS_DOWNLOADED = 20_000
_UNSORTED = ("reference", "effort", STRENGTH_TEST.key, "verdict")
# Each chart's id and title, and what a sample needs to be on it.
_CHARTS = (
    ("chart-0", "Particle size distribution", "a grading"),
    ("chart-1", "Plasticity chart", "a plasticity index"),
    ("chart-2", "Water content and limits against depth", "a depth with a water content or limits"),
    ("chart-3", "Proctor curves", "a Proctor test"),
)


def _selection(request: HttpRequest, pk: UUID) -> Selection:
    return Selection(request, get_object_or_404(visible_projects(user_of(request)), pk=pk))


@allow(EVERYONE)
def summary(request: HttpRequest, pk: UUID) -> HttpResponse:
    selection = _selection(request, pk)
    project = selection.project
    page = Paginator(stored_rows(selection), ROWS_ON_PAGE).get_page(request.GET.get("page"))
    rows = [(row, cells_by_key(row, project.units)) for row in rows_of(page, selection)]
    lines = [line for row, _ in rows for line in row.strengths]
    *usual, verdict = (
        name_column(lines) if each == STRENGTH_TEST else each for each in summary_columns(project.standard)
    )
    defined = defined_columns(figure for row, _ in rows for figure in row.defined)
    columns = [each for each in (*usual, *defined, verdict) if any(cells.get(each.key) for _, cells in rows)]
    order = {selection.sort.removeprefix("-"): "descending" if selection.sort.startswith("-") else "ascending"}

    def next_sort(key: str) -> str:
        if key in _UNSORTED or any(key == each.key for each in defined):
            return ""
        return f"-{key}" if selection.sort == key else key

    context = {
        "project": project,
        "selection": selection,
        "page": page,
        "heads": [(each, each.unit(project.units), order.get(each.key), next_sort(each.key)) for each in columns],
        "rows": [(row, [(each, cells.get(each.key, "")) for each in columns]) for row, cells in rows],
        "key": f"{KEY} {key_of(lines)}".strip(),
    }
    return render(request, "project/summary.html", context)


@allow(EVERYONE)
def download(request: HttpRequest, pk: UUID, format: str) -> HttpResponseBase:
    if format not in CONTENT_TYPES:
        raise Http404
    selection = _selection(request, pk)
    if not selection.is_valid():
        raise InvalidError.at("selection", "These filters cannot be used. Set them again on the project's summary.")
    if selection.samples()[MOST_ROWS_DOWNLOADED:].exists():
        raise TooLargeError(f"A summary holds at most {MOST_ROWS_DOWNLOADED:,} samples. Filter it, or use Export.")
    return download_table(spreadsheet_rows(selection), name=f"{selection.project.code} summary", format=format)


@allow(EVERYONE)
@gzip_page  # hundreds of curves repeat their links and notes
def charts(request: HttpRequest, pk: UUID) -> HttpResponse:
    selection = _selection(request, pk)
    project = selection.project
    specimens, more = specimens_of(selection)
    how = project.standard, project.units, request.GET.get("colour", "")
    drawn = overlays(specimens, *how)
    noted = [*strength_charts(specimens, *how), *consolidation_charts(specimens, *how[1:])]
    context = {
        "project": project,
        "selection": selection,
        "count": len(specimens),
        "most": more and MOST_SAMPLES,
        "colourings": COLOURINGS,
        "charts": [
            (
                *(spelt(each, project.standard) for each in words),
                chart and spelt_chart(chart, project.standard).as_json(),
            )
            for words, chart in zip(_CHARTS, drawn, strict=True)
        ],
        "strength_charts": [
            (f"strength-{number}", spelt_chart(each.chart, project.standard).as_json(), each.note)
            for number, each in enumerate(noted)
        ],
    }
    return render(request, "project/charts.html", context)
