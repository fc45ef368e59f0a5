"""One-time links, with which a person chooses a password: invitations, resets, and those that a manager hands over."""

import time
from datetime import datetime, timedelta

from allauth.account.utils import user_pk_to_url_str
from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from apps.accounts.access import MANAGERS, require_role
from apps.accounts.models import Laboratory, User
from apps.accounts.selectors import users_at
from apps.accounts.services import remove_signature
from apps.core.errors import ConflictError
from apps.core.history import acting, attributed
from apps.mail.message import is_address
from apps.mail.selectors import can_send, site_address
from apps.mail.services import send_mail

from .providers import current_provider

RESET_LASTS = timedelta(hours=2)
RESET_TAKES_SECONDS = 0.25  # many times what queueing a mail takes


class LinkTokens(PasswordResetTokenGenerator):
    """Django's tokens, which lapse with a new password, address or sign-in. These also lapse with a manager's step."""

    def _make_hash_value(self, user: User, timestamp: int) -> str:  # type: ignore[override]
        moments = [moment and moment.timestamp() for moment in (user.sessions_ended_at, user.link_made_at)]
        return f"{super()._make_hash_value(user, timestamp)}|{user.is_active}|{moments}"

    def _now(self) -> datetime:
        return timezone.now().replace(tzinfo=None)  # in UTC, where the clocks never change


class _ResetTokens(LinkTokens):
    def _now(self) -> datetime:
        """Django knows one lifetime, so a reset's token is dated back until only `RESET_LASTS` of it is left."""
        return super()._now() - timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT) + RESET_LASTS


def can_mail() -> bool:
    return can_send() and bool(site_address())


@attributed
def make_link(user: User, *, actor: User | None) -> str:
    """Return a link that replaces their earlier ones, or only its path if no address is configured.

    `actor` is None at the server's terminal.
    """
    if actor:
        require_role(actor, MANAGERS, "make one-time links")
    if not user.is_active:
        raise ConflictError(f"{user} may not sign in, so a link would not work.")
    user.link_made_at = timezone.now()
    user.save(update_fields=["link_made_at"])
    return _link(user, LinkTokens())


@transaction.atomic
def mail_link(user: User, *, actor: User) -> None:
    """Invite them, or let them choose a new password if they have been in before."""
    if not (user.email and can_mail()):
        raise ConflictError("No mail can be sent to them. Make a link, and hand it over.")
    link = make_link(user, actor=actor)
    if user.has_usable_password() or user.last_login:
        _send(user, "Choose a new password", "new_password", link=link, manager=actor)
    else:
        _send(user, "Your invitation", "invitation", link=link, manager=actor, provider=current_provider())


def mail_reset(address: str) -> None:
    """Send a link for each account at `address`. Neither the answer nor its delay tells whether there is one."""
    if not (can_mail() and is_address(address)):
        return
    answer_at = time.monotonic() + RESET_TAKES_SECONDS
    for user in users_at(address):
        _send(user, "Reset your password", "reset", link=_link(user, _ResetTokens()))
    time.sleep(max(0, answer_at - time.monotonic()))


def set_password(user: User, *, token: str, password: str) -> User:
    """Use up a link. Return the person as now stored."""
    with transaction.atomic(), acting(user, why="By a one-time link"):
        user = User.objects.select_for_update(no_key=True).get(pk=user.pk)
        if not LinkTokens().check_token(user, token):
            raise ConflictError("This link has just been used, or withdrawn.")
        user.set_password(password)
        user.save(update_fields=["password"])
        remove_signature(user)
        lift_lockout(username=user.username)
    return user


def _link(user: User, tokens: LinkTokens) -> str:
    parts = [user_pk_to_url_str(user), tokens.make_token(user)]
    return site_address() + reverse("account_reset_password_from_key", args=parts)


def _send(user: User, subject: str, template: str, **shown: object) -> None:
    laboratory = Laboratory.current()
    context = {"person": user, "laboratory": laboratory, "site": site_address(), **shown}
    body = render_to_string(f"accounts/sign_in/{template}.txt", context).strip()
    send_mail(to=user.email, subject=f"{subject}: {laboratory}", body=body, secret=True)
