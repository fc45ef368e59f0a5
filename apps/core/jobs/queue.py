"""Wake a worker through Celery."""

import logging
from concurrent.futures import ThreadPoolExecutor

from celery import Celery
from django.db import connection, transaction

from apps.core.jobs.models import Job
from apps.core.jobs.runner import execute

logger = logging.getLogger(__name__)
SMALL, LARGE = "small", "large"

app = Celery("geolab")
app.config_from_object("django.conf:settings", namespace="CELERY")
# Requests hand messages to this thread, so a broker that is down or hangs cannot stall them.
_sender = ThreadPoolExecutor(max_workers=1, thread_name_prefix="enqueue")


@app.task(name="geolab.run_job")
def run_job(model: str, job_id: str) -> None:
    try:
        execute(model, job_id)
    finally:
        connection.close()


def enqueue(job: Job) -> None:
    """Wake a worker once the transaction commits. If the message is lost, the sweeper finds the job."""
    queue = queue_of(job)
    transaction.on_commit(lambda: _sender.submit(_send, job._meta.label, str(job.pk), queue))


def queue_of(job: Job) -> str:
    return LARGE if job.is_large else SMALL


def _send(model: str, job_id: str, queue: str) -> None:
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            run_job.apply_async((model, job_id), queue=queue, connection=broker)
    except Exception as error:
        logger.warning("The queue is down (%s); %s %s waits in the database", type(error).__name__, model, job_id)
