"""When the nightly backup is due, and what a manager is told."""

from datetime import UTC, datetime, time, timedelta

import pytest
from django.utils import timezone

from apps.accounts.models import User
from apps.operations.models import Backup, BackupFailure
from apps.operations.selectors import nightly_is_due
from apps.operations.services import record_failure


@pytest.fixture(autouse=True)
def _nightly(settings, tmp_path):
    settings.GEOLAB_BACKUP_AT, settings.GEOLAB_BACKUP_DIR, settings.TIME_ZONE = time(2), tmp_path, "Europe/London"


@pytest.fixture
def due_at(manager, monkeypatch):
    User.objects.update(date_joined=utc("03-01 12:00"))

    def due_at(moment):
        monkeypatch.setattr(timezone, "now", lambda: utc(moment))
        return nightly_is_due()

    return due_at


def utc(moment):
    return datetime.fromisoformat(f"2026-{moment}").replace(tzinfo=UTC)


def made(moment, file="lab.zip"):
    Backup.objects.create(made_at=moment, file=str(file), size_bytes=1)


def test_it_is_due_once_a_night_by_the_local_clock_and_catches_up(due_at, tmp_path, settings):
    assert [due_at("03-02 01:59"), due_at("03-02 02:00"), due_at("03-05 09:00")] == [False, True, True]
    made(utc("03-28 02:01"), tmp_path / "nightly-1.zip")
    # Summer time begins that night, when 02:00 in London is 01:00 UTC.
    assert [due_at("03-28 02:02"), due_at("03-29 00:59"), due_at("03-29 01:00")] == [False, False, True]
    made(utc("03-29 01:01"), tmp_path / "by-hand.zip")
    made(utc("12-31 02:00"), tmp_path / "nightly-by-a-wrong-clock.zip")
    assert due_at("03-29 01:02")
    settings.GEOLAB_BACKUP_AT = None
    assert not due_at("03-29 01:02")


def test_a_failure_is_tried_again_hourly_three_times_a_night(due_at):
    BackupFailure.objects.create(failed_at=utc("03-02 02:00"), nightly=False)
    for hour in ("02", "03", "04"):
        assert due_at(f"03-02 {hour}:00")
        record_failure("The disk is away.", nightly=True)
        assert not due_at(f"03-02 {hour}:59")
    assert [due_at("03-02 23:00"), due_at("03-03 02:00")] == [False, True]


def test_the_managers_home_page_tells_of_a_backup_that_failed_or_is_old(client, manager, bench, settings):
    def home(user=manager):
        client.force_login(user)
        return client.get("/").text

    assert "See what to do" not in home()
    User.objects.update(date_joined=timezone.now() - timedelta(days=3))
    assert "never been backed up" in home()
    made(timezone.now() - timedelta(days=3))
    assert "The last backup is 3\xa0days old" in home()
    settings.GEOLAB_BACKUP_AT = None
    assert "See what to do" not in home()

    record_failure("<b>The disk is away.", nightly=True)
    assert "The last backup failed" in home()
    assert "&lt;b&gt;The disk is away." in client.get("/status/").text
    assert "backup" not in home(bench.engineer)
    made(timezone.now())
    assert "See what to do" not in home()
