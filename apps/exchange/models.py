"""Files that come in and go out, as jobs."""

from collections.abc import Callable

from django.db import models

from apps.core.files import keep_file
from apps.core.jobs import Job
from apps.projects.models import Project

from .formats import FORMATS

MOST_BYTES_IN_SMALL_JOB = 200_000


class FileImport(Job):
    """One reading of an uploaded file. A dry run says what would happen, and stores no record."""

    dry_run = models.BooleanField(default=False)
    file = models.CharField(max_length=100)  # its name in the file store
    name = models.CharField(max_length=255)
    size_bytes = models.PositiveIntegerField()
    counts = models.JSONField(default=dict, blank=True)
    findings = models.JSONField(default=list, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    @property
    def is_preview(self) -> bool:
        return self.dry_run


class Import(FileImport):
    """An AGS file."""

    project = models.ForeignKey(Project, models.PROTECT, null=True, blank=True, related_name="imports")
    preview = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="confirmation")
    soundings = models.BooleanField(default=False)  # whether to take them too, which gives each a sample of its own
    heading = models.JSONField(default=dict, blank=True)  # what the file says of itself and of its project
    unread_groups = models.JSONField(default=list, blank=True)
    changes = models.JSONField(default=list, blank=True)

    class Meta:
        indexes = (models.Index(fields=["created_at"], name="import_created"),)

    runner = "apps.exchange.ags.importing.run_import"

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
