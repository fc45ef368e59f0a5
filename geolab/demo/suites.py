"""The sets of tests that clients often order, and the next holidays."""

from datetime import date

from django.utils import timezone

from apps.accounts.models import User
from apps.workday.models import Suite, monday_to_friday
from apps.workday.suites.services import save_calendar, save_suite

SUITES = {
    "Classification": (5, ["water_content", "atterberg", "sieve", "hydrometer"]),
    "Fill approval": (3, ["sieve", "atterberg", "proctor"]),
}


def set_up(manager: User) -> None:
    for name, (days, kinds) in SUITES.items():
        save_suite(Suite(), actor=manager, name=name, turnaround_days=days, kinds=kinds)
    year = timezone.localdate().year
    save_calendar(weekdays=monday_to_friday(), holidays=[date(year, 12, 25), date(year + 1, 1, 1)], actor=manager)
