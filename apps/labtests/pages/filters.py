"""The filters above the lists. Each field is named for the lookup that it narrows."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.accounts.access import user_of
from apps.domain.registry import KINDS
from apps.labtests.models import Status
from apps.projects.models import Project
from apps.projects.selectors import visible_projects


def kind_choices() -> list[tuple[str, str]]:
    return sorted(((name, kind.label) for name, kind in KINDS.items()), key=lambda choice: choice[1])


class Filters(forms.Form):
    def __init__(self, request: HttpRequest, project: Project | None = None) -> None:
        super().__init__(request.GET)
        if project:
            self._offer("location", project.locations.order_by("name"))
        else:
            self._offer("project", visible_projects(user_of(request)).order_by("code"))

    def _offer(self, name: str, options: Any) -> None:
        widget, every = forms.Select({"aria-label": name.capitalize()}), f"Any {name}"
        if isinstance(options, QuerySet):
            self.fields[name] = forms.ModelChoiceField(options, required=False, empty_label=every, widget=widget)
        else:
            self.fields[name] = forms.ChoiceField(choices=[("", every), *options], required=False, widget=widget)

    def narrow(self, records: QuerySet[Any]) -> QuerySet[Any]:
        if not self.is_valid():
            return records.none()
        return records.filter(**{name: value for name, value in self.cleaned_data.items() if value})


class LabTestFilters(Filters):
    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request)
        self._offer("kind", kind_choices())
        if not user_of(request).is_client:  # to a client every test is approved, even while it is amended
            self._offer("status", Status.choices)
            self.fields["stale"] = forms.BooleanField(label="Source changed", required=False)
