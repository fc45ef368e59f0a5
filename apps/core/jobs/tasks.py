"""Queueing a job, running it once, and finding those that a broker or a worker lost."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID

from celery import shared_task
from django.apps import apps
from django.db import OperationalError, connection, transaction
from kombu.exceptions import KombuError

from .models import Job, JobError

MOST_ATTEMPTS = 3
_UNFINISHED = (Job.Status.QUEUED, Job.Status.RUNNING)
log = logging.getLogger(__name__)


def enqueue(job: Job) -> None:
    """Wake a worker once the job's row is committed."""
    transaction.on_commit(lambda: _send(job._meta.label, job.pk))


def requeue_lost() -> None:
    """Queue every unfinished job again; one that is in fact being run is passed over by `run_job`."""
    for model in apps.get_models():
        if issubclass(model, Job):
            for job_id in model._default_manager.filter(status__in=_UNFINISHED).values_list("pk", flat=True):
                _send(model._meta.label, job_id)


def _send(label: str, job_id: UUID) -> None:
    try:
        run_job.delay(label, str(job_id))
    except (KombuError, OSError) as problem:
        log.warning("The queue did not take %s %s, which will be queued again: %s", label, job_id, problem)


@shared_task
def run_job(label: str, job_id: str) -> None:
    with _alone(UUID(job_id)) as alone:
        if alone and (job := apps.get_model(label).objects.filter(pk=job_id, status__in=_UNFINISHED).first()):
            _run(job)


def _run(job: Job) -> None:
    row = type(job)._default_manager.filter(pk=job.pk, status__in=_UNFINISHED)

    def progress(percent: int) -> None:
        row.update(progress=percent)

    try:
        if job.attempts >= MOST_ATTEMPTS:
            raise JobError(f"The worker stopped {MOST_ATTEMPTS} times while doing this. It may be short of memory.")
        job.status, job.attempts = Job.Status.RUNNING, job.attempts + 1
        job.save(update_fields=["status", "attempts"])
        job.run(progress)
        if row.exists():  # unless it finished itself, in a transaction of its own
            job.status, job.progress = Job.Status.DONE, 100
            job.save()
    except JobError as problem:
        row.update(status=Job.Status.FAILED, error=str(problem))
    except OperationalError:
        raise  # the database went away: the job stays unfinished, and is queued again
    except Exception:
        log.exception("Job %s failed", job.pk)
        row.update(status=Job.Status.FAILED, error=f"A fault in GeoLab stopped this. The server's log has it: {job.pk}")


@contextmanager
def _alone(job_id: UUID) -> Iterator[bool]:
    """Hold a lock that PostgreSQL frees by itself if this worker dies."""
    key = job_id.int >> 65
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s)", [key])
        (taken,) = cursor.fetchone()
        try:
            yield taken
        finally:
            if taken:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [key])
