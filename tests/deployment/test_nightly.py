"""The nightly backup, made by real workers."""

import os
from zipfile import ZipFile

import pytest

from tests.support.lab import wait_until

from .commands import geolab, query, shell, started
from .test_compose import SERVICES

NEXT_NIGHT = """
UPDATE operations_backup SET made_at = made_at - interval '25 hours';
UPDATE operations_backupfailure SET failed_at = failed_at - interval '25 hours'
"""
RUN = "from geolab.launch.nightly import back_up_if_due; back_up_if_due()"


@pytest.fixture
def lab(restored):
    """A real laboratory that has been in use for a week."""
    os.remove(f"{restored['GEOLAB_DATA_DIR']}/kind")
    geolab(restored, "migrate")
    query(restored, "UPDATE accounts_user SET date_joined = now() - interval '7 days'; DELETE FROM operations_backup")
    return restored | {"GEOLAB_SECRET_KEY": "k" * 50}


def failures(env):
    return [reason for [reason] in query(env, "SELECT reason FROM operations_backupfailure ORDER BY id")]


def test_with_no_setting_one_of_the_workers_makes_it(lab, scratch):
    command = SERVICES["worker-large"]["command"][1:]
    query(lab, "DELETE FROM operations_heartbeat")
    with started(lab, *command), started(lab, *command):
        wait_until(lambda: query(lab, "SELECT count(*) FROM operations_heartbeat") == [(2,)])
        wait_until(lambda: query(lab, "SELECT 1 FROM operations_backup"), 30)
    [made] = (scratch / "data/backups").iterdir()
    assert query(lab, "SELECT file FROM operations_backup") == [(str(made),)]
    assert made.stat().st_mode & 0o077 == 0
    elsewhere = {name: value for name, value in lab.items() if name != "DATABASE_URL"}
    geolab(elsewhere | {"GEOLAB_DATA_DIR": str(scratch / "trial")}, "restore", made)
    assert len(list((scratch / "trial/files").glob("*/*"))) == 2


def test_only_a_good_backup_prunes_and_only_its_own_kind(lab, scratch):
    folder = scratch / "shelf"
    folder.mkdir()
    lab |= {"GEOLAB_BACKUP_DIR": str(folder), "GEOLAB_BACKUP_KEEP": "2"}
    geolab(lab, "backup", folder / "by-hand.zip")
    (folder / "nightly-20200101-020000.zip").write_text("another laboratory's")
    others = set(folder.iterdir())
    (folder / ".geolab-backup-killed").mkdir()
    (folder / ".geolab-backup-killed/archive").touch()
    os.utime(folder / ".geolab-backup-killed/archive", (0, 0))

    def night():
        query(lab, NEXT_NIGHT)
        shell(lab, RUN)
        assert others <= set(folder.iterdir())
        return sorted(path.name for path in set(folder.iterdir()) - others)

    [first], [_, second], [kept, third] = night(), night(), night()
    assert first < second == kept < third

    lab["GEOLAB_BACKUP_KEEP"] = "1"
    report = next((scratch / "data/files").glob("69/*"))
    report.rename(scratch / "aside")
    assert night() == night() == ["incomplete.zip", second, third]
    assert report.name in failures(lab)[-1]
    with ZipFile(folder / "incomplete.zip") as incomplete:
        assert b"labtests_labtest" in incomplete.read("database.sql")

    (scratch / "aside").rename(report)
    [fourth] = night()
    assert fourth > third


def test_a_folder_that_is_not_there_or_too_full_is_recorded(lab, scratch):
    shell(lab | {"GEOLAB_BACKUP_DIR": str(scratch / "unmounted/geolab")}, RUN)
    query(lab, NEXT_NIGHT)
    query(lab, "INSERT INTO operations_backup (made_at, file, size_bytes) VALUES (now(), 'huge.zip', 2 ^ 60)")
    shell(lab, RUN)
    absent, full = failures(lab)
    assert "unmounted/geolab cannot be used" in absent
    assert "a backup needs" in full
    assert not (scratch / "unmounted").exists() and not any((scratch / "data/backups").iterdir())


def test_compose_keeps_the_backups_apart_from_the_data():
    worker = SERVICES["worker-large"]
    mounted = [volume.rpartition(":")[2] for volume in worker["volumes"]]
    assert worker["environment"]["GEOLAB_BACKUP_DIR"] in set(mounted) - {"/data"}
