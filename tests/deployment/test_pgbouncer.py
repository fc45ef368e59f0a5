"""A whole laboratory behind PgBouncer, set up as documented."""

import os
import shutil
import socket
import subprocess
from contextlib import suppress

import pytest
from psycopg.conninfo import conninfo_to_dict

from tests.support.lab import environment, free_port, running, wait_until
from tests.support.main_workflow import main_workflow

from .commands import geolab, shell

CONFIGURATION = """
[databases]
lab = {server}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = any
pool_mode = session
default_pool_size = 40
"""
SHOW_SETTINGS = """
from django.db import connection
with connection.cursor() as cursor:
    cursor.execute("SELECT current_setting('jit'), current_setting('join_collapse_limit')")
    print(*cursor.fetchone())
"""


def listens(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False


@pytest.fixture
def pooled_database(scratch, empty_database):
    if not (program := shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("There is no pgbouncer on PATH.")
    server = " ".join(f"{name}={value}" for name, value in conninfo_to_dict(empty_database).items())
    port, file = free_port(), scratch / "pgbouncer.ini"
    file.write_text(CONFIGURATION.format(server=server, port=port))
    owner = (scratch / "server/postgres/data").stat().st_uid  # it will not run as root
    with subprocess.Popen([program, "--quiet", file], user=owner) as bouncer:
        try:
            wait_until(lambda: listens(port), 20)
            yield f"postgresql://geolab@127.0.0.1:{port}/lab"
        finally:
            bouncer.kill()


def test_the_main_workflow_a_backup_and_a_restore_run_through_session_pooling(scratch, pooled_database):
    with running(DATABASE_URL=pooled_database) as lab:
        main_workflow(lab)
        project = lab.call("engineer", "projects/")["results"][0]
        export = lab.call("engineer", "exports/", {"project": project["id"], "format": "csv"})  # it holds a cursor
        assert lab.finished("exports", export)["status"] == "done"
        assert shell(lab.how["env"], SHOW_SETTINGS) == "off 5"
        geolab(lab.how["env"], "backup", scratch / "lab.zip")
        elsewhere = environment(DATABASE_URL=pooled_database, GEOLAB_DATA_DIR=scratch / "elsewhere")
        assert "is running on this database" in geolab(elsewhere, "restore", scratch / "lab.zip", "--replace", status=1)
    # PgBouncer's own connections outlive GeoLab, and are not taken for it.
    geolab(elsewhere, "restore", scratch / "lab.zip", "--replace")
    assert shell(elsewhere, f"print(Export.objects.get(pk='{export['id']}').status)") == "done"


def test_options_in_the_address_still_come_before_geolabs_own(scratch, empty_database):
    env = environment(DATABASE_URL=f"{empty_database}&options=-cjoin_collapse_limit%3D7", GEOLAB_DATA_DIR=scratch)
    assert shell(env, SHOW_SETTINGS) == "off 7"
