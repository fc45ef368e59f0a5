"""Bringing stored readings to the version that this release reads. It runs as part of `migrate`."""

from typing import Any

from django.db import transaction

from apps.core.history import acting
from apps.domain.registry import KINDS
from apps.labtests.models import LabTest


def upgrade_readings(**signal: Any) -> None:
    """Upgrade each test once. A run that is cut off goes on at the next, and the history shows what changed."""
    for kind in KINDS.values():
        if not kind.upgrades:
            continue
        older = LabTest.objects.filter(kind=kind.name, readings_version__lt=kind.readings_version)
        for pk in list(older.values_list("pk", flat=True)):
            with transaction.atomic(), acting(via="upgrade"):
                test = LabTest.objects.select_for_update().get(pk=pk)
                test.upgrade_readings(kind)
                test.save(update_fields=["readings", "calculated", "readings_version"])
