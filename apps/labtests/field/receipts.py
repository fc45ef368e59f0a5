"""What a phone is told of the field tests that the server holds."""

from collections.abc import Collection
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import User
from apps.domain.measures.position import show_length
from apps.domain.measures.spelling import spelt
from apps.domain.presentation.display import show_results
from apps.domain.presentation.entries import show_entries
from apps.domain.specifications.verdicts import check_text
from apps.labtests.failures import is_open_failure
from apps.labtests.models import LabTest, Status
from apps.labtests.worksheet.changes import READINGS
from apps.labtests.worksheet.position import show_position

from .formula_facts import SHOWN_RESULTS
from .selectors import CURVE, IN_PLACE

RECENT = timedelta(days=7)
MOST_LISTED = 100  # of a user's own tests, and of open failures


def field_tests() -> QuerySet[LabTest]:
    """Return the tests in place, with all that a receipt reads."""
    begun = LabTest.objects.filter(retest_of=OuterRef("pk")).exclude(status__in=(Status.VOID, Status.SCHEDULED))
    tests = LabTest.objects.filter(kind__in=IN_PLACE).select_related("project", "sample", "retest_of", "cleared_by")
    unread = ("external", "project__external", "sample__summary", "sample__approved_summary", "sample__external")
    return tests.defer(*unread).annotate(retested=Exists(begun)).order_by("-created_at")


def listed_for(user: User, projects: Collection[UUID]) -> list[dict[str, Any]]:
    """Return the receipts of this user's recent tests, from any phone, and of these projects' open failures."""
    tests = field_tests().filter(project__in=projects, control="")
    own = tests.filter(tested_by=user, created_at__gt=timezone.now() - RECENT)[:MOST_LISTED]
    failures = tests.filter(is_open_failure(user))[:MOST_LISTED]
    return [_receipt(test) for test in dict.fromkeys([*own, *failures])]


def receipts_of(ids: Collection[UUID]) -> list[dict[str, Any]]:
    return [_receipt(test) for test in field_tests().filter(pk__in=ids)]


def receipt_on_arrival(test_id: UUID) -> dict[str, Any]:
    """Two people may have typed the same site number with no signal, which only the server can see."""
    test = field_tests().get(pk=test_id)
    receipt, mark = _receipt(test), test.sample.reference
    others = field_tests().filter(project=test.project_id, sample__reference=mark).exclude(sample=test.sample_id)
    if mark != test.declaration.label and (other := others.exclude(status=Status.VOID).first()):
        receipt["repeats"] = f"{other.number} also has the site number {mark}."
    return receipt


def _receipt(test: LabTest) -> dict[str, Any]:
    kind, calculation, units = test.declaration, test.calculation, test.project.units
    shown = [each for each in show_results(kind, calculation, units) if each.text]
    return {
        "id": test.pk,
        "page": reverse("test", args=[test.pk]),
        "project": test.project_id,
        "kind": test.kind,
        "number": test.number,
        "labNumber": test.sample.lab_number,
        "reference": test.sample.reference,
        "testedBy": test.tested_by_id,
        "madeAt": test.created_at,
        "changedAt": test.updated_at,
        "version": test.version,
        "status": test.status,
        "finished": calculation.is_finished and not calculation.errors,
        "results": [f"{spelt(each.label, test.dialect)} {each.text} {each.unit}" for each in shown if each.headline],
        "figures": {each.key: each.text for each in shown if each.key in SHOWN_RESULTS},
        "verdict": test.verdict,
        "verdictLabel": test.verdict_label,
        "reasons": [*map(check_text, test.deciding_checks), *test.roundings],
        "findings": test.worded(calculation.findings),
        "retestOf": test.retest_of and (test.retest_of.number or str(test.retest_of.sample)),
        "retested": getattr(test, "retested", False),
        "clearedBy": test.cleared_by and (test.cleared_by.number or "a retest"),
        "specification": test.specification_id,
        "cells": _cells(test, units),
    }


def _cells(test: LabTest, units: str) -> dict[str, str]:
    """Return the test as the field sheet would have it typed, for its card and to start its retest from."""
    sample = test.sample
    named = {
        "tested_on": test.tested_on,
        "material": sample.material,
        "location": sample.location_id,
        "depth_top_m": sample.depth_top_m and show_length(sample.depth_top_m, "depth_top_m", units),
        CURVE: test.uses.get(CURVE.removeprefix("uses.")),
    }
    readings = show_entries(test.declaration.readings, test.readings, units, READINGS)
    return {name: str(value) for name, value in named.items() if value} | show_position(test, units) | readings
