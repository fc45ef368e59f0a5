"""The lists of work. Each follows a partial index of `LabTest`, so none grows slower as finished tests pile up."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from apps.accounts.models import User

from .models import OPEN, WORKER, LabTest, Status

Tests = QuerySet[LabTest]


def _open(tests: Tests) -> Any:
    return tests.alias(worker=WORKER).filter(status__in=OPEN)


def _mine(tests: Tests, user: User) -> Tests:
    return _open(tests).filter(worker=user.pk).order_by("due_on", "created_at")


def _unassigned(tests: Tests, user: User) -> Tests:
    return _open(tests).filter(worker__isnull=True).order_by("worker", "due_on", "created_at")


def _returned(tests: Tests, user: User) -> Tests:
    mine = Q(assignee=user) | Q(tested_by=user)
    return tests.filter(mine, status=Status.DRAFT, reason__gt="").order_by("updated_at")


def late(tests: Tests) -> Tests:
    """Return the tests that are past their due date and not yet submitted, whoever's they are."""
    return tests.filter(status__in=OPEN, due_on__lt=timezone.localdate()).order_by("due_on")


def answered_for(tests: Tests, user: User) -> Tests:
    """Of the open tests, an engineer answers for all, and a technician for their own and nobody's."""
    return _open(tests) if user.is_engineer else _open(tests).filter(Q(worker=user.pk) | Q(worker__isnull=True))


def _overdue(tests: Tests, user: User) -> Tests:
    return answered_for(late(tests), user)


@dataclass(frozen=True)
class Queue:
    title: str
    of: Callable[[Tests, User], Tests]


QUEUES = {
    "returned": Queue("Returned to me", _returned),
    "overdue": Queue("Overdue", _overdue),
    "mine": Queue("My tests", _mine),
    "unassigned": Queue("Not assigned", _unassigned),
}


def in_oven(tests: Tests) -> Tests:
    return tests.filter(status=Status.DRAFT, oven_since__isnull=False).order_by("oven_since")


def settling(tests: Tests) -> Tests:
    return tests.filter(status=Status.DRAFT, reading_due_at__isnull=False).order_by("reading_due_at")
