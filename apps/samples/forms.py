"""The sample form, with depths in the project's unit."""

from typing import Any

from django import forms

from apps.domain.rounding import plain
from apps.domain.units import shown_unit
from apps.projects.selectors import materials_of

from .entries import read_depth
from .models import Sample


class DepthField(forms.CharField):
    """Takes a depth in the project's unit, or with its own unit, and gives metres."""

    def __init__(self, label: str, stored: float | None, units: str) -> None:
        self.stored, self.units, unit = stored, units, shown_unit("depth_m", units)
        self.shown = "" if stored is None else plain(unit.of(stored), 6)
        super().__init__(label=f"{label} ({unit.symbol})", required=False, max_length=40)

    def clean(self, value: Any) -> float | None:
        text = super().clean(value)
        if text == self.shown:  # converting there and back must not move a depth that nobody touched
            return self.stored
        if not text:
            return None
        try:
            return read_depth(text, self.units)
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
        if materials := materials_of(sample.project):
            offered = dict.fromkeys(["", *materials, sample.material])
            self.fields["material"].widget = forms.Select(choices=[(name, name or "Not given") for name in offered])
        self.fields["material"].help_text = "It picks the specification that the sample's tests are judged against."
        for name, label in (("depth_top_m", "Top depth"), ("depth_base_m", "Base depth")):
            self.fields[name] = depth = DepthField(label, getattr(sample, name), sample.project.units)
            self.initial[name] = depth.shown
        for name in ("sampled_on", "received_on"):
            self.fields[name].widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
