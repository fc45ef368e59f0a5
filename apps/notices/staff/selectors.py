"""Who has chosen a notice, and can be sent it."""

from django.db.models import Q

from apps.accounts.access import STAFF
from apps.accounts.models import User
from apps.mail.message import is_address
from apps.mail.selectors import can_send
from apps.notices.models import Subscription


def subscription_of(user: User) -> Subscription:
    return Subscription.objects.filter(user=user).first() or Subscription(user=user)


def subscribers(which: Q) -> list[Subscription]:
    """Without a mail server there are none: a notice that comes days late is only noise."""
    found = Subscription.objects.filter(which, user__is_active=True, user__role__in=STAFF).select_related("user")
    reachable = [each for each in found if is_address(each.user.email)]
    return reachable if reachable and can_send() else []
