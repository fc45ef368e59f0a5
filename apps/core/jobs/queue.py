"""Wake a worker through Celery."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from celery import Celery
from django.db import connection, transaction
from django.utils import timezone
from kombu.transport import TRANSPORT_ALIASES

from apps.core.jobs.models import Job
from apps.core.jobs.runner import execute, unfinished_jobs

logger = logging.getLogger(__name__)
SMALL, LARGE = "small", "large"
SWEEP_INTERVAL = timedelta(seconds=2)

TRANSPORT_ALIASES["filesystem"] = "apps.core.jobs.folder:Transport"
app = Celery("geolab")
app.config_from_object("django.conf:settings", namespace="CELERY")
# Requests hand messages to this thread, so a broker that is down or hangs cannot stall them.
_sender = ThreadPoolExecutor(max_workers=1, thread_name_prefix="enqueue")
_one_at_a_time = threading.Lock()


@app.task(name="geolab.run_job")
def run_job(model: str, job_id: str) -> None:
    try:
        with _one_at_a_time:
            execute(model, job_id)
    finally:
        connection.close()


def enqueue(job: Job) -> None:
    """Wake a worker once the transaction commits. If the message is lost, the sweeper finds the job."""
    queue = queue_of(job)
    transaction.on_commit(lambda: _sender.submit(_send, job._meta.label, str(job.pk), queue))


def nudge(task: Any) -> None:
    """Have a worker of the small queue run `task` once the transaction commits. The message may be lost."""

    def send() -> None:
        with suppress(Exception), _broker() as broker:
            task.apply_async(queue=SMALL, connection=broker)

    transaction.on_commit(lambda: _sender.submit(send))


def queue_of(job: Job) -> str:
    return LARGE if job.is_large else SMALL


def sweep(queue: str) -> None:
    """Run what the broker or a worker lost. It needs no broker, so jobs finish even while that is down."""
    overdue = timezone.now() - SWEEP_INTERVAL
    for job in unfinished_jobs():
        if job.created_at < overdue and queue_of(job) == queue:
            with _one_at_a_time:
                execute(job._meta.label, str(job.pk))


def sweep_for_ever(queue: str) -> None:
    for_ever(lambda: sweep(queue), SWEEP_INTERVAL, "look for lost jobs")


def for_ever(work: Callable[[], None], interval: timedelta, what: str) -> None:
    while True:
        try:
            work()
        except Exception as error:
            logger.warning("Could not %s: %s", what, error)
        finally:
            connection.close()
        time.sleep(interval.total_seconds())


def broker_fault() -> str:
    """Name what keeps the broker from answering, if anything does."""
    try:
        with _broker():
            return ""
    except Exception as error:
        return type(error).__name__  # its message may hold the broker's password


@contextmanager
def _broker() -> Iterator[Any]:
    """Connect, trying only once."""
    with app.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0)
        yield broker


def _send(model: str, job_id: str, queue: str) -> None:
    try:
        with _broker() as broker:
            run_job.apply_async((model, job_id), queue=queue, connection=broker)  # type: ignore[call-arg]
    except Exception as error:
        logger.warning("The queue is down (%s); %s %s waits in the database", type(error).__name__, model, job_id)
