"""Tests run on an embedded PostgreSQL, unless DATABASE_URL names another."""

import gc
import os

import pytest
from django.conf import settings
from psycopg.conninfo import conninfo_to_dict

from geolab.launch import collect_seldom
from geolab.launch.postgres import embedded
from tests.support.lab import scratch_folder

pytest_plugins = ["tests.support.fixtures", "tests.support.specimens"]
LONGEST = ("tests/walkthrough/", "tests/deployment/", "tests/faults/")


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in item.fixturenames:
            item.add_marker("in_browser")
    yield
    items.sort(key=lambda item: not item.nodeid.startswith(LONGEST))  # so that no core is left to finish alone


def pytest_collection_finish():
    """As in GeoLab's own processes, the collector is spared all that is loaded for good."""
    gc.freeze()
    collect_seldom()


@pytest.fixture(autouse=True)
def _own_file_store(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    if os.environ.get("DATABASE_URL"):
        yield
        return
    with scratch_folder() as folder, embedded(folder, durable=False) as url:
        parts = conninfo_to_dict(url)
        names = {"NAME": "dbname", "USER": "user", "PASSWORD": "password", "HOST": "host", "PORT": "port"}
        settings.DATABASES["default"].update({name: parts.get(key, "") for name, key in names.items()})
        yield
