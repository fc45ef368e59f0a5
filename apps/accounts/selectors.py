"""Reading users, and the laboratory's settings."""

from allauth.mfa.models import Authenticator
from django.db.models import Exists, OuterRef, QuerySet

from apps.core.prepared import Prepared
from apps.domain.calculation.designations import Accredited
from apps.domain.menus import Menu

from .access import STAFF
from .models import Laboratory, SignInSettings, User


def active_staff() -> QuerySet[User]:
    """Return those who can be given work."""
    return User.objects.filter(role__in=STAFF, is_active=True)


def users_at(address: str) -> QuerySet[User]:
    """Return those who may sign in and have this e-mail address. Accounts from an early release may share one."""
    active = User.objects.filter(is_active=True).exclude(email="")
    # Beyond ASCII, two different letters can have the same capital.
    return active.filter(email__iexact=address) if address.isascii() else active.filter(email=address)


def second_factor_exists() -> Exists:
    """For a query of users."""
    return Exists(Authenticator.objects.filter(user=OuterRef("pk"), type=Authenticator.Type.TOTP))


def has_second_factor(user: User) -> bool:
    return User.objects.filter(second_factor_exists(), pk=user.pk).exists()


def needs_second_factor(user: User) -> bool:
    return user.role in SignInSettings.current().second_factor_roles


@Prepared
def _methods() -> QuerySet[Laboratory, tuple[Accredited]]:
    return Laboratory.objects.filter(pk=1).values_list("methods")


def accredited_methods() -> Accredited:
    """Return the designations and editions that the manager has set."""
    return next((methods for (methods,) in _methods()), {})


def offered_menu() -> Menu:
    """Return the kinds of test that the laboratory offers."""
    return Menu(Laboratory.objects.filter(pk=1).values_list("not_offered", flat=True).first() or ())
