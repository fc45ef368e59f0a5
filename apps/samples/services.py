"""Writing samples."""

from typing import Any
from uuid import UUID

from django.db import transaction
from django.dispatch import Signal

from apps.accounts.access import ENGINEERS, STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError
from apps.core.history import attributed
from apps.core.numbering import take_numbers
from apps.core.prepared import run
from apps.core.services import save_checked
from apps.domain.across_tests.summary import summarise
from apps.equipment.services import hold_register
from apps.projects.services import keep_project

from .governing import checked_governing
from .models import Sample

material_changed = Signal()  # with `sample` and `actor`, under the project's lock
governing_changed = Signal()  # likewise, and with the `kinds` whose choice changed


def lock_project(project_id: UUID) -> None:
    """Keep everyone else from writing the project's tests until this transaction ends."""
    hold_register()
    run("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [str(project_id)])


def share_project(project_id: UUID) -> None:
    """Keep out whoever needs the whole project. Two that went on to `lock_project` would deadlock."""
    hold_register()
    run("SELECT pg_advisory_xact_lock_shared(hashtextextended(%s, 0))", [str(project_id)])


@transaction.atomic
@attributed
def save_sample(sample: Sample, *, actor: User, **fields: Any) -> Sample:
    """Save a new or a stored sample. A new one gets its lab number."""
    require_role(actor, STAFF, "change samples")
    keep_project(sample, fields)
    fields["material"] = " ".join(fields.get("material", sample.material).split())
    other_material = Sample.objects.filter(pk=sample.pk).exclude(material=fields["material"])
    if rejudged := not sample._state.adding and other_material.exists():
        lock_project(sample.project_id)
    chosen_anew = _take_governing(sample, fields, actor)
    if sample._state.adding:
        sample.lab_number = take_numbers("S")[0]
        sample.summary = sample.approved_summary = summarise({})
    else:  # a test may have been saved since the sample was read
        latest = ["summary", "approved_summary", "voided_at"]
        sample.refresh_from_db(fields=latest, from_queryset=Sample.objects.select_for_update())
        if sample.voided_at:
            raise _is_void(sample)
    save_checked(sample, **fields)
    if rejudged:
        material_changed.send(Sample, sample=sample, actor=actor)
    if chosen_anew:
        governing_changed.send(Sample, sample=sample, kinds=chosen_anew, actor=actor)
        sample.refresh_from_db(fields=["summary", "approved_summary"])
    return sample


def _is_void(sample: Sample) -> ConflictError:
    return ConflictError(f"{sample} is void. Restore it first, on its page.")


def require_live(sample: Sample) -> None:
    """Refuse a void sample. It asks the database, as voiding may have ended while the caller waited for its lock."""
    if Sample.objects.filter(pk=sample.pk, voided_at__isnull=False).exists():
        raise _is_void(sample)


def _take_governing(sample: Sample, fields: dict[str, Any], actor: User) -> set[str]:
    """Check any choice of tests among `fields`, and return the kinds whose choice it changes."""
    if fields.get("governing", sample.governing) == sample.governing:
        return set()
    require_role(actor, ENGINEERS, "choose the test that counts")
    if not sample._state.adding:
        lock_project(sample.project_id)
    before, after = sample.governing, checked_governing(sample, fields["governing"])
    fields["governing"] = after
    return {kind for kind in (*before, *after) if before.get(kind) != after.get(kind)}
