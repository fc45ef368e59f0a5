"""Failed tests, and the retests that clear them."""

from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.domain.calculation.declaration import Kind
from apps.domain.measures.words import day_text
from apps.domain.registry import IN_PLACE
from apps.projects.models import Specification

from . import history
from .models import LabTest, Status
from .selectors import visible_tests, with_key


def with_verdict(verdict: str, user: User) -> Q:
    """Match the verdict that `user` sees: a client's is that of the approved revision."""
    if user.is_client:
        return Q(standing__verdict=verdict)
    return Q(verdict=verdict) & ~Q(status=Status.VOID)


def is_open_failure(user: User) -> Q:
    return with_verdict("fail", user) & Q(cleared_by=None)


def open_failures(user: User) -> QuerySet[LabTest]:
    """Return the failed tests that no approved retest has cleared, newest first."""
    return visible_tests(user).filter(is_open_failure(user)).order_by("-created_at")


def unjudged(user: User) -> QuerySet[LabTest]:
    """Return the tests in place that have no verdict although their project has specifications, newest first."""
    specified = Exists(Specification.objects.filter(project=OuterRef("project"), withdrawn=False))
    tests = visible_tests(user).filter(specified, kind__in=IN_PLACE, verdict="", control="")
    return tests.exclude(status__in=(Status.VOID, Status.SCHEDULED)).order_by("-created_at")


def repeatable_by(test: LabTest, user: User) -> QuerySet[LabTest]:
    """Return the tests that measure what `test` does and have no other retest, newest first."""
    alike = list(IN_PLACE) if test.declaration.in_place else [test.kind]
    live = visible_tests(user).filter(project=test.project_id).exclude(status=Status.VOID).exclude(pk=test.pk)
    retested = Exists(live.filter(retest_of=OuterRef("pk")))
    same = with_key(test.kind_key) if test.definition else Q(kind__in=alike)
    return live.filter(~retested, same, control="").order_by("-created_at")


def awaiting_retest(test: LabTest, user: User) -> QuerySet[LabTest]:
    """Return those of them that `test` could clear, as they did not pass."""
    return repeatable_by(test, user).filter(verdict__in=("fail", "cannot_tell"))


def _measures_the_same(kind: Kind, earlier: Kind) -> bool:
    if kind.definition and earlier.definition:
        return kind.definition.repeats(earlier.definition)
    return kind.name == earlier.name or (kind.in_place and earlier.in_place)


def check_retest(test: LabTest, earlier: LabTest | None) -> None:
    """Refuse to call `test` a retest of something that it cannot clear."""
    if earlier is None:
        return
    if earlier.project_id != test.project_id or earlier.status == Status.VOID:
        raise InvalidError.at("retest_of", "This project has no such test, or it is void.")
    if test.control or earlier.control:
        raise InvalidError.at("retest_of", "A control test neither has a retest nor is one.")
    if not _measures_the_same(test.declaration, earlier.declaration):
        raise InvalidError.at("retest_of", f"{earlier} measures something else, so this cannot be its retest.")
    if test.tested_on and earlier.tested_on and test.tested_on < earlier.tested_on:
        made = day_text(earlier.tested_on)
        raise InvalidError.at("retest_of", f"A retest cannot be older than {earlier}, made on {made}.")
    link: LabTest | None = earlier
    while link:
        if link.pk == test.pk:
            raise InvalidError.at("retest_of", "A test cannot be a retest of itself or of one of its own retests.")
        link = link.retest_of
    if other := earlier.retests.exclude(status=Status.VOID).exclude(pk=test.pk).first():
        raise InvalidError.at("retest_of", f"{earlier} already has a retest: {other}. Link to that one, or void it.")


def _clearing(retest: LabTest) -> UUID | None:
    accepted = retest.standing or (retest if retest.status == Status.IMPORTED else None)
    return retest.pk if accepted and accepted.verdict == "pass" else retest.cleared_by_id


def settle(test_id: UUID | None, *, actor: User | None) -> None:
    """Note which approved retest, or retest of a retest, passed in place of this test and of those before it."""
    while test_id:
        test = LabTest.objects.get(pk=test_id)
        retests = test.retests.select_related("standing").order_by("created_at")
        clearing = next(filter(None, map(_clearing, retests)), None)
        if clearing == test.cleared_by_id:
            return
        test.cleared_by_id = clearing
        test.save(update_fields=["cleared_by", "updated_at"])
        if test.verdict != "pass":
            why = f"{test.cleared_by} passed" if clearing else "No approved retest passes any longer"
            history.note(test, actor=actor, action="cleared" if clearing else "uncleared", why=why)
        test_id = test.retest_of_id
