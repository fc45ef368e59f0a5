"""Has tests follow the equipment register, which cannot import them."""

from django.apps import AppConfig


class LabTestsConfig(AppConfig):
    name = "apps.labtests"

    def ready(self) -> None:
        from apps.equipment.services import equipment_changed

        from .calculating import follow_equipment

        equipment_changed.connect(follow_equipment)
