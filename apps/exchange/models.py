"""Files that come in and go out, as jobs."""

from collections.abc import Callable

from django.db import models

from apps.core.files import keep_file
from apps.core.jobs import Job
from apps.projects.models import Project

from .formats import FORMATS

MOST_BYTES_IN_SMALL_JOB = 200_000


class Import(Job):
    """One reading of an AGS file. A dry run says what would happen, and stores no record."""

    project = models.ForeignKey(Project, models.PROTECT, null=True, blank=True, related_name="imports")
    dry_run = models.BooleanField(default=False)
    preview = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="confirmation")
    file = models.CharField(max_length=100)
    name = models.CharField(max_length=255)
    size_bytes = models.PositiveIntegerField()
    heading = models.JSONField(default=dict, blank=True)  # what the file says of itself and of its project
    counts = models.JSONField(default=dict, blank=True)
    findings = models.JSONField(default=list, blank=True)
    unread_groups = models.JSONField(default=list, blank=True)
    changes = models.JSONField(default=list, blank=True)

    class Meta:
        indexes = (models.Index(fields=["created_at"], name="import_created"),)

    def __str__(self) -> str:
        return self.name

    def run(self, progress: Callable[[int], None]) -> None:
        from .ags.importing import run_import  # it writes these models

        run_import(self, progress)

    @property
    def is_large(self) -> bool:
        return self.size_bytes > MOST_BYTES_IN_SMALL_JOB


class Export(Job):
    project = models.ForeignKey(Project, models.PROTECT, related_name="exports")
    format = models.CharField(max_length=10)
    file = models.CharField(max_length=100, blank=True)
    findings = models.JSONField(default=list, blank=True)

    class Meta:
        indexes = (models.Index(fields=["created_at"], name="export_created"),)

    def __str__(self) -> str:
        return self.name

    def run(self, progress: Callable[[int], None]) -> None:
        self.file = keep_file(FORMATS[self.format].write(self, progress))

    @property
    def is_large(self) -> bool:
        return True

    @property
    def name(self) -> str:
        return f"{self.project.code}.{FORMATS[self.format].suffix}"

    @property
    def label(self) -> str:
        return FORMATS[self.format].label
