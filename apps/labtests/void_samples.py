"""What becomes of a sample's tests when it is voided."""

from typing import Any

from apps.accounts.models import User
from apps.core.errors import ConflictError
from apps.domain.measures.words import listed
from apps.samples.models import Sample

from .models import Status
from .workflow import take_step

_MOST_NAMED = 5


def void_scheduled_tests(*, sample: Sample, actor: User, reason: str, **_: Any) -> None:
    """Void the tests that nobody has begun. Voiding a test is final, so one with readings is never taken along."""
    tests = list(sample.tests.exclude(status=Status.VOID).order_by("created_at"))
    if begun := [f"{test.kind_label} ({test.status})" for test in tests if test.status != Status.SCHEDULED]:
        named = listed([*begun[:_MOST_NAMED], *(["others"] if begun[_MOST_NAMED:] else [])])
        raise ConflictError(f"{sample} has readings or results: {named}. Void each test on its worksheet first.")
    for test in tests:
        take_step("void", test_id=test.pk, version=test.version, actor=actor, reason=reason)
