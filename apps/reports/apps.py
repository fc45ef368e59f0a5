"""Has issued reports follow their projects, clients, samples, locations and retests, which cannot import them."""

from django.apps import AppConfig
from django.db.models.signals import pre_save


class ReportsConfig(AppConfig):
    name = "apps.reports"

    def ready(self) -> None:
        from apps.quality.guards import leaving_client

        from .contents import refuse_if_issued
        from .corrections import follow_clearing, follow_client, follow_location, follow_project, follow_sample

        leaving_client.connect(refuse_if_issued)
        pre_save.connect(follow_project, "projects.Project")
        pre_save.connect(follow_client, "projects.Client")
        pre_save.connect(follow_sample, "samples.Sample")
        pre_save.connect(follow_location, "projects.Location")
        pre_save.connect(follow_clearing, "labtests.LabTest")
