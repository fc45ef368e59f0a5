import psycopg
import pytest

from geolab.launch.postgres import embedded
from tests.support.lab import scratch_folder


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
