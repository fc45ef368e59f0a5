"""Mistyped settings."""

import pytest

from geolab.launch.environment import check_settings
from tests.deployment.commands import geolab
from tests.support.lab import environment


@pytest.mark.parametrize(
    ("name", "wrong", "right"),
    [
        ("GEOLAB_TIME_ZONE", "India", "Asia/Kolkata"),
        ("GEOLAB_TIME_ZONE", "/etc/localtime", "UTC"),
        ("GEOLAB_WEB_PROCESSES", "two", "2"),
        ("GEOLAB_API_RATE", "6000/min", "6000"),
        ("GEOLAB_BACKUP_AT", "2 am", "2:00"),
        ("GEOLAB_BACKUP_KEEP", "0", "14"),
        ("GEOLAB_TRUSTED_PROXIES", "proxy.example.org", "10.0.0.5, fd00::/8"),
        ("GEOLAB_UPLOAD_IDLE_SECONDS", "0", "120"),
        ("GEOLAB_LOG_LEVEL", "loud", "ERROR"),
    ],
)
def test_a_mistyped_setting_is_named_before_anything_is_made(name, wrong, right, tmp_path, monkeypatch):
    refusal = geolab(environment(GEOLAB_DATA_DIR=tmp_path / "lab", **{name: wrong}), "serve", status=1)
    assert refusal.startswith(f"{name} must be")
    assert not (tmp_path / "lab").exists()
    for accepted in (right, ""):
        monkeypatch.setenv(name, accepted)
        check_settings()


@pytest.mark.parametrize(("name", "scheme"), [("GEOLAB_URL", "https://"), ("REDIS_URL", "rediss://")])
def test_an_address_without_its_scheme_is_warned_of_and_not_repeated(name, scheme, monkeypatch, capsys):
    for value, warned in (("secret.example.org", True), (f"{scheme}secret.example.org", False)):
        monkeypatch.setenv(name, value)
        check_settings()
        said = capsys.readouterr().err
        assert said.startswith(f"Warning: {name}") == warned
        assert "secret" not in said
