"""An engineer's choice among a sample's tests that disagree."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from apps.core.errors import InvalidError
from apps.domain.across_tests.repeats import alike
from apps.domain.registry import KINDS

from .models import Sample


def checked_governing(sample: Sample, wanted: Mapping[str, Any]) -> dict[str, str]:
    """Return the test that counts, by kind, or refuse. A kind given as None has no choice."""
    checked: dict[str, str] = {}
    for kind, test_id in wanted.items():
        at = f"governing.{kind[:60]}"
        if kind not in KINDS:
            raise InvalidError.at(at, f"The kinds of test are {', '.join(KINDS)}.")
        if test_id is None:
            continue
        if rival := next((each for each in alike(kind) if each in checked), None):
            raise InvalidError.at(at, f"This measures what {rival} does, so only one of the two can count.")
        # A choice that was voided since must not block the sample's other changes.
        if sample.governing.get(kind) != str(test_id) and not _can_govern(sample, kind, test_id):
            raise InvalidError.at(
                at, f"This sample has no such {kind} test for the client, or it is void or has no readings."
            )
        checked[kind] = str(UUID(str(test_id)))
    return checked


def _can_govern(sample: Sample, kind: str, test_id: object) -> bool:
    try:
        pk = UUID(str(test_id))
    except ValueError:
        return False
    tests = sample.tests.filter(pk=pk, kind=kind, control="").exclude(status__in=("void", "scheduled"))
    return not sample._state.adding and tests.exists()


def with_choice(governing: Mapping[str, str], kind: str, test_id: object) -> dict[str, Any]:
    """Return `governing` with this test in place of any that measures the same; None takes the choice back."""
    return {each: pk for each, pk in governing.items() if each not in alike(kind)} | {kind: test_id}
