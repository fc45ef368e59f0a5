"""The state of each part of the installation, with what to do when it is wrong."""

import shutil
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.core.files.storage import FileSystemStorage, default_storage
from django.db import connection
from django.db.models.functions import Now
from django.template.defaultfilters import filesizeformat, pluralize
from django.utils import timezone
from django.utils.timesince import timesince

from apps.core.errors import FileStoreError
from apps.core.files import try_file_store
from apps.core.jobs.queue import LARGE, SMALL, broker_fault, queue_of
from apps.core.jobs.runner import unfinished_jobs
from apps.mail.selectors import mail_server, waiting_mail

from .models import Heartbeat
from .selectors import laboratory_is_older_than, last_backup, standing_failure
from .services import HEARTBEAT

OLDEST_BACKUP = timedelta(days=7)
OLDEST_NIGHTLY_BACKUP = timedelta(days=2)
LEAST_FREE_BYTES = 2**30


@dataclass(frozen=True)
class Check:
    part: str
    state: str
    advice: str = ""  # empty when all is well


def run_checks() -> list[Check]:
    return [_database(), _file_store(), _queue(), *_workers(), _mail(), _backup()]


def _database() -> Check:
    with connection.cursor() as cursor:
        cursor.execute("SELECT current_setting('server_version'), pg_database_size(current_database())")
        version, size = cursor.fetchone()
    return Check("Database", f"PostgreSQL {version.split()[0]}, holding {filesizeformat(size)}")


def _file_store() -> Check:
    try:
        try_file_store()
    except FileStoreError as error:
        return Check(
            "File store",
            str(error),
            "Typed readings are still saved. Reports, imports, recordings and attachments fail.",
        )
    if not isinstance(default_storage, FileSystemStorage):
        return Check("File store", "The bucket takes files")
    free = shutil.disk_usage(settings.MEDIA_ROOT).free
    advice = "Make room on the disk." if free < LEAST_FREE_BYTES else ""
    return Check("File store", f"The folder takes files, with {filesizeformat(free)} free", advice)


def _queue() -> Check:
    broker = "Redis" if settings.CELERY_BROKER_URL.startswith("redis") else "The built-in queue"
    if fault := broker_fault():
        return Check("Queue", f"{broker} does not answer ({fault})", "Start it. Until then jobs begin a little later.")
    return Check("Queue", f"{broker} answers")


def _workers() -> list[Check]:
    alive = list(Heartbeat.objects.filter(seen_at__gt=Now() - 3 * HEARTBEAT).values_list("queue", flat=True))
    jobs, checks = unfinished_jobs(), []
    for queue in (SMALL, LARGE):
        state = f"{alive.count(queue) or 'None'} seen in the last {3 * HEARTBEAT.seconds} s"
        if open_jobs := [job for job in jobs if queue_of(job) == queue]:
            oldest = timesince(open_jobs[0].created_at)
            state += f"; {len(open_jobs)} job{pluralize(len(open_jobs))} unfinished, the oldest for {oldest}"
        advice = "" if queue in alive else f"Start one with “geolab worker --queue {queue}”, or restart GeoLab."
        checks.append(Check(f"Workers for {queue} jobs", state, advice))
    return checks


def _mail() -> Check:
    server, delayed = mail_server(), waiting_mail().exclude(answer="")
    state = f"Goes through {server}" if server else "No server is set up, so none is sent"
    if not (oldest := delayed.order_by("queued_at").first()):
        return Check("Mail", state)
    return Check(
        "Mail", f"{state}; {delayed.count()} delayed, the oldest for {timesince(oldest.queued_at)}", oldest.answer
    )


def _backup() -> Check:
    last, failure = last_backup(), standing_failure()
    if failure:
        good = f"The last good one was {timesince(last.made_at)} ago" if last else "No good one is on record"
        return Check("Last backup", f"Failed {timesince(failure.failed_at)} ago. {good}", failure.reason)
    advice = "Run “./run backup FILE” on the server, and keep the file elsewhere."
    if hour := settings.GEOLAB_BACKUP_AT:
        advice = f"One is made each night at {hour:%H:%M} while GeoLab runs. For one now, run “./run backup FILE”."
    if not last:
        return Check("Last backup", "None is on record", advice)
    state = f"{timesince(last.made_at)} ago: {last.file} ({filesizeformat(last.size_bytes)})"
    return Check("Last backup", state, advice if last.made_at < _oldest_allowed() else "")


def backup_warning() -> str:
    """Return what a manager must hear about the backups without asking, if anything."""
    if settings.GEOLAB_DEMO and not settings.GEOLAB_BACKUP_AT:
        return ""
    if failure := standing_failure():
        return f"The last backup failed, {timesince(failure.failed_at)} ago."
    if last := last_backup():
        return f"The last backup is {timesince(last.made_at)} old." if last.made_at < _oldest_allowed() else ""
    return "This laboratory has never been backed up." if laboratory_is_older_than(_oldest_allowed()) else ""


def _oldest_allowed() -> datetime:
    return timezone.now() - (OLDEST_NIGHTLY_BACKUP if settings.GEOLAB_BACKUP_AT else OLDEST_BACKUP)
