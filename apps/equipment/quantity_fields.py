"""Asking for a calibrated value in the unit of the worksheet cell that it fills."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from django import forms

from apps.domain.calculation.fields import Readings, reading_specs
from apps.domain.calculation.shapes import shape_of
from apps.domain.measures.quantities import split_unit
from apps.domain.measures.rounding import plain
from apps.domain.measures.shown_units import ShownUnit, is_us
from apps.domain.measures.units import unit_of
from apps.domain.presentation.display import reading_unit
from apps.domain.registry import KINDS


class QuantityField(forms.CharField):
    """A bare number is in the unit that the label names, and leaves the form with that unit after it."""

    def __init__(self, label: str, unit: ShownUnit, value: float | None = None, help_text: str = "") -> None:
        self.unit = unit
        super().__init__(
            label=f"{label} ({unit.symbol})" if unit.symbol else label,
            required=False,
            initial=plain(unit.of(value), 10) if value else "",
            help_text=help_text,
        )

    def to_python(self, value: Any) -> str:
        text = super().to_python(value) or ""
        parts = split_unit(" ".join(text.removeprefix("±").split()))
        return f"{text} {self.unit.symbol}" if self.unit.step and parts and not parts[1] else text


@cache
def asked_unit(item_type: str, name: str, units: str) -> ShownUnit:
    """Return pounds for a US laboratory's mould, but grams for its tins. Others are asked in the stored unit."""
    if is_us(units):
        for model in (each for kind in KINDS.values() for each in _with_its_rows(kind.readings)):
            for spec in reading_specs(model).values():
                for cell, value in spec.fills.items():
                    if (spec.equipment, value) == (item_type, name):
                        return reading_unit(model, cell, units)
    return ShownUnit(unit_of(name))


def _with_its_rows(model: type[Readings]) -> Iterator[type[Readings]]:
    yield model
    for name in model.model_fields:
        if inner := shape_of(model, name).model:
            yield from _with_its_rows(inner)
