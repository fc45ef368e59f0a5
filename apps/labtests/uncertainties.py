"""The uncertainties of stored tests' results, for their verdicts. `apps.uncertainty` supplies them, through signals."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.dispatch import Signal

from .models import LabTest

uncertainties_wanted = Signal()  # with `tests`. The answer is as `uncertainties_of` returns it
being_approved = Signal()  # with `test`. The answer is its `Uncertainties`


@dataclass(frozen=True)
class ResultUncertainty:
    """In the unit that the result is stored in."""

    standard: float
    expanded: float
    instruments_only: bool  # it has no precision term, so it understates, and stays off reports
    leaves_out: str = ""  # in words


# By the result's path, such as "relative_compaction_pct" or "passing.3.passing_pct". One with no budget is absent.
Uncertainties = dict[str, ResultUncertainty]


def uncertainties_of(tests: Sequence[LabTest]) -> dict[UUID, Uncertainties]:
    """Return, by id, those of the tests that have a budget. Never call this while a test is being typed.

    Approved tests give what was frozen at their approval, in one query. Each of the others is worked out now.
    """
    answers: Sequence[tuple[object, Any]] = uncertainties_wanted.send(LabTest, tests=tests)
    return {pk: found for _, answer in answers for pk, found in answer.items()}


def freeze_uncertainties(test: LabTest) -> Uncertainties:
    """Keep the budget of a test that has just been given its `approved_at`. Without a budget, the answer is empty."""
    answers: Sequence[tuple[object, Any]] = being_approved.send(LabTest, test=test)
    return {path: found for _, answer in answers for path, found in answer.items()}
