"""The steps of review: submit, recall, approve, return, amend and void."""

from collections.abc import Sequence
from uuid import UUID

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.core.services import save_checked

from . import guards, history
from .calculating import calculate, link_sources
from .judging import weigh, weigh_for_review
from .models import LabTest, Revision, Staleness, Status, work_returned
from .propagation.knock_on import pass_on
from .propagation.staleness import results_moved
from .services import lock_test
from .uncertainties import freeze_uncertainties

# A step's guard, the status that it leads to, and its word in the history.
STEPS = {
    "submit": (guards.may_submit, Status.SUBMITTED, "submitted"),
    "recall": (guards.may_recall, Status.DRAFT, "recalled"),
    "approve": (guards.may_approve, Status.APPROVED, "approved"),
    "return": (guards.may_return, Status.DRAFT, "returned"),
    "amend": (guards.may_amend, Status.DRAFT, "amended"),
    "void": (guards.may_void, Status.VOID, "voided"),
}
OFFERED = {step: guard for step, (guard, _, _) in STEPS.items()} | {"retest": guards.may_retest}
NEED_REASON = ("return", "amend", "void")
first_approved = Signal()  # with `test`, in the transaction that approves it
step_taken = Signal()  # with `test`, `step` and `actor`, under the project's lock


@transaction.atomic
def take_step(
    step: str, *, test_id: UUID, version: int, actor: User, reason: str = "", rehearsal: bool = False
) -> LabTest:
    """A `rehearsal` is rolled back by its caller, so it works out a budget only for a verdict that hangs on one."""
    guard, status, word = STEPS[step]
    test = lock_test(test_id, version=version)
    guard(test, actor)
    if step in NEED_REASON and not reason.strip():
        raise InvalidError.at("reason", f"Say why this test is being {word}.", "required")
    before = history.snapshot(test)
    test.status, test.version = status, version + 1
    test.reason = "" if step == "recall" else reason.strip()  # a draft with a reason counts as returned
    if step == "submit":
        test.submitted_by = actor
        _renew_wording(test)
        weigh_for_review(test)
    elif step == "approve":
        test.approved_by, test.approved_at, test.stale = actor, timezone.now(), False
        test.warnings_seen = [each for each in test.calculation.findings if each["level"] == "warning"]
        if not rehearsal or "decision" in test.judgement:
            weigh(test, freeze_uncertainties(test))
        test.standing = Revision.objects.create(test=test, number=test.revisions.count() + 1, **test.content())
    elif step == "void":
        test.standing, test.stale = None, False
    else:
        test.submitted_by = test.approved_by = test.approved_at = None
        test.warnings_seen = []
        test.store(calculate(test))
    save_checked(test)
    if step in ("approve", "void"):
        Staleness.objects.filter(test=test).delete()
    if step == "approve" and test.standing and test.standing.number == 1:
        first_approved.send(LabTest, test=test)
    link_sources(test)
    history.record(test, before, actor=actor, action=word, why=reason.strip())
    if step == "return":
        work_returned.send(LabTest, test=test, actor=actor)
    if step != "submit":  # submitting changes no figure
        pass_on(test, actor=actor)
    step_taken.send(LabTest, test=test, step=step, actor=actor)
    return test


def _renew_wording(test: LabTest) -> None:
    """The method's edition, a date or the oven may have changed since the last save. The reviewer sees today's."""
    now = calculate(test)
    if now.is_finished and not now.errors and not results_moved(test.calculation, now):
        test.store(now)


@transaction.atomic
def take_steps(steps: Sequence[str], *, test_id: UUID, version: int, actor: User, reason: str = "") -> None:
    """Take all the steps or none. The reason goes with those that need one, or is a lone step's note."""
    for step in steps:
        why = reason if step in NEED_REASON or len(steps) == 1 else ""
        version = take_step(step, test_id=test_id, version=version, actor=actor, reason=why).version
