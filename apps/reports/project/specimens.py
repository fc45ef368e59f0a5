"""The chosen samples and their tests, as the charts take them."""

from collections import defaultdict
from typing import Any

from django.db.models import Case, F, JSONField, QuerySet, When
from django.db.models.functions import Coalesce

from apps.domain.across_tests.overlays import Result, Specimen
from apps.domain.across_tests.strengths import in_project
from apps.domain.across_tests.together import in_conflict, is_set_aside
from apps.domain.calculation.sheet import Source
from apps.domain.mechanics.grading import points_of
from apps.domain.registry import KINDS
from apps.reports.pdf.records import length_in

from .selection import Selection

MOST_SAMPLES = 1000


def specimens_of(selection: Selection) -> tuple[list[Specimen], bool]:
    """Return the samples, and whether there were more than a chart can show."""
    return specimens_from(selection, selection.samples(), MOST_SAMPLES)


def specimens_from(selection: Selection, chosen: QuerySet[Any], most: int) -> tuple[list[Specimen], bool]:
    """Return the first `most` of some of a selection's samples, and whether there were more."""
    fields = ("pk", "lab_number", "reference", "location__name", "depth_top_m", "soil")
    parts = {part: F(f"{selection.summary}__{part}") for part in ("curve", "findings")}
    found = list(chosen.values(*fields, **parts)[: most + 1])
    samples, units = found[:most], selection.project.units
    tests = _results(selection, {each["pk"]: each["findings"] or [] for each in samples})
    specimens = []
    for each in samples:
        depth = length_in(units, each["depth_top_m"])
        place = " ".join(filter(None, (each["location__name"], depth and f"{depth} {selection.depth_unit.symbol}")))
        label = ", ".join(filter(None, (place, f"{each['lab_number']} ({each['reference']})")))
        label += ", whose tests disagree" if in_conflict(each["findings"]) else ""
        groups = {"sample": f"{place} {each['lab_number']}", "location": each["location__name"], "soil": each["soil"]}
        specimens.append(Specimen(label, groups, each["depth_top_m"], points_of(each["curve"]), tests[each["pk"]]))
    return specimens, len(found) > most


def _results(selection: Selection, findings: dict[Any, list[Any]]) -> dict[Any, list[Result]]:
    """An approved revision speaks for its test, also while that is amended, as in the summary."""
    parts = {
        part: Coalesce(f"standing__calculated__{part}", f"calculated__{part}", output_field=JSONField())
        for part in ("results", "reported", "findings")
    }
    readings = Coalesce("standing__calculated__readings", "calculated__readings", output_field=JSONField())
    typed = Case(When(kind__in=list(in_project()), then=readings))  # only these kinds are named by their variant
    tests: Any = selection.tests().filter(sample__in=list(findings)).order_by("created_at")
    found = defaultdict(list)
    for test in tests.values(
        "pk", "sample", "kind", "standing", "standard", "standing__standard", typed=typed, **parts
    ):
        if is_set_aside(str(test["pk"]), findings[test["sample"]]):
            continue
        if all(finding["level"] != "error" for finding in test["findings"] or ()):
            standard, link = test["standing__standard"] or test["standard"], f"/tests/{test['pk']}/"
            kind, results, approved = KINDS[test["kind"]], test["results"], bool(test["standing"])
            variant = kind.variant(Source("", "", standard, results, test["typed"] or {})) if kind.in_project else ""
            found[test["sample"]].append(
                Result(kind.name, standard, results, test["reported"], link, approved, variant)
            )
    return found
