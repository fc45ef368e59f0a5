"""Adding and deleting recordings, and noting the tests that use them."""

import json
from hashlib import sha256
from tempfile import TemporaryFile
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet

from apps.accounts.access import STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, NotFoundError
from apps.core.files import keep_file
from apps.core.history import attributed
from apps.core.prepared import Given, Prepared
from apps.core.uploads import tidy_file_name
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.paths import value_at
from apps.domain.calculation.recording import named_recordings

from .hints import Hints
from .models import LONGEST_NAME, Recording, Use
from .selectors import among, purpose_of, visible_recordings


@attributed
def add_recording(*, name: str, content: bytes, actor: User, hints: Hints | None = None) -> Recording:
    """Read a logger's file, and keep it with its numbers. Nothing is locked, and a refused file leaves nothing."""
    from .arrays import facts_of, pack
    from .reading import read_recording

    require_role(actor, STAFF, "add recordings")
    table = read_recording(content, hints or Hints())
    with TemporaryFile() as file:  # a wide table would otherwise be in memory twice
        pack(table, file)
        arrays = keep_file(file)
    recording = Recording(
        name=tidy_file_name(name, LONGEST_NAME),
        size_bytes=len(content),
        file=keep_file(content),
        arrays=arrays,
        sheet=table.sheet,
        rows=len(table.lines),
        columns=facts_of(table),
        notes=table.notes,
        layout=sha256(json.dumps(table.units).encode()).hexdigest(),
        added_by=actor,
    )
    with transaction.atomic():
        recording.save(force_insert=True)
    return recording


@attributed
@transaction.atomic
def delete_recording(*, recording_id: UUID, actor: User) -> None:
    """Delete one that no test has used, and which therefore only its uploader can see."""
    require_role(actor, STAFF, "delete recordings")
    if not (recording := visible_recordings(actor).select_for_update().filter(pk=recording_id).first()):
        raise NotFoundError("There is no such recording.")
    if recording.uses.exists():
        raise ConflictError(f"A test has used {recording}. Its revisions and history rest on the file, so it is kept.")
    recording.delete()


@Prepared
def _uses_of() -> QuerySet[Use]:
    return Use.objects.filter(test=Given("test"))


def note_uses(*, test_id: UUID, kind: Kind, typed: Any, calculation: Calculation, actor: User) -> None:
    """Tie the recordings that a test names to it, as far as `actor` may see them, and remember how each was read."""
    if not (named := dict(named_recordings(kind.readings, typed))):
        return
    refused = {finding["field"] for finding in calculation.errors}
    known = {(use.path, str(use.recording_id)): use for use in _uses_of(test=test_id)}
    for path, pk in named.items():
        choice = {} if f"readings.{path}" in refused else value_at(calculation.readings, path) or {}
        if use := known.get((path, pk)):
            if choice and choice != use.choice:
                use.choice = choice
                use.save(update_fields=["choice", "chosen_at"])
        elif among([pk], actor).select_for_update(no_key=True).values_list("pk"):  # so that it is not deleted meanwhile
            purpose = purpose_of(kind.name, path)
            Use.objects.create(test_id=test_id, recording_id=pk, path=path, purpose=purpose, choice=choice)
