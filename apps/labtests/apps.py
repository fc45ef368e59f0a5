"""Has tests follow the equipment register and their samples' materials, which cannot import them."""

from django.apps import AppConfig


class LabTestsConfig(AppConfig):
    name = "apps.labtests"

    def ready(self) -> None:
        from apps.equipment.services import equipment_changed
        from apps.samples.services import material_changed

        from .knock_on import follow_equipment
        from .specifications.rejudging import follow_material

        equipment_changed.connect(follow_equipment)
        material_changed.connect(follow_material)
