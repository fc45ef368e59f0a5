"""Work done in the background. A job's row is the truth; the queue only wakes a worker."""

from .models import Job, JobError
from .serializers import JobSerializer
from .tasks import enqueue

__all__ = ["Job", "JobError", "JobSerializer", "enqueue"]
