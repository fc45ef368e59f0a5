"""The orders that a list of tests can be put in. `?sort=tested` asks for one, and `?sort=-tested` for its reverse."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from django.db.models import Case, Q, QuerySet, When
from django.http import HttpRequest

from apps.accounts.access import user_of
from apps.accounts.models import User
from apps.labtests.models import OPEN, LabTest, Status


@dataclass(frozen=True)
class Order:
    """Tests that tie stand in the order they were added. Those outside `filled` come last, whichever way it runs."""

    label: str
    path: str
    rising: str = "A to Z"
    falling: str = "Z to A"
    falls_first: bool = False  # which way the first click on its heading sorts
    filled: Q = field(default_factory=Q)


def _tested(path: str) -> Order:
    return Order("Tested", path, "earliest first", "latest first", True, Q((f"{path}__isnull", False)))


def _verdict(path: str) -> Order:
    return Order("Verdict", path, "passes last", "passes first", filled=~Q((path, "")) & ~Q(status=Status.VOID))


_COMMON = {
    "added": Order("Added", "created_at", "oldest first", "newest first", falls_first=True),
    # An index serves the kind's key but not its label, which differs by dialect. So this promises no alphabet.
    "kind": Order("Test", "kind", "grouped by kind", "grouped by kind in reverse"),
    "sample": Order("Sample", "sample__lab_number", "lowest first", "highest first"),
}
# Each has an index of `LabTest`, or of `Sample`.
STAFF_ORDERS = _COMMON | {
    "tested": _tested("tested_on"),
    "due": Order("Due", "due_on", "soonest first", "latest first", filled=Q(status__in=OPEN, due_on__isnull=False)),
    "verdict": _verdict("verdict"),
    "status": Order("Status", "status"),
}
# An amendment under way must not show in the order that a client sees.
CLIENT_ORDERS = _COMMON | {"tested": _tested("standing__tested_on"), "verdict": _verdict("standing__verdict")}


def orders_for(user: User) -> dict[str, Order]:
    return CLIENT_ORDERS if user.is_client else STAFF_ORDERS


class Sorting:
    """The order that a request asks for. A list's view passes it to the template as `sorting`."""

    def __init__(self, request: HttpRequest, orders: Mapping[str, Order] | None = None, usual: str = "-added") -> None:
        self.orders = orders or orders_for(user_of(request))
        asked = request.GET.get("sort", "")
        self.usual = usual
        self.chosen = asked if asked.removeprefix("-") in self.orders else usual
        self.name, self.falling = self.chosen.removeprefix("-"), self.chosen.startswith("-")
        self.order = self.orders[self.name]

    @property
    def ordering(self) -> list[str]:
        sign = "-" if self.falling else ""
        return [sign + path for path in dict.fromkeys((self.order.path, "created_at", "pk"))]

    def sort(self, tests: QuerySet[LabTest]) -> QuerySet[LabTest]:
        """Sort a list that is short enough to count. `sorted_page` serves the long ones."""
        if not self.order.filled:
            return tests.order_by(*self.ordering)
        return tests.order_by(Case(When(self.order.filled, then=0), default=1), *self.ordering)

    def after_click_on(self, name: str) -> str:
        falling = not self.falling if name == self.name else self.orders[name].falls_first
        return f"-{name}" if falling else name

    @property
    def choices(self) -> list[tuple[str, str]]:
        choices: list[tuple[str, str]] = []
        for name, order in self.orders.items():
            both = [(name, f"{order.label}, {order.rising}"), (f"-{name}", f"{order.label}, {order.falling}")]
            choices += reversed(both) if order.falls_first else both
        return choices
