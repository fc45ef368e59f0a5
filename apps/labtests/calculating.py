"""Calculating a stored test with the tests and calibrations that it draws on."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, cast

from django.utils import timezone

from apps.core.moved import moved
from apps.core.text import is_storable
from apps.domain.engine import Calculation, evaluate
from apps.domain.equipment import named_equipment
from apps.domain.sheet import Source
from apps.domain.standards import Standard
from apps.domain.summary import summarise
from apps.equipment.models import LONGEST_CODE, key_of
from apps.equipment.selectors import calibrations_on
from apps.samples.models import Sample

from .models import LabTest, NamedItem, Status
from .selectors import candidate_sources

MOST_FAMILY_CURVES = 50
_LIVE = [status for status in Status if status not in (Status.VOID, Status.SCHEDULED)]
_AS_SOURCE = ("kind", "created_at", "calculated", "standing__calculated")  # a source's other columns only cost time


def _as_source(test: LabTest) -> Source:
    calculation = (test.standing or test).calculation
    # Results beside a refused reading may rest on a fallback, so nothing else builds on them.
    results = test.declaration.results().model_dump() if calculation.errors else calculation.results
    return Source(str(test.pk), str(test), calculation.standard, results, calculation.readings, calculation.reported)


def _governing(tests: Iterable[LabTest]) -> dict[str, Source]:
    """Return the test that speaks for each kind: approved before unapproved, finished before not, then the newest."""

    def rank(test: LabTest) -> tuple[object, ...]:
        return bool(test.standing_id), (test.standing or test).calculation.is_finished, test.created_at

    return {test.kind: _as_source(test) for test in sorted(tests, key=rank)}


def _live_tests(sample: Sample, **filters: Any) -> list[LabTest]:
    tests = sample.tests.filter(status__in=_LIVE, **filters)
    return list(tests.select_related("standing").only(*_AS_SOURCE, "sample"))


def _item_keys(test: LabTest, readings: Any) -> set[str]:
    named = named_equipment(test.declaration.readings, readings)
    return {key_of(spec.equipment, code) for *_, spec, code in named if _could_be_code(code)}


def _could_be_code(code: str) -> bool:
    return len(code) <= LONGEST_CODE and is_storable(code)


def calculate(
    test: LabTest, *, used: dict[str, str] | None = None, curves_until: datetime | None = None
) -> Calculation:
    """Calculate from the chosen sources and else the sample's own, or from `used` alone.

    `curves_until` leaves out of a family the tests first approved after that time.
    """
    kind = test.declaration
    chosen = test.uses if used is None else used
    unchosen = set(kind.uses) - set(chosen) if used is None else set()
    siblings = _live_tests(test.sample, kind__in=unchosen) if unchosen else []
    sources = _governing(each for each in siblings if each.pk != test.pk)
    for name, source_id in chosen.items():
        sources |= _governing(
            candidate_sources(test, name).filter(pk=source_id).only(*_AS_SOURCE, "sample__lab_number")
        )

    def family() -> list[Source]:
        approved = candidate_sources(test, test.kind).filter(standing__isnull=False)
        if curves_until:
            approved = approved.filter(revisions__number=1, revisions__approved_at__lte=curves_until)
        return [_as_source(each) for each in approved[:MOST_FAMILY_CURVES]]

    keys, standard = _item_keys(test, test.readings), cast("Standard", test.standard)
    calibrations = calibrations_on(test.tested_on or timezone.localdate(), keys) if keys else None
    return evaluate(kind, test.readings, standard, sources=sources, family=family, calibrations=calibrations)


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


def summary_of(tests: Iterable[LabTest]) -> dict[str, Any]:
    return summarise(_governing(tests))


def sum_up(sample: Sample, *, approved_too: bool = True) -> None:
    """Store what the sample's tests say together."""
    tests = _live_tests(sample)
    summaries = {"summary": summary_of(tests)}
    if approved_too:
        approved = [test for test in tests if test.standing_id]
        same = len(approved) == len(tests)
        summaries["approved_summary"] = summaries["summary"] if same else summary_of(approved)
    Sample.objects.filter(pk=sample.pk).update(**summaries)


moved(__name__, follow_equipment="apps.labtests.knock_on.follow_equipment", pass_on="apps.labtests.knock_on.pass_on")
