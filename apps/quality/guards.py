"""When a test may become a control test, or a client's test again. A guard that refuses says why."""

from django.db.models import QuerySet
from django.dispatch import Signal

from apps.accounts.access import ENGINEERS, STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError
from apps.domain.measures.words import listed
from apps.labtests.models import LabTest, Status

from .models import Score

leaving_client = Signal()  # with `test`, under the project's lock. A receiver may refuse
_MOST_NAMED = 3


def is_weighty(test: LabTest) -> bool:
    """Whether a change of mark moves an approved result, or hides a failure. It needs an engineer and a reason."""
    return bool(test.standing_id) or test.verdict == "fail"


def may_change_mark(test: LabTest, actor: User, reason: str) -> None:
    require_role(actor, STAFF, "mark tests")
    if test.status in (Status.VOID, Status.IMPORTED):
        raise ConflictError(f"This test is {test.status}, so it cannot be marked.")
    if Score.objects.filter(test=test).exists():
        raise ConflictError("This test is scored in its proficiency round. Remove its scores there first.")
    if is_weighty(test):
        state = "has been approved" if test.standing_id else "fails its specification"
        require_role(actor, ENGINEERS, f"change the mark of a test that {state}")
        if not reason:
            raise InvalidError.at("reason", f"This test {state}, so say why its mark changes.", "required")


def may_leave_client(test: LabTest) -> None:
    """Refuse to take from the client a test that their other results or papers rest on."""
    if test.retest_of_id or test.retests.exclude(status=Status.VOID).exists():
        raise ConflictError("This test is a retest, or has one, so it belongs to the client's record.")
    if live_duplicate(test):
        raise ConflictError("This test has a duplicate, which must repeat a client's test. Unmark or void that first.")
    if str(test.pk) in test.sample.governing.values():
        raise ConflictError(f"An engineer chose this test as the one that counts for {test.sample}. Undo that first.")
    if drawing := _names(test.dependants.filter(control="")):
        raise ConflictError(
            f"A client's result would change, as this test is drawn on by {drawing}. "
            "Give that test another source, or mark it first."
        )
    leaving_client.send(LabTest, test=test)


def may_return_to_client(test: LabTest) -> None:
    if drawn_on := _names(test.sources.exclude(control="")):
        raise ConflictError(f"A client's test cannot draw on a control test, and this one draws on {drawn_on}.")


def may_be_duplicated(original: LabTest, *, by: LabTest | None = None, field: str = "") -> None:
    """`by` is the test that would be its duplicate, if that exists. With `field`, a refusal is one of that field."""
    if why := _why_not_duplicated(original, by):
        raise InvalidError.at(field, why) if field else ConflictError(why)


def _why_not_duplicated(original: LabTest, by: LabTest | None) -> str:
    if by and by.pk == original.pk:
        return "A test cannot be its own duplicate."
    if by and by.project_id != original.project_id:
        return "A duplicate is in the project of the test that it repeats."
    if by and by.kind_key != original.kind_key:
        return f"{original} is another kind of test."
    if by and by.standard != original.standard:
        return f"{original} follows another standard."
    if original.status in (Status.VOID, Status.IMPORTED):
        return f"{original} is {original.status}, so it cannot have a duplicate."
    if original.control:
        return f"{original} is itself a control test. A duplicate repeats a client's test."
    other = live_duplicate(original)
    return f"{original} has a duplicate already. One test gives one pair." if other and other != by else ""


def live_duplicate(original: LabTest) -> LabTest | None:
    return original.duplicates.exclude(status=Status.VOID).first()


def _names(tests: QuerySet[LabTest]) -> str:
    found = tests.exclude(status=Status.VOID).select_related("sample").order_by("created_at")[: _MOST_NAMED + 1]
    names = [test.cited_as for test in found]
    return str(listed([*names[:_MOST_NAMED], "others"] if names[_MOST_NAMED:] else names)) if names else ""
