"""Choosing which history to read, on a page or by REST."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from apps.accounts.models import User
from apps.labtests.models import LabTest

from .history import TEST, record_types, type_choices


class HistoryFilters(forms.Form):
    type = forms.ChoiceField(
        choices=lambda: [("", "Everything but tests"), *type_choices()],
        required=False,
        widget=forms.Select({"aria-label": "Kind of record"}),
    )
    record = forms.CharField(required=False, widget=forms.HiddenInput)
    who = forms.ModelChoiceField(
        User.objects.order_by("username"),
        required=False,
        empty_label="By anyone",
        widget=forms.Select({"aria-label": "Changed by"}),
    )

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if values.get("record"):
            if not values.get("type"):
                raise ValidationError({"record": "Give the record's type too."})
            model = LabTest if values["type"] == TEST else record_types()[values["type"]]
            try:
                values["record"] = str(model._meta.pk.to_python(values["record"]))
            except ValidationError:
                raise ValidationError({"record": "This is not the id of such a record."}) from None
        return values
