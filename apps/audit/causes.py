"""The stale tests, gathered by what last made them so."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.db.models import Count, Min, Q, QuerySet, TextField, Value, Window
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Coalesce, RowNumber
from django.urls import reverse

from apps.labtests.models import LabTest, Status

from .stale import NOW_FAILS, WORST_FIRST, Shift, shift_of

MOST_SHOWN_OF_A_CAUSE = 3
UNKNOWN = "Something that it draws on changed"
_CAUSE = Coalesce(KeyTextTransform("-1", "staleness__causes"), Value(UNKNOWN), output_field=TextField())


@dataclass
class Cause:
    """One cause in one project, with the counts of its tests and the worst of them."""

    project: UUID
    code: str
    cause: str
    count: int
    now_failing: int
    now_passing: int
    open: int
    submitted: int
    shifts: list[Shift] = field(default_factory=list)

    @property
    def address(self) -> str:
        """A cause holds someone's reason, which may be too long for an address, so one of its tests stands for it."""
        return f"{reverse('stale-cause')}?{urlencode({'test': self.shifts[0].test.pk})}"

    @property
    def unshown(self) -> int:
        return self.count - len(self.shifts)


def with_cause(tests: QuerySet[LabTest]) -> QuerySet[Any]:
    return tests.annotate(cause=_CAUSE)


def counted_causes(tests: QuerySet[LabTest]) -> QuerySet[Any]:
    """Return the counts of a `Cause` for each cause among stale `tests`: those with new failures, then the oldest."""
    counted = (
        with_cause(tests)
        .values("project", "project__code", "cause")
        .annotate(
            count=Count("pk"),
            now_failing=Count("pk", filter=NOW_FAILS),
            now_passing=Count("pk", filter=Q(standing__verdict="fail", staleness__verdict="pass")),
            open=Count("pk", filter=Q(status=Status.DRAFT)),
            submitted=Count("pk", filter=Q(status=Status.SUBMITTED)),
        )
    )
    return counted.alias(oldest=Min("created_at")).order_by("-now_failing", "oldest", "cause")


def causes_with_tests(counts: Iterable[dict[str, Any]], tests: QuerySet[LabTest]) -> list[Cause]:
    """Give a page of `counted_causes` its worst tests, in two queries."""
    causes = {(each["project"], each["cause"]): Cause(code=each.pop("project__code"), **each) for each in counts}
    theirs = with_cause(tests).filter(project__in={key[0] for key in causes}, cause__in={key[1] for key in causes})
    ranked = theirs.annotate(rank=Window(RowNumber(), partition_by=("project", "cause"), order_by=WORST_FIRST))
    worst = list(ranked.filter(rank__lte=MOST_SHOWN_OF_A_CAUSE).values_list("pk", flat=True))
    for test in with_cause(tests).filter(pk__in=worst).order_by(*WORST_FIRST):
        if cause := causes.get((test.project_id, test.cause)):
            cause.shifts.append(shift_of(test))
    return [cause for cause in causes.values() if cause.shifts]  # one may have been cleared meanwhile
