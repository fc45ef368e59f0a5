"""The pages of reference soils and proficiency rounds."""

from typing import Any
from uuid import UUID

from django.db.models import Count, Max, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.access import ENGINEERS, STAFF, allow, user_of
from apps.accounts.definitions.selectors import kind_by_key
from apps.core.pages import form_page, page_of, posted
from apps.domain.calculation.fields import result_specs
from apps.domain.quality.measure import Measure
from apps.labtests.models import LabTest, Status
from apps.labtests.pages.rows import lab_test_rows, listed_tests

from . import services
from .charts import reference_charts
from .forms import AssignedValueForm, RoundForm, ScoreForm, SoilForm, heading_of
from .models import AssignedValue, ProficiencyRound, ReferenceSoil, Score
from .scores import scored_rounds
from .views import drawn

MOST_TESTS_SHOWN = 20
_NUMBERS_FORM = "quality/numbers.html"


def _test_rows(request: HttpRequest, **membership: Any) -> list[dict[str, Any]]:
    tests = listed_tests(user_of(request)).filter(**membership).order_by("-created_at")
    return lab_test_rows(tests[:MOST_TESTS_SHOWN], user_of(request))


@allow(STAFF)
@require_safe
def soils(request: HttpRequest) -> HttpResponse:
    approved = Q(memberships__test__standing__isnull=False)
    found = ReferenceSoil.objects.annotate(
        runs=Count("memberships", filter=approved), last_run=Max("memberships__test__standing__tested_on")
    )
    return render(request, "quality/soils.html", {"page": page_of(request, found.order_by("retired", "name"))})


@allow(STAFF)
@require_safe
def soil(request: HttpRequest, pk: UUID) -> HttpResponse:
    shown = get_object_or_404(ReferenceSoil, pk=pk)
    context = {
        "soil": shown,
        "charts": drawn(reference_charts([shown])),
        "values": [_value_row(each) for each in shown.assigned_values.order_by("kind", "created_at")],
        "rows": _test_rows(request, membership__soil=shown),
    }
    return render(request, "quality/soil.html", context)


def _value_row(assigned: AssignedValue) -> dict[str, Any]:
    kind = kind_by_key(assigned.kind, "kind")
    if assigned.result not in result_specs(kind.results):  # its defined test has since lost that result
        return {"pk": assigned.pk, "label": assigned.result, "value": assigned.value, "deviation": assigned.deviation}
    measure = Measure(kind, assigned.standard, assigned.result)
    return {
        "pk": assigned.pk,
        "label": measure.label,
        "heading": heading_of(kind, assigned.standard, assigned.result),
        "method": measure.method,
        "value": measure.text(assigned.value),
        "deviation": assigned.deviation and measure.text(assigned.deviation),
    }


@allow(ENGINEERS)
def edit_soil(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    shown = get_object_or_404(ReferenceSoil, pk=pk) if pk else ReferenceSoil()
    address, form = reverse("reference-soil", args=[shown.pk]), SoilForm(posted(request), instance=shown)
    if not pk:
        del form.fields["retired"]

    def save(**fields: Any) -> str:
        services.save_soil(shown, actor=user_of(request), **fields)
        return address

    title, back = (f"Edit {shown}", address) if pk else ("New reference soil", reverse("reference-soils"))
    return form_page(request, form, save, title=title, back=back)


def _value_page(request: HttpRequest, assigned: AssignedValue, title: str, remove: str = "") -> HttpResponse:
    back = reverse("reference-soil", args=[assigned.soil_id])

    def save(**fields: Any) -> str:
        services.save_assigned_value(assigned, actor=user_of(request), **fields)
        return back

    form = AssignedValueForm(posted(request), assigned)
    return form_page(request, form, save, title=title, back=back, template=_NUMBERS_FORM, remove=remove)


@allow(ENGINEERS)
def add_value(request: HttpRequest, pk: UUID) -> HttpResponse:
    shown = get_object_or_404(ReferenceSoil, pk=pk)
    return _value_page(request, AssignedValue(soil=shown), f"Assign a value to {shown}")


@allow(ENGINEERS)
def edit_value(request: HttpRequest, pk: UUID) -> HttpResponse:
    assigned = get_object_or_404(AssignedValue, pk=pk)
    title = f"{_value_row(assigned).get('heading', assigned.result)} of {assigned.soil}"
    return _value_page(request, assigned, title, reverse("assigned-value-remove", args=[pk]))


@allow(ENGINEERS)
@require_POST
def remove_value(request: HttpRequest, pk: UUID) -> HttpResponse:
    assigned = get_object_or_404(AssignedValue, pk=pk)
    services.remove_assigned_value(assigned, actor=user_of(request))
    return redirect("reference-soil", assigned.soil_id)


@allow(STAFF)
@require_safe
def rounds(request: HttpRequest) -> HttpResponse:
    page = page_of(request, ProficiencyRound.objects.order_by("-held_on", "pk"))
    return render(request, "quality/rounds.html", {"page": page, "rounds": scored_rounds(list(page))})


@allow(STAFF)
@require_safe
def proficiency_round(request: HttpRequest, pk: UUID) -> HttpResponse:
    shown = get_object_or_404(ProficiencyRound, pk=pk)
    [scored] = scored_rounds([shown])
    context = {"round": shown, "lines": scored.lines, "rows": _test_rows(request, membership__round=shown)}
    return render(request, "quality/round.html", context)


@allow(ENGINEERS)
def edit_round(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    shown = get_object_or_404(ProficiencyRound, pk=pk) if pk else ProficiencyRound()
    address = reverse("proficiency-round", args=[shown.pk])

    def save(**fields: Any) -> str:
        services.save_round(shown, actor=user_of(request), **fields)
        return address

    title, back = (f"Edit {shown}", address) if pk else ("New proficiency round", reverse("proficiency-rounds"))
    return form_page(request, RoundForm(posted(request), instance=shown), save, title=title, back=back)


def _score_page(request: HttpRequest, score: Score, title: str, remove: str = "") -> HttpResponse:
    back = reverse("proficiency-round", args=[score.round_id])
    tests = LabTest.objects.filter(membership__round=score.round_id).exclude(status=Status.VOID)

    def save(**fields: Any) -> str:
        services.save_score(score, actor=user_of(request), **fields)
        return back

    form = ScoreForm(posted(request), score, list(tests.select_related("sample").order_by("created_at")))
    return form_page(request, form, save, title=title, back=back, template=_NUMBERS_FORM, remove=remove)


@allow(ENGINEERS)
def add_score(request: HttpRequest, pk: UUID) -> HttpResponse:
    shown = get_object_or_404(ProficiencyRound, pk=pk)
    return _score_page(request, Score(round=shown), f"Score a result of {shown}")


@allow(ENGINEERS)
def edit_score(request: HttpRequest, pk: UUID) -> HttpResponse:
    score = get_object_or_404(Score, pk=pk)
    title = f"{heading_of(score.test.declaration, score.test.standard, score.result)} in {score.round}"
    return _score_page(request, score, title, reverse("score-remove", args=[pk]))


@allow(ENGINEERS)
@require_POST
def remove_score(request: HttpRequest, pk: UUID) -> HttpResponse:
    score = get_object_or_404(Score, pk=pk)
    services.remove_score(score, actor=user_of(request))
    return redirect("proficiency-round", score.round_id)
