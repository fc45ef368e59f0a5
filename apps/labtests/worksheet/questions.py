"""Tests that disagree, set side by side for somebody to choose from."""

from collections.abc import Sequence
from typing import TypedDict

from django.urls import reverse

from apps.domain.measures.words import day_text
from apps.domain.presentation.display import show_results
from apps.labtests.models import LabTest, Status
from apps.labtests.sources import as_source


class Candidate(TypedDict):
    id: str
    kind: str
    url: str
    title: str
    about: str
    figures: list[tuple[str, str]]


class Question(TypedDict):
    message: str
    inUse: list[str]
    candidates: list[Candidate]


def candidates(ids: Sequence[str], units: str) -> list[Candidate]:
    """Describe the tests, in the order of `ids`."""
    tests = LabTest.objects.filter(pk__in=ids).exclude(status=Status.VOID)
    found = [_candidate(test, units) for test in tests.select_related("sample", "standing__tested_by", "tested_by")]
    return sorted(found, key=lambda candidate: ids.index(candidate["id"]))


def _candidate(test: LabTest, units: str) -> Candidate:
    content, kind = test.standing or test, test.declaration
    shown = show_results(kind, content.calculation, units, headlines_only=True)
    status = "Approved" if test.standing_id and test.status != Status.IMPORTED else test.get_status_display()
    tester = content.outside_lab or content.tested_by
    return {
        "id": str(test.pk),
        "kind": test.kind,
        "url": reverse("test", args=[test.pk]),
        "title": ", ".join(filter(None, (test.kind_label, kind.variant(as_source(test))))),
        "about": " · ".join(
            str(each) for each in (content.calculation.method, status, day_text(content.tested_on), tester) if each
        ),
        "figures": [(each.label, f"{each.text} {each.unit}".strip() if each.text else "—") for each in shown],
    }


def questions_of(test: LabTest, units: str) -> list[Question]:
    """Return a question for each input that several tests could supply."""
    calculation = test.calculation
    return [
        {
            "message": finding["message"],
            "inUse": list(calculation.used.values()),
            "candidates": candidates(finding["tests"], units),
        }
        for finding in calculation.findings
        if finding["code"] == "ambiguous_source"
    ]
