"""Calculating a stored test with the tests and calibrations that it draws on, and passing its changes on."""

from collections.abc import Iterable
from datetime import date
from typing import Any, cast
from uuid import UUID

from django.db.models import Q
from django.utils import timezone

from apps.accounts.models import User
from apps.core.text import is_storable
from apps.domain.engine import Calculation, evaluate
from apps.domain.equipment import named_equipment
from apps.domain.registry import KINDS
from apps.domain.sheet import Source
from apps.domain.standards import Standard
from apps.domain.summary import summarise
from apps.equipment.models import LONGEST_CODE, Item, key_of
from apps.equipment.selectors import calibrations_on
from apps.samples.models import Sample

from . import history
from .failures import settle
from .judging import judgement_of
from .models import LabTest, NamedItem, Status
from .selectors import candidate_sources

MOST_FAMILY_CURVES = 50


def _as_source(test: LabTest) -> Source:
    calculation = (test.standing or test).calculation
    # Results beside a refused reading may rest on a fallback, so nothing else builds on them.
    results = test.declaration.results().model_dump() if calculation.errors else calculation.results
    return Source(str(test.pk), str(test), calculation.standard, results, calculation.readings)


def _governing(tests: Iterable[LabTest]) -> dict[str, Source]:
    """Return the test that speaks for each kind: approved before unapproved, finished before not, then the newest."""

    def rank(test: LabTest) -> tuple[object, ...]:
        findings = (test.standing or test).calculation.findings
        return bool(test.standing_id), all(each["code"] != "incomplete" for each in findings), test.created_at

    return {test.kind: _as_source(test) for test in sorted(tests, key=rank)}


def _live_tests(sample: Sample) -> list[LabTest]:
    return list(sample.tests.exclude(status__in=(Status.VOID, Status.SCHEDULED)).select_related("standing"))


def _item_keys(test: LabTest, readings: Any) -> set[str]:
    named = named_equipment(test.declaration.readings, readings)
    return {key_of(spec.equipment, code) for *_, spec, code in named if _could_be_code(code)}


def _could_be_code(code: str) -> bool:
    return len(code) <= LONGEST_CODE and is_storable(code)


def calculate(test: LabTest, *, used: dict[str, str] | None = None) -> Calculation:
    """Calculate from the chosen sources and else the sample's own, or from `used` alone."""
    kind = test.declaration
    chosen = test.uses if used is None else used
    unchosen = set(kind.uses) - set(chosen) if used is None else set()
    siblings = _live_tests(test.sample) if unchosen else []
    sources = _governing(each for each in siblings if each.kind in unchosen and each.pk != test.pk)
    for name, source_id in chosen.items():
        sources |= _governing(candidate_sources(test, name).filter(pk=source_id))

    def family() -> list[Source]:
        approved = candidate_sources(test, test.kind).filter(standing__isnull=False)
        return [_as_source(each) for each in approved[:MOST_FAMILY_CURVES]]

    keys, standard = _item_keys(test, test.readings), cast("Standard", test.standard)
    calibrations = calibrations_on(test.tested_on or timezone.localdate(), keys) if keys else None
    return evaluate(kind, test.readings, standard, sources=sources, family=family, calibrations=calibrations)


def link_sources(test: LabTest) -> None:
    standing = test.standing.calculation.used.values() if test.standing else ()
    ids: set[Any] = {*test.uses.values(), *test.calculation.used.values(), *standing}
    test.sources.set(ids)
    keys = _item_keys(test, test.readings) | _item_keys(test, test.standing and test.standing.readings)
    linked = set(test.named_items.values_list("key", flat=True))
    if linked - keys:
        test.named_items.exclude(key__in=keys).delete()
    NamedItem.objects.bulk_create(NamedItem(test=test, key=key) for key in keys - linked)


def _outdated(test: LabTest) -> bool:
    """Whether the approved revision would come out otherwise with its sources and specification as they are now."""
    if not test.standing:
        return False
    approved = LabTest(pk=test.pk, project=test.project, sample=test.sample, kind=test.kind, **test.standing.content())
    approved.specification_id, then = test.specification_id, approved.calculation
    if approved.verdict and judgement_of(approved, then).get("outcome") != approved.verdict:
        return True
    return calculate(approved, used=then.used).results != then.results


def _refresh(pk: UUID, *, actor: User, why: str, chain: tuple[UUID, ...] = ()) -> None:
    test = LabTest.objects.get(pk=pk)
    before, calculated, was_stale = history.snapshot(test), test.calculated, test.stale
    test.stale = _outdated(test)
    if test.status != Status.APPROVED:
        test.store(calculate(test))
    if (test.calculated, test.stale) == (calculated, was_stale):
        return
    if test.status == Status.SUBMITTED:  # its reviewer must see the new figures
        test.version += 1
    test.save()
    link_sources(test)
    history.record(test, before, actor=actor, action="recalculated", why=why)
    pass_on(test, actor=actor, chain=chain)


def follow_equipment(*, item: Item, actor: User, why: str, since: date | None, **_: Any) -> None:
    """Bring the tests that name `item` up to date. The sender holds the register's lock, so none is being saved."""
    tests = LabTest.objects.filter(named_items__key=item.key).exclude(status=Status.VOID)
    affected = ~Q(status=Status.APPROVED)
    if since:
        affected |= Q(tested_on__gte=since)
    for pk in list(tests.filter(affected).values_list("pk", flat=True)):
        _refresh(pk, actor=actor, why=why)


def pass_on(source: LabTest, *, actor: User, chain: tuple[UUID, ...] = ()) -> None:
    """Recalculate the unapproved tests that draw on `source`, flag the approved ones, and sum up its sample."""
    chain = (*chain, source.pk)
    settle(source.retest_of_id, actor=actor)
    affected = LabTest.objects.filter(Q(sample=source.sample_id) | Q(pk__in=source.dependants.values("pk")))
    for pk, kind in list(affected.exclude(status=Status.VOID).exclude(pk__in=chain).values_list("pk", "kind")):
        if source.kind in KINDS[kind].uses:
            _refresh(pk, actor=actor, why=f"{source} changed", chain=chain)
    tests = _live_tests(source.sample)
    Sample.objects.filter(pk=source.sample_id).update(
        summary=summarise(_governing(tests)),
        approved_summary=summarise(_governing(test for test in tests if test.standing_id)),
    )
