"""Reading tests as a user may see them."""

from django.db.models import QuerySet

from apps.accounts.models import User

from .models import LabTest, Status


def visible_tests(user: User) -> QuerySet[LabTest]:
    """Return the tests that `user` may see. Pass each through `as_seen_by` before showing it."""
    tests = LabTest.objects.select_related("project", "sample__location", "tested_by", "submitted_by", "approved_by")
    if user.is_client:
        return tests.filter(project__client__users=user, standing__isnull=False).select_related("standing")
    return tests


def as_seen_by(test: LabTest, user: User) -> LabTest:
    """Give a client the approved revision, never an amendment under way. The result must not be saved."""
    if user.is_client and test.standing:
        for name, value in test.standing.content().items():
            setattr(test, name, value)
        test.status, test.reason, test.version = Status.APPROVED, "", test.standing.number
    if user.is_client:
        test.assignee = test.due_on = test.retest_of = None
        test.external = {}
    return test


def candidate_sources(test: LabTest, kind: str) -> QuerySet[LabTest]:
    """Return the tests of `kind` that `test` may be told to draw on."""
    tests = LabTest.objects.filter(project=test.project_id, kind=kind).exclude(status=Status.VOID).exclude(pk=test.pk)
    return tests.select_related("sample", "standing").order_by("-created_at")
