"""Voiding a sample that was made in error, and restoring one that was voided in error."""

from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import F
from django.dispatch import Signal
from django.utils import timezone

from apps.accounts.access import STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError, StaleVersionError
from apps.core.history.origin import LONGEST_REASON, acting

from .models import Sample
from .services import lock_project

being_voided = Signal()  # with `sample`, `actor` and `reason`, under the project's lock. A receiver may refuse


@transaction.atomic
def void_sample(*, sample_id: UUID, actor: User, reason: str, version: int | None = None) -> Sample:
    """Take a sample out of every list, summary and export. It keeps its lab number and its history."""
    require_role(actor, STAFF, "void samples")
    sample = _locked(sample_id, version)
    if sample.voided_at:
        raise ConflictError(f"{sample} is void already.")
    reason = _checked(reason, "voided")
    being_voided.send(Sample, sample=sample, actor=actor, reason=reason)
    return _write(sample, actor, reason, voided_at=timezone.now(), void_reason=reason)


@transaction.atomic
def restore_sample(*, sample_id: UUID, actor: User, reason: str, version: int | None = None) -> Sample:
    """Bring a void sample back. Its void tests stay void."""
    require_role(actor, STAFF, "restore samples")
    sample = _locked(sample_id, version)
    if not sample.voided_at:
        raise ConflictError(f"{sample} is not void.")
    return _write(sample, actor, _checked(reason, "restored"), voided_at=None, void_reason="")


def _locked(sample_id: UUID, version: int | None) -> Sample:
    stored = Sample.objects.filter(pk=sample_id)
    lock_project(stored.values_list("project", flat=True).get())  # so that no test is added to it meanwhile
    sample = stored.select_for_update(no_key=True).get()
    if version not in (None, sample.version):
        raise StaleVersionError(f"This sample was changed since you read it: it is at version {sample.version}.")
    return sample


def _checked(reason: str, done: str) -> str:
    if not reason.strip():
        raise InvalidError.at("reason", f"Say why this sample is being {done}.", "required")
    if len(reason) > LONGEST_REASON:
        raise InvalidError.at("reason", f"A reason has at most {LONGEST_REASON} characters.")
    return reason.strip()


def _write(sample: Sample, actor: User, reason: str, **fields: Any) -> Sample:
    with acting(actor, why=reason):
        Sample.objects.filter(pk=sample.pk).update(version=F("version") + 1, **fields)
    sample.refresh_from_db()
    return sample
