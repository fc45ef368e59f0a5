"""Taking in a test that was recorded on a phone."""

from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import connection, transaction

from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError
from apps.domain.measures.position import read_length
from apps.labtests.models import LabTest
from apps.labtests.services import create_test
from apps.labtests.starting import standard_for
from apps.labtests.worksheet.changes import read_changes
from apps.projects.models import Location, Project
from apps.samples.models import Sample
from apps.samples.services import lock_project, save_sample

from .selectors import cell_label

_OF_SAMPLE = ("reference", "material", "location", "depth_top_m")


@transaction.atomic
def record_field_test(
    *, test_id: UUID, project_id: UUID, kind: str, changes: dict[str, str], units: str, actor: User
) -> LabTest:
    """Make the test and its sample, or neither. The phone makes `test_id`, so a repeat finds the test already there."""
    with connection.cursor() as cursor:  # a repeat may arrive while the first is still being saved
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 1))", [str(test_id)])
    if arrived := LabTest.objects.filter(pk=test_id).first():
        if (arrived.project_id, arrived.kind, arrived.tested_by_id) != (project_id, kind, actor.pk):
            raise ConflictError("Another test has this id.")
        return arrived
    if not (project := Project.objects.filter(pk=project_id).first()):
        raise InvalidError.at("project", "The project is not on this server.")
    test = LabTest(project=project, kind=kind)
    fields, rejected = read_changes(test, {n: text for n, text in changes.items() if n not in _OF_SAMPLE}, units)
    if rejected:
        raise InvalidError([(name, "invalid", f"{cell_label(name)}: {why}") for name, why in rejected.items()])
    if not fields.get("readings"):
        raise InvalidError.at("changes", "This test has no readings.")
    lock_project(project.pk)  # before the lab number, as an import takes them, or the two would deadlock
    sample = save_sample(
        Sample(),
        actor=actor,
        project=project,
        type="In place",
        sampled_on=fields.get("tested_on"),
        reference=changes.get("reference", "").strip() or test.declaration.label,
        material=changes.get("material", "").strip(),
        depth_top_m=_depth(changes.get("depth_top_m", ""), units),
        location=_location(project, changes.get("location")),
    )
    fields.setdefault("standard", standard_for(project, kind))
    return create_test(sample=sample, kind=kind, actor=actor, lenient=True, id=test_id, **fields)


def _depth(typed: str, units: str) -> float | None:
    try:
        return read_length(typed, "depth_top_m", units) if typed.strip() else None
    except ValueError as problem:
        raise InvalidError.at("depth_top_m", f"Depth: {problem}") from None


def _location(project: Project, pk: str | None) -> Location | None:
    try:
        return project.locations.get(pk=pk) if pk else None
    except (ValidationError, Location.DoesNotExist):
        raise InvalidError.at("location", "This project has no such location.") from None
