"""Reading budgets: the frozen ones of approved tests, and those of the others as they stand now."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any
from uuid import UUID

from django.db.models import Count, QuerySet
from django.utils import timezone

from apps.accounts.definitions.selectors import definition_by_id
from apps.accounts.models import User
from apps.domain.calculation.declaration import Kind, split_key
from apps.domain.measures.words import listed
from apps.domain.registry import DEFINABLE, KINDS
from apps.labtests.models import Content, LabTest, Revision
from apps.labtests.uncertainties import ResultUncertainty, Uncertainties

from .models import FrozenBudget, PrecisionFigure
from .records import LabTestBudget
from .working_out import Budgeting, frozen_budget

NONE_FROZEN = (
    "This revision has no budget: it was approved before the laboratory had set up uncertainty for it. "
    "Amending the test and approving it again gives it one."
)


def visible_figures(user: User) -> QuerySet[PrecisionFigure]:
    return PrecisionFigure.objects.none() if user.is_client else PrecisionFigure.objects.all()


def kind_called(key: str) -> Kind | None:
    """Return the kind, or the laboratory's defined test, that has this `Kind.key`."""
    name, definition_id = split_key(key)
    if name != DEFINABLE.name:
        return KINDS.get(key)
    definition = definition_by_id(definition_id)
    return definition.declaration if definition and definition.declaration.key == key else None


def revision_of(test: LabTest, number: str) -> Revision | None:
    is_number = number.isascii() and number.isdecimal() and len(number) < 9
    return test.revisions.filter(number=int(number)).first() if is_number else None


def budget_of(test: LabTest, content: Content | None = None) -> LabTestBudget:
    """Return the budget of a test, or of one of its revisions. An approved one's is never worked out again."""
    content = content or test
    if content.approved_at and not content.outside_lab:
        return frozen_budget(test, content.approved_at) or LabTestBudget(problem=NONE_FROZEN)
    return Budgeting.current().budget_of(test)


def frozen_budgets(approvals: Iterable[tuple[UUID, datetime | None]]) -> dict[UUID, LabTestBudget]:
    """Return, in one query, the budgets of these tests' ids as they were approved at these times."""
    times = {pk: approved_at for pk, approved_at in approvals if approved_at}
    rows = FrozenBudget.objects.filter(test__in=times, approved_at__in=times.values())
    return {row.test_id: row.read() for row in rows if row.approved_at == times[row.test_id]}


@dataclass(frozen=True)
class MethodBudget:
    """The last budget that was frozen for a method in some period."""

    name: str
    count: int  # of the method's budgets in the period
    test: LabTest
    revision: Revision
    budget: LabTestBudget


def budgets_by_method(since: date, until: date) -> list[MethodBudget]:
    """Return them in the order of the kinds. Void tests, and approvals that could have no budget, are left out."""
    start, end = (timezone.make_aware(datetime.combine(day, at)) for day, at in ((since, time.min), (until, time.max)))
    frozen = FrozenBudget.objects.filter(approved_at__range=(start, end), problem="", test__standing__isnull=False)
    counts = {
        (kind, method): count for kind, method, count in frozen.values_list("kind", "method").annotate(Count("pk"))
    }
    latest = frozen.order_by("kind", "method", "-approved_at").distinct("kind", "method").values("pk")
    rows = list(FrozenBudget.objects.filter(pk__in=latest).select_related("test__project", "test__sample"))
    revisions = Revision.objects.filter(test__in=[row.test for row in rows]).order_by("-number")
    first = {(each.test_id, each.approved_at): each for each in revisions}
    found = [
        MethodBudget(
            row.method, counts[row.kind, row.method], row.test, first[row.test_id, row.approved_at], row.read()
        )
        for row in rows
    ]
    return sorted(found, key=lambda each: (list(KINDS).index(each.test.kind), each.name))


def for_verdicts(budget: LabTestBudget) -> Uncertainties:
    """A budget with a gap understates, as one of instruments only does."""
    return {
        path: ResultUncertainty(
            each.standard,
            each.expanded,
            instruments_only=not each.is_reportable,
            leaves_out=str(listed(budget.missing_from_elsewhere(path))),
        )
        for path, each in budget.known.items()
    }


def uncertainties_for_verdicts(*, tests: Sequence[LabTest], **_: Any) -> dict[UUID, Uncertainties]:
    found, budgeting = frozen_budgets((test.pk, test.approved_at) for test in tests), Budgeting.current()
    found |= {test.pk: budgeting.budget_of(test) for test in tests if not test.approved_at}
    return {pk: for_verdicts(budget) for pk, budget in found.items() if budget.results}
