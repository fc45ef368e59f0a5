import uuid
from collections.abc import Callable
from typing import ClassVar

from django.conf import settings
from django.db import models
from django.utils.module_loading import import_string


class JobError(Exception):
    """A failure whose message is meant for the person who asked for the job."""


class Job(models.Model):
    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    progress = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    started_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)

    # The path of the function that does the work. It is named, not imported: it reads and writes these models, and
    # only the worker needs its libraries.
    runner: ClassVar[str]

    class Meta:
        abstract = True

    def run(self, progress: Callable[[int], None]) -> None:
        """Do the work. It commits together with the status `done`, or not at all.

        Fields set on `self` are saved afterwards, also when JobError is raised.
        """
        import_string(self.runner)(self, progress)

    @property
    def is_large(self) -> bool:
        """Large jobs have a queue of their own, so that they never hold up small ones."""
        return False

    @property
    def is_preview(self) -> bool:
        """A preview undoes whatever records it writes."""
        return False

    @property
    def is_finished(self) -> bool:
        return self.status not in UNFINISHED


UNFINISHED = (Job.Status.QUEUED, Job.Status.RUNNING)
