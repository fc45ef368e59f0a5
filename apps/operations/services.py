"""Recording that a worker lives and that a backup was made."""

import os
import socket
from datetime import timedelta
from pathlib import Path

from django.db import connection
from django.db.models.functions import Now
from django.utils import timezone

from .models import Backup, Heartbeat

HEARTBEAT = timedelta(seconds=10)


def beat(queue: str) -> None:
    """Say that this worker lives, by the database's clock, which every host shares."""
    worker = f"{socket.gethostname()}, process {os.getpid()}"
    Heartbeat.objects.update_or_create(worker=worker, defaults={"queue": queue, "seen_at": Now()})
    Heartbeat.objects.filter(seen_at__lt=Now() - timedelta(days=1)).delete()


def record_backup(file: Path) -> None:
    if Backup._meta.db_table in connection.introspection.table_names():  # not so before an upgrade from 0.1
        Backup.objects.create(made_at=timezone.now(), file=str(file.resolve()), size_bytes=file.stat().st_size)
