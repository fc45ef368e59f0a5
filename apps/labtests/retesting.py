"""Testing the same thing again. The earlier test stays as it is."""

from uuid import UUID

from django.db import transaction

from apps.accounts.models import User
from apps.domain.setup import setup_of

from . import guards, history
from .models import LabTest, Status
from .services import create_test, lock_test

_POSITION = ("station_m", "offset_m", "lift", "easting_m", "northing_m", "latitude_deg", "longitude_deg")


@transaction.atomic
def retest(*, test_id: UUID, actor: User, version: int | None = None, reason: str = "") -> LabTest:
    """Schedule a test on the same sample, with the same set-up, position, sources and specification."""
    earlier = lock_test(test_id, version=version)
    guards.may_retest(earlier, actor)
    live = LabTest.objects.filter(pk__in=earlier.uses.values()).exclude(status=Status.VOID)
    test = create_test(
        sample=earlier.sample,
        kind=earlier.kind,
        actor=actor,
        lenient=True,
        begun=False,
        retest_of=earlier,
        readings=setup_of(earlier.declaration.readings, earlier.readings),
        uses=dict(live.values_list("kind", "pk")),
        **{name: getattr(earlier, name) for name in ("standard", "specification", *_POSITION)},
    )
    history.note(earlier, actor=actor, action="retested", why=reason.strip())
    return test
