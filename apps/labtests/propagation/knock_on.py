"""Passing a change on: unapproved tests recalculate, and approved ones stay as they are and are marked stale."""

from collections.abc import Iterable
from copy import copy
from datetime import date
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.core.prepared import Given, Prepared, among, update
from apps.domain.across_tests.parts import IN_PARTS
from apps.domain.across_tests.repeats import alike
from apps.domain.across_tests.together import CONFLICT, SET_ASIDE
from apps.domain.registry import KINDS
from apps.equipment.models import Item
from apps.labtests import history
from apps.labtests.calculating import calculate, link_sources, links_of, sum_up
from apps.labtests.failures import settle
from apps.labtests.models import LabTest, Status
from apps.labtests.selectors import stored_test
from apps.samples.models import Sample

from .staleness import mark_staleness

_NEVER_RECALCULATED = (Status.VOID, Status.IMPORTED)
_SETTLED = (Status.APPROVED, *_NEVER_RECALCULATED)
_REFRESHED = (
    *("calculated", "readings_version", "calculation_version", "judgement", "verdict", "oven_since", "reading_due_at"),
    *("stale", "version", "updated_at"),
)

Moved = dict[UUID, Sample]  # the samples whose tests were recalculated, by id. Each is summed up once, at the end.


def refresh(pk: UUID, *, actor: User | None, why: str, chain: tuple[UUID, ...] = ()) -> None:
    """Bring one test up to date with its sources, calibrations and specification. `why` is the cause, in words."""
    moved: Moved = {}
    _refresh(pk, actor, why, chain, moved)
    for sample in moved.values():
        sum_up(sample, approved_too=False)


def _refresh(pk: UUID, actor: User | None, why: str, chain: tuple[UUID, ...], moved: Moved) -> None:
    test = stored_test(pk)
    if test.status in _NEVER_RECALCULATED:
        return
    stored = copy(test)
    mark_staleness(test, why)
    if test.status != Status.APPROVED:
        test.store(calculate(test))
    if (test.calculated, test.judgement, test.stale) == (stored.calculated, stored.judgement, stored.stale):
        return
    if test.status == Status.SUBMITTED:  # its reviewer must see the new figures
        test.version += 1
    update(test, _REFRESHED)
    action = "flagged" if test.status == Status.APPROVED else "recalculated"
    if not history.record_since(stored, test, actor=actor, action=action, why=why):
        history.note(test, actor=actor, action=action, why=why)
    if test.status != Status.APPROVED:
        if links_of(test) != links_of(stored):
            link_sources(test)
        _pass_on(test, actor, chain, moved)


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
    moved: Moved = {}
    _pass_on(source, actor, chain, moved)
    for sample in moved.values():
        if sample.pk == source.sample_id and source.status in _SETTLED:
            sum_up_settled(sample, actor=actor, why=f"The tests of {sample} that count have changed")
        else:
            sum_up(sample, approved_too=False)


def pass_on_all(imported: Iterable[LabTest], *, actor: User) -> None:
    """Pass on many imported results, and sum up each of their samples once."""
    moved: Moved = {}
    for source in imported:
        _pass_on(source, actor, (), moved)
    for sample in moved.values():
        sum_up_settled(sample, actor=actor, why=f"Results were imported for {sample}")


def sum_up_settled(sample: Sample, *, actor: User | None, why: str) -> None:
    """Sum up a sample under its project's lock, and refresh what cites a test whose standing among them is in doubt."""
    before = _doubted(sample)
    sum_up(sample)
    if doubted := before | _doubted(sample):
        citing = LabTest.objects.filter(sources__in=doubted).exclude(status=Status.VOID).exclude(uses={})
        for pk in list(citing.distinct().values_list("pk", flat=True)):
            refresh(pk, actor=actor, why=why)


@Prepared
def _findings() -> QuerySet[Sample, Any]:
    return Sample.objects.filter(pk=Given("sample")).values_list("summary__findings", "approved_summary__findings")


def _doubted(sample: Sample) -> set[UUID]:
    """Return the ids of the sample's tests that are in an open conflict or were set aside."""
    findings = [finding for of_one_summary in _findings(sample=sample.pk)[0] for finding in of_one_summary or ()]
    return {UUID(pk) for finding in findings if finding["code"] in (CONFLICT, SET_ASIDE) for pk in finding["tests"]}


def _pass_on(source: LabTest, actor: User | None, chain: tuple[UUID, ...], moved: Moved) -> None:
    settle(source.retest_of_id, actor=actor)
    settled = source.status in _SETTLED
    if source.standing_id and not settled:
        return  # everything draws on the approved revision until the amendment is approved
    moved[source.sample_id] = source.sample
    chain = (*chain, source.pk)
    if affected := [pk for pk in drawing_on(source, settled) if pk not in chain]:
        why = _cause(source)
        for pk in affected:
            _refresh(pk, actor, why, chain, moved)


@Prepared
def _dependants() -> QuerySet[Any, tuple[UUID]]:
    """An approved test on the same sample keeps the sources that it had, unless it is to be amended anyway."""
    linked = LabTest.sources.through.objects.filter(to_labtest=Given("source")).values_list("from_labtest")
    siblings = LabTest.objects.filter(among("kind", "kinds"), sample=Given("sample"))
    unsettled = siblings.exclude(status__in=_NEVER_RECALCULATED).exclude(status=Status.APPROVED, stale=False)
    return linked.union(unsettled.values_list("pk"), all=True)


def drawing_on(source: LabTest, settled: bool) -> list[UUID]:
    """Return the tests that a change to `source` reaches directly. `settled` says that it is approved or void."""
    found: list[tuple[UUID]] = []
    other_parts = list(alike(source.kind)) if source.kind in IN_PARTS else []
    if kinds := [name for name, kind in KINDS.items() if source.kind in kind.uses] + other_parts:
        found += _dependants(source=source.pk, sample=source.sample_id, kinds=kinds)
    if settled and other_parts:  # their verdicts are on the parts together
        judged = LabTest.objects.filter(sample=source.sample_id, kind__in=other_parts, status=Status.APPROVED)
        found += judged.exclude(verdict="").values_list("pk")
    if settled and source.declaration.has_family:  # a one-point test reads its peak from the project's approved curves
        one_point = Q(calculated__readings__one_point=True) | Q(standing__calculated__readings__one_point=True)
        found += LabTest.objects.filter(one_point, project=source.project_id, kind=source.kind).values_list("pk")
    return list(dict.fromkeys(pk for (pk,) in found))


def _cause(source: LabTest) -> str:
    if source.status == Status.VOID:
        return f"{source} was voided: {source.reason}"
    if source.status != Status.APPROVED:
        return f"{source} changed"
    amendment = source.changes.filter(action="amended").order_by("-pk").first()
    return f"{source} was corrected: {amendment.why}" if amendment else f"{source} was approved"
