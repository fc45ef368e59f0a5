"""The sample form, with depths in the project's unit."""

from datetime import date
from typing import Any

from django import forms

from apps.core.history.origin import LONGEST_REASON
from apps.domain.measures.typed_dates import is_day_first, read_date
from apps.domain.measures.words import day_text
from apps.projects.forms import ask_lengths
from apps.projects.selectors import known_materials, materials_of

from .models import Sample


class DayField(forms.DateField):
    """Takes a date however it is typed, and shows it with the month's name."""

    def __init__(self, label: Any, standard: str) -> None:
        self.day_first = is_day_first(standard)
        example = "Such as 24/12/2026 or 24 Dec 2026." if self.day_first else "Such as 12/24/2026 or Dec 24, 2026."
        super().__init__(label=label, required=False, help_text=example)

    def prepare_value(self, value: Any) -> Any:
        return day_text(value) if isinstance(value, date) else value

    def to_python(self, value: Any) -> date | None:
        if not isinstance(value, str):
            return super().to_python(value)
        try:
            return read_date(value, day_first=self.day_first) if value.strip() else None
        except ValueError as problem:
            raise forms.ValidationError(str(problem)) from None


class SampleForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Sample
        fields = (
            *("reference", "location", "depth_top_m", "depth_base_m"),
            *("sampled_on", "received_on", "type", "material", "description", "remarks"),
        )

    def __init__(self, data: Any, sample: Sample) -> None:
        super().__init__(data, instance=sample)
        locations = sample.project.locations.order_by("name")
        self.fields["location"] = forms.ModelChoiceField(locations, required=False, empty_label="None")
        self.fields["type"].help_text = "Such as B (bulk), D (disturbed) or U (undisturbed)."
        if materials_of(sample.project):
            offered = dict.fromkeys(["", *known_materials(sample.project), sample.material])
            self.fields["material"].widget = forms.Select(choices=[(name, name or "Not given") for name in offered])
        self.fields["material"].help_text = "It picks the specification that the sample's tests are judged against."
        ask_lengths(self, {"depth_top_m": "Top depth", "depth_base_m": "Base depth"})
        for name in ("sampled_on", "received_on"):
            self.fields[name] = DayField(self.fields[name].label, sample.project.standard)


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=LONGEST_REASON, help_text="Kept in the history.", widget=forms.Textarea)
