"""Forms for items and calibrations."""

from typing import Any

from django import forms
from django.utils import timezone

from apps.domain.calculation.calibration_tables import CalibrationTable
from apps.domain.measures.units import unit_of
from apps.domain.registry import EQUIPMENT_TYPES

from .models import Calibration, Item, type_choices
from .selectors import STATUSES
from .table_fields import ACROSS, UNIT, table_fields, typed_points

_DATE = forms.DateInput({"type": "date"}, "%Y-%m-%d")
_VALUE = "values."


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
        values = {name.removeprefix(_VALUE): data.pop(name) for name in list(data) if name.startswith(_VALUE)}
        return data | {"values": {name: value for name, value in values.items() if value}}


class VoidForm(forms.Form):
    reason = forms.CharField(max_length=2000, widget=forms.Textarea({"rows": 3}))


class ItemFilters(forms.Form):
    type = forms.ChoiceField(
        choices=[("", "Any type"), *type_choices()], required=False, widget=forms.Select({"aria-label": "Type"})
    )
    status = forms.ChoiceField(
        choices=[("", "Any status"), *STATUSES.items()], required=False, widget=forms.Select({"aria-label": "Status"})
    )
