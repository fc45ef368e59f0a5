import pytest

from tests.recordings.frame import register


@pytest.fixture
def frame(monkeypatch, settings):
    register(monkeypatch, settings)
