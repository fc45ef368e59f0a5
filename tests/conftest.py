"""Tests run on an embedded PostgreSQL, unless DATABASE_URL names another."""

import os

import pytest
from django.conf import settings
from psycopg.conninfo import conninfo_to_dict

from geolab.launch.postgres import embedded
from tests.support.lab import scratch_folder

pytest_plugins = ["tests.support.fixtures", "tests.support.specimens"]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in item.fixturenames:
            item.add_marker("in_browser")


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
