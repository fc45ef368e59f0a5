"""Finding the tests that a test draws on: those chosen for it, and else its sample's own."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import UUID

from django.db.models import Func, JSONField, QuerySet
from django.db.models.functions import Coalesce

from apps.core.prepared import Given, Prepared, among
from apps.domain.across_tests.repeats import alike, offer
from apps.domain.across_tests.together import CONFLICT, SET_ASIDE, source_of, standing_of
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.sheet import Finding, Source
from apps.domain.registry import KINDS, declaration_of

from .models import LabTest, Status

_LIVE = [status for status in Status if status not in (Status.VOID, Status.SCHEDULED)]
# The approved revision's calculation, or else the test's own, without the parts that no other test reads.
_SPEAKING = Func(
    Coalesce("standing__calculated", "calculated"),
    template="(%(expressions)s - '{working,cells}'::text[])",
    output_field=JSONField(),
)
_AS_SOURCE = ("pk", "kind", "definition", "sample__lab_number", "standing", _SPEAKING)


@dataclass
class Sources:
    by_kind: dict[str, Source] = field(default_factory=dict)
    undecided: list[list[Source]] = field(default_factory=list)  # each could supply one input, and they disagree


def as_source(test: LabTest) -> Source:
    """An approved revision speaks for its test, also while that is amended."""
    calculation = (test.standing or test).calculation
    return source_of(
        test.declaration, calculation, id=str(test.pk), label=test.stored_name, approved=bool(test.standing_id)
    )


def _source(
    pk: UUID, name: str, definition: Any, lab_number: str, standing: int | None, calculated: dict[str, Any]
) -> Source:
    kind = declaration_of(name, definition)
    label = f"{kind.label} on {lab_number}"
    return source_of(kind, Calculation(**calculated), id=str(pk), label=label, approved=bool(standing))


@Prepared
def _live() -> QuerySet[LabTest, Any]:
    tests = LabTest.objects.filter(among("kind", "kinds"), sample=Given("sample"), status__in=_LIVE, control="")
    # The choice is read with the tests: the caller's copy of the sample may be older than its lock.
    return tests.order_by("created_at").values_list(*_AS_SOURCE, "sample__governing")


def live_tests(sample_id: UUID, kinds: Iterable[str] = KINDS) -> tuple[list[Source], list[str]]:
    """Return the client's begun tests on a sample, oldest first and none void, and the ids that an engineer chose."""
    rows = _live(sample=sample_id, kinds=list(kinds))
    return [_source(*row[:-1]) for row in rows], list(rows[0][-1].values()) if rows else []


def sources_of(test: LabTest) -> Sources:
    """Of the sample's own tests, one that it was calculated with stays, unless an engineer has set that aside."""
    found = Sources({source.kind: source for source in _named(test, test.uses.values())})
    unchosen = [kind for kind in test.declaration.uses if test.uses.keys().isdisjoint(alike(kind))]
    siblings, governing = live_tests(test.sample_id, unchosen) if unchosen else ([], [])
    if test.control:
        supplied = {kind for each in siblings for kind in alike(each.kind)}
        siblings += _control_tests(test.sample_id, [kind for kind in unchosen if kind not in supplied])
    kept = test.calculated.get("used", {}).values()
    _offer([each for each in siblings if each.id != str(test.pk)], governing, kept, found)
    return found


def _control_tests(sample_id: UUID, kinds: list[str]) -> list[Source]:
    """A reference soil's hydrometer finds no client's specific gravity, so it draws on the control test beside it."""
    tests = LabTest.objects.filter(sample=sample_id, kind__in=kinds, status__in=_LIVE).exclude(control="")
    return [_source(*row) for row in tests.order_by("created_at").values_list(*_AS_SOURCE)]


def sources_as_used(test: LabTest, used: Mapping[str, str]) -> Sources:
    """Return the tests in `used` as they stand now, with any that an engineer has since chosen in their place."""
    drawn = {kind for name in used for kind in alike(name.partition(".")[0])}
    free = {kind for kind in drawn if test.uses.keys().isdisjoint(alike(kind))}
    governing = [pk for kind, pk in test.sample.governing.items() if kind in free]
    found = Sources()
    _offer(_named(test, [*used.values(), *governing]), governing, used.values(), found)
    return Sources(found.by_kind)


@Prepared
def _by_id() -> QuerySet[LabTest, Any]:
    tests = LabTest.objects.filter(among("pk", "ids"), project=Given("project")).exclude(status=Status.VOID)
    return tests.order_by("created_at").values_list(*_AS_SOURCE, "sample__summary__findings")


def _named(test: LabTest, ids: Iterable[str]) -> list[Source]:
    wanted = [str(pk) for pk in ids if str(pk) != str(test.pk)]
    rows = _by_id(ids=wanted, project=test.project_id) if wanted else []
    return [_as_it_stands(_source(*row), test, findings or ()) for *row, findings in rows]


def _as_it_stands(source: Source, user: LabTest, findings: Sequence[Finding]) -> Source:
    """A test that was chosen by hand is used whatever its sample says of it, so that is passed on."""
    if source.id not in user.uses.values() or not (standing := standing_of(source.id, findings)):
        return source
    return replace(source, disputed=standing["code"] == CONFLICT, set_aside=standing["code"] == SET_ASIDE)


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
