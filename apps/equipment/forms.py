"""Forms for items and calibrations."""

from typing import Any

from django import forms
from django.utils import timezone

from apps.domain.calculation.calibration_tables import CalibrationTable
from apps.domain.calculation.equipment import EquipmentType
from apps.domain.measures.rounding import plain
from apps.domain.measures.units import unit_of
from apps.domain.registry import EQUIPMENT_TYPES

from .models import Calibration, Item, type_choices
from .selectors import STATUSES
from .table_fields import ACROSS, UNIT, table_fields, typed_points

_DATE = forms.DateInput({"type": "date"}, "%Y-%m-%d")
_VALUE, _UNCERTAINTY = "values.", "uncertainties."


def _optional(label: str, name: str, value: float | None, help_text: str = "") -> forms.Field:
    unit, initial = unit_of(name), plain(value, 10) if value else ""
    label = f"{label} ({unit})" if unit else label
    return forms.CharField(label=label, required=False, initial=initial, help_text=help_text)


def _uncertainty_fields(declared: EquipmentType, start: Calibration) -> dict[str, forms.Field]:
    fields = {
        _UNCERTAINTY + name: _optional(f"U of the {label.lower()}", name, start.uncertainties.get(name))
        for name, label in declared.certified.items()
    }
    if fields:
        factor = plain(start.coverage_factor)
        fields["coverage_factor"] = forms.FloatField(label="Coverage factor k", required=False, initial=factor)
    if declared.reads:
        step = "The smallest step that is read."
        fields["resolution"] = _optional("Resolution", declared.reads, start.resolution, step)
        usual = "Readings up to this size are put down to it, unless a test names another."
        fields["usual_up_to"] = _optional("The usual one up to", declared.reads, start.usual_up_to, usual)
    return fields


def _gathered(data: dict[str, Any], prefix: str) -> dict[str, Any]:
    """Take the entries whose names start with `prefix` out of `data`, and return those that are filled in."""
    taken = {name.removeprefix(prefix): data.pop(name) for name in list(data) if name.startswith(prefix)}
    return {name: value for name, value in taken.items() if value}


class ItemForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Item
        fields = ("type", "code", "maker", "serial", "withdrawn_on")
        widgets = {"withdrawn_on": _DATE}


class CalibrationForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Calibration
        fields = ("calibrated_on", "due_on", "certificate")
        widgets = {"calibrated_on": _DATE, "due_on": _DATE}
        help_texts = {"calibrated_on": "Tests from this day on use it. To correct a voided one, give that one's date."}

    def __init__(self, data: Any, item: Item) -> None:
        super().__init__(data, initial={"calibrated_on": timezone.localdate()})
        for name, label in EQUIPMENT_TYPES[item.type].values.items():
            unit = unit_of(name)
            self.fields[_VALUE + name] = forms.CharField(label=f"{label} ({unit})" if unit else label, required=False)
        self.table = EQUIPMENT_TYPES[item.type].table
        if self.table:
            self.fields |= table_fields(self.table, _VALUE + self.table.name)
        self.order_fields([name for name in self.fields if name not in self.Meta.fields])
        # An instrument keeps its step and its range. Each certificate has a U of its own.
        last = item.calibration_on(timezone.localdate()) or Calibration()
        kept = Calibration(resolution=last.resolution, usual_up_to=last.usual_up_to)
        self.for_budgets = _uncertainty_fields(EQUIPMENT_TYPES[item.type], kept)
        self.fields |= self.for_budgets

    def _read_table(self, table: CalibrationTable) -> None:
        data, name = self.cleaned_data, _VALUE + table.name
        typed = (data.get(name), data.pop(ACROSS, None), data.pop(UNIT, None))
        if all(typed):
            try:
                data[name] = typed_points(table, *map(str, typed))
            except forms.ValidationError as problem:
                self.add_error(name, problem)

    def clean(self) -> dict[str, Any]:
        if self.table:
            self._read_table(self.table)
        data = self.cleaned_data
        values, uncertainties = _gathered(data, _VALUE), _gathered(data, _UNCERTAINTY)
        return data | {"values": values, "uncertainties": uncertainties}


class UncertaintyForm(forms.Form):
    def __init__(self, data: Any, calibration: Calibration) -> None:
        super().__init__(data)
        self.fields |= _uncertainty_fields(EQUIPMENT_TYPES[calibration.item.type], calibration)

    def clean(self) -> dict[str, Any]:
        uncertainties = _gathered(self.cleaned_data, _UNCERTAINTY)
        return self.cleaned_data | {"uncertainties": uncertainties}


class VoidForm(forms.Form):
    reason = forms.CharField(max_length=2000, widget=forms.Textarea({"rows": 3}))


class ItemFilters(forms.Form):
    type = forms.ChoiceField(
        choices=[("", "Any type"), *type_choices()], required=False, widget=forms.Select({"aria-label": "Type"})
    )
    status = forms.ChoiceField(
        choices=[("", "Any status"), *STATUSES.items()], required=False, widget=forms.Select({"aria-label": "Status"})
    )
