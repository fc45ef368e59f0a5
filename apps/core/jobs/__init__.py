"""Background jobs. The row in PostgreSQL is the truth; the queue is only a wake-up."""

from apps.core.jobs.models import Job, JobError
from apps.core.jobs.queue import enqueue
from apps.core.jobs.serializers import JobSerializer

__all__ = ["Job", "JobError", "JobSerializer", "enqueue"]
