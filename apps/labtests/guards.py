"""One guard for each step of a test's life. A guard that refuses says why."""

from functools import lru_cache
from typing import Any

from apps.accounts.access import ENGINEERS, STAFF, require_role
from apps.accounts.models import Laboratory, User
from apps.core.errors import ConflictError, ForbiddenError, InvalidError
from apps.domain.calculation.fields import Readings, is_blank, reading_specs
from apps.domain.calculation.paths import differing_leaves
from apps.domain.calculation.shapes import owner_of
from apps.domain.presentation.recorded import split_at_recording

from .models import OPEN, LabTest, Status


def _require_status(test: LabTest, allowed: tuple[str, ...], done: str) -> None:
    if test.status not in allowed:
        raise ConflictError(f"This test is {test.status}, so it cannot be {done}.")


def may_edit(test: LabTest, actor: User) -> None:
    require_role(actor, STAFF, "change tests")
    _require_status(test, OPEN, "changed")


@lru_cache(maxsize=8192)
def _is_engineers(model: type[Readings], path: str) -> bool:
    keys = (split_at_recording(model, path) or (path,))[0].split(".")
    owners = (owner_of(model, ".".join(keys[:end])) for end in range(1, len(keys) + 1))
    return any(reading_specs(owner)[name].engineer for owner, name in owners)


def may_change_readings(test: LabTest, before: dict[str, Any], actor: User) -> None:
    """Keep a technician from the readings that are an engineer's call, such as setting a peak."""
    if actor.is_engineer:
        return
    for path, *values in differing_leaves(before, test.calculation.readings):
        is_set = any(not is_blank(value) and value is not False for value in values)
        if is_set and _is_engineers(test.declaration.readings, path):
            raise ForbiddenError("Only an engineer may leave a point out or set a result by hand.")


def may_submit(test: LabTest, actor: User) -> None:
    require_role(actor, STAFF, "submit tests")
    _require_status(test, OPEN, "submitted")
    _require_finished(test)


def _require_finished(test: LabTest) -> None:
    if open_points := [f for f in test.calculation.findings if f["level"] == "error" or f["code"] == "incomplete"]:
        restated = test.worded(open_points)
        raise InvalidError([(each["field"] or "readings", each["code"], each["message"]) for each in restated])


def may_recall(test: LabTest, actor: User) -> None:
    require_role(actor, STAFF, "recall tests")
    _require_status(test, (Status.SUBMITTED,), "recalled")
    if test.submitted_by_id != actor.pk:
        raise ConflictError("Someone else submitted this test. They can recall it, or an engineer can return it.")


def needs_second_person(test: LabTest, actor: User, laboratory: Laboratory) -> bool:
    return test.submitted_by_id == actor.pk and not laboratory.self_approval


def may_approve(test: LabTest, actor: User) -> None:
    require_role(actor, ENGINEERS, "approve tests")
    _require_status(test, (Status.SUBMITTED,), "approved")
    if needs_second_person(test, actor, Laboratory.current()):
        raise ForbiddenError("You submitted this test, so someone else must approve it.")
    _require_finished(test)  # a test that it draws on may have changed since


def may_return(test: LabTest, actor: User) -> None:
    require_role(actor, ENGINEERS, "return tests")
    _require_status(test, (Status.SUBMITTED,), "returned")


def may_amend(test: LabTest, actor: User) -> None:
    require_role(actor, ENGINEERS, "amend tests")
    _require_status(test, (Status.APPROVED,), "amended")


def may_void(test: LabTest, actor: User) -> None:
    require_role(actor, STAFF if test.editable and not test.standing_id else ENGINEERS, "void this test")
    _require_status(test, (*OPEN, Status.SUBMITTED, Status.APPROVED, Status.IMPORTED), "voided")


def may_retest(test: LabTest, actor: User) -> None:
    require_role(actor, STAFF, "order a retest")
    if test.control:
        raise ConflictError("A control test has no retest. Add another test, and mark it.")
    if test.status == Status.SCHEDULED:
        raise ConflictError("This test has no readings yet, so there is nothing to repeat.")
    if test.retests.exclude(status=Status.VOID).exists():
        raise ConflictError("This test has a retest already. To test once more, retest that one.")
