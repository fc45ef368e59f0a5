"""The tools that carry on from a sheet, with its numbers filled in."""

from urllib.parse import urlencode

from django.urls import reverse

from apps.domain.presentation.entries import show_entries
from apps.domain.tools import TOOLS
from apps.labtests.models import LabTest


def next_tool_link(test: LabTest) -> str:
    """Return the address of the kind's next tool, or nothing where the sheet offers none."""
    tool, units = test.declaration.next_tool, test.project.units
    if not tool or not test.editable:
        return ""
    numbers = {path: round(value, 1) for path, value in tool.givens(test.calculation).items() if value is not None}
    texts = show_entries(TOOLS[tool.name].readings, numbers, units) | {"units": units}
    return f"{reverse('tool', args=[tool.name])}?{urlencode(texts)}"
