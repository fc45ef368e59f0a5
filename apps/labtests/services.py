"""Making tests and saving their readings."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.core.errors import InvalidError, StaleVersionError
from apps.core.history import acting
from apps.core.prepared import Given, Prepared
from apps.core.services import save_changes, save_checked
from apps.core.text import require_storable
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.definition import DefinedTest
from apps.domain.calculation.fields import is_blank
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.validation import MALFORMED
from apps.domain.measures.quantities import parse_quantity
from apps.domain.registry import DEFINABLE, KINDS
from apps.recordings.services import note_uses
from apps.samples.models import Sample
from apps.samples.services import lock_project, require_live

from . import guards, history
from .calculating import calculate, link_sources, links_of
from .failures import check_retest
from .locks import saving_on
from .models import LabTest, Status
from .numbering import give_number
from .propagation.knock_on import pass_on
from .selectors import candidate_sources, stored_test

COORDINATES = ("station_m", "offset_m", "elevation_m", "easting_m", "northing_m", "latitude_deg", "longitude_deg")


@Prepared
def _place() -> QuerySet[LabTest, tuple[UUID, UUID]]:
    return LabTest.objects.filter(pk=Given("test")).values_list("project", "sample")


def _place_of(test_id: UUID) -> tuple[UUID, UUID]:
    """Return the ids of a test's project and sample, which never change."""
    if not (found := _place(test=test_id)):
        raise LabTest.DoesNotExist
    return found[0]


def _read(test_id: UUID, version: int | None) -> LabTest:
    test = stored_test(test_id)
    if version is not None and test.version != version:
        raise StaleVersionError(f"This test was changed since you read it: it is at version {test.version}.")
    return test


def lock_test(test_id: UUID, *, version: int | None) -> LabTest:
    """Lock the test's whole project, for any kind of write, and return the test."""
    lock_project(_place_of(test_id)[0])
    return _read(test_id, version)


@contextmanager
def editing(test_id: UUID, *, version: int | None, relinks: bool) -> Iterator[LabTest]:
    """Open a transaction that only edits this test. `relinks` says that it may set `uses` or `retest_of`."""
    with saving_on(*_place_of(test_id), relinks=relinks):
        yield _read(test_id, version)


def _relinks(fields: dict[str, Any]) -> bool:
    return bool(fields.get("uses")) or "retest_of" in fields


def require_standard(kind: Kind, standard: str) -> None:
    if standard not in kind.standards:
        raise InvalidError.at("standard", f"This test follows one of {', '.join(kind.standards)}.")


def require_definable(kind: Kind) -> None:
    if not kind.defined_as:
        raise InvalidError.at("definition", f'Only a test of the kind "{DEFINABLE.name}" has a definition.')


def refuse_errors(calculation: Calculation, *, lenient: bool = False, test: LabTest | None = None) -> None:
    """Raise for impossible readings or, when lenient, only for those of the wrong shape.

    With the `test`, they are worded in its project's units and dialect.
    """
    if errors := [each for each in calculation.errors if not lenient or each["code"] in MALFORMED]:
        if test:
            errors = test.worded(errors)
        raise InvalidError([(each["field"], each["code"], each["message"]) for each in errors])


def create_test(
    *,
    sample: Sample,
    kind: str,
    actor: User,
    lenient: bool = False,
    begun: bool = True,
    definition: DefinedTest | None = None,
    **fields: Any,
) -> LabTest:
    """Make a test, which is scheduled until it has readings. Without `begun`, those given are only its set-up."""
    if kind not in KINDS:
        raise InvalidError.at("kind", f"The kinds of test are {', '.join(KINDS)}.")
    if definition:
        require_definable(KINDS[kind])
    test = LabTest(sample=sample, project=sample.project, kind=kind, standard=sample.project.standard)
    test.definition = definition.stored() if definition else None
    test.status = Status.SCHEDULED
    guards.may_edit(test, actor)
    if not begun:
        test.readings = fields.pop("readings")
    with saving_on(sample.project_id, sample.pk, relinks=_relinks(fields)):
        require_live(sample)
        return _write(test, fields, actor=actor, lenient=lenient, action="created")


def update_test(
    *,
    test_id: UUID,
    version: int,
    actor: User,
    lenient: bool = False,
    autosave: bool = False,
    reason: str = "",
    **fields: Any,
) -> LabTest:
    """Change an open test. `lenient` also keeps impossible entries, as a worksheet must."""
    action = "typed" if autosave else "edited"
    with editing(test_id, version=version, relinks=_relinks(fields)) as test, acting(why=reason):
        guards.may_edit(test, actor)
        test.version += 1
        return _write(test, fields, actor=actor, lenient=lenient, action=action)


def save_typing(test: LabTest, fields: dict[str, Any], *, actor: User) -> LabTest:
    """Autosave a test that `editing` or `lock_test` gave in this transaction."""
    guards.may_edit(test, actor)
    test.version += 1
    return _write(test, fields, actor=actor, lenient=True, action="typed")


def _write(test: LabTest, fields: dict[str, Any], *, actor: User, lenient: bool, action: str) -> LabTest:
    readings_before = test.calculated.get("readings", {})
    stored, links = (None, (set(), set())) if test._state.adding else (copy(test), links_of(test))
    if "uses" in fields:
        fields["uses"] = _checked_uses(test, fields["uses"])
    if (assignee := fields.get("assignee")) and assignee.pk != test.assignee_id:
        _require_assignable(assignee)
    if (chosen := fields.get("specification")) and chosen.project_id != test.project_id:
        raise InvalidError.at("specification", "This project has no such specification.")
    fields |= {name: _quantity(fields[name], name) for name in COORDINATES if name in fields}
    for name, value in fields.items():
        setattr(test, name, value)
    require_standard(test.declaration, test.standard)
    if not is_blank(test.readings) and ("readings" in fields or test.status == Status.DRAFT):
        test.status = Status.DRAFT
        if not test.tested_by_id:
            test.tested_by = actor
        test.tested_on = test.tested_on or timezone.localdate()
    if "retest_of" in fields:
        check_retest(test, test.retest_of)
    require_storable(test.readings, "readings")
    test.store(calculate(test, actor=actor))
    refuse_errors(test.calculation, lenient=lenient, test=test)
    guards.may_change_readings(test, readings_before, actor)
    if stored:
        save_changes(test, stored, "version", "updated_at", sound=("calculated",))  # `store` read it from JSON
    else:
        give_number(test)
        save_checked(test)
    # An imported schedule stores a set-up without linking the equipment that it names.
    if links_of(test) != links or (stored and stored.status == Status.SCHEDULED and stored.external):
        link_sources(test)
    note_uses(test_id=test.pk, kind=test.declaration, typed=test.readings, calculation=test.calculation, actor=actor)
    if stored:
        history.record_since(stored, test, actor=actor, action=action)
    else:
        history.record(test, {}, actor=actor, action=action)
    unmoved = stored and (stored.status, stored.calculated) == (test.status, test.calculated) and not _relinks(fields)
    if test.status != Status.SCHEDULED and not unmoved:
        pass_on(test, actor=actor)
    return test


def _require_assignable(user: User) -> None:
    if user.is_client or not user.is_active:
        raise InvalidError.at("assignee", f"{user} is not on the laboratory's staff.")


def _quantity(typed: Any, name: str) -> float | None:
    try:
        return None if is_blank(typed) else parse_quantity(typed, name)
    except ValueError as problem:
        raise InvalidError.at(name, str(problem)) from None


def _checked_uses(test: LabTest, uses: dict[str, Any]) -> dict[str, str]:
    checked = {}
    for kind, source in uses.items():
        if kind not in test.declaration.uses:
            raise InvalidError.at(f"uses.{kind}", f"This kind of test draws nothing from a {kind} test.")
        try:
            checked[kind] = str(candidate_sources(test, kind).get(pk=UUID(str(source))).pk)
        except (ValueError, LabTest.DoesNotExist):
            if test.uses.get(kind) != str(source):  # a source voided since must not block saving readings
                raise InvalidError.at(f"uses.{kind}", f"This project has no such {kind} test, or it is void.") from None
            checked[kind] = str(source)
    return checked
