from datetime import timedelta

import pytest
from django.utils import timezone

from apps.operations.models import Backup, Heartbeat
from apps.operations.services import beat, record_backup


@pytest.fixture
def wrong_parts(client, manager):
    client.force_login(manager)
    return lambda: {check.part for check in client.get("/status/").context["checks"] if check.advice}


def test_workers_and_backups_are_missed_until_seen_and_again_once_old(wrong_parts, tmp_path):
    assert wrong_parts() == {"Workers for small jobs", "Workers for large jobs", "Last backup"}
    beat("small")
    (tmp_path / "lab.zip").write_bytes(b"zip")
    record_backup(tmp_path / "lab.zip")
    assert wrong_parts() == {"Workers for large jobs"}
    Heartbeat.objects.update(seen_at=timezone.now() - timedelta(minutes=1))
    Backup.objects.update(made_at=timezone.now() - timedelta(days=8))
    assert wrong_parts() == {"Workers for small jobs", "Workers for large jobs", "Last backup"}


def test_a_file_store_that_takes_nothing_is_named(wrong_parts, settings):
    settings.MEDIA_ROOT.touch()
    assert "File store" in wrong_parts()


def test_an_unknown_host_gets_the_apps_own_page(client, db):
    reply = client.get("/", headers={"Host": "elsewhere.example"})
    assert (reply.status_code, b"GeoLab" in reply.content) == (400, True)
