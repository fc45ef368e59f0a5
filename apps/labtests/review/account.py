"""Doing something to many tests, and saying how it went."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from uuid import UUID

from django.contrib import messages
from django.db import OperationalError
from django.http import HttpRequest

from apps.core.errors import BusyError, RefusalError, StaleVersionError
from apps.core.refusals import as_refusal
from apps.labtests.models import LabTest

MOST_NAMED = 8
MOST_REASONS = 10
CHANGED = "It has changed since this page showed it. Look at it again."


def refusal_of(attempt: Callable[[], object]) -> str:
    """Make the attempt, and return why it was refused, if it was."""
    try:
        attempt()
    except StaleVersionError:
        return CHANGED
    except RefusalError as refusal:
        return str(refusal)
    return ""


def counted(tests: Sequence[LabTest]) -> str:
    return tests[0].cited_as if len(tests) == 1 else f"{len(tests)} tests"


def named(tests: Sequence[LabTest]) -> str:
    names = ", ".join(test.cited_as for test in tests[:MOST_NAMED])
    return f"{names} and {len(tests) - MOST_NAMED} more" if tests[MOST_NAMED:] else names


class Account:
    """Each test stands alone: one that is refused holds up no other."""

    def __init__(self) -> None:
        self.done: defaultdict[str, list[LabTest]] = defaultdict(list)  # by what was done
        self.refused: defaultdict[str, list[LabTest]] = defaultdict(list)  # by the reason
        self._busy: dict[UUID, str] = {}  # projects that were locked: waiting again for each test would take minutes

    def attempt(self, test: LabTest, done: str, work: Callable[[LabTest], object]) -> None:
        """`done` is the word for it, such as "approved"."""
        try:
            refusal = self._busy.get(test.project_id) or refusal_of(partial(work, test))
        except OperationalError as error:
            if not isinstance(busy := as_refusal(error), BusyError):
                raise
            refusal = self._busy[test.project_id] = str(busy)
        if refusal:
            self.refused[refusal].append(test)
        else:
            self.done[done].append(test)

    def tell(self, request: HttpRequest, undone: str) -> None:
        """Tests that were refused for one reason share a message, which opens with `undone`."""
        for done, tests in self.done.items():
            messages.success(request, f"{done.capitalize()} {counted(tests)}.")
        reasons = list(self.refused.items())
        for reason, tests in reasons[:MOST_REASONS]:
            messages.error(request, f"{undone}: {named(tests)}. {reason}")
        if others := [test for _, tests in reasons[MOST_REASONS:] for test in tests]:
            messages.error(request, f"{undone}, for other reasons: {named(others)}. Try these again to see why.")
