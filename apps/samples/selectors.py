"""Reading samples as a user may see them."""

from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.accounts.models import User
from apps.projects.selectors import shared_with

from .models import Sample


def for_the_client() -> Q:
    """Match all but the samples that the laboratory booked only for control tests, such as a reference soil."""
    tests = Sample.tests.field.model._default_manager.filter(sample=OuterRef("pk"))
    controls, own = tests.exclude(control=""), tests.filter(control="").exclude(status="void")
    is_from_a_file = ~Q(external={})
    return is_from_a_file | ~Exists(controls) | Exists(own)


def visible_samples(user: User, *, void_too: bool = False) -> QuerySet[Sample]:
    """With `void_too`, staff also get the samples that were made in error. A client never does."""
    samples = mirrored_samples(user)
    return samples if void_too and not user.is_client else samples.filter(voided_at=None)


def void_samples(user: User) -> QuerySet[Sample]:
    return visible_samples(user, void_too=True).filter(voided_at__isnull=False)


def mirrored_samples(user: User) -> QuerySet[Sample]:
    """Return what a mirror must hear of: the void samples too, so that it can drop them."""
    samples = Sample.objects.select_related("project", "location")
    return samples.filter(shared_with(user), for_the_client()) if user.is_client else samples


def summary_for(sample: Sample, user: User) -> dict[str, Any]:
    """Return the sample's combined results. A client's rest on approved tests alone."""
    summary: dict[str, Any] = sample.approved_summary if user.is_client else sample.summary
    return summary
