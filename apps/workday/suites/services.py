"""Writing suites and the calendar, and scheduling a suite."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import Any
from uuid import UUID

from django.db import transaction
from django.template.defaultfilters import pluralize

from apps.accounts.access import MANAGERS, STAFF, require_role
from apps.accounts.definitions.selectors import kind_by_key
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError, TooLargeError
from apps.core.history import attributed
from apps.core.services import save_checked
from apps.domain.calculation.definition import one_line
from apps.domain.measures.words import day_text, listed
from apps.domain.registry import DEFINABLE
from apps.labtests.models import LabTest, Status
from apps.labtests.services import update_test
from apps.labtests.starting import start_test
from apps.projects.models import Project
from apps.samples.services import lock_project
from apps.workday.models import Calendar, Suite

from .selectors import Offer, offers_of

MOST_SUITES = 50  # in use. Each is a button
MOST_KINDS = 40
MOST_HOLIDAYS = 1000
MOST_TESTS = 2000  # scheduled at once
_YEARS = range(1900, 2200)


@transaction.atomic
@attributed
def save_suite(suite: Suite, *, actor: User, **fields: Any) -> Suite:
    """Tests that are scheduled already stay as they are."""
    require_role(actor, MANAGERS, "change suites")
    fields["name"] = one_line(fields.get("name", suite.name))
    fields["kinds"] = _checked_kinds(fields.get("kinds", suite.kinds))
    others = Suite.objects.exclude(pk=suite.pk)
    if twin := others.filter(name__iexact=fields["name"]).first():
        advice = " It is retired, and can be brought back." if twin.retired else ""
        raise InvalidError.at("name", f'There is a suite called "{twin}" already.{advice}', "unique")
    if not fields.get("retired", suite.retired) and others.filter(retired=False).count() >= MOST_SUITES:
        raise InvalidError.at("name", f"At most {MOST_SUITES} suites can be in use. Retire one first.")
    return save_checked(suite, **fields)


def _checked_kinds(keys: list[str]) -> list[str]:
    if not 0 < len(keys) <= MOST_KINDS:
        raise InvalidError.at("kinds", f"Choose from 1 to {MOST_KINDS} tests.")
    if DEFINABLE.name in keys:
        raise InvalidError.at("kinds", f'Say which defined test: "{DEFINABLE.name}-" and the id of its definition.')
    return list(dict.fromkeys(kind_by_key(key, "kinds").key for key in keys))


@transaction.atomic
@attributed
def save_calendar(*, weekdays: Collection[int], holidays: Collection[date], actor: User) -> Calendar:
    """Due dates that are set already stay as they are."""
    require_role(actor, MANAGERS, "change the working days")
    if not weekdays or not set(weekdays) <= set(range(1, 8)):
        raise InvalidError.at("weekdays", "Choose at least one day of the week, from Monday (1) to Sunday (7).")
    if len(holidays) > MOST_HOLIDAYS:
        raise InvalidError.at("holidays", f"Give at most {MOST_HOLIDAYS:,} holidays. Those that are past can go.")
    days = sorted({day.isoformat() for day in holidays})
    return save_checked(Calendar.current(), weekdays=sorted(set(weekdays)), holidays=days)


@dataclass(frozen=True)
class Scheduled:
    offer: Offer
    due_on: date
    added: list[LabTest]
    brought_forward: list[LabTest]
    there_already: int

    def __str__(self) -> str:
        count = len(self.added)
        words = [f"{self.offer.suite}: {count} test{pluralize(count)} scheduled, due {day_text(self.due_on)}."]
        if not count:
            words = [f"{self.offer.suite}: no test was added."]
        if self.there_already:
            words.append(f"{self.there_already} {pluralize(self.there_already, 'was,were')} there already.")
        if self.brought_forward:
            words.append(f"The due date of {len(self.brought_forward)} of those is now {day_text(self.due_on)}.")
        if left_out := [kind.label for kind in self.offer.left_out]:
            words.append(f"Left out, as no longer offered: {listed(left_out)}.")
        return " ".join(words)


@transaction.atomic
def schedule_suite(
    *,
    suite: Suite,
    project: Project,
    samples: Collection[UUID],
    actor: User,
    start_on: date | None = None,
    due_on: date | None = None,
    assignee: User | None = None,
) -> Scheduled:
    """Give each sample those of the suite's tests that it lacks, so that doing it twice adds nothing.

    They are due on `due_on`, or else the suite's turnaround after `start_on`, or else after today. An open test that
    is there already takes that date only if it has none, or a later one.
    """
    require_role(actor, STAFF, "schedule tests")
    if suite.retired:
        raise ConflictError(f'The suite "{suite}" is retired. A manager can bring it back.')
    if start_on and start_on.year not in _YEARS:
        raise InvalidError.at("start_on", f"A turnaround cannot start in the year {start_on.year}.")
    (offer,) = offers_of([suite], start_on)
    if len(samples) * len(offer.kinds) > MOST_TESTS:
        raise TooLargeError(f"At most {MOST_TESTS:,} tests can be scheduled at once. Choose fewer samples.")
    lock_project(project.pk)
    found = list(project.samples.filter(pk__in=samples).order_by("created_at", "lab_number"))
    if len(found) != len(set(samples)):
        raise InvalidError.at("samples", "One of these samples is void, or is not of this project.")
    held: dict[tuple[UUID, str], list[LabTest]] = {}
    for test in LabTest.objects.filter(sample__in=found, control="").exclude(status=Status.VOID):
        held.setdefault((test.sample_id, test.kind_key), []).append(test)

    due_on = due_on or offer.due_on
    added, there = [], []
    for sample in found:
        for kind in offer.kinds:
            if tests := held.get((sample.pk, kind.key)):
                there += tests
            else:
                added.append(start_test(sample=sample, kind=kind.key, actor=actor, due_on=due_on, assignee=assignee))
    brought_forward = [
        update_test(test_id=test.pk, version=test.version, actor=actor, lenient=True, due_on=due_on)
        for test in there
        if test.editable and (not test.due_on or test.due_on > due_on)
    ]
    return Scheduled(offer, due_on, added, brought_forward, len(there))
