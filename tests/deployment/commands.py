"""Running the geolab command in a given environment."""

import subprocess
from contextlib import contextmanager
from pathlib import Path

import psycopg

from tests.support.lab import GEOLAB

RELEASE = Path(__file__).with_name("releases") / "0.3.0.zip"


def geolab(env, *arguments, status=0):
    done = subprocess.run([*GEOLAB, *map(str, arguments)], env=env, capture_output=True, text=True, timeout=300)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return (done.stderr if status else done.stdout).strip()


def shell(env, code):
    return geolab(env, "manage", "shell", "-v0", "-c", code)


def query(env, sql):
    with psycopg.connect(env["DATABASE_URL"]) as database:
        cursor = database.execute(sql)
        return cursor.fetchall() if cursor.description else None


@contextmanager
def started(env, *arguments):
    with subprocess.Popen([*GEOLAB, *map(str, arguments)], env=env) as process:
        try:
            yield process
        finally:
            process.terminate()
