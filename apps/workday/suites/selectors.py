"""Reading suites."""

from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet
from django.db.models.functions import Lower
from django.utils import timezone

from apps.accounts.definitions.selectors import defined_kinds, menu_with_defined
from apps.accounts.models import User
from apps.domain.calculation.declaration import Kind
from apps.domain.registry import KINDS
from apps.workday.models import Calendar, Suite


def visible_suites(user: User) -> QuerySet[Suite]:
    return Suite.objects.none() if user.is_client else Suite.objects.all()


def suites_in_use() -> QuerySet[Suite]:
    return Suite.objects.filter(retired=False).order_by(Lower("name"))


@dataclass(frozen=True)
class Offer:
    """What a suite would schedule today."""

    suite: Suite
    kinds: list[Kind]
    left_out: list[Kind]  # retired, or no longer offered
    due_on: date


def offers_of(suites: list[Suite], start_on: date | None = None) -> list[Offer]:
    if not suites:
        return []
    known = KINDS | {kind.key: kind for kind in defined_kinds(retired_too=True)}
    offered = {kind.key for kind in menu_with_defined().kinds}
    calendar, start_on = Calendar.current(), start_on or timezone.localdate()
    return [
        Offer(
            suite,
            [known[key] for key in suite.kinds if key in offered],
            [known[key] for key in suite.kinds if key not in offered],
            calendar.working_days_after(start_on, suite.turnaround_days),
        )
        for suite in suites
    ]
