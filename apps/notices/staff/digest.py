"""The daily digest of what is due."""

from datetime import date, time, timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.core.time_zones import start_of
from apps.domain.measures.words import day_text
from apps.equipment.selectors import calibrations_due
from apps.labtests.models import LabTest
from apps.labtests.queues import answered_for
from apps.labtests.selectors import visible_tests
from apps.notices.letters import MOST_LISTED, link_to, section
from apps.notices.models import Subscription

from .selectors import subscribers
from .services import notify

DIGEST_AT = time(6)
AHEAD = timedelta(days=7)


def send_digests() -> None:
    """Send today's to whoever has not had it, once the hour has come in the current time zone."""
    now = timezone.localtime()
    if now.time() < DIGEST_AT:
        return
    owed = Q(digest=True) & (Q(last_digest_at=None) | Q(last_digest_at__lt=start_of(now.date())))
    for each in subscribers(owed):
        with transaction.atomic():
            if Subscription.objects.filter(owed, pk=each.pk).update(last_digest_at=now):  # no other worker has
                send_digest(each.user, now.date())


def send_digest(user: User, today: date) -> None:
    """Send nothing if nothing is due."""
    tests = answered_for(visible_tests(user), user).defer("readings", "calculated", "external")
    coming = tests.filter(due_on__gt=today, due_on__lte=today + AHEAD)
    calibrations = calibrations_due(today).filter(due_on__lte=today + AHEAD)[: MOST_LISTED + 1]
    sections = [
        section("Overdue", _lines(tests.filter(due_on__lt=today))),
        section("Due today", _lines(tests.filter(due_on=today))),
        section(f"Due in the next {AHEAD.days} days", _lines(coming)),
        section("Calibrations", [f"{day_text(each.due_on)}: {each.item}" for each in calibrations]),
    ]
    if any(sections):
        notify(user, f"What is due, {day_text(today)}", *sections, link_to("home"))


def _lines(tests: QuerySet[LabTest]) -> list[str]:
    return [
        f"{day_text(test.due_on)}: {test.project.code}, {test} ({test.assignee or test.tested_by or 'not assigned'})"
        for test in tests.order_by("due_on", "created_at")[: MOST_LISTED + 1]
    ]
