"""Findings about a test that its readings alone cannot show: its dates, and a tin that another test has in the oven."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from django.utils import timezone

from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.paths import value_at
from apps.domain.calculation.sheet import Finding, finding_of
from apps.domain.measures.dates import doubt_of_date
from apps.domain.measures.words import day_text
from apps.domain.presentation.waiting import waiting_tins
from apps.equipment.models import LONGEST_CODE, key_of

from .models import LabTest

_MOST_SHEETS_READ = 20


def _warning(code: str, message: str, field: str) -> Finding:
    return finding_of(code, "warning", message, field)


def doubt_dates(*, test: LabTest, calculation: Calculation, **_: Any) -> None:
    test.calculated["findings"] += date_findings(test, calculation)


def date_findings(test: LabTest, calculation: Calculation) -> Iterator[Finding]:
    today, tested, sampled = timezone.localdate(), test.tested_on, test.sample.sampled_on
    received = test.sample.received_on
    if (doubt := doubt_of_date("The date tested", tested, today)) or (
        doubt := doubt_of_date("The sample's date", sampled, today)
    ):
        yield _warning("unusual", doubt, "tested_on")
    elif tested and sampled and tested < sampled:
        message = f"The date tested, {day_text(tested)}, is before the sample was taken, on {day_text(sampled)}."
        yield _warning("unusual", message, "tested_on")
    elif tested and received and tested < received and not test.declaration.in_place:
        message = f"The date tested, {day_text(tested)}, is before the sample was received, on {day_text(received)}."
        yield _warning("unusual", message, "tested_on")
    if doubt := doubt_of_date("The date due", test.due_on, today, planned=True):
        yield _warning("unusual", doubt, "due_on")
    if doubt := doubt_of_date("The day that settling began", _day_of(calculation.readings.get("started_at")), today):
        yield _warning("unusual", doubt, "readings.started_at")


def _day_of(moment: str | None) -> date | None:
    return datetime.fromisoformat(moment).date() if moment else None


def _tins_in_oven(test: LabTest, calculation: Calculation) -> list[tuple[str, str]]:
    """Return the code and the cell of each named tin that waits for its dry mass."""
    tins = waiting_tins(test.declaration.readings, test.readings, calculation)
    named = ((str(value_at(calculation.readings, tin.tin) or ""), f"readings.{tin.tin}") for tin in tins)
    return [(code, cell) for code, cell in named if code.isprintable() and 0 < len(code) <= LONGEST_CODE]


def oven_findings(test: LabTest, calculation: Calculation) -> Iterator[Finding]:
    """A tin is in one place at a time. Two sheets that wait for it would get each other's dry mass."""
    if not (own := _tins_in_oven(test, calculation)):
        return
    drying = LabTest.objects.filter(status="draft", oven_since__isnull=False).exclude(pk=test.pk)
    drying = drying.filter(named_items__key__in={key_of("tin", code) for code, _ in own}).select_related("sample")
    holders = {
        key_of("tin", code): other.stored_name
        for other in drying.only("kind", "readings", "calculated", "sample__lab_number")[:_MOST_SHEETS_READ]
        for code, _ in _tins_in_oven(other, other.calculation)
    }
    for code, cell in own:
        if holder := holders.get(key_of("tin", code)):
            yield _warning("tin_in_oven", f"Tin {code} is already in the oven, for {holder}. Check its number.", cell)
        holders.setdefault(key_of("tin", code), "another row of this sheet")
