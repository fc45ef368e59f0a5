"""The web server and the worker. They hold no state, so any number of each may share one database."""

import gc
import multiprocessing
import os
import threading
import time
import warnings
from importlib import import_module
from pathlib import Path
from typing import Any

import django
import psutil
from django.conf import settings

from geolab.launch import LaunchError, collect_seldom

WEB_THREADS = 6  # fewer than the connections in the database pool
MIGRATING = "migrating"  # a file in the data folder: the web server may load beside the migrations, but not answer


def web(*, host: str, port: int, processes: int) -> None:
    from granian import Granian
    from granian.constants import Interfaces
    from granian.log import LogLevels

    _prepare()
    _load_application()  # here, so that forked processes share its memory
    while os.environ.get("GEOLAB_SUPERVISED") and Path(os.environ["GEOLAB_DATA_DIR"], MIGRATING).exists():
        time.sleep(0.02)
    Granian(
        "geolab.wsgi:application",
        address="127.0.0.1" if host == "localhost" else host,
        port=port,
        interface=Interfaces.ASGINL,
        workers=processes,
        websockets=False,
        log_level=LogLevels.error,
        respawn_failed_workers=True,
        workers_kill_timeout=3,
    ).serve(target_loader=_load_application)


def _load_application(target: str = "") -> Any:
    if parent := multiprocessing.parent_process():
        _end_with(parent.pid)
    from geolab.gateway import Gateway
    from geolab.wsgi import application

    _warm_up()
    return Gateway(application, threads=WEB_THREADS, idle_seconds=settings.GEOLAB_UPLOAD_IDLE_SECONDS)


def worker(*, queue: str) -> None:
    _prepare()
    django.setup()
    from apps.core.jobs.queue import LARGE, app, for_ever, sweep_for_ever
    from apps.operations.services import HEARTBEAT, beat

    if queue == LARGE and hasattr(os, "nice"):
        os.nice(10)  # people who are typing come first
    _warm_up(for_curves=queue != LARGE)  # nobody waits on a large job for a second, and SciPy holds 35 MB
    threading.Thread(target=sweep_for_ever, args=[queue], daemon=True).start()
    heartbeat = (lambda: beat(queue), HEARTBEAT, "record that this worker lives")
    threading.Thread(target=for_ever, args=heartbeat, daemon=True).start()
    if queue == LARGE:
        from apps.labtests.propagation.rechecking import INTERVAL, recheck
        from apps.notices.outbox.pruning import PRUNE_EVERY, prune_outbox
        from geolab.launch.nightly import LOOK_EVERY, back_up_if_due

        threading.Thread(target=for_ever, args=(back_up_if_due, LOOK_EVERY, "back up"), daemon=True).start()
        threading.Thread(target=for_ever, args=(recheck, INTERVAL, "recheck the stored tests"), daemon=True).start()
        threading.Thread(target=for_ever, args=(prune_outbox, PRUNE_EVERY, "prune the outbox"), daemon=True).start()
    else:
        from apps.mail.sender import send_for_ever
        from apps.notices.staff.rounds import BETWEEN_ROUNDS, send_notices

        threading.Thread(target=send_for_ever, daemon=True).start()
        threading.Thread(target=for_ever, args=(send_notices, BETWEEN_ROUNDS, "write notices"), daemon=True).start()
    warnings.filterwarnings("ignore", "You're running the worker with superuser")  # it accepts JSON only
    os.environ["CELERY_SKIP_CHECKS"] = "1"  # `migrate` has run them
    options: dict[str, Any] = dict.fromkeys(("without_mingle", "without_gossip", "without_heartbeat", "quiet"), True)
    app.Worker(queues=[queue], pool="solo", prefetch_multiplier=1, redirect_stdouts=False, **options).start()


def _warm_up(*, for_curves: bool = True) -> None:
    """Pay now what the first Proctor would wait a second for, and spare the collector all that is loaded for good."""
    if for_curves:
        import_module("scipy.interpolate")
    gc.collect()
    gc.freeze()
    collect_seldom()


def _prepare() -> None:
    for name in ("DATABASE_URL", "GEOLAB_SECRET_KEY"):
        if not os.environ.get(name):
            raise LaunchError(f"Set {name}, or use `serve`, which needs no settings.")
    if os.environ.get("GEOLAB_SUPERVISED"):
        _end_with(os.getppid())


def _end_with(pid: int | None) -> None:
    """End this process when that one dies, so that no orphan keeps the port."""
    parent = psutil.Process(pid)

    def watch() -> None:
        try:
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.25)
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
