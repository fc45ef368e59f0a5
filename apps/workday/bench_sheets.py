"""Bench sheets to print: a blank one of any kind, or those of tests on the schedule."""

from typing import Any
from uuid import UUID

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from apps.accounts.access import STAFF, allow, user_of
from apps.accounts.definitions.selectors import menu_with_defined
from apps.accounts.models import Laboratory
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.engine import evaluate
from apps.domain.measures.shown_units import UNIT_SYSTEMS
from apps.domain.measures.spelling import spelt
from apps.domain.measures.standards import STANDARD_NAMES
from apps.domain.menus import choices_of
from apps.domain.presentation.layout import applies
from apps.domain.presentation.paper import paper_sheet
from apps.domain.presentation.tree import Cell, readings_tree, walk
from apps.labtests.models import LabTest, Status
from apps.labtests.pages.rows import depth_of
from apps.labtests.selectors import visible_tests
from apps.projects.models import Project
from apps.projects.selectors import visible_projects

from .batches import chosen_samples
from .labels import qr_code

MOST_SHEETS = 200


class SheetForm(forms.Form):
    rare = forms.BooleanField(label="With the rarer readings", required=False)


class BlankSheetForm(SheetForm):
    """Offers what shapes the chosen kind's sheet. A choice left over from another kind falls back to the usual one."""

    def __init__(self, asked: dict[str, Any]) -> None:
        super().__init__({"rare": asked.get("rare")})
        standard, units = Project.objects.order_by("created_at").values_list("standard", "units").last() or ("", "")
        menu = menu_with_defined().keeping(asked.get("kind", ""))
        kinds = {kind.key: kind for kind in menu.kinds}
        self.kind: Kind = kinds[self._offer("kind", "Test", choices_of(menu.kinds, ""), asked, None)]
        standards = [(name, STANDARD_NAMES[name]) for name in self.kind.standards]
        self.standard = self._offer("standard", "Standard", standards, asked, standard)
        self.units = self._offer("units", "Units", list(UNIT_SYSTEMS.items()), asked, units)
        self.readings: dict[str, Any] = {}
        for cell in (place.node for place in walk(readings_tree(self.kind.readings), into=None)):
            if not isinstance(cell, Cell) or cell.type != "choice" or cell.default is None or cell.spec.more:
                continue
            if applies(cell.spec.when, self.kind.readings, {}, self.standard):
                choices = list(cell.choices.items())
                self.readings[cell.name] = self._offer(cell.name, cell.label, choices, asked, cell.default)
        self.fields["rare"] = self.fields.pop("rare")
        for field in self.fields.values():
            field.label = spelt(str(field.label), self.standard)
            if isinstance(field, forms.ChoiceField):
                offered: Any = field.choices
                field.choices = [(value, spelt(label, self.standard)) for value, label in offered]
        self.fields["kind"].widget.choices = menu.choices(self.standard)

    def _offer(self, name: str, label: str, choices: list[Any], asked: dict[str, Any], usual: Any) -> Any:
        values = {str(value): value for value, _ in choices}
        chosen = values.get(asked.get(name, ""), values.get(str(usual), choices[0][0]))
        self.fields[name] = forms.ChoiceField(label=label, choices=choices)
        self.data = {**self.data, name: chosen}
        return chosen


def _page(request: HttpRequest, form: SheetForm, sheets: list[dict[str, Any]], **context: Any) -> HttpResponse:
    context |= {"form": form, "sheets": sheets, "laboratory": Laboratory.current()}
    return render(request, "workday/bench_sheets.html", context)


@allow(STAFF)
def blank_sheet(request: HttpRequest) -> HttpResponse:
    form = BlankSheetForm(request.GET.dict())
    sheet = {
        "kind": form.kind,
        "dialect": form.standard,
        "method": form.kind.without_variant(evaluate(form.kind, form.readings, form.standard).method),
        "blocks": paper_sheet(form.kind, form.readings, form.standard, form.units, rare="rare" in request.GET),
    }
    return _page(request, form, [sheet], title="Blank bench sheets")


def _sheet_of(test: LabTest, *, rare: bool) -> dict[str, Any]:
    return {
        "kind": test.declaration,
        "dialect": test.dialect,
        "method": test.declaration.without_variant(test.calculation.method),
        "blocks": paper_sheet(test.declaration, test.readings, test.standard, test.project.units, rare=rare),
        "test": test,
        "depth": depth_of(test.sample),
        "code": qr_code(test.sample.lab_number),
    }


@allow(STAFF)
def sheet_of_test(request: HttpRequest, pk: UUID) -> HttpResponse:
    test = get_object_or_404(visible_tests(user_of(request)), pk=pk)
    sheets = [_sheet_of(test, rare="rare" in request.GET)]
    return _page(request, SheetForm(request.GET), sheets, title=f"Bench sheet: {test}", test=test)


@allow(STAFF)
def ticked_sheets(request: HttpRequest) -> HttpResponse:
    """The sheets of the tests named by `?test=`, in that order."""
    try:
        keys = list(dict.fromkeys(UUID(key) for key in request.GET.getlist("test")))
    except ValueError:
        raise Http404 from None
    tests = visible_tests(user_of(request)).select_related("sample__project").in_bulk(keys[:MOST_SHEETS])
    sheets = [_sheet_of(tests[key], rare="rare" in request.GET) for key in keys if key in tests]
    cut_to = keys[MOST_SHEETS:] and MOST_SHEETS
    return _page(request, SheetForm(request.GET), sheets, title="Bench sheets", ticked=keys, cut_to=cut_to)


@allow(STAFF)
def scheduled_sheets(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = get_object_or_404(visible_projects(user_of(request)), pk=pk)
    scheduled = visible_tests(user_of(request)).filter(
        sample__in=chosen_samples(request, project), status=Status.SCHEDULED
    )
    tests = list(
        scheduled.select_related("sample__project").order_by("sample__created_at", "created_at")[: MOST_SHEETS + 1]
    )
    sheets = [_sheet_of(test, rare="rare" in request.GET) for test in tests[:MOST_SHEETS]]
    cut_to = tests[MOST_SHEETS:] and MOST_SHEETS
    return _page(request, SheetForm(request.GET), sheets, title="Bench sheets", project=project, cut_to=cut_to)
