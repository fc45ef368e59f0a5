"""Narrowing a list by a result or a class."""

from typing import Any

from django import forms
from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.samples.figures import COMPARISONS, SYSTEMS, with_figures

# Two make a range, or a corner of the plasticity chart.
_LIMITS = (("result", "comparison", "figure"), ("second_result", "second_comparison", "second_figure"))


class FigureFilters(forms.Form):
    system = forms.ChoiceField(choices=[(name, label) for name, (label, _) in SYSTEMS.items()], required=False)
    soil_class = forms.CharField(required=False, widget=forms.TextInput({"placeholder": "CH"}))

    def __init__(self, data: Any, results: dict[str, str]) -> None:
        super().__init__(data, auto_id=False)
        comparisons = [(name, words) for name, (words, _) in COMPARISONS.items()]
        for result, comparison, figure in _LIMITS:
            self.fields[result] = forms.ChoiceField(choices=[("", "Any result"), *results.items()], required=False)
            self.fields[comparison] = forms.ChoiceField(choices=comparisons, required=False)
            self.fields[figure] = forms.CharField(required=False, widget=forms.TextInput({"placeholder": "50"}))
        for field in self:
            field.field.widget.attrs["aria-label"] = field.label

    @property
    def in_use(self) -> bool:
        return any(self.data.get(name) for name in ("result", "figure", "second_result", "second_figure", "soil_class"))

    def narrow(self, records: QuerySet[Any], user: User) -> QuerySet[Any]:
        if not self.is_valid():
            return records.none()
        chosen, wanted = self.cleaned_data, []
        if chosen["soil_class"]:
            wanted.append({chosen["system"] or "uscs": chosen["soil_class"]})
        for result, comparison, figure in ([chosen[name] for name in limit] for limit in _LIMITS):
            if result and figure:
                wanted.append({f"{result}__{comparison or 'gt'}": figure})
            elif result or figure:
                self.add_error(None, "Choose a result and type the figure to compare it with.")
        try:
            for condition in wanted:
                records = with_figures(records, condition, user)
        except InvalidError as refusal:
            self.add_error(None, str(refusal))
        return records.none() if self.errors else records
