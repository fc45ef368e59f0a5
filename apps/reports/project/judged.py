"""What the summary says of a sample's field tests and verdicts, by the same rules as its PDF."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import Case, F, JSONField, Q, When
from django.db.models.functions import Coalesce

from apps.domain.across_tests.together import is_set_aside
from apps.domain.presentation.display import show_result
from apps.domain.registry import KINDS
from apps.labtests.pages.sample_list import made_in_place
from apps.reports.columns import COMPACTION, DRY_DENSITY, field_reference, how_sound
from apps.reports.pdf.verdicts import joint_verdict

from .selection import Selection


@dataclass(frozen=True)
class JudgedTest:
    reference: str
    outcome: str
    cleared_by: str
    approved: bool
    compaction_pct: float | None
    figures: dict[str, str]  # a field test's dry density and compaction, as printed; of another test, nothing
    decision: str = ""  # finer than the outcome, under a rule that weighs uncertainty
    set_aside: bool = False


def judged_tests(selection: Selection, samples: Iterable[UUID]) -> dict[UUID, list[JudgedTest]]:
    """Return each sample's tests that are in place or have a verdict. An approved revision speaks for its test."""
    parts: dict[str, Any] = {
        part: Coalesce(f"standing__calculated__{part}", f"calculated__{part}", output_field=JSONField())
        for part in ("results", "reported", "findings")
    }
    parts["decision"] = Case(When(standing=None, then="judgement__decision"), default="standing__judgement__decision")
    tests: Any = selection.tests().annotate(outcome=Coalesce("standing__verdict", "verdict"))
    tests = tests.filter(made_in_place() | ~Q(outcome=""), sample__in=list(samples)).order_by("created_at")
    named = ("pk", "sample", "sample__reference", "kind", "number", "outcome", "cleared_by", "standing")
    parts["of_sample"] = F(f"sample__{selection.summary}__findings")
    found = defaultdict(list)
    for test in tests.values(*named, its_standard=Coalesce("standing__standard", F("standard")), **parts):
        found[test["sample"]].append(_judged(test, selection.project.units))
    return found


def _judged(test: dict[str, Any], units: str) -> JudgedTest:
    kind, figures = KINDS[test["kind"]], {}
    refused = any(finding["level"] == "error" for finding in test["findings"] or ())
    results, reported = ({}, {}) if refused else (test["results"], test["reported"])
    if kind.in_place:
        for key in (DRY_DENSITY.key, COMPACTION.key):
            shown = results and show_result(kind.results, key, results, reported, test["its_standard"], units)
            figures[key] = shown.text if shown else ""
    cleared_by, approved = str(test["cleared_by"] or ""), bool(test["standing"])
    reference = field_reference(test["number"], test["sample__reference"], kind.label)
    compaction, decision = results.get(COMPACTION.key), test["decision"] or ""
    set_aside = is_set_aside(str(test["pk"]), test["of_sample"] or ())
    return JudgedTest(reference, test["outcome"], cleared_by, approved, compaction, figures, decision, set_aside)


def judged_cells(tests: Sequence[JudgedTest]) -> dict[str, str]:
    """Return a sample's verdict, and the number and figures of the field test behind it, by their columns' keys."""
    deciding = min(
        (test for test in tests if test.figures),
        key=lambda test: how_sound(test.outcome, test.compaction_pct, cleared=bool(test.cleared_by)),
        default=None,
    )
    cells = {"verdict": joint_verdict(tests)}
    return cells | deciding.figures | {"reference": deciding.reference} if deciding else cells
