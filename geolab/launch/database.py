"""Commands that work on the database through Django."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

import django
import psycopg
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from geolab.launch import LaunchError

MIGRATION_LOCK = 0x6E01AB


@contextmanager
def connected() -> Iterator[psycopg.Connection]:
    """Set Django up, and yield a connection outside its pool, which would hide why a server cannot be reached."""
    if not (url := os.environ.get("DATABASE_URL")):
        raise LaunchError("Set DATABASE_URL, or use `serve`, which needs no settings.")
    try:
        direct = psycopg.connect(url, autocommit=True, connect_timeout=5)
    except psycopg.ProgrammingError:  # its message would repeat the password
        raise LaunchError("DATABASE_URL must look like postgresql://user:password@host/name.") from None
    except psycopg.OperationalError as error:
        raise LaunchError(f"The database at DATABASE_URL cannot be used: {error}") from error
    with direct:
        django.setup()
        try:
            yield direct
        finally:
            connection.close()
            connection.close_pool()  # type: ignore[attr-defined]


def migrate(*, address: str, backup: bool) -> None:
    """Bring the database up to date, once however many ask, and say how to make the first account."""
    gc.disable()  # this process is short-lived, and people are waiting for it
    with connected() as direct:
        from apps.accounts.models import User

        direct.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        if settings.GEOLAB_DEMO:
            _refuse_real_laboratory()
            _load_prepared_demo(direct)
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            if backup and executor.loader.applied_migrations:
                from geolab.launch.backup import write_before

                write_before("upgrade")
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
            if executor.loader.applied_migrations:
                direct.execute("ANALYZE")  # an upgrade's new columns and indexes have no statistics
        if User.objects.exists():
            return
        if settings.GEOLAB_DEMO:
            from geolab.demo import seed

            seed()
        else:
            link = f"{address or settings.GEOLAB_URL}/setup/?code={settings.GEOLAB_SETUP_CODE}"
            print(f"To make the manager's account, open {link}", flush=True)


def _refuse_real_laboratory() -> None:
    """The demo signs people in without a password. A real laboratory's first user has one; the demo's has not."""
    from apps.accounts.models import User

    if User._meta.db_table in connection.introspection.table_names():
        first = User.objects.order_by("date_joined").values_list("password", flat=True).first()
        if first and not first.startswith("!"):
            raise LaunchError("The database at DATABASE_URL holds a real laboratory. The demo needs one of its own.")


def _load_prepared_demo(direct: psycopg.Connection) -> None:
    from geolab.launch import backup
    from geolab.launch.demo_archive import archive_path

    if not connection.introspection.table_names() and (archive := archive_path()).exists():
        backup.restore(archive, backup.check(archive), direct, replace=False)


def new_token(username: str) -> str:
    with connected():
        from apps.accounts.models import User
        from apps.accounts.services import create_token

        if User._meta.db_table not in connection.introspection.table_names():
            raise LaunchError("The database holds no laboratory yet. Start it first with `serve` or `demo`.")
        if not (user := User.objects.filter(username=username, is_active=True).first()):
            raise LaunchError(f"There is no active user named {username!r}.")
        return create_token(user=user, name="Command line")[1]
