"""Keeping a restore and a running laboratory apart, by a lock in the database, which every host and container sees."""

import os
import threading
import time

import psycopg

from geolab.launch import LaunchError

RUNNING_LOCK = 0x6E01AC
CHECK_SECONDS = 2


def announce() -> None:
    """Hold a share of the lock for as long as this process lives. While a restore is under way, wait for it first."""
    if url := os.environ.get("DATABASE_URL"):
        threading.Thread(target=_keep, args=[url, _take_share(url)], daemon=True).start()


def insist_on_none(direct: psycopg.Connection) -> None:
    """Refuse if a web server or worker uses this database, and keep any from starting until `direct` is closed."""
    try:
        with direct.transaction():
            direct.execute("SET LOCAL lock_timeout = '2s'")  # one that was just stopped takes a moment to let go
            direct.execute("SELECT pg_advisory_lock(%s)", [RUNNING_LOCK])
    except psycopg.errors.LockNotAvailable:
        raise LaunchError(
            "GeoLab is running on this database, or another restore is. Stop every web server and worker first; "
            "under Compose, `docker compose stop web worker worker-large`. Nothing was restored."
        ) from None


def _take_share(url: str) -> psycopg.Connection | None:
    """Return the connection that holds the share, or None while the database is away, which must not stop a start."""
    try:
        held = psycopg.connect(url, autocommit=True, connect_timeout=5)
    except psycopg.Error:
        return None
    try:
        held.execute("SET idle_session_timeout = '60s'")  # or a host that lost its power would hold it for hours
        held.execute("SELECT pg_advisory_lock_shared(%s)", [RUNNING_LOCK])
    except psycopg.Error:
        held.close()
        return None
    return held


def _keep(url: str, held: psycopg.Connection | None) -> None:
    while True:
        time.sleep(CHECK_SECONDS)
        if held:
            try:
                held.execute("SELECT 1")
                continue
            except psycopg.Error:
                held.close()
        held = _take_share(url)
