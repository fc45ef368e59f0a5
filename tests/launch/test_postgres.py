"""The embedded database."""

import os

import psycopg
import pytest

from geolab.folders import is_root
from geolab.launch.postgres import embedded
from tests.support.lab import scratch_folder

SOMEONE = 4242


@pytest.mark.skipif(not is_root(), reason="Only root can act as another account.")
def test_root_opens_another_accounts_database_and_leaves_it_theirs():
    with scratch_folder() as folder:
        with embedded(folder, durable=False):
            pass
        for path in (folder, *folder.rglob("*")):
            os.chown(path, SOMEONE, SOMEONE)
        with embedded(folder, durable=False) as url, psycopg.connect(url) as database:
            database.execute("CREATE TABLE tins ()")
        assert {path.stat().st_uid for path in folder.glob("postgres/**/*")} == {SOMEONE}
        assert (folder / "postgres").stat().st_uid == SOMEONE
