"""Finding the tests that a test draws on: those chosen for it, and else its sample's own."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.db.models import F

from apps.domain.across_tests.repeats import alike, offer
from apps.domain.across_tests.together import source_of
from apps.domain.calculation.sheet import Source
from apps.samples.models import Sample

from .models import LabTest, Status

_LIVE = [status for status in Status if status not in (Status.VOID, Status.SCHEDULED)]
_AS_SOURCE = ("kind", "created_at", "calculated", "standing__calculated")  # a source's other columns only cost time


@dataclass
class Sources:
    by_kind: dict[str, Source] = field(default_factory=dict)
    undecided: list[list[Source]] = field(default_factory=list)  # each could supply one input, and they disagree


def as_source(test: LabTest) -> Source:
    """An approved revision speaks for its test, also while that is amended."""
    calculation = (test.standing or test).calculation
    return source_of(test.declaration, calculation, id=str(test.pk), label=str(test), approved=bool(test.standing_id))


def live_tests(sample: Sample, **filters: Any) -> tuple[list[LabTest], list[str]]:
    """Return the sample's begun tests that are not void, oldest first, and the ids that an engineer chose."""
    tests = sample.tests.filter(status__in=_LIVE, **filters).order_by("created_at")
    # The choice is read with the tests: the caller's copy of the sample may be older than the project's lock.
    found = list(tests.select_related("standing").only(*_AS_SOURCE, "sample").annotate(chosen=F("sample__governing")))
    return list(found), list(found[0].chosen.values()) if found else []


def sources_of(test: LabTest) -> Sources:
    """Of the sample's own tests, one that it was calculated with stays, unless an engineer has set that aside."""
    found = Sources({source.kind: source for source in _named(test, test.uses.values())})
    unchosen = [kind for kind in test.declaration.uses if test.uses.keys().isdisjoint(alike(kind))]
    siblings, governing = live_tests(test.sample, kind__in=unchosen) if unchosen else ([], [])
    kept = test.calculated.get("used", {}).values()
    _offer([as_source(each) for each in siblings if each.pk != test.pk], governing, kept, found)
    return found


def sources_as_used(test: LabTest, used: Mapping[str, str]) -> Sources:
    """Return the tests in `used` as they stand now, with any that an engineer has since chosen in their place."""
    drawn = {kind for name in used for kind in alike(name.partition(".")[0])}
    free = {kind for kind in drawn if test.uses.keys().isdisjoint(alike(kind))}
    governing = [pk for kind, pk in test.sample.governing.items() if kind in free]
    found = Sources()
    _offer(_named(test, [*used.values(), *governing]), governing, used.values(), found)
    return Sources(found.by_kind)


def _named(test: LabTest, ids: Iterable[str]) -> list[Source]:
    if not (wanted := list(ids)):
        return []
    tests = LabTest.objects.filter(project=test.project_id, pk__in=wanted).exclude(status=Status.VOID)
    tests = tests.exclude(pk=test.pk).select_related("sample", "standing").order_by("created_at")
    return [as_source(each) for each in tests.only(*_AS_SOURCE, "sample__lab_number")]


def _offer(tests: list[Source], governing: Iterable[str], kept: Iterable[str], found: Sources) -> None:
    families: dict[tuple[str, ...], list[Source]] = {}
    for test in tests:
        families.setdefault(alike(test.kind), []).append(test)
    for family in families.values():
        offered = offer(family, set(governing), set(kept))
        if offered.source:
            found.by_kind[offered.source.kind] = offered.source
        if offered.candidates:
            found.undecided.append(list(offered.candidates))
