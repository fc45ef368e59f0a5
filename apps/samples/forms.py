"""The sample form, with depths in the project's unit."""

from typing import Any

from django import forms

from apps.projects.forms import ask_lengths
from apps.projects.selectors import known_materials, materials_of

from .models import Sample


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
            self.fields[name].widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
