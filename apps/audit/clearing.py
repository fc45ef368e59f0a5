"""Clearing the stale tests of one cause, by the ordinary steps: amend, submit and approve."""

import json
from dataclasses import dataclass
from hashlib import sha256

from django.db import transaction
from django.db.models import Case, Q, QuerySet, When

from apps.accounts.models import Laboratory, User
from apps.core.errors import StaleVersionError
from apps.labtests.guards import needs_second_person
from apps.labtests.models import Content, LabTest, Status
from apps.labtests.propagation.staleness import as_amended
from apps.labtests.review.signing import Judged, is_correction, judged, place_of, with_links
from apps.labtests.review.ticked import MOST_TICKED
from apps.labtests.workflow import STEPS, take_step

from .stale import WORST_FIRST, Shift, shift_between

# An amendment that changes only these has done no more than take in the correction.
_NOT_TYPED = {"calculated", "calculation_version", "verdict", "judgement", "warnings_seen", "readings_version"}
_NOT_TYPED |= {"submitted_by_id", "approved_by_id", "approved_at"}
_FOR_REVIEW = "Others may draw on it. Review says what will follow from approving it."


@dataclass(frozen=True)
class Plan:
    """What clearing would do to one test. With no `steps`, or without the last of them, `note` says why."""

    shift: Shift
    steps: tuple[str, ...]
    note: str
    judged: Judged
    warnings: list[str]
    seal: str  # of what is shown, as a further correction changes that without a new version

    @property
    def test(self) -> LabTest:
        return self.shift.test

    @property
    def place(self) -> list[str]:
        return place_of(self.test)

    @property
    def tick(self) -> str:
        return f"{self.test.pk}:{self.test.version}:{self.seal}"


def plans_for(tests: QuerySet[LabTest], user: User) -> list[Plan]:
    """Plan for at most `MOST_TICKED` stale tests, taking first those that `user` can move on."""
    laboratory = Laboratory.current()
    approvable = Q(status=Status.SUBMITTED) & (Q() if laboratory.self_approval else ~Q(submitted_by=user))
    movable_first = Case(When(approvable | Q(status=Status.APPROVED), then=0), default=1)
    chosen = with_links(tests).order_by(movable_first, *WORST_FIRST)[:MOST_TICKED]
    return [_plan(test, user, laboratory) for test in chosen]


def _plan(test: LabTest, user: User, laboratory: Laboratory) -> Plan:
    assert test.standing
    now = as_amended(test, test.standing) if test.status == Status.APPROVED else test
    shift = shift_between(test, test.standing, now)
    steps, note = _steps(test, shift, user, laboratory)
    findings = [each for each in now.calculated["findings"] if each["level"] != "info"]
    warnings = [each["message"] for each in test.worded(findings)]
    return Plan(shift, steps, note, judged(now), warnings, _seal(now, steps))


def _steps(test: LabTest, shift: Shift, user: User, laboratory: Laboratory) -> tuple[tuple[str, ...], str]:
    assert test.standing
    if test.editable:
        return (), "Its amendment is open. Finish it on its worksheet."
    if test.status == Status.APPROVED:
        if any(row.before and not row.after for row in shift.values):
            return ("amend",), "It would lose a result, so it stays open. Choose another source on its worksheet."
        if is_correction(test):
            return ("amend", "submit"), _FOR_REVIEW
        return ("amend", "submit", "approve") if laboratory.self_approval else ("amend", "submit"), ""
    if needs_second_person(test, user, laboratory):
        return (), "You submitted it, so someone else must approve it."
    if is_correction(test):
        return (), _FOR_REVIEW
    if _typed(test) != _typed(test.standing):
        return (), "Its entries were changed too. Look at it under Review."
    return ("approve",), ""


def _typed(content: Content) -> dict[str, object]:
    return {name: value for name, value in content.content().items() if name not in _NOT_TYPED}


def _seal(now: LabTest, steps: tuple[str, ...]) -> str:
    warned = sorted(each["code"] for each in now.calculated["findings"] if each["level"] != "info")
    shown = json.dumps([now.calculated["reported"], now.verdict, warned, steps], sort_keys=True)
    return sha256(shown.encode()).hexdigest()[:16]


def done_by(steps: tuple[str, ...]) -> list[str]:
    return [STEPS[step][2] for step in steps]


@transaction.atomic
def carry_out(plan: Plan, *, actor: User, reason: str, only_amend: bool = False) -> None:
    """Take all of a plan's steps or none, and none unless the test comes out as the plan showed it."""
    test = plan.test
    for step in ("amend",) if only_amend else plan.steps:
        why = reason if step == "amend" else ""
        test = take_step(step, test_id=test.pk, version=test.version, actor=actor, reason=why)
    if _seal(test, plan.steps) != plan.seal:
        raise StaleVersionError("Its figures have changed.")
