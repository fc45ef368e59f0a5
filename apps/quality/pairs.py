"""Reading the approved pairs of a test and its duplicate."""

from dataclasses import dataclass
from datetime import date
from typing import Any
from uuid import UUID

from django.db.models import Func, JSONField, QuerySet, Window
from django.db.models.functions import Coalesce, RowNumber, TruncDate

from apps.domain.across_tests.together import source_of
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.sheet import Source
from apps.domain.quality.precision import pair_range
from apps.domain.quality.watched import is_relative, number_in, why_no_pair
from apps.domain.registry import KINDS, declaration_of
from apps.labtests.models import Control, LabTest
from apps.labtests.selectors import KIND_KEY, with_key

MOST_PAIRS = 100  # the newest ones give a precision, so that it describes the laboratory as it is
# The day that a control test stands at on its chart.
DAY = Coalesce("standing__tested_on", TruncDate("created_at"))


@dataclass(frozen=True)
class Pair:
    """The approved results of a duplicate and of the test that it repeats."""

    test_id: UUID  # of the duplicate
    lab_number: str
    day: date
    kind: Kind
    standard: str
    units: str  # of its project
    first: dict[str, Any]
    second: dict[str, Any]
    operators: frozenset[int]  # the ids of those who ran the two
    duplicate: Source

    def range_of(self, result: str) -> float | None:
        first, second = number_in(self.first, result), number_in(self.second, result)
        if first is None or second is None:
            return None
        return pair_range(first, second, relative=is_relative(result))


def _without_working(column: str) -> Func:
    return Func(column, template="(%(expressions)s - '{working,cells}'::text[])", output_field=JSONField())


def _approved_duplicates() -> QuerySet[LabTest]:
    """A void test has no standing revision, so neither of the two is void."""
    return LabTest.objects.filter(
        control=Control.DUPLICATE, standing__isnull=False, duplicate_of__standing__isnull=False
    )


def approved_pairs(
    *, kind_key: str = "", standard: str = "", until: date | None = None, newest: int | None = None
) -> list[Pair]:
    """Return the pairs that count, oldest first, in one query. An amended test gives its approved revision.

    `newest` keeps so many of each designation, so that a rare procedure is not crowded out by a common one.
    """
    duplicates = _approved_duplicates().annotate(day=DAY)
    if kind_key:
        duplicates = duplicates.filter(with_key(kind_key))
    if standard:
        duplicates = duplicates.filter(standing__standard=standard)
    if until:
        duplicates = duplicates.filter(day__lte=until)
    if newest:
        method = (KIND_KEY, "standing__standard", "standing__calculated__method")
        age = Window(RowNumber(), partition_by=method, order_by=["-day", "-created_at"])
        duplicates = duplicates.filter(pk__in=duplicates.annotate(age=age).filter(age__lte=newest).values("pk"))
    rows = duplicates.order_by("day", "created_at").values_list(
        *("pk", "sample__lab_number", "day", "project__units", "kind", "definition"),
        _without_working("duplicate_of__standing__calculated"),
        _without_working("standing__calculated"),
        *("duplicate_of__standing__tested_by", "standing__tested_by"),
    )
    pairs = []
    for pk, lab_number, day, units, name, definition, of_original, of_duplicate, *testers in rows:
        kind, first, second = declaration_of(name, definition), Calculation(**of_original), Calculation(**of_duplicate)
        if not why_no_pair(kind, first, second):
            compared = first.results, second.results, frozenset(filter(None, testers))
            duplicate = source_of(kind, second, id=str(pk), label=lab_number, approved=True)
            pairs.append(Pair(pk, lab_number, day, kind, second.standard, units, *compared, duplicate))
    return pairs


def by_method(pairs: list[Pair]) -> list[list[Pair]]:
    """Group pairs by kind and standard, with the main tests first."""
    groups: dict[tuple[bool, str, str, str], list[Pair]] = {}
    for pair in pairs:
        name = KINDS[pair.kind.name].label  # a defined test may have been renamed between two pairs
        groups.setdefault((not pair.kind.is_main, name, pair.kind.key, pair.standard), []).append(pair)
    return [groups[key] for key in sorted(groups)]


def by_procedure(pairs: list[Pair], result: str, *, newest: int | None = None) -> dict[str, list[Pair]]:
    """Part one method's pairs by how they found this result, such as by the cup or by the cone."""
    groups: dict[str, list[Pair]] = {}
    for pair in pairs:
        groups.setdefault(pair.kind.procedure(pair.duplicate, result), []).append(pair)
    return {name: groups[name][-newest:] if newest else groups[name] for name in sorted(groups)}


def ranges_of(pairs: list[Pair], result: str) -> list[float]:
    return [found for pair in pairs if (found := pair.range_of(result)) is not None]
