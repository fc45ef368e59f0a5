"""The nightly backup. Every worker for large jobs looks whether it is due, and one of them makes it."""

import logging
import os
import shutil
import time
from datetime import timedelta
from pathlib import Path

import psycopg
from django.conf import settings
from django.template.defaultfilters import filesizeformat
from django.utils import timezone

from apps.core.time_zones import laboratory_time
from apps.operations.selectors import NIGHTLY, last_backup, nightly_backups, nightly_is_due
from apps.operations.services import record_failure
from geolab.launch import LaunchError, backup

logger = logging.getLogger("apps.operations")
LOOK_EVERY = timedelta(minutes=1)
NIGHTLY_LOCK = 0x6E01AD
SPARE_BYTES = 256 * 2**20  # the database may be on the same disk, and stops when that is full
ABANDONED = timedelta(hours=6)


@laboratory_time()
def back_up_if_due() -> None:
    if not nightly_is_due():
        return
    with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True, connect_timeout=5) as turn:
        is_mine = turn.execute("SELECT pg_try_advisory_lock(%s)", [NIGHTLY_LOCK]).fetchone() == (True,)
        if is_mine and nightly_is_due():  # another worker may have just finished
            try:
                _back_up(settings.GEOLAB_BACKUP_DIR)
            except Exception as error:  # whatever it is, the manager must hear of it
                logger.error("The nightly backup failed: %s", error, exc_info=not isinstance(error, LaunchError))
                record_failure(str(error) or type(error).__name__, nightly=True)


def _back_up(folder: Path) -> None:
    _make_ready(folder)
    file = folder / f"{NIGHTLY}{timezone.localtime():%Y%m%d-%H%M%S}.zip"
    # One lost photo must not leave the night's readings without a copy.
    incomplete = folder / "incomplete.zip"
    backup.write(file, if_incomplete=incomplete)
    logger.info("Backed up to %s", file)
    incomplete.unlink(missing_ok=True)
    _prune()


def _make_ready(folder: Path) -> None:
    try:
        folder.mkdir(mode=0o700, exist_ok=True)  # not its parents, which may be a disk that is not mounted
        for leftover in folder.glob(f"{backup.UNFINISHED}*/archive"):
            if time.time() - leftover.stat().st_mtime > ABANDONED.total_seconds():
                shutil.rmtree(leftover.parent)
        free = shutil.disk_usage(folder).free
    except OSError as error:
        raise LaunchError(f"The folder {folder} cannot be used: {error.strerror}.") from error
    last = last_backup()
    needed = SPARE_BYTES + (last.size_bytes if last else 0)
    if free < needed:
        raise LaunchError(f"{folder} has {filesizeformat(free)} free, and a backup needs {filesizeformat(needed)}.")


def _prune() -> None:
    """Delete all but the newest. It runs only after a good backup, and only on files that this laboratory made."""
    files = [file for each in nightly_backups().order_by("-pk") if (file := Path(each.file)).exists()]
    for file in files[max(settings.GEOLAB_BACKUP_KEEP, 1) :]:
        file.unlink()
