"""Samples and tests as the text that the pages print."""

from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.core.moved import moved
from apps.domain.classification import OWN_SYSTEM, SYSTEMS
from apps.domain.classification.results import Classification
from apps.domain.curve import grading_chart, points_of
from apps.domain.display import show_results
from apps.domain.fields import result_specs
from apps.domain.plasticity import Limits, plasticity_chart
from apps.domain.position import show_length
from apps.domain.rounding import plain
from apps.domain.tools.diagram import phase_diagram
from apps.domain.units import shown_unit
from apps.labtests.models import LabTest, Status
from apps.labtests.selectors import as_seen_by, visible_tests
from apps.projects.forms import COORDINATES
from apps.projects.models import Location
from apps.samples.models import Sample
from apps.samples.selectors import summary_for

_PROPERTIES = {
    "water_content_pct": "Water content",
    "liquid_limit": "Liquid limit",
    "plastic_limit": "Plastic limit",
    "plasticity_index": "Plasticity index",
    "specific_gravity": "Specific gravity",
    **{f"{name}_pct": name.capitalize() for name in ("gravel", "sand", "fines", "silt", "clay")},
}


def depth_of(sample: Sample) -> str:
    unit = shown_unit("depth_m", sample.project.units)
    top, base = (
        None if each is None else plain(unit.of(each), 5) for each in (sample.depth_top_m, sample.depth_base_m)
    )
    text = " ".join(filter(None, (top, base and f"to {base}")))
    return text and f"{text} {unit.symbol}"


def coordinates_of(location: Location, units: str) -> list[str]:
    return [
        f"{label} {show_length(metres, name, units)} {shown_unit(name, units).symbol}"
        for name, label in COORDINATES.items()
        if (metres := getattr(location, name)) is not None
    ]


def sample_row(sample: Sample, user: User) -> dict[str, Any]:
    summary = summary_for(sample, user)
    verdict = summary["classification"][OWN_SYSTEM[sample.project.standard]]
    return {
        "sample": sample,
        "depth": depth_of(sample),
        "reported": summary["reported"],
        "soil_class": "" if verdict["needs"] else verdict["text"],
    }


def sample_results(sample: Sample, user: User) -> dict[str, Any]:
    """Return what the sample's tests say together, with the project's own classification first."""
    summary, standard = summary_for(sample, user), sample.project.standard
    liquid, index = (summary["properties"][name] for name in ("liquid_limit", "plasticity_index"))
    charts = []
    if summary["curve"]:
        charts.append(grading_chart({sample.lab_number: points_of(summary["curve"])}, standard))
    if liquid and index:
        charts.append(plasticity_chart([Limits(liquid, index)], standard))
    return {
        "properties": [
            (label, f"{text} %" if name.endswith("_pct") else text)
            for name, label in _PROPERTIES.items()
            if (text := summary["reported"][name])
        ],
        "classes": [
            summary["classification"][system] | {"system": result_specs(Classification)[system].label}
            for system in sorted(SYSTEMS, key=lambda system: system != OWN_SYSTEM[standard])
        ],
        "warnings": [each["message"] for each in summary["findings"] if each["level"] == "warning"],
        "charts": {f"chart-{number}": chart.as_json() for number, chart in enumerate(charts)},
        "diagram": phase_diagram(summary["phase"], sample.project.units),
    }


def listed_tests(user: User) -> QuerySet[LabTest]:
    """Return the tests that `user` may see, without the bulky columns that no row shows."""
    return visible_tests(user).defer("external", "sample__external", "sample__summary", "sample__approved_summary")


def lab_test_rows(tests: Iterable[LabTest], user: User) -> list[dict[str, Any]]:
    rows, today = [], timezone.localdate()
    for test in tests:
        calculation, units = as_seen_by(test, user).calculation, test.project.units
        shown = [] if calculation.errors else show_results(test.declaration, calculation, units, headlines_only=True)
        rows.append(
            {
                "test": test,
                "method": calculation.method,
                "results": [each for each in shown if each.text],
                "planned": test.editable and bool(test.due_on or test.assignee_id),
                "overdue": test.editable and bool(test.due_on and test.due_on < today),
                "errors": len(calculation.errors),
                "incomplete": test.status == Status.DRAFT and not calculation.is_finished,
                "warnings": sum(
                    each["level"] == "warning" and each["code"] != "incomplete" for each in calculation.findings
                ),
            }
        )
    return rows


moved(__name__, changed_values="apps.labtests.differences.changed_values")
