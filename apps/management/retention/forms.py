"""The form that records a disposal."""

from typing import Any

from django import forms
from django.db.models import BLANK_CHOICE_DASH
from django.utils import timezone

from apps.samples.models import DisposalMethod

from .services import LONGEST_NOTE


class DisposalForm(forms.Form):
    method = forms.ChoiceField(label="How", choices=[*BLANK_CHOICE_DASH, *DisposalMethod.choices])
    disposed_on = forms.DateField(
        label="When", initial=timezone.localdate, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )
    note = forms.CharField(
        required=False,
        max_length=LONGEST_NOTE,
        widget=forms.Textarea,
        help_text="Such as a waste transfer note's number, or who collected them. Clients do not see it.",
    )
    anyway = forms.BooleanField(label="Dispose of them anyway", required=False)

    def __init__(self, data: Any, *, doubted: bool) -> None:
        super().__init__(data)
        if not doubted:
            del self.fields["anyway"]
