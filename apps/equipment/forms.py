"""Forms for items and calibrations."""

from typing import Any

from django import forms
from django.utils import timezone

from apps.domain.calculation.calibration_tables import CalibrationTable
from apps.domain.measures.rounding import plain
from apps.domain.measures.shown_units import US_SYSTEMS, is_us
from apps.domain.registry import EQUIPMENT_TYPES
from apps.projects.house_style import house_style

from .models import Calibration, Item
from .quantity_fields import QuantityField, asked_unit
from .selectors import STATUSES, types_in_use
from .table_fields import ACROSS, UNIT, table_fields, typed_points

_DATE = forms.DateInput({"type": "date"}, "%Y-%m-%d")
_VALUE, _UNCERTAINTY, _UNITS = "values.", "uncertainties.", "units"


def _ask_in_house_units(form: forms.BaseForm) -> str:
    """Return the units to ask in. The page sends them back, so that a number keeps the unit that it was typed under."""
    units = str(form.data.get(_UNITS, "")) if form.is_bound else house_style().us_units
    form.fields[_UNITS] = forms.ChoiceField(
        choices=[(each, each) for each in US_SYSTEMS], initial=units, required=False, widget=forms.HiddenInput
    )
    return units if is_us(units) else ""


def _uncertainty_fields(item_type: str, start: Calibration, units: str) -> dict[str, forms.Field]:
    declared = EQUIPMENT_TYPES[item_type]
    fields: dict[str, forms.Field] = {
        _UNCERTAINTY + name: QuantityField(
            f"U of the {label.lower()}", asked_unit(item_type, name, units), start.uncertainties.get(name)
        )
        for name, label in declared.certified.items()
    }
    if fields:
        factor = plain(start.coverage_factor)
        fields["coverage_factor"] = forms.FloatField(label="Coverage factor k", required=False, initial=factor)
    if declared.reads:
        unit, step = asked_unit(item_type, declared.reads, units), "The smallest step that is read."
        fields["resolution"] = QuantityField("Resolution", unit, start.resolution, step)
        usual = "Readings up to this size are put down to it, unless a test names another."
        fields["usual_up_to"] = QuantityField("The usual one up to", unit, start.usual_up_to, usual)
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

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = types_in_use(also=self.data.get("type", ""))
        self.fields["type"] = forms.ChoiceField(choices=[("", "Choose…"), *choices])


class CalibrationForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Calibration
        fields = ("calibrated_on", "due_on", "certificate")
        widgets = {"calibrated_on": _DATE, "due_on": _DATE}
        help_texts = {"calibrated_on": "Tests from this day on use it. To correct a voided one, give that one's date."}

    def __init__(self, data: Any, item: Item) -> None:
        super().__init__(data, initial={"calibrated_on": timezone.localdate()})
        units = _ask_in_house_units(self)
        for name, label in EQUIPMENT_TYPES[item.type].values.items():
            self.fields[_VALUE + name] = QuantityField(label, asked_unit(item.type, name, units))
        self.takes_values = bool(EQUIPMENT_TYPES[item.type].values)
        self.table = EQUIPMENT_TYPES[item.type].table
        if self.table:
            self.fields |= table_fields(self.table, _VALUE + self.table.name)
        self.order_fields([name for name in self.fields if name not in self.Meta.fields])
        # An instrument keeps its step and its range. Each certificate has a U of its own.
        last = item.calibration_on(timezone.localdate()) or Calibration()
        kept = Calibration(resolution=last.resolution, usual_up_to=last.usual_up_to)
        self.for_budgets = _uncertainty_fields(item.type, kept, units)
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
        data.pop(_UNITS, None)
        values, uncertainties = _gathered(data, _VALUE), _gathered(data, _UNCERTAINTY)
        return data | {"values": values, "uncertainties": uncertainties}


class UncertaintyForm(forms.Form):
    def __init__(self, data: Any, calibration: Calibration) -> None:
        super().__init__(data)
        self.fields |= _uncertainty_fields(calibration.item.type, calibration, _ask_in_house_units(self))

    def clean(self) -> dict[str, Any]:
        self.cleaned_data.pop(_UNITS, None)
        uncertainties = _gathered(self.cleaned_data, _UNCERTAINTY)
        return self.cleaned_data | {"uncertainties": uncertainties}


class VoidForm(forms.Form):
    reason = forms.CharField(max_length=2000, widget=forms.Textarea({"rows": 3}))


class ItemFilters(forms.Form):
    type = forms.ChoiceField()  # its choices depend on the laboratory
    status = forms.ChoiceField(
        choices=[("", "Any status"), *STATUSES.items()], required=False, widget=forms.Select({"aria-label": "Status"})
    )

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        choices = [("", "Any type"), *types_in_use(also=self.data.get("type", ""))]
        widget = forms.Select({"aria-label": "Type"})
        self.fields["type"] = forms.ChoiceField(choices=choices, required=False, widget=widget)
