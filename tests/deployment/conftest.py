import psycopg
import pytest

from geolab.launch.postgres import embedded
from tests.support.lab import environment, scratch_folder

from .commands import RELEASE, geolab


@pytest.fixture
def scratch():
    """Unlike pytest's own, a folder that the database's account can reach when the tests run as root."""
    with scratch_folder() as folder:
        yield folder


@pytest.fixture
def empty_database(scratch):
    """The URL of an empty database, on a server of the test's own."""
    (scratch / "server").mkdir()
    with embedded(scratch / "server", durable=False) as url:
        with psycopg.connect(url, autocommit=True) as server:
            server.execute("CREATE DATABASE lab")
        yield url.replace("@/postgres?", "@/lab?")


@pytest.fixture
def restored(scratch, empty_database):
    """The environment of a laboratory on an external database, which holds the demo of release 0.3.0."""
    env = environment(GEOLAB_DATA_DIR=scratch / "data", DATABASE_URL=empty_database)
    geolab(env, "restore", RELEASE)
    return env
