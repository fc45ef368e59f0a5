"""Writing samples."""

from typing import Any

from django.db import transaction

from apps.accounts.access import STAFF, require_role
from apps.accounts.models import User
from apps.core.numbering import take_numbers
from apps.core.services import save_checked
from apps.domain.summary import summarise
from apps.projects.services import keep_project

from .models import Sample


@transaction.atomic
def save_sample(sample: Sample, *, actor: User, **fields: Any) -> Sample:
    """Save a new or a stored sample. A new one gets its lab number."""
    require_role(actor, STAFF, "change samples")
    keep_project(sample, fields)
    if sample._state.adding:
        sample.lab_number = take_numbers("S")[0]
        sample.summary = sample.approved_summary = summarise({})
    else:  # a test may have been saved since the sample was read
        sample.refresh_from_db(fields=["summary", "approved_summary"], from_queryset=Sample.objects.select_for_update())
    return save_checked(sample, **fields)
