"""What workers and backups leave for the status page."""

from django.db import models


class Heartbeat(models.Model):
    worker = models.CharField(primary_key=True, max_length=300)  # host and process
    queue = models.CharField(max_length=10)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.worker


class Backup(models.Model):
    made_at = models.DateTimeField()
    file = models.TextField()
    size_bytes = models.BigIntegerField()

    def __str__(self) -> str:
        return self.file
