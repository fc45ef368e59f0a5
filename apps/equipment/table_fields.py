"""The fields in which a calibration's table is typed, or pasted from a spreadsheet."""

import re
from typing import Any

from django import forms

from apps.domain.calculation.calibration_tables import MOST_POINTS, CalibrationTable
from apps.domain.measures.units import Dimension, dimension_of

ACROSS, UNIT = "table_across", "table_unit"
_UNITS = {
    Dimension.STRESS: ("kPa", "MPa", "psf", "ksf", "tsf", "psi", "kgf/cm²"),
    Dimension.FORCE: ("N", "kN", "kgf", "lbf"),
    Dimension.LENGTH: ("mm", "µm", "in"),
}
_BETWEEN = re.compile(r"[\t;]\s*|,?\s+")  # a comma with no space after it may be a decimal one


def table_fields(table: CalibrationTable, name: str) -> dict[str, forms.Field]:
    across = [
        (f"{key} {unit}", f"{label}, in {unit}")
        for key, label in table.against.items()
        for unit in _UNITS[dimension_of(key)]
    ]
    units = [(unit, f"{table.label}, in {unit}") for unit in _UNITS[dimension_of(table.gives)]]
    return {
        ACROSS: forms.ChoiceField(label="First column", choices=across),
        UNIT: forms.ChoiceField(label="Second column", choices=units),
        name: forms.CharField(
            label="Points",
            max_length=60 * MOST_POINTS,
            widget=forms.Textarea({"class": "tall", "placeholder": "25  0.012\n50  0.021\n100  0.034"}),
            help_text="Two numbers on each line, with a space between. Two columns of a spreadsheet can be pasted.",
        ),
    }


def typed_points(table: CalibrationTable, text: str, across: str, unit: str) -> list[dict[str, Any]]:
    """Return each line as a point, with the units that were chosen. A first line of headings is passed over."""
    key, across_unit = across.split(" ", 1)
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    points = []
    for line in lines[1:] if lines[0][0].isalpha() else lines:
        numbers = _BETWEEN.split(line)
        if len(numbers) == 1 and line.count(",") == 1 and "." in line:
            numbers = line.split(",")
        if len(numbers) != 2:
            raise forms.ValidationError(f'"{line[:60]}" is not two numbers with a space between them.')
        points.append({key: f"{numbers[0]} {across_unit}", table.gives: f"{numbers[1]} {unit}"})
    return points
