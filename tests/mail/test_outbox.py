"""Putting mail in the outbox."""

import os

import pytest
from django.core.mail import EmailMessage

from apps.core.errors import InvalidError
from apps.mail.models import Mail
from apps.mail.selectors import can_send, mail_server, site_address
from apps.mail.services import send_mail
from geolab.launch.site import Site
from geolab.settings import EMAIL_BACKEND

pytestmark = pytest.mark.django_db


def test_what_django_sends_is_queued_for_each_recipient_and_kept_secret(settings):
    settings.EMAIL_BACKEND = EMAIL_BACKEND
    EmailMessage("Reset", "A link", to=['"Site, North" <a@example.org>'], cc=["b@example.org"]).send()
    assert sorted(Mail.objects.values_list("address", "name", "status", "secret")) == [
        ("a@example.org", "Site, North", "waiting", True),
        ("b@example.org", "", "waiting", True),
    ]


@pytest.mark.parametrize(
    "address", ["", "site", "a@example.org\nBcc: b@example.org", "a@example.org, b@example.org", "é@example.org"]
)
def test_what_is_not_one_address_is_refused(address):
    with pytest.raises(InvalidError, match="is not a mail address"):
        send_mail(to=address, subject="Hello", body="")
    assert not Mail.objects.exists()


def test_there_is_no_server_and_no_address_until_one_is_set():
    assert (mail_server(), can_send(), site_address()) == (None, False, "")


def test_the_demo_keeps_its_mail_whatever_server_is_set(settings):
    settings.GEOLAB_DEMO, settings.GEOLAB_SMTP_HOST = True, "127.0.0.1"
    assert can_send() and mail_server() is None
    assert send_mail(to="a@example.org", subject="Hello", body="").status == "kept"


def test_the_demos_ready_made_links_lead_to_its_port(settings, client, manager):
    settings.GEOLAB_DEMO, settings.GEOLAB_DEMO_URL = True, "http://127.0.0.1:8123"
    mail = send_mail(to="a@example.org", subject="Hello", body="See http://127.0.0.1:8000/account/")
    client.force_login(manager)
    assert 'href="http://127.0.0.1:8123/account/"' in client.get(f"/mail/{mail.pk}/").text


def test_a_command_beside_the_demo_learns_its_port(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    site = Site(tmp_path, demo=True, embedded=False)
    site.note_address("http://127.0.0.1:8123")
    del os.environ["GEOLAB_DEMO_URL"]
    with site.opened():
        assert os.environ["GEOLAB_DEMO_URL"] == "http://127.0.0.1:8123"
