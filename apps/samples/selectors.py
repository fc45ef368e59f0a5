"""Reading samples as a user may see them."""

from typing import Any

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.projects.selectors import shared_with

from .models import Sample


def visible_samples(user: User) -> QuerySet[Sample]:
    samples = Sample.objects.select_related("project", "location")
    return samples.filter(shared_with(user)) if user.is_client else samples


def summary_for(sample: Sample, user: User) -> dict[str, Any]:
    """Return the sample's combined results. A client's rest on approved tests alone."""
    summary: dict[str, Any] = sample.approved_summary if user.is_client else sample.summary
    return summary
