"""Choosing notices, and sending those about one test."""

from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from apps.accounts.access import STAFF, require_role
from apps.accounts.models import User
from apps.core.history.origin import attributed
from apps.core.services import save_checked
from apps.domain.measures.words import day_text
from apps.domain.registry import IN_PLACE
from apps.domain.specifications.verdicts import check_text
from apps.labtests.models import LabTest, Status
from apps.labtests.selectors import visible_tests
from apps.mail.services import send_mail
from apps.notices.letters import MOST_LISTED, letter, link_to, section
from apps.notices.models import Subscription, ToldFailure

from .selectors import subscribers, subscription_of

TYPING_PAUSE = timedelta(minutes=2)  # a half-typed mass fails too
OLDEST_NEWS = timedelta(days=1)


@attributed
def choose_notices(*, actor: User, returned: bool, failed_field_test: bool, digest: bool) -> Subscription:
    require_role(actor, STAFF, "choose notices")
    return save_checked(subscription_of(actor), returned=returned, failed_field_test=failed_field_test, digest=digest)


def notify(user: User, subject: str, *paragraphs: str) -> None:
    footer = f"You chose this notice on your account page. {link_to('account')}".strip()
    send_mail(to=user.email, name=user.get_full_name(), subject=subject, body=letter(*paragraphs, footer))


def tell_of_return(*, test: LabTest, actor: User, **_: Any) -> None:
    """Tell those whose home page lists it under "Returned to me"."""
    owners = {test.assignee_id, test.tested_by_id} - {actor.pk, None}
    for each in subscribers(Q(returned=True, user__in=owners)):
        what = f"{actor} has returned {test.cited_as} ({test.sample.reference}), of {test.project}:"
        notify(each.user, f"Returned to you: {test.cited_as}", what, test.reason, link_to("test", test.pk))


@transaction.atomic
def tell_of_failures() -> None:
    """Tell of each failed field test once. A worker looks for them, so that saving a reading does no more work."""
    if not (listening := subscribers(Q(failed_field_test=True))):
        return
    now = timezone.now()
    since = max(now - OLDEST_NEWS, min(each.updated_at for each in listening))
    recorded_whole = Q(version=1)  # from the field sheet or the API
    settled = Q(status=Status.DRAFT) & (recorded_whole | Q(updated_at__lt=now - TYPING_PAUSE))
    failed = LabTest.objects.filter(verdict="fail", cleared_by=None, kind__in=IN_PLACE, updated_at__gte=since)
    failed = failed.filter(settled | Q(status__in=(Status.SUBMITTED, Status.APPROVED)))
    untold = failed.filter(~Exists(ToldFailure.objects.filter(test=OuterRef("pk")))).order_by("pk")
    # Of two workers, only the one that makes the row tells.
    news = [pk for pk in untold.values_list("pk", flat=True) if ToldFailure.objects.get_or_create(test_id=pk)[1]]
    for each in listening if news else ():
        theirs = visible_tests(each.user).filter(pk__in=news, updated_at__gte=each.updated_at)
        if tests := list(theirs.order_by("created_at")[: MOST_LISTED + 1]):
            subject = f"Failed: {tests[0].project.code} {tests[0].cited_as}{' and others' if tests[1:] else ''}"
            notify(each.user, subject, section("Failed in the field", [_failure(test) for test in tests]))


def _failure(test: LabTest) -> str:
    facts = {
        "Location": test.sample.location,
        "Lift": test.lift,
        "Tested": day_text(test.tested_on),
        "By": test.tested_by,
    }
    lines = [
        f"{test.project}: {test.cited_as}",
        " · ".join(f"{name}: {fact}" for name, fact in facts.items() if fact),
        *map(check_text, test.deciding_checks),
        "" if test.status == Status.APPROVED else "The result is not approved yet.",
        link_to("test", test.pk),
    ]
    return "\n  ".join(filter(None, lines))
