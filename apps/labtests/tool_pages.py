"""The tool pages, and each kind's sheet as a calculator. They store nothing: a sheet posts its cells for the answer."""

import json
from itertools import compress
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods, require_safe

from apps.accounts.access import EVERYONE, allow, user_of
from apps.accounts.selectors import offered_menu
from apps.domain.calculation.declaration import Calculator, Kind
from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.fields import LONGEST_NOTE, result_specs
from apps.domain.calculation.outcome import Calculation
from apps.domain.classification import SYSTEMS
from apps.domain.measures.shown_units import UNIT_SYSTEMS, is_us
from apps.domain.measures.spelling import US_STANDARDS
from apps.domain.measures.standards import STANDARD_NAMES, Standard
from apps.domain.presentation.dialect import spelt_answer, texts_in
from apps.domain.presentation.display import Shown, label_of, show_result
from apps.domain.presentation.entries import apply_entries, is_cell, show_answer, show_entries
from apps.domain.presentation.layout import layout
from apps.domain.registry import KINDS
from apps.domain.tools import TOOLS
from apps.domain.tools.diagram import phase_diagram
from apps.domain.tools.phase import PhaseResults
from apps.domain.tools.two_states import TwoStatesResults
from apps.projects.selectors import visible_projects

UNITS = "mg_m3"  # of an address that names none


@allow(EVERYONE)
@require_safe
def tools(request: HttpRequest) -> HttpResponse:
    """A tool belongs to no project, so it opens as the newest one is set."""
    newest = visible_projects(user_of(request)).order_by("-created_at").first()
    groups = offered_menu().groups
    dialect = _dialect(newest.units if newest else UNITS)
    context = {"tools": TOOLS.values(), "groups": groups, "newest": newest, "dialect": dialect}
    return render(request, "tools/list.html", context)


@allow(EVERYONE)
@require_http_methods(["GET", "HEAD", "POST"])
def tool(request: HttpRequest, name: str) -> HttpResponse:
    if not (chosen := TOOLS.get(name) or KINDS.get(name)):
        raise Http404
    prefix, standards = ("readings.", chosen.standards) if isinstance(chosen, Kind) else ("", ())
    units, typed_in = request.GET.get("units", UNITS), request.GET.get("typed_in", "")
    if units not in UNIT_SYSTEMS:  # reading its numbers in other units would give a wrong answer
        raise Http404
    standard = next((each for each in standards if each == request.GET.get("standard")), (*standards, "astm")[0])
    if request.method != "POST":
        given = {cell.removeprefix(prefix): text[:LONGEST_NOTE] for cell, text in request.GET.dict().items()}
        cells = {cell: text for cell, text in given.items() if is_cell(chosen.readings, cell)}
        if typed_in in UNIT_SYSTEMS:  # under new headings, each number keeps the unit that it was typed in
            cells = show_entries(chosen.readings, apply_entries(chosen.readings, {}, cells, typed_in), units)
        values = {prefix + cell: text for cell, text in cells.items()} | ({"standard": standard} if standards else {})
        described = layout(chosen.readings, units, _dialect(units))
        context = {
            "tool": chosen,
            "dialect": _dialect(units),
            "sheet": {"layout": described, "values": values, "prefix": prefix, "units": units},
            "unit_systems": UNIT_SYSTEMS,
            "standards": {each: STANDARD_NAMES[each] for each in standards},
        }
        return render(request, "tools/tool.html", context)
    try:
        entries = json.loads(request.body)
        if not isinstance(entries, dict):
            raise TypeError("Send the text of each cell, by its name.")
        cells = {cell.removeprefix(prefix): text for cell, text in entries.items()}
        typed = apply_entries(chosen.readings, {}, cells, units)
    except (TypeError, ValueError, RecursionError) as problem:
        return JsonResponse({"detail": str(problem)}, status=400)
    return JsonResponse(_answer(chosen, typed, standard, units))


def _dialect(units: str) -> str:
    """Return whose words the page uses. They go with its units, which unlike its standard hold while it is open."""
    return US_STANDARDS[0] if is_us(units) else ""


def _answer(chosen: Calculator, typed: dict[str, Any], standard: Standard, units: str) -> dict[str, Any]:
    calculation = evaluate(chosen, typed, standard)
    answer = show_answer(chosen, calculation, units)
    for shown in answer["results"]:
        if shown["key"] in result_specs(chosen.results):  # these came in the words of the calculation's standard
            shown["label"] = label_of(chosen, calculation, shown["key"])
    answer["results"][:0] = [
        vars(Shown(system, result_specs(chosen.results)[system].label, verdict["text"], ""))
        for system in SYSTEMS
        if typed and (verdict := calculation.results.get(system))
    ]
    if chosen.results is TwoStatesResults:
        answer["tables"] += _side_by_side(calculation, units)
    answer["tables"] = [[label, _without_blank_columns(rows)] for label, rows in answer["tables"]]
    answer["diagram"] = phase_diagram(calculation.results, units) if chosen.results is PhaseResults else ""
    return spelt_answer(answer, _dialect(units), texts_in(typed))


def _side_by_side(calculation: Calculation, units: str) -> list[list[Any]]:
    """Return a table of the two states, with a row for each quantity that is known of either."""
    stored, rows = (calculation.results, calculation.reported, calculation.standard, units), []
    for name in result_specs(PhaseResults):
        initial, final = (show_result(TwoStatesResults, f"{state}.{name}", *stored) for state in ("initial", "final"))
        if initial.text or final.text:
            heading = Shown(
                name, "Quantity", f"{initial.label} ({initial.unit})" if initial.unit else initial.label, ""
            )
            states = [Shown(initial.key, "Initial", initial.text, ""), Shown(final.key, "Final", final.text, "")]
            rows.append([vars(each) for each in (heading, *states)])
    return [["The two states", rows]] if rows else []


def _without_blank_columns(rows: list[list[dict[str, Any]]]) -> list[list[dict[str, Any]]]:
    filled = [any(cell["text"] for cell in column) for column in zip(*rows, strict=True)]
    return [list(compress(row, filled)) for row in rows]
