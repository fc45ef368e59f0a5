"""The forms for a precision figure."""

from typing import Any

from django import forms

from apps.accounts.definitions.selectors import menu_with_defined
from apps.domain.calculation.declaration import Kind
from apps.domain.measures.quantities import parse_quantity
from apps.domain.measures.scientific import number_of
from apps.domain.measures.standards import STANDARD_NAMES
from apps.domain.measures.units import unit_of

from .models import PrecisionFigure
from .precision import result_labels


class KindForm(forms.Form):
    def __init__(self) -> None:
        super().__init__()
        choices = menu_with_defined().choices()
        self.fields["kind"] = forms.ChoiceField(choices=choices, widget=forms.Select({"aria-label": "Test"}))


class FigureForm(forms.ModelForm):  # type: ignore[type-arg]
    figure = forms.CharField(
        max_length=60, help_text="In the result's unit, or with another after it, such as 1.2 pcf."
    )

    class Meta:
        model = PrecisionFigure
        fields = ("result", "standard", "basis", "figure", "relative", "source", "published", "includes_sampling")
        labels = {
            "basis": "The figure is",
            "relative": "It is in percent of the result",
            "published": "It is published, and not from our own trials",
            "includes_sampling": "It includes sampling in the field",
        }

    def __init__(self, data: Any, figure: PrecisionFigure, kind: Kind) -> None:
        initial = {"figure": number_of(figure.result, figure.figure, 10) if figure.figure else ""}
        super().__init__(data, instance=figure, initial=initial)
        results = [
            (name, f"{label} ({unit})" if (unit := unit_of(name)) else label)
            for name, label in result_labels(kind).items()
        ]
        self.fields["result"] = forms.ChoiceField(choices=results)
        self.fields["standard"] = forms.ChoiceField(
            choices=[("", "Any"), *dict(STANDARD_NAMES).items()], required=False
        )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if "figure" in data:
            name = "figure_pct" if data.get("relative") else data.get("result", "")
            try:
                data["figure"] = parse_quantity(data["figure"], name)
            except ValueError as problem:
                self.add_error("figure", str(problem))
        return data
