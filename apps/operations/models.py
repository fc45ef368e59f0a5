"""What workers and backups leave for the status page."""

from django.db import connection, models


class Heartbeat(models.Model):
    worker = models.CharField(primary_key=True, max_length=300)  # host and process
    queue = models.CharField(max_length=10)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.worker


class Backup(models.Model):
    """An archive that was written and verified."""

    made_at = models.DateTimeField()
    file = models.TextField()
    size_bytes = models.BigIntegerField()

    def __str__(self) -> str:
        return self.file


class BackupFailure(models.Model):
    failed_at = models.DateTimeField()
    reason = models.TextField()
    nightly = models.BooleanField()

    def __str__(self) -> str:
        return self.reason


class LostFile(models.Model):
    """A stored file that an administrator has accepted as lost, so that it no longer fails every backup."""

    name = models.CharField(primary_key=True, max_length=100)

    def __str__(self) -> str:
        return self.name


def has_table(model: type[models.Model]) -> bool:
    """A backup also runs on an earlier release's database, before that is upgraded."""
    return model._meta.db_table in connection.introspection.table_names()
