"""Has tests follow the equipment register and their samples, and be judged, without the models importing either."""

from django.apps import AppConfig
from django.db.models.signals import post_migrate


class LabTestsConfig(AppConfig):
    name = "apps.labtests"

    def ready(self) -> None:
        from apps.equipment.services import equipment_changed
        from apps.samples.services import governing_changed, material_changed
        from apps.samples.voiding import being_voided

        from .doubts import doubt_dates
        from .judging import take_verdict
        from .models import calculation_stored
        from .propagation.governing import follow_governing
        from .propagation.knock_on import follow_equipment
        from .propagation.upgrading import upgrade_readings
        from .specifications.rejudging import follow_material
        from .void_samples import void_scheduled_tests

        being_voided.connect(void_scheduled_tests)
        calculation_stored.connect(doubt_dates)
        calculation_stored.connect(take_verdict)
        equipment_changed.connect(follow_equipment)
        governing_changed.connect(follow_governing)
        material_changed.connect(follow_material)
        post_migrate.connect(upgrade_readings, sender=self)
