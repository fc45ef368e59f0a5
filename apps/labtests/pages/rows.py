"""Samples and tests as the text that the pages print."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.domain.across_tests.together import CONFLICT, in_conflict
from apps.domain.calculation.fields import result_specs
from apps.domain.classification import OWN_SYSTEM, SYSTEMS, settled_text
from apps.domain.classification.results import Classification
from apps.domain.compaction.peaks import Peak, peak_words, show_peak
from apps.domain.compaction.proctor_sheet import PEAK_KEYS
from apps.domain.index.grading_chart import grading_chart
from apps.domain.index.plasticity_chart import Limits, plasticity_chart
from apps.domain.measures.position import show_length
from apps.domain.measures.rounding import plain
from apps.domain.measures.shown_units import shown_unit
from apps.domain.measures.spelling import spelt
from apps.domain.mechanics.grading import points_of
from apps.domain.presentation.dialect import spelt_finding
from apps.domain.presentation.display import show_result, show_results
from apps.domain.presentation.restating import message_in
from apps.domain.registry import KINDS, SUPPLIERS
from apps.domain.tools.diagram import phase_diagram
from apps.labtests.models import LabTest, Status
from apps.labtests.selectors import as_seen_by, visible_tests
from apps.projects.forms import COORDINATES
from apps.projects.models import Location
from apps.samples.findings import findings_of
from apps.samples.models import IN_PLACE_TYPE, Sample
from apps.samples.selectors import summary_for

from .conflicts import choices_of

_NOTED = ("joined", "repeated", "no_specification")
_PROPERTIES = {
    "water_content_pct": "Water content",
    "liquid_limit": "Liquid limit",
    "plastic_limit": "Plastic limit",
    "plasticity_index": "Plasticity index",
    "specific_gravity": "Specific gravity",
    **{f"{name}_pct": name.capitalize() for name in ("gravel", "sand", "fines", "silt", "clay")},
}
_SHOWN_OTHERWISE = (*PEAK_KEYS, "non_plastic", "dry_density_mg_m3")


def depth_of(sample: Sample, units: str = "") -> str:
    """A list gives the project's `units`, which spares reading the project for each sample."""
    unit = shown_unit("depth_m", units or sample.project.units)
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
        "conflict": in_conflict(summary["findings"]),
        "soil_class": settled_text(verdict),
    }


def sample_results(sample: Sample, user: User) -> dict[str, Any]:
    """Return what the sample's tests say together, with the project's own classification first."""
    summary, standard = summary_for(sample, user), sample.project.standard
    liquid, index = (summary["properties"][name] for name in ("liquid_limit", "plasticity_index"))
    units, charts = sample.project.units, []
    findings = [each | {"message": message_in(each, units)} for each in findings_of(sample, user)]
    findings = [spelt_finding(each, standard) for each in findings]
    if summary["curve"]:
        charts.append(grading_chart({sample.lab_number: points_of(summary["curve"])}, standard))
    if liquid and index:
        charts.append(plasticity_chart([Limits(liquid, index)], standard))
    return {
        "properties": [
            (spelt(label, standard), f"{text} %" if name.endswith("_pct") else text)
            for name, label in _PROPERTIES.items()
            if (text := summary["reported"][name])
        ]
        + [(spelt(label, standard), text) for label, text in _peak_facts(summary.get("peaks", ()), units)]
        + _further_facts(summary, standard, units),
        "classes": _classes(sample, summary),
        "warnings": [each["message"] for each in findings if each["level"] == "warning" and each["code"] != CONFLICT],
        "notes": [each["message"] for each in findings if each["level"] == "info" and each["code"] in _NOTED],
        "choices": choices_of(sample, findings),
        "counted": summary.get("counted", ()),
        "charts": {f"chart-{number}": chart.as_json() for number, chart in enumerate(charts)},
        "diagram": phase_diagram(summary["phase"], sample.project.units),
    }


def _classes(sample: Sample, summary: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return each system that has anything to go on. The project's own also says what it needs, except of a hole."""
    own, classes = OWN_SYSTEM[sample.project.standard], []
    for system in sorted(SYSTEMS, key=lambda system: system != own):
        verdict = summary["classification"][system]
        if verdict["path"] or (system == own and sample.type != IN_PLACE_TYPE):
            classes.append(verdict | {"system": result_specs(Classification)[system].label})
    return classes


def _further_facts(summary: Mapping[str, Any], standard: str, units: str) -> list[tuple[str, str]]:
    """Return the properties of kinds beyond the index and compaction tests, as each kind reports them."""
    # The label is that of the kind that gave it: a shear box's cohesion need not be an effective one.
    given_by = {name: KINDS[kind] for name, kind in summary.get("stand_ins", {}).items() if kind in KINDS}
    values, reported = summary["properties"], summary["reported"]
    shown = (
        show_result(given_by.get(name, kinds[0]).results, name, values, reported, standard, units)
        for name, kinds in SUPPLIERS.items()
        if name not in (*_PROPERTIES, *_SHOWN_OTHERWISE) and values.get(name) is not None
    )
    ours = {key for line in summary.get("strengths", ()) for key in line.get("worked_out", ())}
    return [
        (spelt(each.label, standard) + ", worked out here" * (each.key in ours), f"{each.text} {each.unit}".strip())
        for each in shown
    ]


def _peak_facts(peaks: Iterable[Peak], units: str) -> list[tuple[str, str]]:
    shown = ((peak, show_peak(peak, key, units)) for peak in peaks for key in PEAK_KEYS)
    return [(f"{each.label} ({peak_words(peak)})", f"{each.text} {each.unit}") for peak, each in shown if each.text]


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
