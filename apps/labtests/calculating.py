"""Calculating a stored test with the tests and calibrations that it draws on."""

from collections.abc import Collection, Iterable
from datetime import datetime
from typing import Any, cast

from django.utils import timezone

from apps.accounts.models import User
from apps.accounts.selectors import accredited_methods
from apps.core.prepared import as_jsonb, run
from apps.core.text import is_storable
from apps.domain.across_tests.parts import IN_PARTS, may_be_part, note_whole, whole_of
from apps.domain.across_tests.repeats import alike
from apps.domain.across_tests.together import source_of, sum_together
from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.equipment import Calibrations, named_equipment
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.sheet import Source
from apps.domain.measures.standards import Standard
from apps.equipment.models import LONGEST_CODE, key_of
from apps.equipment.selectors import calibrations_on
from apps.recordings.selectors import tables_for
from apps.samples.models import Sample

from .doubts import oven_findings
from .models import LabTest, NamedItem
from .selectors import candidate_sources
from .sources import as_source, live_tests, sources_as_used, sources_of

MOST_FAMILY_CURVES = 50
# Where a keystroke moves none of a sample's figures, its row and its indexes are left alone.
_STORE_SUMMARY = """
    WITH new (summary) AS (SELECT %s::jsonb)
    UPDATE samples_sample SET summary = new.summary FROM new WHERE id = %s AND samples_sample.summary <> new.summary
"""


def _item_keys(test: LabTest, readings: Any) -> set[str]:
    named = named_equipment(test.declaration.readings, readings)
    return {key_of(spec.equipment, code) for *_, spec, code in named if _could_be_code(code)}


def _could_be_code(code: str) -> bool:
    return len(code) <= LONGEST_CODE and is_storable(code)


def calculate(
    test: LabTest,
    *,
    used: dict[str, str] | None = None,
    curves_until: datetime | None = None,
    actor: User | None = None,
) -> Calculation:
    """Calculate from the chosen sources and else the sample's own, or from `used` alone.

    `curves_until` leaves out of a family the tests first approved after that time. `actor` is who is saving it, and
    may bring in a recording of their own that no test uses yet.
    """
    kind = test.declaration
    sources = sources_of(test) if used is None else sources_as_used(test, used)

    calculation = evaluate(
        kind,
        test.readings,
        cast("Standard", test.standard),
        sources=sources.by_kind,
        candidates=sources.undecided,
        family=lambda: family_of(test, curves_until),
        calibrations=calibrations_of(test),
        accredited=accredited_methods(),
        recordings=tables_for(kind.readings, test.readings, actor),
    )
    calculation.findings += oven_findings(test, calculation)
    _join_other_parts(test, calculation)
    return calculation


def family_of(test: LabTest, curves_until: datetime | None = None) -> list[Source]:
    approved = candidate_sources(test, test.kind).filter(standing__isnull=False, control="")
    if curves_until:
        approved = approved.filter(revisions__number=1, revisions__approved_at__lte=curves_until)
    return [as_source(each) for each in approved[:MOST_FAMILY_CURVES]]


def calibrations_of(test: LabTest) -> Calibrations | None:
    """Return a look-up of the items that a test names, as they stood on its day."""
    keys = _item_keys(test, test.readings)
    return calibrations_on(test.tested_on or timezone.localdate(), keys) if keys else None


def _join_other_parts(test: LabTest, calculation: Calculation) -> None:
    if test.kind not in IN_PARTS or calculation.errors or test.control:
        return
    own = source_of(test.declaration, calculation, id=str(test.pk), label="", approved=bool(test.standing_id))
    if may_be_part(own) and (whole := whole_of(own, *live_tests(test.sample_id, alike(test.kind)))):
        note_whole(calculation, whole)


def links_of(test: LabTest) -> tuple[set[Any], set[str]]:
    """Return the ids of the tests and the keys of the equipment that it, or its approved revision, draws on."""
    standing = test.standing.calculation.used.values() if test.standing else ()
    ids = {*test.uses.values(), *test.calculated.get("used", {}).values(), *standing}
    return ids, _item_keys(test, test.readings) | _item_keys(test, test.standing and test.standing.readings)


def link_sources(test: LabTest) -> None:
    ids, keys = links_of(test)
    test.sources.set(ids)
    linked = set(test.named_items.values_list("key", flat=True))
    if linked - keys:
        test.named_items.exclude(key__in=keys).delete()
    NamedItem.objects.bulk_create(NamedItem(test=test, key=key) for key in keys - linked)


def summary_of(tests: Iterable[LabTest], governing: Collection[str] = ()) -> dict[str, Any]:
    """Sum up tests of one sample, given oldest first. `governing` holds the ids that an engineer chose."""
    return sum_together([as_source(test) for test in tests], governing)


def sum_up(sample: Sample, *, approved_too: bool = True) -> None:
    """Store what the sample's tests say together."""
    tests, governing = live_tests(sample.pk)
    summary = sum_together(tests, governing)
    if not approved_too:
        run(_STORE_SUMMARY, [as_jsonb(summary), sample.pk])
        return
    approved = [test for test in tests if test.approved]
    of_approved = summary if len(approved) == len(tests) else sum_together(approved, governing)
    Sample.objects.filter(pk=sample.pk).update(summary=summary, approved_summary=of_approved)
