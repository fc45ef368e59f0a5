"""Narrowing one sample's tests, which its page has read already."""

from collections.abc import Sequence

from django import forms
from django.http import HttpRequest

from apps.domain.specifications.verdicts import OUTCOMES
from apps.labtests.models import LabTest


class ShortFilters(forms.Form):
    """Offers only what tells this sample's tests apart."""

    def __init__(self, request: HttpRequest, tests: Sequence[LabTest]) -> None:
        super().__init__(request.GET, auto_id=False)
        found = {
            "kind": {test.kind_key: test.kind_label for test in tests},
            "verdict": {test.verdict: OUTCOMES.get(test.verdict, "") for test in tests},
            "status": {test.status: test.get_status_display() for test in tests},
        }
        for name, labels in found.items():
            if len(labels) > 1 or self.data.get(name):
                choices = [("", f"Any {name}"), *sorted(each for each in labels.items() if each[0])]
                widget = forms.Select({"aria-label": f"Show by {name}"})
                self.fields[name] = forms.ChoiceField(choices=choices, required=False, widget=widget)

    @property
    def in_use(self) -> bool:
        return any(self.data.get(name) for name in self.fields)

    def keep(self, test: LabTest) -> bool:
        own = {"kind": test.kind_key, "verdict": test.verdict, "status": test.status}
        return all(self.data.get(name, "") in ("", own[name]) for name in self.fields)
