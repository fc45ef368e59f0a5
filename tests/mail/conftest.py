import pytest

from apps.mail.models import MailSettings
from tests.reports.conftest import lab  # noqa: F401
from tests.support.smtp import Inbox


@pytest.fixture
def stopped(db):
    """A mail server that is set up, but does not listen yet."""
    inbox = Inbox()
    where = {"host": "127.0.0.1", "port": inbox.port, "security": "none", "site_address": "https://lab.example.org"}
    MailSettings(pk=1, from_address="lab@example.org", from_name="Soils, Ltd", **where).save()
    return inbox


@pytest.fixture
def inbox(stopped):
    with stopped.serving():
        yield stopped
