"""Has the control charts follow approvals, without `labtests` importing them."""

from django.apps import AppConfig


class QualityConfig(AppConfig):
    name = "apps.quality"

    def ready(self) -> None:
        from apps.labtests.workflow import step_taken

        from .alerting import follow_step

        step_taken.connect(follow_step)
