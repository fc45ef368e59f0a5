"""The charts of a test's stages. There are dozens, so they do not go with the answer to every keystroke."""

from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from pydantic_core import to_json

from apps.accounts.access import EVERYONE, allow, user_of
from apps.domain.calculation.loading import STAGES
from apps.domain.measures.shown_units import UNIT_SYSTEMS
from apps.domain.presentation.dialect import spelt_chart
from apps.labtests.selectors import as_seen_by, visible_tests


@allow(EVERYONE)
@require_safe
@never_cache
def stage_charts(request: HttpRequest, pk: UUID) -> HttpResponse:
    """Answer with the charts of `?stage=`, counted from 0, or else of all. `?units=` are those of the open sheet."""
    user = user_of(request)
    test = as_seen_by(get_object_or_404(visible_tests(user), pk=pk), user)
    loading, units = test.declaration.loading, request.GET.get("units", test.project.units)
    if units not in UNIT_SYSTEMS:
        raise Http404
    if not loading:
        return JsonResponse({"charts": []})
    calculation, asked = test.calculation, request.GET.get("stage")
    charts = [
        spelt_chart(chart, test.standard).as_json() | {"stage": stage}
        for stage in range(len(calculation.results.get(STAGES) or ()))
        if asked in (None, str(stage))
        for chart in loading.stage_charts(calculation, units, stage)
    ]
    return HttpResponse(to_json({"charts": charts}), "application/json")
