"""Reading users, and the laboratory's settings."""

from django.db.models import QuerySet

from apps.core.prepared import Prepared
from apps.domain.calculation.designations import Accredited
from apps.domain.menus import Menu

from .access import STAFF
from .models import Laboratory, User


def active_staff() -> QuerySet[User]:
    """Return those who can be given work."""
    return User.objects.filter(role__in=STAFF, is_active=True)


@Prepared
def _methods() -> QuerySet[Laboratory, tuple[Accredited]]:
    return Laboratory.objects.filter(pk=1).values_list("methods")


def accredited_methods() -> Accredited:
    """Return the designations and editions that the manager has set."""
    return next((methods for (methods,) in _methods()), {})


def offered_menu() -> Menu:
    """Return the kinds of test that the laboratory offers."""
    return Menu(Laboratory.objects.filter(pk=1).values_list("not_offered", flat=True).first() or ())
