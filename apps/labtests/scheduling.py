"""Putting many tests on the schedule at once."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.db import transaction

from apps.accounts.access import STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError
from apps.projects.models import Project
from apps.samples.services import lock_project

from .models import LabTest, Status
from .services import update_test
from .starting import start_test


@transaction.atomic
def schedule_tests(
    *, project: Project, wanted: Iterable[tuple[UUID, str]], actor: User, **plan: Any
) -> tuple[list[LabTest], list[LabTest]]:
    """Give each (sample, kind) an open test with the `assignee` and `due_on` in `plan`. Returns (new, changed).

    A test that is open already only takes the plan, so a request that arrives twice adds nothing.
    """
    require_role(actor, STAFF, "schedule tests")
    wanted = list(dict.fromkeys(wanted))
    lock_project(project.pk)
    samples = project.samples.in_bulk({key for key, _ in wanted})
    if any(key not in samples for key, _ in wanted):
        raise InvalidError.at("tests", "One of these samples is not of this project.")
    # The schedule lists the newest sample first, but FD-1 belongs to the oldest.
    wanted.sort(key=lambda tick: (samples[tick[0]].created_at, samples[tick[0]].lab_number))
    held: dict[tuple[UUID, str], list[LabTest]] = {}
    for test in LabTest.objects.filter(sample__in=samples, control="").exclude(status=Status.VOID):
        held.setdefault((test.sample_id, test.kind_key), []).append(test)
    added, changed = [], []
    for key, kind in wanted:
        if not (tests := held.get((key, kind))):
            added.append(start_test(sample=samples[key], kind=kind, actor=actor, **plan))
            continue
        if not (still_open := [test for test in tests if test.editable]):
            raise ConflictError(
                f"{tests[0]} is {tests[0].status} by now. To repeat it, add a test on the sample's page."
            )
        changed += [
            update_test(test_id=test.pk, version=test.version, actor=actor, lenient=True, **plan)
            for test in still_open
            if any(getattr(test, name) != value for name, value in plan.items())
        ]
    return added, changed
