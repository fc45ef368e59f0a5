"""Reading users."""

from django.db.models import QuerySet

from apps.domain.calculation.designations import Accredited

from .access import STAFF
from .models import Laboratory, User


def active_staff() -> QuerySet[User]:
    """Return those who can be given work."""
    return User.objects.filter(role__in=STAFF, is_active=True)


def accredited_methods() -> Accredited:
    """Return the designations and editions that the manager has set."""
    return Laboratory.objects.filter(pk=1).values_list("methods", flat=True).first() or {}
