"""The tool pages. They store nothing: the sheet posts its cells and shows the answer."""

import json
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import path
from django.views.decorators.http import require_http_methods, require_safe

from apps.accounts.access import EVERYONE, allow
from apps.domain.classification import SYSTEMS
from apps.domain.declaration import Calculator
from apps.domain.display import Shown
from apps.domain.engine import evaluate
from apps.domain.entries import apply_entries, is_cell, show_answer
from apps.domain.fields import LONGEST_NOTE, result_specs
from apps.domain.layout import layout
from apps.domain.tools import TOOLS
from apps.domain.tools.diagram import phase_diagram
from apps.domain.tools.phase import PhaseResults

# A tool belongs to no project, so its headings are in SI; any cell takes another unit typed after the number.
UNITS = "mg_m3"


@allow(EVERYONE)
@require_safe
def tools(request: HttpRequest) -> HttpResponse:
    return render(request, "tools/list.html", {"tools": TOOLS.values()})


@allow(EVERYONE)
@require_http_methods(["GET", "HEAD", "POST"])
def tool(request: HttpRequest, name: str) -> HttpResponse:
    if not (chosen := TOOLS.get(name)):
        raise Http404
    if request.method != "POST":
        values = {
            cell: text[:LONGEST_NOTE] for cell, text in request.GET.dict().items() if is_cell(chosen.readings, cell)
        }
        sheet = {"layout": layout(chosen.readings, UNITS), "values": values}
        return render(request, "tools/tool.html", {"tool": chosen, "sheet": sheet})
    try:
        entries = json.loads(request.body)
        if not isinstance(entries, dict):
            raise TypeError("Send the text of each cell, by its name.")
        typed = apply_entries(chosen.readings, {}, entries, UNITS)
    except (TypeError, ValueError, RecursionError) as problem:
        return JsonResponse({"detail": str(problem)}, status=400)
    return JsonResponse(_answer(chosen, typed))


def _answer(chosen: Calculator, typed: dict[str, Any]) -> dict[str, Any]:
    calculation = evaluate(chosen, typed)
    answer = show_answer(chosen, calculation, UNITS)
    answer["results"][:0] = [
        vars(Shown(system, result_specs(chosen.results)[system].label, verdict["text"], ""))
        for system in SYSTEMS
        if typed and (verdict := calculation.results.get(system))
    ]
    answer["diagram"] = phase_diagram(calculation.results) if chosen.results is PhaseResults else ""
    return answer


urlpatterns = [
    path("tools/", tools, name="tools"),
    path("tools/<slug:name>/", tool, name="tool"),
]
