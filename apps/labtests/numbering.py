"""The lasting numbers that field density tests (FD-3, FD-3R) and compaction curves (C-2) have in their project.

A number is given when its test is made and never changes. A series is counted in the transaction that makes the
tests, so a refusal leaves no gap. Only the making of another test of that series and project waits for it.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from uuid import UUID

from django.db.models import QuerySet

from apps.core.numbering import advance
from apps.domain.calculation.declaration import Kind

from .models import LabTest

FIELD_TESTS, CURVES = "FD", "C"
_RETEST = "R"
_MOST_RETESTS_FOUND = 20
_TYPED = re.compile(
    rf"(?<!\S)({FIELD_TESTS}|{CURVES})[-–‑ ]?0*([1-9][0-9]{{0,8}})({_RETEST}[0-9]{{0,3}})?(?!\S)", re.IGNORECASE
)


def series_of(kind: Kind) -> str:
    """Return the letters that begin the numbers of this kind, or "" if its tests have none."""
    if kind.in_place:
        return FIELD_TESTS
    return CURVES if kind.is_reference else ""


def give_numbers(tests: Iterable[LabTest]) -> None:
    """Number new tests in the order given, with one query for each series. A control test gets no number."""
    waiting: defaultdict[tuple[str, UUID], list[LabTest]] = defaultdict(list)
    for test in tests:
        if not test.control and (series := series_of(test.declaration)):
            waiting[series, test.project_id].append(test)
    for (series, project_id), its_tests in waiting.items():
        last = advance(f"{series}:{project_id.hex}", len(its_tests))
        for serial, test in enumerate(its_tests, last - len(its_tests) + 1):
            test.number = f"{series}-{serial}"


def give_number(test: LabTest) -> None:
    """Number a new test. Whoever makes a retest holds the project's lock, so the first free number stays free."""
    earlier = test.retest_of
    if earlier and earlier.number and test.declaration.in_place:
        in_project = LabTest.objects.filter(project=test.project_id)
        numbers = (_of_retest(earlier.number, attempt) for attempt in count(1))
        test.number = next(number for number in numbers if not in_project.filter(number=number).exists())
    else:
        give_numbers([test])


def _of_retest(number: str, attempt: int) -> str:
    first_test = number.partition(_RETEST)[0]
    return f"{first_test}{_RETEST}{attempt if attempt > 1 else ''}"


def number_in(typed: str) -> tuple[str, list[str]]:
    """Return the number in a search, such as "FD-3R" for "fd3r", or else "". Also return the other words."""
    if not (found := _TYPED.search(typed)):
        return "", typed.split()
    return f"{found[1]}-{found[2]}{found[3] or ''}".upper(), _TYPED.sub(" ", typed, count=1).split()


def with_number(tests: QuerySet[LabTest], number: str) -> QuerySet[LabTest]:
    """Keep the tests that have this number. FD-3 also finds FD-3R and FD-3R2."""
    attempts = () if _RETEST in number else range(1, _MOST_RETESTS_FOUND + 1)
    return tests.filter(number__in=[number, *(_of_retest(number, attempt) for attempt in attempts)])
