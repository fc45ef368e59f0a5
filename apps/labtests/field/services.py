"""Taking in the tests that were recorded on a phone, their corrections, and submitting them together."""

import re
from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import connection, transaction

from apps.accounts.access import STAFF, require_role
from apps.accounts.models import User
from apps.core.errors import ConflictError, InvalidError, RefusalError, StaleVersionError
from apps.core.numbering import advance
from apps.domain.measures.position import read_length
from apps.labtests import history
from apps.labtests.models import LabTest, Status
from apps.labtests.services import COORDINATES, create_test, lock_test, update_test
from apps.labtests.starting import standard_for
from apps.labtests.workflow import take_step
from apps.labtests.worksheet.changes import read_changes
from apps.projects.models import Location, Project
from apps.samples.models import IN_PLACE_TYPE, Sample
from apps.samples.services import lock_project, save_sample

from .selectors import IN_PLACE, cell_label

_OF_SAMPLE = ("reference", "material", "location", "depth_top_m")
_CORRECTED = "Correction {} from the field sheet"
_CORRECTION_NUMBER = re.compile(_CORRECTED.format(r"(\d+)"))


@transaction.atomic
def record_field_test(
    *,
    test_id: UUID,
    project_id: UUID,
    kind: str,
    changes: dict[str, str],
    units: str,
    actor: User,
    retest_of: UUID | None = None,
    correction: int = 0,
) -> LabTest:
    """Make the test and its sample, or neither. The phone makes `test_id`, so a repeat finds the test already there.

    `correction` counts the times that the test was changed on the phone after it was first recorded.
    """
    with connection.cursor() as cursor:  # a repeat may arrive while the first is still being saved
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 1))", [str(test_id)])
    if arrived := LabTest.objects.filter(pk=test_id).first():
        _require_same(arrived, project_id, kind, actor)
        if not correction:
            return arrived
    if not (project := Project.objects.filter(pk=project_id).first()):
        raise InvalidError.at("project", "The project is not on this server.")
    of_test, of_sample = _read(LabTest(project=project, kind=kind), changes, units)
    lock_project(project.pk)  # before the lab number, as an import takes them, or the two would deadlock
    if retest_of:
        of_test |= _as_retest(project, retest_of, actor)
    if arrived:
        return _correct(lock_test(test_id, version=None), of_test, of_sample, correction, actor)
    sample = save_sample(Sample(), actor=actor, project=project, type=IN_PLACE_TYPE, **of_sample)
    of_test.setdefault("standard", standard_for(project, kind))
    test = create_test(sample=sample, kind=kind, actor=actor, lenient=True, id=test_id, **of_test)
    if correction:  # so that an earlier one, which may still be on its way, is known to be earlier
        history.note(test, actor=actor, action="edited", why=_CORRECTED.format(correction))
    if test.retest_of:
        history.note(test.retest_of, actor=actor, action="retested", why=f"Retested on site as {test.number}")
    return test


def _require_same(arrived: LabTest, project_id: UUID, kind: str, actor: User) -> None:
    if (arrived.kind, arrived.tested_by_id) != (kind, actor.pk):
        raise ConflictError("Another test has this id.")
    if arrived.project_id != project_id:
        raise ConflictError(f"This test has already arrived in {arrived.project}. Void it there, and record it anew.")


def _read(test: LabTest, changes: dict[str, str], units: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the fields of the test and those of its sample. A cell that is left out is blank."""
    fields, rejected = read_changes(test, {n: text for n, text in changes.items() if n not in _OF_SAMPLE}, units)
    if rejected:
        raise InvalidError([(name, "invalid", f"{cell_label(name)}: {why}") for name, why in rejected.items()])
    if not fields.get("readings"):
        raise InvalidError.at("changes", "This test has no readings.")
    of_sample = {
        "sampled_on": fields.get("tested_on"),
        "reference": changes.get("reference", "").strip() or test.declaration.label,
        "material": " ".join(changes.get("material", "").split()),
        "depth_top_m": _depth(changes.get("depth_top_m", ""), units),
        "location": _location(test.project, changes.get("location")),
    }
    blank = dict.fromkeys((*COORDINATES, "retest_of", "specification")) | {"lift": "", "remarks": "", "uses": {}}
    return blank | fields, of_sample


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


def _as_retest(project: Project, earlier_id: UUID, actor: User) -> dict[str, Any]:
    """A retest that the office ordered meanwhile, and that nobody has begun, gives way to the one made on site."""
    if not (earlier := project.tests.filter(pk=earlier_id).first()):
        raise InvalidError.at("retest_of", "The test that this one retests is not in this project.")
    for ordered in earlier.retests.filter(status=Status.SCHEDULED):
        reason = "The retest was recorded on the field sheet"
        take_step("void", test_id=ordered.pk, version=ordered.version, actor=actor, reason=reason)
    return {"retest_of": earlier, "specification": earlier.specification}


def _correct(test: LabTest, of_test: dict[str, Any], of_sample: dict[str, Any], number: int, actor: User) -> LabTest:
    """The first sending arrived, but the phone never heard so. Nobody else's work may be overwritten."""
    held = ((test, of_test), (test.sample, of_sample))
    if all(getattr(record, name) == value for record, fields in held for name, value in fields.items()):
        return test
    edits = test.changes.filter(action__in=("typed", "edited", "submitted", "linked")).values_list("why", flat=True)
    corrections = [_CORRECTION_NUMBER.fullmatch(why) for why in edits]
    if test.status != Status.DRAFT or not all(each and int(each[1]) < number for each in corrections):
        raise ConflictError(
            f"This test had already arrived as {test.number}, and has been worked on since. "
            "Make the correction on its worksheet, and discard this copy."
        )
    save_sample(Sample.objects.get(pk=test.sample_id), actor=actor, **of_sample)
    version, why = lock_test(test.pk, version=None).version, _CORRECTED.format(number)
    return update_test(test_id=test.pk, version=version, actor=actor, lenient=True, reason=why, **of_test)


def submit_field_tests(*, versions: Mapping[UUID, int], actor: User) -> dict[UUID, str]:
    """Submit each test as it stood at that version. Return why for each that was refused, which holds up no other."""
    require_role(actor, STAFF, "submit tests")
    # Review lists them as they were submitted, and a failure must come before its retest.
    in_order_made = LabTest.objects.filter(pk__in=versions, kind__in=IN_PLACE).order_by("created_at")
    known = list(in_order_made.values_list("pk", flat=True))
    refused = dict.fromkeys(versions.keys() - known, "There is no such field test.")
    for test_id in known:
        try:
            take_step("submit", test_id=test_id, version=versions[test_id], actor=actor)
        except StaleVersionError:
            refused[test_id] = "It has changed since this sheet showed it. Look at it again."
        except RefusalError as refusal:
            refused[test_id] = str(refusal)
    return refused


def issue_field_book() -> int:
    """Return a number that no other device has, which keeps its site numbers apart from theirs with no signal."""
    return advance("field books")
