"""Reading users."""

from django.db.models import QuerySet

from .access import STAFF
from .models import User


def active_staff() -> QuerySet[User]:
    """Return those who can be given work."""
    return User.objects.filter(role__in=STAFF, is_active=True)
