"""Making a duplicate, and marking a test as a control test or as the client's again."""

from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Q

from apps.accounts.access import STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.core.history import acting
from apps.labtests import history
from apps.labtests.models import Control, LabTest, Status
from apps.labtests.numbering import give_number
from apps.labtests.propagation.knock_on import drawing_on, refresh, sum_up_settled
from apps.labtests.retesting import start_again
from apps.labtests.selectors import stored_test
from apps.labtests.services import lock_test
from apps.labtests.specifications.rejudging import rejudge

from . import guards
from .alerting import check_charts_of
from .models import Membership, ProficiencyRound, ReferenceSoil

# What each mark must name, and what is said if it does not.
_NAMES = {
    Control.DUPLICATE: ("duplicate_of", "Choose the test that this one repeats."),
    Control.REFERENCE: ("soil", "Choose the reference soil."),
    Control.PROFICIENCY: ("round", "Choose the proficiency round."),
}


@transaction.atomic
def make_duplicate(*, test_id: UUID, actor: User, version: int | None = None) -> LabTest:
    """Schedule a duplicate on the same sample, with the same set-up and sources, and none of the readings."""
    require_role(actor, STAFF, "make duplicates")
    original = lock_test(test_id, version=version)
    guards.may_be_duplicated(original)
    with acting(why=f"A duplicate of {original.cited_as}"):
        duplicate = start_again(original, actor=actor, control=Control.DUPLICATE, duplicate_of=original)
    history.note(original, actor=actor, action="duplicated", why="")
    return duplicate


@transaction.atomic
def mark_test(
    *,
    test_id: UUID,
    version: int,
    control: str,
    actor: User,
    duplicate_of: LabTest | None = None,
    soil: ReferenceSoil | None = None,
    round: ProficiencyRound | None = None,
    reason: str = "",
) -> LabTest:
    """Say why a test was run. A blank `control` makes it the client's test again."""
    test, reason = lock_test(test_id, version=version), reason.strip()
    _require_named(control, {"duplicate_of": duplicate_of, "soil": soil, "round": round})
    if _has_mark(test, duplicate_of, soil, round):
        return test
    guards.may_change_mark(test, actor, reason)
    if soil and soil.retired:
        raise InvalidError.at("soil", f"{soil} is retired.")
    if duplicate_of:
        duplicate_of = stored_test(duplicate_of.pk)  # as it is under the lock
        guards.may_be_duplicated(duplicate_of, by=test, field="duplicate_of")
    if not control:
        guards.may_return_to_client(test)
    elif not test.control:
        guards.may_leave_client(test)

    before = history.snapshot(test)
    _set_mark(test, control, duplicate_of)
    Membership.objects.filter(test=test).delete()
    if soil or round:
        Membership.objects.create(test=test, soil=soil, round=round)
    why = ". ".join(filter(None, (_in_words(control, duplicate_of or soil or round), reason)))
    action = "marked" if control else "unmarked"
    if not history.record(test, before, actor=actor, action=action, why=why):
        history.note(test, actor=actor, action=action, why=why)
    _pass_on(test, actor)
    return stored_test(test_id)


def _require_named(control: str, named: dict[str, Any]) -> None:
    if control and control not in Control.values:
        raise InvalidError.at("control", f"The marks are {', '.join(Control.values)}.")
    for mark, (field, asking) in _NAMES.items():
        if mark == control and not named[field]:
            raise InvalidError.at(field, asking, "required")
        if mark != control and named[field]:
            raise InvalidError.at(field, f"This goes only with the mark “{mark}”.")


def _has_mark(
    test: LabTest, original: LabTest | None, soil: ReferenceSoil | None, round: ProficiencyRound | None
) -> bool:
    member = Membership.objects.filter(test=test).first()
    now = (test.duplicate_of, member and member.soil, member and member.round)
    return now == (original, soil, round)


def _set_mark(test: LabTest, control: str, original: LabTest | None) -> None:
    test.taken_back |= bool(control and not test.control and test.standing_id)
    test.control, test.duplicate_of, test.version = control, original, test.version + 1
    if control:
        test.take_judgement({})
    elif test.status == Status.APPROVED and test.standing:
        test.take_judgement(test.standing.judgement)
    if not test.number:
        give_number(test)
    test.save()


def _in_words(control: str, named: object) -> str:
    if not control:
        return "It is the client's test again"
    return f"It is a duplicate of {named}" if control == Control.DUPLICATE else f"{Control(control).label}: {named}"


def _pass_on(test: LabTest, actor: User) -> None:
    """Bring the test, those beside it, its sample and its charts up to date."""
    why = f"{test} became {'a control test' if test.control else 'a test for the client'}"
    for pk in (test.pk, *drawing_on(test, settled=True)):
        refresh(pk, actor=actor, why=why)
    if not test.control:
        rejudge(test.project, actor=actor, why=why, which=Q(pk=test.pk))
    sum_up_settled(test.sample, actor=actor, why=why)
    if test.standing_id:
        check_charts_of(test)
