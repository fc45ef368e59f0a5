"""The tools that carry on from a sheet, with its numbers filled in."""

from urllib.parse import urlencode

from django.urls import reverse

from apps.domain.presentation.entries import show_entries
from apps.domain.tools import TOOLS
from apps.labtests.models import LabTest


def water_tool_link(test: LabTest) -> str:
    """Return the address that works out the water for a Proctor's next point, from its batch or its nearest point."""
    if test.kind != "proctor" or not test.editable:
        return ""
    readings, results = test.calculation.readings, test.calculation.results
    present = readings.get("batch_water_content_pct")
    waters = [water for point in results.get("points", ()) if (water := point["water_content_pct"]) is not None]
    if present is None and waters and results["next_point_side"] == "wet":
        present = max(waters)
    cells = {
        "mass_g": readings.get("batch_g"),
        "water_content_pct": present,
        "targets_pct.0": readings.get("wanted_water_content_pct") or results.get("next_water_content_pct"),
    }
    units, numbers = test.project.units, {name: round(value, 1) for name, value in cells.items() if value is not None}
    texts = show_entries(TOOLS["water_to_add"].readings, numbers, units) | {"units": units}
    return f"{reverse('tool', args=['water_to_add'])}?{urlencode(texts)}"
