"""Testing the same thing again. The earlier test stays as it is."""

from typing import Any
from uuid import UUID

from django.db import transaction

from apps.accounts.access import ENGINEERS, STAFF, require_role
from apps.accounts.definitions.selectors import definition_by_id
from apps.accounts.models import User
from apps.core.errors import ConflictError
from apps.domain.calculation.definition import DefinedTest
from apps.domain.presentation.setup import setup_of

from . import guards, history
from .failures import check_retest, settle
from .models import LabTest, Status
from .services import COORDINATES, create_test, lock_test

_REFERENCE = ("max_dry_density_mg_m3", "optimum_water_content_pct", "specific_gravity")


@transaction.atomic
def retest(*, test_id: UUID, actor: User, version: int | None = None, reason: str = "") -> LabTest:
    """Schedule a test on the same sample, with the same set-up, position, sources and specification."""
    earlier = lock_test(test_id, version=version)
    guards.may_retest(earlier, actor)
    test = start_again(earlier, actor=actor, retest_of=earlier)
    history.note(earlier, actor=actor, action="retested", why=reason.strip())
    return test


def start_again(earlier: LabTest, *, actor: User, **fields: Any) -> LabTest:
    """Schedule a test like `earlier`, without its readings. `fields` say how the two are linked."""
    live = LabTest.objects.filter(pk__in=earlier.uses.values()).exclude(status=Status.VOID)
    return create_test(
        sample=earlier.sample,
        kind=earlier.kind,
        definition=_definition_now(earlier),
        actor=actor,
        lenient=True,
        begun=False,
        readings=setup_of(earlier.declaration.readings, earlier.readings) | _typed_reference(earlier),
        uses=dict(live.values_list("kind", "pk")),
        **{name: getattr(earlier, name) for name in ("standard", "specification", "lift", *COORDINATES)},
        **fields,
    )


def _definition_now(test: LabTest) -> DefinedTest | None:
    """A retest is a new test, so it follows a changed definition. That of an imported test repeats its rows."""
    if not (test.definition and (copy := test.declaration.definition)):
        return None
    current = definition_by_id(copy.id)
    return current.defined if current else copy


def _typed_reference(test: LabTest) -> dict[str, Any]:
    """A field retest is held to the same maximum, also where that was typed and not linked."""
    return {name: test.readings[name] for name in _REFERENCE if test.declaration.in_place and name in test.readings}


@transaction.atomic
def link_retest(*, test_id: UUID, version: int, retest_of: LabTest | None, actor: User) -> LabTest:
    """Say that a test which exists is the retest of an earlier one, or of none."""
    test = lock_test(test_id, version=version)
    accepted = test.standing_id or test.status == Status.IMPORTED  # so the link clears a failure at once
    require_role(actor, ENGINEERS if accepted else STAFF, "link this test to an earlier one")
    if test.status == Status.VOID:
        raise ConflictError("This test is void, so it cannot be a retest.")
    check_retest(test, retest_of and LabTest.objects.get(pk=retest_of.pk))
    unlinked, test.retest_of, test.version = test.retest_of_id, retest_of, version + 1
    test.save(update_fields=["retest_of", "version", "updated_at"])
    history.note(test, actor=actor, action="linked", why=f"It is the retest of {retest_of or 'no other test'}")
    settle(unlinked, actor=actor)
    settle(test.retest_of_id, actor=actor)
    return test
