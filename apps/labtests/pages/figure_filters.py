"""Narrowing a list by a result or a class."""

from typing import Any

from django import forms
from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.samples.figures import COMPARISONS, SYSTEMS, with_figures


class FigureFilters(forms.Form):
    result = forms.ChoiceField(required=False)
    comparison = forms.ChoiceField(choices=[(name, words) for name, (words, _) in COMPARISONS.items()], required=False)
    figure = forms.CharField(required=False, widget=forms.TextInput({"placeholder": "50"}))
    system = forms.ChoiceField(choices=[(name, label) for name, (label, _) in SYSTEMS.items()], required=False)
    soil_class = forms.CharField(required=False, widget=forms.TextInput({"placeholder": "CH"}))

    def __init__(self, data: Any, results: dict[str, str]) -> None:
        super().__init__(data, auto_id=False)
        self.fields["result"].choices = [("", "Any result"), *results.items()]  # type: ignore[attr-defined]
        for field in self:
            field.field.widget.attrs["aria-label"] = field.label

    @property
    def in_use(self) -> bool:
        return any(self.data.get(name) for name in ("result", "figure", "soil_class"))

    def narrow(self, records: QuerySet[Any], user: User) -> QuerySet[Any]:
        if not self.is_valid():
            return records.none()
        chosen, wanted = self.cleaned_data, {}
        if chosen["soil_class"]:
            wanted[chosen["system"] or "uscs"] = chosen["soil_class"]
        if chosen["result"] and chosen["figure"]:
            wanted[f"{chosen['result']}__{chosen['comparison'] or 'gt'}"] = chosen["figure"]
        elif chosen["result"] or chosen["figure"]:
            self.add_error(None, "Choose a result and type the figure to compare it with.")
        try:
            records = with_figures(records, wanted, user)
        except InvalidError as refusal:
            self.add_error(None, str(refusal))
        return records.none() if self.errors else records
