"""What a manager may do with charges, and which charges each step suits."""

from collections.abc import Collection
from dataclasses import dataclass
from uuid import UUID

from django.db.models import Exists, OuterRef, Q

from apps.core.errors import ConflictError, InvalidError

from .models import FLAGGED, LISTED, OWED, UNPRICED, Charge, ChargeStatus
from .selectors import Charges, prices_for

MOST_IN_A_STEP = 100_000
LIST_PRICE = prices_for(OuterRef("project"), OuterRef("kind"))  # of the charge in the outer query


@dataclass(frozen=True)
class Step:
    name: str
    label: str
    done: str  # follows a count of tests
    suits: Q
    rule: str  # `suits`, in words

    def among(self, charges: Charges) -> Charges:
        """Return those that it would be taken on: the oldest, when there are too many for one step."""
        oldest = charges.filter(self.suits).order_by("created_at", "pk").values("pk")[:MOST_IN_A_STEP]
        # Asked again of each row, so that an update passes over one that was voided while it waited.
        return Charge.objects.filter(self.suits, pk__in=oldest)


INVOICE = Step(
    "invoice",
    "Mark as invoiced",
    "marked as invoiced",
    OWED & Q(amount__isnull=False),
    "Only a test that has a price, and is not yet invoiced or settled, can be marked as invoiced.",
)
PRICE = Step(
    "price",
    "Price from the list",
    "priced",
    UNPRICED & Q(Exists(LIST_PRICE)),
    "Only a test that is still to invoice, has no price, and whose kind has a price now can be priced from the list.",
)
SET_AMOUNT = Step(
    "set-amount",
    "Set the amount",
    "given the amount",
    OWED,
    "Only a test that is still to invoice can be given an amount.",
)
SETTLE = Step(
    "settle",
    "Mark as settled",
    "marked as settled",
    OWED | FLAGGED,
    "Only a test that is still to invoice, or is flagged, can be settled.",
)
REOPEN = Step(
    "reopen",
    "Undo the mark",
    "no longer marked",
    Q(status__in=[ChargeStatus.INVOICED, ChargeStatus.SETTLED]),
    "Only a test that is marked as invoiced or settled has a mark to undo.",
)


@dataclass(frozen=True)
class Choice:
    """The charges that a manager chose, with what they were told of those that the step suits."""

    charges: Charges
    count: int
    total: str | None = None


def choose_tests(tests: Collection[UUID], step: Step) -> Choice:
    """Choose these tests' charges, and refuse if the step does not suit every one."""
    charges = Charge.objects.filter(LISTED, test__in=tests)
    if missing := set(tests).difference(charges.values_list("test", flat=True)):
        raise InvalidError.at("tests", f"{min(missing)} is not a billable test.", "does_not_exist")
    if unsuited := charges.exclude(pk__in=step.among(charges)).first():
        standing = f"{unsuited.standing}, {unsuited.reference}" if unsuited.reference else unsuited.standing
        raise ConflictError(f"{step.rule} {unsuited.test} ({unsuited.test_id}) stands as: {standing}.")
    return Choice(charges, len(set(tests)))
