"""What can be done to the tests ticked in a list."""

from collections.abc import Callable
from dataclasses import dataclass

from apps.accounts.access import ENGINEERS, STAFF
from apps.accounts.models import User
from apps.labtests import guards
from apps.labtests.models import OPEN, LabTest, Status

_SUBMITTED = (Status.SUBMITTED,)
_BEGUN = (Status.DRAFT, Status.SUBMITTED, Status.APPROVED, Status.IMPORTED)


@dataclass(frozen=True)
class Action:
    name: str
    label: str
    roles: frozenset[str]
    statuses: tuple[str, ...]  # the bar offers it once a ticked test has one of these; "own" is submitted by the user
    guard: Callable[[LabTest, User], None] | None = None  # given where a page first says what it will do
    explanation: str = ""
    rare: bool = False


_ACTIONS = (
    Action("submit", "Submit", STAFF, (Status.DRAFT,)),
    Action(
        "approve",
        "Approve",
        ENGINEERS,
        _SUBMITTED,
        guards.may_approve,
        "The client sees each test once it is approved. Approving records the warnings shown as seen.",
    ),
    Action("assign", "Assign", STAFF, OPEN, guards.may_edit, "Each goes on that person's list of work."),
    Action("bench-sheets", "Bench sheets", STAFF, OPEN),
    Action("report", "Report", STAFF, _BEGUN),
    Action("recall", "Recall", STAFF, ("own",), rare=True),
    Action(
        "return",
        "Return",
        ENGINEERS,
        _SUBMITTED,
        guards.may_return,
        "Each goes back to its technician, with your reason.",
        rare=True,
    ),
    Action(
        "amend",
        "Amend",
        ENGINEERS,
        (Status.APPROVED,),
        guards.may_amend,
        "Each is reopened. Its approved revision stands until the new one is approved. Reports can print your reason.",
        rare=True,
    ),
    Action(
        "void",
        "Void",
        STAFF,
        (Status.SCHEDULED, *_BEGUN),
        guards.may_void,
        "The records are kept, but their results no longer count. This cannot be undone.",
        rare=True,
    ),
)


def actions_for(user: User) -> list[Action]:
    return [action for action in _ACTIONS if user.role in action.roles]
