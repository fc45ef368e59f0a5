"""What every job records."""

import uuid
from collections.abc import Callable

from django.conf import settings
from django.db import models


class JobError(Exception):
    """Why a job cannot be done, in words for the person who asked for it."""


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
    attempts = models.PositiveSmallIntegerField(default=0)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        abstract = True

    def run(self, progress: Callable[[int], None]) -> None:
        """Do the work, telling `progress` the percentage done. Fields set on `self` are saved with the status."""
        raise NotImplementedError
