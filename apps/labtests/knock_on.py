"""Passing a change on: unapproved tests recalculate, and approved ones stay as they are and are marked stale."""

from datetime import date
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.domain.registry import KINDS
from apps.equipment.models import Item

from . import history
from .calculating import calculate, link_sources, sum_up
from .failures import settle
from .models import LabTest, Status
from .staleness import mark_staleness

_NEVER_RECALCULATED = (Status.VOID, Status.IMPORTED)
_SETTLED = (Status.APPROVED, *_NEVER_RECALCULATED)


def refresh(pk: UUID, *, actor: User | None, why: str, chain: tuple[UUID, ...] = ()) -> None:
    """Bring one test up to date with its sources, calibrations and specification. `why` is the cause, in words."""
    test = LabTest.objects.select_related("standing", "sample", "project").get(pk=pk)
    if test.status in _NEVER_RECALCULATED:
        return
    before, was = history.snapshot(test), (test.calculated, test.judgement, test.stale)
    mark_staleness(test, why)
    if test.status != Status.APPROVED:
        test.store(calculate(test))
    if (test.calculated, test.judgement, test.stale) == was:
        return
    if test.status == Status.SUBMITTED:  # its reviewer must see the new figures
        test.version += 1
    test.save()
    action = "flagged" if test.status == Status.APPROVED else "recalculated"
    if not history.record(test, before, actor=actor, action=action, why=why):
        history.note(test, actor=actor, action=action, why=why)
    if test.status != Status.APPROVED:
        link_sources(test)
        pass_on(test, actor=actor, chain=chain)


def follow_equipment(*, item: Item, actor: User, why: str, since: date | None, **_: Any) -> None:
    """Bring the tests that name `item` up to date. The sender holds the register's lock, so none is being saved."""
    tests = LabTest.objects.filter(named_items__key=item.key).exclude(status=Status.VOID)
    affected = ~Q(status=Status.APPROVED)
    if since:
        affected |= Q(tested_on__gte=since)
    for pk in list(tests.filter(affected).values_list("pk", flat=True)):
        refresh(pk, actor=actor, why=why)


def pass_on(source: LabTest, *, actor: User | None, chain: tuple[UUID, ...] = ()) -> None:
    """Refresh the tests that draw on `source`, and sum up its sample."""
    settle(source.retest_of_id, actor=actor)
    settled = source.status in _SETTLED
    if source.standing_id and not settled:
        return  # everything draws on the approved revision until the amendment is approved
    chain = (*chain, source.pk)
    if affected := [pk for pk in _drawing_on(source, settled) if pk not in chain]:
        why = _cause(source)
        for pk in affected:
            refresh(pk, actor=actor, why=why, chain=chain)
    sum_up(source.sample, approved_too=settled)


def _drawing_on(source: LabTest, settled: bool) -> list[UUID]:
    """An approved test on the same sample keeps the sources that it had, unless it is to be amended anyway."""
    found: list[QuerySet[LabTest]] = []
    if kinds := [name for name, kind in KINDS.items() if source.kind in kind.uses]:
        siblings = LabTest.objects.filter(sample=source.sample_id, kind__in=kinds)
        found += [source.dependants.all(), siblings.exclude(status=Status.APPROVED, stale=False)]
    if settled and source.declaration.has_family:  # a one-point test reads its peak from the project's approved curves
        one_point = Q(calculated__readings__one_point=True) | Q(standing__calculated__readings__one_point=True)
        found.append(LabTest.objects.filter(one_point, project=source.project_id, kind=source.kind))
    return list(dict.fromkeys(pk for tests in found for pk in tests.values_list("pk", flat=True)))


def _cause(source: LabTest) -> str:
    if source.status == Status.VOID:
        return f"{source} was voided: {source.reason}"
    if source.status != Status.APPROVED:
        return f"{source} changed"
    amendment = source.changes.filter(action="amended").order_by("-pk").first()
    return f"{source} was corrected: {amendment.why}" if amendment else f"{source} was approved"
