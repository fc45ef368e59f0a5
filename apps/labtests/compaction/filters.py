"""The filters above the compaction log."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.accounts.selectors import offered_menu
from apps.domain.measures.position import read_length
from apps.domain.measures.shown_units import shown_unit
from apps.domain.menus import choices_of
from apps.domain.registry import REFERENCE
from apps.domain.specifications.verdicts import OUTCOMES
from apps.labtests.failures import is_open_failure, with_verdict
from apps.labtests.models import LabTest
from apps.labtests.selectors import visible_tests
from apps.projects.models import Project

from .selectors import METHODS, seen_path

MOST_PROCTORS = 200


class LogFilters(forms.Form):
    verdict = forms.ChoiceField(choices=[("", "Any"), *OUTCOMES.items(), ("open", "Open failure")])
    kind = forms.ChoiceField(label="Method", choices=[("", "Any"), *METHODS.items()])
    proctor = forms.ChoiceField()
    lift = forms.CharField(max_length=40)
    station_from = forms.CharField(max_length=40)
    station_to = forms.CharField(max_length=40)
    date_from = forms.DateField(label="Tested from", widget=forms.DateInput({"type": "date"}))
    date_to = forms.DateField(label="Tested to", widget=forms.DateInput({"type": "date"}))

    def __init__(self, data: Any, project: Project, user: User) -> None:
        super().__init__(data)
        self.units, self.user = project.units, user
        in_use = visible_tests(user).filter(project=project, kind__in=METHODS).order_by().values_list("kind", flat=True)
        offered = [kind for kind in offered_menu().keeping(*in_use.distinct()).kinds if kind.in_place]
        self.fields["kind"].widget.choices = [("", "Any"), *choices_of(offered, project.standard)]
        proctors = visible_tests(user).filter(project=project, kind=REFERENCE.name, control="")
        proctors = proctors.order_by("-created_at")
        named = proctors.values_list("pk", "number", "sample__lab_number", "sample__reference")[:MOST_PROCTORS]
        choices = [(pk, f"{curve} · {sample} ({reference})") for pk, curve, sample, reference in named]
        self.fields[REFERENCE.name] = forms.ChoiceField(choices=[("", "Any"), *choices])
        for end in ("from", "to"):
            self.fields[f"station_{end}"].label = f"Station {end} ({shown_unit('station_m', project.units).symbol})"
        for field in self.fields.values():
            field.required = False

    def clean(self) -> None:
        for name in ("station_from", "station_to"):
            try:
                if text := self.cleaned_data.get(name):
                    self.cleaned_data[name] = read_length(text, "station_m", self.units)
            except ValueError as problem:
                self.add_error(name, str(problem))

    def narrow(self, tests: QuerySet[LabTest]) -> QuerySet[LabTest]:
        if not self.is_valid():
            return tests.none()
        given = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        lookups = {REFERENCE.name: f"calculated__used__{REFERENCE.name}", "lift": "lift__iexact"}
        lookups |= {"station_from": "station_m__gte", "station_to": "station_m__lte"}
        lookups |= {"date_from": "tested_on__gte", "date_to": "tested_on__lte"}
        wanted = Q(**{seen_path(self.user, lookups[name]): value for name, value in given.items() if name in lookups})
        if "kind" in given:
            wanted &= Q(kind=given["kind"])
        if verdict := given.get("verdict"):
            wanted &= is_open_failure(self.user) if verdict == "open" else with_verdict(verdict, self.user)
        return tests.filter(wanted)
