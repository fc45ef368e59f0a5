"""The second factor: an authenticator app's codes (TOTP), and recovery codes for when the phone is lost."""

from collections.abc import Collection

from allauth.core import ratelimit
from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP
from django.db import transaction
from django.utils import timezone

from apps.accounts.access import MANAGERS, require_role
from apps.accounts.models import Laboratory, Role, SignInSettings, User
from apps.accounts.selectors import has_second_factor, needs_second_factor, second_factor_exists
from apps.accounts.services import end_sessions
from apps.core.errors import ConflictError, ForbiddenError, InvalidError
from apps.core.history import acting, attributed


class FactorAdapter(DefaultMFAAdapter):
    error_messages = DefaultMFAAdapter.error_messages | {
        "incorrect_code": "This code is wrong, or has been used. Wait for the next one, and check the phone's clock."
    }

    def get_totp_label(self, user: User) -> str:
        return user.username

    def get_totp_issuer(self) -> str:
        return Laboratory.current().name[:60].replace(":", " ")  # apps read a colon as the end of the name


def recovery_codes_left(user: User) -> int:
    stored = Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES).first()
    return len(RecoveryCodes(stored).get_unused_codes()) if stored else 0


@transaction.atomic
def set_up(user: User, *, secret: str, first_code: str) -> list[str]:
    """Give them this factor in place of any other, and end the sessions opened without it. Return recovery codes."""
    with acting(user, why="Second factor set up"):
        end_sessions(user)  # its lock on their row also makes rivals take turns
    Authenticator.objects.filter(user=user).delete()
    TOTP.activate(user, secret).validate_code(first_code)  # which uses that code up
    return renew_recovery_codes(user)


@transaction.atomic
def renew_recovery_codes(user: User) -> list[str]:
    Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES).delete()
    codes: list[str] = RecoveryCodes.activate(user).get_unused_codes()
    return codes


def turn_off(user: User) -> None:
    if needs_second_factor(user):
        raise ConflictError(f"The {user.role} role needs a second factor.")
    with acting(user, why="Second factor turned off"):
        _remove(user)


def reset(user: User, *, actor: User | None) -> None:
    """Remove a lost factor. `actor` is None at the server's terminal."""
    if actor:
        require_role(actor, MANAGERS, "reset a second factor")
    if actor == user:
        raise ForbiddenError("Change your own second factor on your account page, which asks for a code.")
    with acting(actor, why="Second factor reset"):
        _remove(user)


@transaction.atomic
def _remove(user: User) -> None:
    end_sessions(user)
    Authenticator.objects.filter(user=user).delete()
    forget_wrong_codes(user)


def forget_wrong_codes(user: User) -> None:
    ratelimit.clear(None, action="login_failed", key=f"mfa-auth-user-{user.pk}")  # as allauth's forms count them


@transaction.atomic
@attributed
def require_of(roles: Collection[str], *, actor: User) -> int:
    """Require a second factor of these roles and no others. Return how many people must now set one up."""
    require_role(actor, MANAGERS, "say who needs a second factor")
    if actor.role in roles and not has_second_factor(actor):
        raise InvalidError.at("roles", "Set up your own second factor first, on your account page.")
    before = SignInSettings.current().second_factor_roles
    chosen = [role for role in Role.values if role in roles]
    SignInSettings.objects.update_or_create(pk=1, defaults={"second_factor_roles": chosen})
    without = User.objects.filter(~second_factor_exists(), is_active=True, role__in=set(chosen) - set(before))
    with acting(why="Their role now needs a second factor"):
        return without.update(sessions_ended_at=timezone.now())
