"""The schedule: a project's samples down the side, and the kinds of test across."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.utils import timezone

from apps.accounts.access import STAFF, allow, user_of
from apps.accounts.definitions.selectors import menu_with_defined
from apps.accounts.models import User
from apps.accounts.selectors import active_staff
from apps.core.errors import RefusalError
from apps.core.pages import page_of, posted
from apps.domain.calculation.declaration import FAMILIES, Kind
from apps.domain.measures.spelling import spelt
from apps.domain.measures.words import listed
from apps.labtests.models import LabTest, Status
from apps.labtests.pages.rows import depth_of
from apps.labtests.scheduling import schedule_tests
from apps.labtests.selectors import keys_among
from apps.projects.models import Project
from apps.projects.selectors import visible_projects
from apps.samples.models import Sample

from .batches import chosen_samples
from .models import Suite
from .suites.selectors import offers_of, suites_in_use
from .suites.services import schedule_suite

NOBODY = "nobody"


class PlanForm(forms.Form):
    assignee = forms.ChoiceField(label="Assign to", required=False)
    due_on = forms.DateField(label="Due", required=False, widget=forms.DateInput({"type": "date"}))
    tests = forms.Field(widget=forms.CheckboxSelectMultiple, error_messages={"required": "Tick at least one test."})
    suite = forms.ModelChoiceField(Suite.objects.all(), required=False)
    samples = forms.Field(
        widget=forms.CheckboxSelectMultiple, error_messages={"required": "Tick the samples that are to have the suite."}
    )

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["tests" if self.data.get("suite") else "samples"].required = False
        self.staff = {str(user.pk): user for user in sorted(active_staff(), key=lambda user: str(user).casefold())}
        self.fields["assignee"].choices = [("", "No change"), *self.staff.items(), (NOBODY, "Nobody")]  # type: ignore[attr-defined]

    def clean_tests(self) -> list[tuple[UUID, str]]:
        try:
            return [(UUID(key), kind) for key, kind in (tick.split() for tick in self.cleaned_data["tests"])]
        except ValueError:
            raise forms.ValidationError("This is not a test of the schedule.") from None

    def clean_samples(self) -> list[UUID]:
        try:
            return [UUID(key) for key in self.cleaned_data["samples"]]
        except ValueError:
            raise forms.ValidationError("This is not a sample of the schedule.") from None

    def plan(self) -> dict[str, Any]:
        assignee, due_on = self.cleaned_data["assignee"], self.cleaned_data["due_on"]
        return ({"assignee": self.staff.get(assignee)} if assignee else {}) | ({"due_on": due_on} if due_on else {})


@allow(STAFF)
def schedule(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, form = user_of(request), PlanForm(posted(request))
    project = get_object_or_404(visible_projects(user), pk=pk)
    if form.is_valid():
        try:
            done, added = _carry_out(form, project, user)
        except RefusalError as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, " ".join(done) or "The schedule already says so.")
            if gone := sorted({str(test.sample) for test in added if test.sample.disposed_on}):
                messages.warning(request, f"Disposed of, so no soil is left for the new tests: {listed(gone)}.")
            return redirect(request.get_full_path())
    page = page_of(request, chosen_samples(request, project))
    context: dict[str, Any] = {"project": project, "form": form, "page": page, "today": timezone.localdate()}
    context["offers"] = offers_of(list(suites_in_use()))
    if form.is_bound:
        context["for_suite"] = form.cleaned_data.get("samples", ())
    elif "first" in request.GET:  # a delivery's samples usually all have the same tests
        context["for_suite"] = [sample.pk for sample in page]
    return render(
        request, "workday/schedule.html", context | _matrix(project, list(page), request.POST.getlist("tests"))
    )


@transaction.atomic
def _carry_out(form: PlanForm, project: Project, user: User) -> tuple[list[str], list[LabTest]]:
    """Schedule the ticked tests and any suite. Return what to say of it, and the new tests."""
    added, changed = schedule_tests(project=project, wanted=form.cleaned_data["tests"], actor=user, **form.plan())
    done = [
        f"{len(tests)} test{pluralize(tests)} {what}."
        for tests, what in ((added, "scheduled"), (changed, "changed"))
        if tests
    ]
    if suite := form.cleaned_data["suite"]:
        samples = form.cleaned_data["samples"]
        scheduled = schedule_suite(suite=suite, project=project, samples=samples, actor=user, **form.plan())
        done.append(str(scheduled))
        added += scheduled.added
    return done, added


def _columns(project: Project, ticked: set[str]) -> tuple[list[Kind], list[Kind]]:
    """Return the kinds in view, which are the main ones and those in use, and the others that can be unfolded."""
    used = ticked | keys_among(project.tests.exclude(status=Status.VOID))
    kinds = menu_with_defined().keeping(*used).kinds
    shown = [kind for kind in kinds if kind.is_main or kind.key in used]
    return shown, [kind for kind in kinds if kind not in shown and project.standard in kind.standards]


def _matrix(project: Project, samples: list[Sample], ticked: list[str]) -> dict[str, Any]:
    tests = (
        LabTest.objects.filter(sample__in=samples, control="").exclude(status=Status.VOID).select_related("assignee")
    )
    held: dict[tuple[UUID, str], list[LabTest]] = {}
    for test in tests.only("sample", "kind", "definition", "status", "due_on", "assignee").order_by("created_at"):
        held.setdefault((test.sample_id, test.kind_key), []).append(test)
    shown, folded = _columns(project, {tick.partition(" ")[2] for tick in ticked})
    # Imported chemistry and retired definitions have a column where these samples have them, but take no new test.
    offered = {kind.key for kind in (*shown, *folded)}
    unoffered = {key: found[-1].declaration for (_, key), found in held.items() if key not in offered}
    kinds = [*shown, *unoffered.values(), *folded]

    def cell(sample: Sample, kind: Kind) -> dict[str, Any]:
        found, tick = held.get((sample.pk, kind.key), []), f"{sample.pk} {kind.key}"
        tickable = any(test.editable for test in found) if found else kind.key in offered
        return {
            "label": spelt(kind.label, project.standard),
            "tests": found,
            "tick": tickable and tick,
            "ticked": tick in ticked,
            "folded": kind in folded,
        }

    rows = [
        {"sample": sample, "depth": depth_of(sample), "cells": [cell(sample, kind) for kind in kinds]}
        for sample in samples
    ]
    families = {kind.family: FAMILIES[kind.family] for kind in folded}
    return {"kinds": kinds, "folded": folded, "families": families, "rows": rows}
