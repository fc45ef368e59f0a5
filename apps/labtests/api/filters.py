"""The filters of `tests/`."""

from datetime import datetime
from decimal import Decimal
from uuid import UUID

import django_filters
from django.db.models import QuerySet

from apps.accounts.access import user_of
from apps.core.feed import changes
from apps.domain.registry import DEFINABLE, KINDS
from apps.domain.specifications.verdicts import OUTCOMES
from apps.labtests.failures import is_open_failure, with_verdict
from apps.labtests.models import Control, LabTest, Status
from apps.labtests.selectors import with_status
from apps.samples.api import FigureFilter
from apps.samples.figures import RESULTS

Tests = QuerySet[LabTest]
CLIENTS_OWN = "none"


class LabTestFilter(FigureFilter):
    figures = RESULTS
    sample = django_filters.UUIDFilter()
    assignee = django_filters.NumberFilter(method="assigned", help_text="An id from `users/`.")
    number = django_filters.CharFilter(help_text="Such as FD-3R or C-2. Each project has its own.")
    kind = django_filters.ChoiceFilter(choices=[(name, name) for name in KINDS])
    definition = django_filters.UUIDFilter(method="defined_by", help_text="An id from `definitions/`.")
    status = django_filters.ChoiceFilter(choices=Status.choices, method="in_status")
    control = django_filters.ChoiceFilter(
        choices=[*Control.choices, (CLIENTS_OWN, "The client's own tests")], method="run_as"
    )
    stale = django_filters.BooleanFilter()
    verdict = django_filters.ChoiceFilter(choices=list(OUTCOMES.items()), method="judged")
    open_failure = django_filters.BooleanFilter(method="failing")

    def in_status(self, tests: Tests, name: str, status: str) -> Tests:
        return tests.filter(with_status(status, user_of(self.request)))

    def run_as(self, tests: Tests, name: str, control: str) -> Tests:
        if user_of(self.request).is_client:
            return tests if control == CLIENTS_OWN else tests.none()
        return tests.filter(control="" if control == CLIENTS_OWN else control)

    def defined_by(self, tests: Tests, name: str, definition: UUID) -> Tests:
        return tests.filter(kind=DEFINABLE.name, definition__id=str(definition))

    def assigned(self, tests: Tests, name: str, assignee: Decimal) -> Tests:
        return tests.none() if user_of(self.request).is_client else tests.filter(assignee=int(assignee))

    def judged(self, tests: Tests, name: str, verdict: str) -> Tests:
        return tests.filter(with_verdict(verdict, user_of(self.request)))

    def failing(self, tests: Tests, name: str, wanted: bool) -> Tests:
        return (tests.filter if wanted else tests.exclude)(is_open_failure(user_of(self.request)))

    def changed(self, records: Tests, name: str, since: datetime) -> Tests:
        return changes(records, since, "released_at" if user_of(self.request).is_client else "updated_at")
