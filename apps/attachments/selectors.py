"""Reading attachments as a user may see them."""

from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.projects.selectors import shared_with

from .models import Attachment


def visible_attachments(user: User) -> QuerySet[Attachment]:
    """A client sees only what an engineer shared, and on a test only while its result stands."""
    found = Attachment.objects.select_related("test", "added_by", "removed_by")
    if not user.is_client:
        return found
    released = Q(test=None) | Q(test__standing__isnull=False, test__control="")
    return found.filter(
        released, shared_with(user, "sample__project"), shared=True, removed_at=None, sample__voided_at=None
    )
