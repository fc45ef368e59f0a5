"""Following an engineer's choice of the test that counts."""

from collections.abc import Collection
from typing import Any

from apps.accounts.models import User
from apps.domain.across_tests.parts import IN_PARTS
from apps.domain.across_tests.repeats import alike
from apps.domain.registry import KINDS
from apps.labtests.models import Status
from apps.samples.models import Sample

from .knock_on import refresh, sum_up_settled


def follow_governing(*, sample: Sample, kinds: Collection[str], actor: User, **_: Any) -> None:
    """Refresh the sample's tests that draw on one of `kinds`. The sender holds the project's lock."""
    changed = {each for kind in kinds for each in alike(kind)}
    drawing = [name for name, kind in KINDS.items() if not changed.isdisjoint(kind.uses)]
    drawing += changed.intersection(IN_PARTS)
    why = f"The test that counts for {sample} was chosen"
    for pk in list(sample.tests.filter(kind__in=drawing).exclude(status=Status.VOID).values_list("pk", flat=True)):
        refresh(pk, actor=actor, why=why)
    sum_up_settled(sample, actor=actor, why=why)
