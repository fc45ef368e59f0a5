"""The queue only wakes the thread that sends, so no job ever waits behind a mail server."""

import threading

from apps.core.jobs.queue import app, nudge

woken = threading.Event()


@app.task(name="geolab.wake_mail")
def _wake() -> None:
    woken.set()


def wake_sender() -> None:
    nudge(_wake)
