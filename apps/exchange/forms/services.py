"""Teaching, correcting and retiring a form, and asking for many files to be imported."""

from collections.abc import Mapping, Sequence
from typing import Any
from uuid import UUID

from django.db import transaction

from apps.accounts.access import STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError, StaleVersionError
from apps.core.files import keep_file, read_file
from apps.core.history import attributed
from apps.core.jobs import enqueue
from apps.core.services import save_checked
from apps.core.text import require_storable
from apps.core.uploads import tidy_file_name
from apps.domain.registry import KINDS
from apps.projects.models import Project

from ..services import keep_upload
from .bundle import pack
from .layout.pattern import PATTERN
from .models import FormImport, TaughtForm
from .outcomes import as_fault
from .teaching import teach

MOST_FORMS = 500  # in use: every file is tried against each


@attributed
@transaction.atomic
def create_form(
    *,
    actor: User,
    kind: str,
    name: str,
    cells: Any,
    content: bytes,
    file_name: str = "",
    answers: Mapping[str, str] | None = None,
) -> TaughtForm:
    """Learn a form from its example. Each error of `teaching.try_form` is refused, at "cells.KEY"."""
    require_role(actor, STAFF, "teach forms")
    _require_room()
    form = TaughtForm(created_by=actor, name=name.strip(), file_name=tidy_file_name(file_name))
    require_storable(form.name, "name")
    return save_checked(form, **_learnt(content, kind, cells, answers))


@attributed
@transaction.atomic
def update_form(
    *,
    actor: User,
    form_id: UUID,
    version: int | None = None,
    name: str | None = None,
    retired: bool | None = None,
    kind: str | None = None,
    cells: Any = None,
    content: bytes | None = None,
    file_name: str = "",
    answers: Mapping[str, str] | None = None,
) -> TaughtForm:
    """Rename a form; retire it or bring it back; or correct it, by other `cells` or another example.

    What is left out stays as it is. Tests that it has given do not change. A `version` must be the one last read.
    """
    require_role(actor, STAFF, "change forms")
    form = TaughtForm.objects.select_for_update(no_key=True).get(pk=form_id)
    if version is not None and version != form.version:
        raise StaleVersionError(f"This form was changed since you read it: it is at version {form.version}.")
    fields: dict[str, Any] = {}
    if name is not None:
        require_storable(name, "name")
        fields["name"] = name.strip()
    if retired is not None:
        if form.retired and not retired:
            _require_room()
        fields["retired"] = retired
    if content is not None:
        fields["file_name"] = tidy_file_name(file_name)
    if kind or cells is not None or content is not None:
        example = read_file(form.file) if content is None else content
        said = form.learnt.answers | dict(answers or {}) if content is None else answers
        fields |= _learnt(example, kind or form.kind, form.cells if cells is None else cells, said)
    changed = {name: value for name, value in fields.items() if getattr(form, name) != value}
    if changed:
        save_checked(form, **changed)
    return TaughtForm.objects.get(pk=form_id)


def _require_room() -> None:
    if TaughtForm.objects.filter(retired=False).count() >= MOST_FORMS:
        raise ConflictError(f"At most {MOST_FORMS} forms can be in use. Retire one first.")


def _learnt(content: bytes, kind: str, cells: Any, answers: Mapping[str, str] | None) -> dict[str, Any]:
    if kind not in KINDS:
        raise InvalidError.at("kind", f"The kinds of test are {', '.join(KINDS)}.", "invalid_choice")
    require_storable(cells, "cells")
    reading, pattern = teach(content, kind, cells, "astm", "mg_m3", answers)
    faults = [(f"cells.{each.key}".rstrip("."), each.code, each.message) for each in reading.errors]
    if faults := [*map(as_fault, reading.open_questions), *faults]:
        raise InvalidError(faults)
    return {
        "kind": kind,
        "cells": cells,
        "pattern": PATTERN.dump_python(pattern, mode="json"),
        "file": keep_file(content),
    }


@transaction.atomic
def request_form_import(
    *,
    actor: User,
    project: Project,
    files: Sequence[tuple[str, bytes]],
    dry_run: bool = False,
    add_samples: bool = False,
    answers: Mapping[str, str] | None = None,
) -> FormImport:
    """Queue files, each a name and its content, of which any may be a ZIP. Too many or too large are refused at once.

    A dry run gives the same `lines` and stores no test. `answers` holds for every file: "form" picks one by its id.
    """
    require_role(actor, STAFF, "import files")
    require_storable(answers, "answers")
    name = files[0][0] if len(files) == 1 else f"{len(files)} files"
    job = FormImport.objects.create(
        project=project,
        dry_run=dry_run,
        add_samples=add_samples,
        answers=dict(answers or {}),
        created_by=actor,
        **keep_upload(name, pack(files)),
    )
    enqueue(job)
    return job


@transaction.atomic
def repeat_form_import(
    *,
    actor: User,
    job_id: UUID,
    dry_run: bool,
    add_samples: bool | None = None,
    answers: Mapping[str, str] | None = None,
) -> FormImport:
    """Read a finished job's files again: to confirm its preview, or after a form was taught or a question answered.

    What is left out stays as it was. Confirming a preview twice gives the same job.
    """
    require_role(actor, STAFF, "import files")
    require_storable(answers, "answers")
    earlier = FormImport.objects.select_for_update().defer("lines").get(pk=job_id)
    if not earlier.is_finished:
        raise ConflictError("These files are still being read.")
    fields = {name: getattr(earlier, name) for name in ("project", "file", "name", "size_bytes")}
    fields["add_samples"] = earlier.add_samples if add_samples is None else add_samples
    fields["answers"] = earlier.answers if answers is None else dict(answers)
    if earlier.dry_run and not dry_run:
        job, _ = FormImport.objects.get_or_create(preview=earlier, defaults={**fields, "created_by": actor})
    else:
        job = FormImport.objects.create(dry_run=dry_run, created_by=actor, **fields)
    enqueue(job)
    return job
