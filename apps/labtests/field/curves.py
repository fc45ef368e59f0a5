"""A project's compaction curves, as the field sheet offers them and calculates with them."""

from collections.abc import Sequence
from textwrap import shorten
from typing import Any, TypedDict

from django.db.models import Func, JSONField
from django.db.models.functions import Coalesce

from apps.domain.across_tests.together import source_of
from apps.domain.calculation.outcome import Calculation
from apps.domain.compaction.peaks import effort_of, peak_of, peak_words, show_peak
from apps.domain.compaction.proctor_sheet import PEAK_KEYS
from apps.domain.registry import REFERENCE
from apps.projects.materials import specification_for
from apps.projects.models import Specification

_LONGEST_SOIL = 30  # so that a phone's list has room for the peak
_DRAWN_ON = (
    *PEAK_KEYS,
    "corrected_max_dry_density_mg_m3",
    "specific_gravity",
    "oversize_pct",
    "oversize_specific_gravity",
    "oversize_water_content_pct",
)
# An approved revision speaks for its test. Its points and its working are most of its size, and are not needed.
_PEAK_ONLY = Func(
    Coalesce("standing__calculated", "calculated"),
    template="((%(expressions)s - '{working,cells}'::text[]) "
    "#- '{readings,points}' #- '{results,points}' #- '{reported,points}')",
    output_field=JSONField(),
)
CURVE_COLUMNS = {
    "id": "pk",
    "number": "number",
    "status": "status",
    "standing": "standing",
    "reference": "sample__reference",
    "description": "sample__description",
    "material": "sample__material",
    "calculated": _PEAK_ONLY,
}


class Curve(TypedDict):
    label: str
    about: str
    effort: str | None
    specification: str | None  # the id of the one that its material is held to
    results: dict[str, float | None]


def curve_of(row: dict[str, Any], units: str, specifications: Sequence[Specification]) -> Curve:
    """`row` holds the CURVE_COLUMNS of a Proctor test."""
    calculation = Calculation(**row["calculated"])
    source = source_of(REFERENCE, calculation, id=row["id"], label="", approved=bool(row["standing"]))
    soil = shorten(row["description"], _LONGEST_SOIL, placeholder="…").strip("…") or row["material"] or row["reference"]
    figures, about = "no peak yet", []
    if peak := peak_of(source):
        shown = (show_peak(peak, key, units) for key in PEAK_KEYS)
        figures = " at ".join(f"{each.text} {each.unit}" for each in shown if each.text)
        about.append(peak_words(peak))
    if not source.approved:
        about.append("imported" if row["status"] == "imported" else "not yet approved")
    specification = specification_for(row["material"], specifications)
    return {
        "label": " · ".join(filter(None, (row["number"], soil.rstrip(",;"), figures))),
        "about": ", ".join([f"Peak {figures}" if peak else "No peak yet", *about]),
        "effort": effort_of(source),
        "specification": str(specification.pk) if specification else None,
        "results": {name: source.results.get(name) for name in _DRAWN_ON},
    }
