"""Recording that a worker lives and how a backup went."""

import os
import socket
from datetime import timedelta
from pathlib import Path

from django.db.models.functions import Now
from django.utils import timezone

from .models import Backup, BackupFailure, Heartbeat, LostFile, has_table

HEARTBEAT = timedelta(seconds=10)


def beat(queue: str) -> None:
    """Say that this worker lives, by the database's clock, which every host shares."""
    worker = f"{socket.gethostname()}, process {os.getpid()}"
    Heartbeat.objects.update_or_create(worker=worker, defaults={"queue": queue, "seen_at": Now()})
    Heartbeat.objects.filter(seen_at__lt=Now() - timedelta(days=1)).delete()


def record_backup(file: Path) -> None:
    if has_table(Backup):
        Backup.objects.create(made_at=timezone.now(), file=str(file.resolve()), size_bytes=file.stat().st_size)


def record_failure(reason: str, *, nightly: bool) -> None:
    if has_table(BackupFailure):
        BackupFailure.objects.create(failed_at=timezone.now(), reason=reason, nightly=nightly)


def accept_as_lost(names: list[str]) -> None:
    if has_table(LostFile):
        LostFile.objects.bulk_create([LostFile(name=name) for name in names], ignore_conflicts=True)
