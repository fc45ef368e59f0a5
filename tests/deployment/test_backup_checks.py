"""A backup has every file that its rows name, and a restore leaves a running laboratory alone."""

import subprocess
from zipfile import ZipFile

import psycopg
import pytest

from tests.support.lab import GEOLAB, Lab, wait_until

from .commands import RELEASE, geolab, query, started

REPORT = "files/69/69e93a60b3dd22d5f53c91a9e9d62ba7ba2f973e5b098e04814d5ca50f48c009"
NEVER_STORED = "ab/" + "ab" * 32


def test_a_backup_from_another_data_folder_fails_and_is_not_counted(scratch, restored):
    geolab(restored, "migrate")
    before = query(restored, "SELECT count(*) FROM operations_backup")
    refusal = geolab(restored | {"GEOLAB_DATA_DIR": str(scratch / "cron")}, "backup", scratch / "lab.zip", status=1)
    assert "lacks 2 of the stored files" in refusal
    assert REPORT in refusal and str(scratch / "cron/files") in refusal
    assert sorted(path.name for path in scratch.iterdir()) == ["cron", "data", "server"]
    assert query(restored, "SELECT count(*) FROM operations_backup") == before
    assert query(restored, "SELECT reason FROM operations_backupfailure") == [(refusal,)]


def test_a_damaged_file_fails_the_backup_until_a_restore_mends_it(scratch, restored):
    report = scratch / "data" / REPORT
    sound = report.read_bytes()
    report.write_bytes(sound[:-1])
    assert REPORT in geolab(restored, "backup", scratch / "lab.zip", status=1)

    geolab(restored, "restore", RELEASE, "--replace")
    assert report.read_bytes() == sound
    [with_damage] = (scratch / "data/backups").iterdir()
    with_damage = with_damage.rename(scratch / "damaged.zip")
    geolab(restored, "restore", with_damage, "--replace")
    assert report.read_bytes() == sound
    geolab(restored, "backup", scratch / "lab.zip")


def test_a_file_accepted_as_lost_excuses_no_other_and_typed_text_names_none(scratch, restored):
    geolab(restored, "migrate")
    query(restored, f"UPDATE accounts_laboratory SET logo = '{NEVER_STORED}', name = '{'cd/' + 'cd' * 32}'")
    assert f"lacks 1 of the stored files that the database names (files/{NEVER_STORED})" in geolab(
        restored, "backup", scratch / "one.zip", status=1
    )
    geolab(restored, "backup", scratch / "one.zip", "--accept-missing")
    geolab(restored, "backup", scratch / "two.zip")
    (scratch / "data" / REPORT).unlink()
    assert f"({REPORT})" in geolab(restored, "backup", scratch / "three.zip", status=1)


def test_an_earlier_archive_without_its_files_restores_with_a_warning_and_statistics(scratch, empty_database):
    with ZipFile(RELEASE) as whole, ZipFile(scratch / "bare.zip", "w") as bare:
        for name in ("geolab.json", "database.sql"):
            bare.writestr(name, whole.read(name))
    lab = Lab(scratch, DATABASE_URL=empty_database)
    done = lab.run("restore", scratch / "bare.zip")
    assert (done.returncode, "lacks 2 of the stored files" in done.stderr) == (0, True)
    assert query(lab.how["env"], "SELECT 1 FROM pg_stats WHERE tablename = 'labtests_labtest'")


@pytest.mark.parametrize("part", ["web", "worker"])
def test_restore_is_refused_while_any_process_uses_the_database(part, scratch, restored):
    """As under Compose, where no `serve` holds the data folder."""
    geolab(restored, "migrate")
    query(restored, "UPDATE accounts_laboratory SET name = 'Newer'")
    query(restored, "DELETE FROM operations_heartbeat")
    web = Lab(scratch)
    arguments = ["--port", web.port] if part == "web" else ["--queue", "small"]

    def refused():
        assert "GeoLab is running on this database" in geolab(restored, "restore", RELEASE, "--replace", status=1)
        assert query(restored, "SELECT name FROM accounts_laboratory") == [("Newer",)]

    with started(restored | {"GEOLAB_SECRET_KEY": "k" * 50}, part, *arguments):
        wait_until(web.answers if part == "web" else lambda: query(restored, "SELECT 1 FROM operations_heartbeat"))
        refused()
        holders = "FROM pg_locks WHERE locktype = 'advisory' AND mode = 'ShareLock'"
        assert query(restored, f"SELECT pg_terminate_backend(pid, 5000) {holders}")  # as when the database restarts
        wait_until(lambda: query(restored, f"SELECT 1 {holders}"))
        refused()
    geolab(restored, "restore", RELEASE, "--replace")


def test_nothing_starts_during_a_restore(restored):
    from geolab.launch.presence import insist_on_none

    with psycopg.connect(restored["DATABASE_URL"], autocommit=True) as restoring:
        insist_on_none(restoring)
        migrating = subprocess.Popen([*GEOLAB, "migrate"], env=restored)
        wait_until(lambda: query(restored, "SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"))
    assert migrating.wait(120) == 0
