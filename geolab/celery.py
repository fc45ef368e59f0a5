"""The Celery application, and the worker's watch for lost jobs."""

import logging
import os
import threading
import time
from typing import Any

from celery import Celery, signals
from django.db import DatabaseError, connection

SWEEP_SECONDS = 15

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "geolab.settings")
app = Celery("geolab", include=["apps.core.jobs.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()


@signals.worker_ready.connect
def _watch_for_lost_jobs(**_: Any) -> None:
    threading.Thread(target=_sweep, daemon=True).start()


def _sweep() -> None:
    from apps.core.jobs.tasks import requeue_lost  # models load only once Django is set up

    while True:
        try:
            requeue_lost()
        except DatabaseError as problem:
            logging.getLogger(__name__).warning("Could not look for lost jobs: %s", problem)
        finally:
            connection.close()
        time.sleep(SWEEP_SECONDS)
