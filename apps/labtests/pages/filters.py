"""The filters above the lists. Each field is named for the lookup that it narrows."""

from contextlib import suppress
from dataclasses import replace
from typing import Any
from uuid import UUID

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.accounts.access import user_of
from apps.accounts.definitions.selectors import defined_kinds
from apps.accounts.selectors import offered_menu
from apps.domain.calculation.declaration import split_key
from apps.domain.measures.spelling import spelt
from apps.domain.menus import choices_of
from apps.domain.registry import DEFINABLE, KINDS
from apps.domain.specifications.verdicts import OUTCOMES
from apps.labtests import finding
from apps.labtests.failures import with_verdict
from apps.labtests.models import Status
from apps.labtests.numbering import number_in
from apps.labtests.queues import QUEUES, late
from apps.labtests.selectors import kinds_among, visible_tests, with_key
from apps.projects.models import Project
from apps.projects.selectors import visible_projects
from apps.samples.figures import PROPERTIES, RESULTS

from .figure_filters import FigureFilters

MOST_OFFERED = 200


def kind_choices(standard: str = "") -> list[tuple[str, str]]:
    return sorted(((name, spelt(kind.label, standard)) for name, kind in KINDS.items()), key=lambda choice: choice[1])


class Filters(forms.Form):
    results, by_location = PROPERTIES, True

    def __init__(self, request: HttpRequest, project: Project | None = None) -> None:
        super().__init__(request.GET)
        self.menu, standard = offered_menu(), project.standard if project else ""
        asked = request.GET.dict().values()  # a link may choose a result of a kind that is not offered
        results = {
            name: spelt(label, standard)
            for name, label in self.results.items()
            if self.menu.gives(name) or name in asked
        }
        self.user, self.figures = user_of(request), FigureFilters(request.GET, results)
        self.project = project
        if not project:
            self._offer_records("project", visible_projects(self.user), "code")
        elif self.by_location:
            self._offer_records("location", project.locations.all(), "name")

    def _offer_records(self, name: str, records: QuerySet[Any], label: str) -> None:
        """Offer the newest, and the one that a link has chosen. Search finds the others."""
        options = dict(records.order_by("-created_at").values_list("pk", label)[:MOST_OFFERED])
        with suppress(ValueError):
            if (chosen := UUID(self.data.get(name, ""))) not in options:
                options.update(records.filter(pk=chosen).values_list("pk", label))
        self._offer(name, sorted(options.items(), key=lambda option: option[1]))

    def _offer(self, name: str, options: Any, every: str = "") -> None:
        choices = [("", every or f"Any {name}"), *options]
        label = name.capitalize()
        widget = forms.Select({"aria-label": label})
        self.fields[name] = forms.ChoiceField(choices=choices, required=False, label=label, widget=widget)

    def _offer_kinds(self) -> None:
        """List the kinds that the laboratory offers. A link may choose any other."""
        standard = self.project.standard if self.project else ""
        asked, defined = self.data.get("kind", ""), [] if self.user.is_client else defined_kinds()
        if asked.isprintable() and split_key(asked)[0] == DEFINABLE.name and all(each.key != asked for each in defined):
            defined += kinds_among(visible_tests(self.user), [asked])
        self._offer("kind", [*kind_choices(standard), *choices_of(defined, standard)])
        listed = replace(self.menu, defined=defined).keeping(asked).choices(standard)
        self.fields["kind"].widget.choices = [("", "Any kind"), *listed]

    def narrow(self, records: QuerySet[Any]) -> QuerySet[Any]:
        if not self.is_valid():
            return records.none()
        chosen = {name: value for name, value in self.cleaned_data.items() if value}
        if self.project:
            chosen["project"] = self.project
        if key := chosen.pop("kind", None):
            records = records.filter(with_key(key))
        if queue := chosen.pop("work", None):
            records = QUEUES[queue].of(records, self.user)
        if chosen.pop("late", None):
            records = late(records)
        if verdict := chosen.pop("verdict", None):
            records = records.filter(with_verdict(verdict, self.user))
        return self.figures.narrow(records.filter(**chosen), self.user)


class KindFilters(Filters):
    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request)
        self._offer_kinds()


class LabTestFilters(Filters):
    results, by_location = RESULTS, False

    def __init__(self, request: HttpRequest, project: Project | None = None) -> None:
        super().__init__(request, project)
        self._offer_kinds()
        self._offer("verdict", OUTCOMES.items())
        if not self.user.is_client:  # to a client every test is approved, even while it is amended
            self._offer("status", Status.choices)
            self._offer("work", [(name, queue.title) for name, queue in QUEUES.items()], "Anyone's work")
            self.fields["late"] = forms.BooleanField(label="Late", required=False)
        self.fields["stale"] = forms.BooleanField(
            label="May change" if self.user.is_client else "Stale", required=False
        )
        for name in ("number", "station") if self.user.is_client else ("number", "station", "tin"):
            if self.data.get(name):  # the search page has led here with it
                label = name.capitalize()
                widget = forms.TextInput({"aria-label": label, "title": label, "placeholder": label, "size": 10})
                self.fields[name] = forms.CharField(max_length=200, required=False, widget=widget)

    def narrow(self, records: QuerySet[Any]) -> QuerySet[Any]:
        if not self.is_valid():
            return records.none()
        if typed := self.cleaned_data.pop("number", ""):
            number, project_words = number_in(typed)
            records = finding.numbered(records, number, project_words) if number else records.none()
        if typed := self.cleaned_data.pop("station", ""):
            station, project_words = finding.station_in(typed)
            records = finding.about(records, station, project_words, self.user) if station else records.none()
        if tin := self.cleaned_data.pop("tin", ""):
            records = finding.naming(records, tin)
        return super().narrow(records)
