"""The page that a project opens on."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.gzip import gzip_page

from apps.accounts.access import EVERYONE, STAFF, allow, user_of
from apps.domain.across_tests.consolidation_charts import consolidation_charts
from apps.domain.across_tests.overlays import overlays
from apps.domain.across_tests.strength_charts import strength_charts
from apps.domain.presentation.dialect import spelt_chart
from apps.domain.specifications.control_charts import control_charts
from apps.labtests.compaction.selectors import field_tests, points_of
from apps.labtests.pages import views as record_pages
from apps.labtests.pages.sample_list import made_in_place
from apps.projects.selectors import visible_projects
from apps.reports.finding import described
from apps.reports.models import Report
from apps.reports.selectors import visible_reports

from .selection import Selection, has_one_of
from .specimens import specimens_from
from .standing import MOST_NAMED, standing_of

MOST_CHARTS = 4
LATEST_CHARTED = 200


@allow(EVERYONE)
def overview(request: HttpRequest, pk: UUID) -> HttpResponse:
    """This address used to list the samples. It still does for a bookmarked search, and for a client."""
    user = user_of(request)
    if user.is_client:
        return record_pages.project(request, pk)
    project = get_object_or_404(visible_projects(user), pk=pk)
    if request.GET:
        return redirect(f"{reverse('project-samples', args=[pk])}?{request.GET.urlencode()}")
    issued = visible_reports(user).filter(project=project, draft=False, status=Report.Status.DONE)
    context = {
        "project": project,
        "standing": standing_of(project, user),
        "sample_count": project.samples.count(),
        "specifications": project.specifications.filter(withdrawn=False).order_by("material"),
        "reports": described(issued.order_by("-created_at")[:MOST_NAMED]),
    }
    return render(request, "project/overview.html", context)


@allow(STAFF)
@gzip_page
def key_charts(request: HttpRequest, pk: UUID) -> HttpResponse:
    """The overview fetches these once it is on the screen."""
    user = user_of(request)
    project = get_object_or_404(visible_projects(user), pk=pk)
    points = points_of(field_tests(project, user)[:LATEST_CHARTED], user)
    of_field = control_charts(points, project.units)[:1]

    selection = Selection(request, project)
    in_laboratory = selection.samples().filter(has_one_of(selection.tests().exclude(made_in_place())))
    specimens, more = specimens_from(selection, in_laboratory.order_by("-created_at"), LATEST_CHARTED)
    gradings, plasticity, profile, curves = overlays(specimens[::-1], project.standard, project.units)
    of_samples = [chart for chart in (gradings, plasticity, curves, profile) if chart]
    # A fitted line is for samples that somebody chose, so only the charts against depth are shown here.
    noted = strength_charts(specimens[::-1], project.standard, project.units)
    noted += consolidation_charts(specimens[::-1], project.units)
    of_samples += [each.chart for each in noted if each.chart.y.reverse]

    charts = [(chart, "project-compaction") for chart in of_field] + [(chart, "project-charts") for chart in of_samples]
    spelt = [(spelt_chart(chart, project.standard).as_json(), page) for chart, page in charts[:MOST_CHARTS]]
    context = {
        "project": project,
        "charts": [(f"chart-{number}", chart, page) for number, (chart, page) in enumerate(spelt)],
        "latest": LATEST_CHARTED if more or len(points) == LATEST_CHARTED else None,
    }
    return render(request, "project/key_charts.html", context)
