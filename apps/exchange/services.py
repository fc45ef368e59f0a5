"""Asking for an import or an export."""

from typing import Any
from uuid import UUID

from django.db import transaction

from apps.accounts.access import ENGINEERS, STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError
from apps.core.files import keep_file
from apps.core.jobs import enqueue
from apps.core.uploads import tidy_file_name
from apps.projects.models import Project
from apps.projects.selectors import visible_projects

from .formats import FORMATS
from .models import Export, Import

_IMPORTING = "import results, which clients see without review"


def keep_upload(name: str, content: bytes) -> dict[str, Any]:
    """Store a file, and return the fields by which a `FileImport` knows it."""
    return {"file": keep_file(content), "name": tidy_file_name(name), "size_bytes": len(content)}


@transaction.atomic
def request_import(
    *,
    actor: User,
    name: str,
    content: bytes,
    project: Project | None = None,
    dry_run: bool = False,
    soundings: bool = False,
) -> Import:
    """Queue an AGS file. Without `project` it goes to the project whose code it names, which is made if need be."""
    require_role(actor, STAFF if dry_run else ENGINEERS, _IMPORTING)
    upload = keep_upload(name, content)
    job = Import.objects.create(project=project, dry_run=dry_run, soundings=soundings, created_by=actor, **upload)
    enqueue(job)
    return job


@transaction.atomic
def confirm_import(*, preview_id: UUID, actor: User) -> Import:
    """Import the file of a finished dry run. Confirming twice gives the same job."""
    require_role(actor, ENGINEERS, _IMPORTING)
    preview = Import.objects.select_for_update().get(pk=preview_id)
    if not preview.dry_run or preview.status != Import.Status.DONE:
        raise ConflictError("Only a finished preview can be confirmed.")
    same = {name: getattr(preview, name) for name in ("project", "file", "name", "size_bytes", "soundings")}
    job, _ = Import.objects.get_or_create(preview=preview, defaults={**same, "created_by": actor})
    enqueue(job)
    return job


@transaction.atomic
def request_export(*, actor: User, project: UUID, format: str) -> Export:
    if format not in FORMATS:
        raise InvalidError.at("format", f"The formats are {', '.join(FORMATS)}.", "invalid_choice")
    if not (found := visible_projects(actor).filter(pk=project).first()):
        raise InvalidError.at("project", "There is no such project.", "does_not_exist")
    job = Export.objects.create(project=found, format=format, created_by=actor)
    enqueue(job)
    return job
