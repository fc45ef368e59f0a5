"""Run a job once, however often it is asked for."""

import logging
from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from uuid import UUID

import psycopg
from django.apps import apps
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone
from psycopg import sql

from apps.core.errors import FileStoreError
from apps.core.history import acting
from apps.core.jobs.models import UNFINISHED, Job, JobError
from apps.core.numbering import numbers_reserved_on, stand_in_numbers
from apps.core.statistics import analyse_after, rows_written
from apps.core.time_zones import laboratory_time

logger = logging.getLogger(__name__)
MAX_ATTEMPTS = 3


def unfinished_jobs() -> list[Job]:
    models = [model for model in apps.get_models() if issubclass(model, Job)]
    return sorted((job for model in models for job in _unfinished(model)), key=lambda job: job.created_at)


def execute(model: str, job_id: str) -> None:
    """Run the job unless it is finished or another worker has it."""
    rows = _unfinished(apps.get_model(model)).filter(pk=job_id)
    # The lock lies on the connection that does the work, so neither can outlive the other.
    if not _advisory("pg_try_advisory_lock", job_id):
        return
    try:
        if job := rows.first():
            with laboratory_time():
                _attempt(job, rows)
    finally:
        _advisory("pg_advisory_unlock", job_id)


def _unfinished(model: type[Job]) -> QuerySet[Job]:
    return model._default_manager.filter(status__in=UNFINISHED)


def _advisory(function: str, job_id: str) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [UUID(str(job_id)).int % 2**63])
        return bool(cursor.fetchone()[0])


def _attempt(job: Job, rows: QuerySet[Job]) -> None:
    fail = partial(rows.update, status=Job.Status.FAILED)
    if job.attempts >= MAX_ATTEMPTS:
        cause = f"The work was cut off {job.attempts} times. The server may be short of memory; try a smaller job."
        fail(error=cause, finished_at=timezone.now())
        return
    job.status, job.progress, job.started_at = Job.Status.RUNNING, 0, timezone.now()
    job.attempts += 1
    job.save(update_fields=["status", "progress", "started_at", "attempts"])
    try:
        # Not from the pool, which would make a job wait for a second connection while it holds a first.
        with psycopg.connect(**connection.get_connection_params(), autocommit=True) as side:
            written = _run(job, side)
    except (OperationalError, InterfaceError, psycopg.OperationalError) as error:
        if job.attempts < MAX_ATTEMPTS:
            raise  # the database went away: the sweeper tries again
        fail(error=f"The database could not finish the work: {error}", finished_at=timezone.now())
    except OSError as error:
        logger.exception("%s %s could not use a file", job._meta.label, job.pk)
        cause = f"The file store cannot be used: {error.strerror or type(error).__name__}. Tell your administrator."
        fail(error=cause, finished_at=timezone.now())
    except Exception as error:
        logger.exception("%s %s failed", job._meta.label, job.pk)
        cause = f"GeoLab met a fault of its own ({type(error).__name__}). The server's log has it under {job.pk}."
        fail(error=cause, finished_at=timezone.now())
    else:
        if job.status == Job.Status.DONE and not job.is_preview:
            analyse_after(written)


def _run(job: Job, side: psycopg.Connection) -> Counter[str]:
    """Return how many rows the job wrote to each table."""
    numbers = _numbering(job, side)
    with transaction.atomic():
        before = rows_written()
        try:
            with numbers, transaction.atomic(), acting(job.created_by, via=str(job._meta.verbose_name), why=str(job)):
                job.run(_reporter(job, side))
            job.status, job.progress = Job.Status.DONE, 100
        except (JobError, FileStoreError) as error:
            job.status, job.error = Job.Status.FAILED, str(error)
        job.finished_at = timezone.now()
        job.save()
        written = rows_written() - before
    logger.info("%s %s: %s", job._meta.label, job.pk, job.status)
    return written


def _numbering(job: Job, side: psycopg.Connection) -> AbstractContextManager[None]:
    """A job may run for minutes, and all that time others need lab numbers too."""
    if job.is_preview:
        return stand_in_numbers()
    if connection.in_atomic_block:  # the caller may hold the counter already, and `side` would wait for ever
        return nullcontext()
    return numbers_reserved_on(side)


def _reporter(job: Job, side: psycopg.Connection) -> Callable[[int], None]:
    """Write progress on a second connection, so that it shows while the job's transaction is open."""
    update = sql.SQL(
        "UPDATE {0} SET progress = %s WHERE id IN (SELECT id FROM {0} WHERE id = %s FOR NO KEY UPDATE SKIP LOCKED)"
    ).format(sql.Identifier(job._meta.db_table))

    def progress(percent: int) -> None:
        if (percent := min(int(percent), 99)) > job.progress:
            job.progress = percent
            side.execute(update, [percent, job.pk])

    return progress
