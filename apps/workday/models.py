"""Suites of tests, and the days on which the laboratory works."""

from datetime import date, timedelta

from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models.functions import Lower

from apps.core.history import tracked
from apps.core.models import OneRow, Stamped, Versioned

LONGEST_TURNAROUND_DAYS = 365


class Suite(Versioned):
    name = models.CharField(max_length=60)
    kinds = models.JSONField("tests", default=list)  # each a `Kind.key`
    turnaround_days = models.PositiveSmallIntegerField(
        "turnaround in working days", validators=[MaxValueValidator(LONGEST_TURNAROUND_DAYS)]
    )
    retired = models.BooleanField(default=False)

    class Meta:
        constraints = (models.UniqueConstraint(Lower("name"), name="suite_name"),)
        triggers = (tracked(), Stamped())

    def __str__(self) -> str:
        return self.name


def monday_to_friday() -> list[int]:
    return [1, 2, 3, 4, 5]


class Calendar(OneRow):
    """The one row that says which days are working days."""

    weekdays = models.JSONField("working week", default=monday_to_friday)  # Monday is 1 and Sunday 7; never empty
    holidays = models.JSONField(default=list, blank=True)  # ISO dates

    class Meta:
        triggers = (tracked(),)

    def __str__(self) -> str:
        return "of the laboratory"

    def working_days_after(self, start: date, count: int) -> date:
        """Return the `count`th working day after `start`. For 0, it is `start` or else the next working day."""
        holidays = set(self.holidays)

        def is_worked(day: date) -> bool:
            return day.isoweekday() in self.weekdays and day.isoformat() not in holidays

        day = start
        while count > 0 or not is_worked(day):
            day += timedelta(1)
            if is_worked(day):
                count -= 1
        return day
