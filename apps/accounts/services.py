"""Writing users and tokens."""

import hashlib
import secrets
from collections.abc import Collection
from copy import copy
from datetime import date
from typing import Any

from allauth.socialaccount.models import SocialAccount
from axes.utils import reset as lift_lockout
from django.db import transaction
from django.utils import timezone

from apps.core.errors import ConflictError, ForbiddenError, InvalidError
from apps.core.history import attributed
from apps.core.services import save_changes, save_checked
from apps.domain.registry import KINDS

from .access import ENGINEERS, MANAGERS, require_role
from .models import Laboratory, Role, Token, User
from .selectors import has_second_factor, needs_second_factor

_SIGNS_WITH = frozenset({"title", "licence", "signature"})
_ONLY_THEIR_OWN = "A title, licence number and signature are set only by the person whose they are."


@attributed
def create_user(*, username: str, role: str, password: str | None, actor: User | None, **fields: Any) -> User:
    """Make a user. `actor` is None for the first manager and the demo."""
    if actor:
        require_role(actor, MANAGERS, "add users")
    if not _SIGNS_WITH.isdisjoint(fields):
        raise ForbiddenError(_ONLY_THEIR_OWN)
    user = User(username=username, role=role, **fields)
    user.set_password(password)
    return save_checked(user)


def token_digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def create_token(
    *, user: User, name: str, expires_on: date | None = None, read_only: bool = False
) -> tuple[Token, str]:
    """Return a new token and its secret, which cannot be had again."""
    secret = f"geolab_{secrets.token_urlsafe(32)}"
    token = Token(user=user, name=name, digest=token_digest(secret), expires_on=expires_on, read_only=read_only)
    if token.expired:
        raise InvalidError.at("expires_on", "This day has passed.")
    return save_checked(token), secret


@attributed
def revoke_token(token: Token, *, actor: User) -> None:
    if token.user_id != actor.pk:
        raise ForbiddenError("This token is someone else's.")
    token.delete()


@transaction.atomic
@attributed
def save_user(user: User, *, actor: User, new_password: str = "", **fields: Any) -> User:
    """Save a new or a stored user. Managers cannot demote themselves, so the laboratory keeps one."""
    require_role(actor, MANAGERS, "change users")
    if user.pk == actor.pk and not (fields.get("role", user.role) in MANAGERS and fields.get("is_active", True)):
        raise InvalidError.at("role", "You cannot take away your own access. Ask another manager.")
    if not _SIGNS_WITH.isdisjoint(fields):
        raise ForbiddenError(_ONLY_THEIR_OWN)
    stored = User.objects.select_for_update(no_key=True).filter(pk=user.pk).first()
    if stored:  # an older copy must not bring back sessions or links that have ended since it was read
        user.sessions_ended_at, user.link_made_at = stored.sessions_ended_at, stored.link_made_at
    if new_password or not (stored or user.password):
        user.set_password(new_password or None)  # with none, they choose one through a one-time link
    if new_password and user.pk != actor.pk:  # whoever knows the password could issue in their name
        fields |= dict.fromkeys(_SIGNS_WITH, "")
    save_checked(user, **fields)
    if new_password:
        lift_lockout(username=user.username)
    if stored:
        _withdraw_access(user, stored)
    return user


def _withdraw_access(user: User, stored: User) -> None:
    """End what rested on how the account was before."""
    if user.email.lower() != stored.email.lower():
        SocialAccount.objects.filter(user=user).delete()
    # Letting them back in must not revive what a lost laptop holds, though an earlier release kept their tokens.
    if not (user.is_active and stored.is_active):
        user.tokens.all().delete()
        end_sessions(user)
    elif user.role != stored.role and needs_second_factor(user) and not has_second_factor(user):
        end_sessions(user)


def end_sessions(user: User) -> None:
    """Sign them out everywhere. A half-finished sign-in and their one-time links end too."""
    user.sessions_ended_at = timezone.now()
    user.save(update_fields=["sessions_ended_at"])


def remove_signature(user: User) -> None:
    """For an entry by a way that a manager controls, since the manager could then issue in their name."""
    for name in _SIGNS_WITH:
        setattr(user, name, "")
    user.save(update_fields=_SIGNS_WITH)


@attributed
def save_signatory(user: User, *, actor: User, **fields: str) -> None:
    """Set the `title`, `licence` or `signature` that a person's reports carry."""
    if user.pk != actor.pk:
        raise ForbiddenError(_ONLY_THEIR_OWN)
    require_role(actor, ENGINEERS, "sign reports")
    signatory = User.objects.get(pk=user.pk)
    stored = copy(signatory)
    for name, value in fields.items():
        setattr(signatory, name, value)
    save_changes(signatory, stored, *fields)  # these alone, so as not to undo what a manager saves meanwhile


@attributed
def save_laboratory(*, actor: User, **fields: Any) -> Laboratory:
    require_role(actor, MANAGERS, "change the laboratory's details")
    return save_checked(Laboratory.current(), **fields)


def offer_kinds(names: Collection[str], *, actor: User) -> Laboratory:
    """Offer these kinds of test and the main ones, and no others."""
    others = [name for name, kind in KINDS.items() if not (kind.is_main or kind.defined_as or name in names)]
    return save_laboratory(actor=actor, not_offered=others)


@transaction.atomic
def set_up(*, laboratory: str, new_password: str, **fields: Any) -> User:
    """Name the laboratory and make its first manager, once."""
    Laboratory.objects.update_or_create(pk=1, defaults={"name": laboratory})  # its lock makes rivals take turns
    if User.objects.exists():
        raise ConflictError("This laboratory is already set up.")
    return create_user(role=Role.MANAGER, password=new_password, actor=None, **fields)
