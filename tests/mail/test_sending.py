"""The outbox against a real mail server."""

import socket
import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import pytest
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from django.utils import timezone

from apps.core.models import Event
from apps.mail import smtp
from apps.mail.models import Mail, MailSettings
from apps.mail.selectors import mail_server
from apps.mail.sender import send_due
from apps.mail.services import send_mail, try_now
from tests.support.api import race
from tests.support.smtp import text_in

pytestmark = [pytest.mark.django_db, pytest.mark.filterwarnings("ignore:Session.login_data is deprecated")]
PASSWORD = "moist brown loam"


def queue(to="site@example.org", **fields):
    return send_mail(to=to, **{"subject": "Hello", "body": "Text"} | fields)


def states():
    return dict(Mail.objects.values_list("address", "status"))


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ('Site, "North" <boss@example.org>', None),
        ("Bjørn, 土質 (Å)", None),
        ("Site\r\nBcc: other@example.org\u2028X: 1", "Site Bcc: other@example.org X: 1"),
        ("=?utf-8?q?a=0D=0ABcc:_other@example.org?=", None),
        ("é" * 100, None),
        ("back\\slash; and: more", None),
    ],
    ids=["quotes", "accents", "lines", "encoded word", "long", "specials"],
)
def test_names_subjects_and_bodies_stay_text(inbox, typed, read):
    body = f"{typed.splitlines()[0]}\n.\nFrom here\n{'µ' * 2000}\n"
    queue(name=typed, subject=typed, body=body)
    send_due()
    [envelope], [message] = inbox.envelopes, inbox.messages
    assert envelope.rcpt_tos == ["site@example.org"] and "Bcc" not in message
    assert [each.display_name for each in message["To"].addresses] == [read or typed]
    assert (message["Subject"], text_in(message)) == (read or typed, body)
    assert message["From"].addresses[0].display_name == "Soils, Ltd"
    assert envelope.original_content.isascii()
    assert max(map(len, envelope.original_content.splitlines())) <= 998


def test_one_refusal_stops_nobody_else(inbox):
    inbox.refusals = {"gone@example.org": "550 No such user", "full@example.org": "452 Mailbox full"}
    gone, *_ = (queue(f"{name}@example.org") for name in ("gone", "full", "site"))
    send_due()
    assert states() == {"gone@example.org": "failed", "full@example.org": "waiting", "site@example.org": "sent"}
    gone.refresh_from_db()
    assert gone.answer == "The server refused this address: “550 No such user”"
    inbox.refusals = {}
    try_now()
    send_due()
    assert [each.rcpt_tos for each in inbox.envelopes] == [["site@example.org"], ["full@example.org"]]


def test_a_message_above_the_servers_limit_fails_with_its_answer(stopped):
    with stopped.serving(data_size_limit=1000):
        queue(body="x\n" * 1000)
        send_due()
    mail = Mail.objects.get()
    assert (mail.status, mail.may_have_arrived) == ("failed", False) and "552" in mail.answer


def test_mail_waits_longer_and_longer_for_a_server_that_is_down_and_then_goes_once(stopped):
    now = timezone.now()
    for name, age in (("new", 0), ("older", 100), ("old", 3600), ("ancient", 6 * 86400)):
        Mail.objects.filter(pk=queue(f"{name}@example.org").pk).update(queued_at=now - timedelta(seconds=age))
    send_due()
    ancient, *waiting = Mail.objects.order_by("queued_at")
    assert ancient.status == "failed" and ancient.answer.startswith("Given up after 5 days.")
    for mail, wait in zip(waiting, (300, 100, 10), strict=True):
        assert "refused the connection" in mail.answer
        assert wait <= (mail.next_attempt_at - now).total_seconds() <= wait + 2 * (timezone.now() - now).total_seconds()
    with stopped.serving():
        try_now()
        send_due()
        send_due()
    assert len(stopped.envelopes) == 3


def test_a_silent_server_gets_one_connection_however_much_waits(stopped, monkeypatch):
    monkeypatch.setattr(smtp, "TIMEOUT_SECONDS", 0.1)
    with socket.create_server(("127.0.0.1", stopped.port)) as silent:
        for _ in range(5):
            queue()
        send_due()
        silent.setblocking(False)
        silent.accept()[0].close()
        with pytest.raises(BlockingIOError):
            silent.accept()
    assert set(Mail.objects.values_list("answer", flat=True)) == {f"127.0.0.1:{stopped.port} did not answer in time."}


def test_a_server_that_never_confirms_is_handed_the_same_message_three_times_at_most(inbox, monkeypatch):
    monkeypatch.setattr(smtp, "MESSAGE_TIMEOUT_SECONDS", 0.5)
    inbox.hangs_at = "DATA"
    queue()
    for _ in range(5):
        try_now()
        send_due()
    mail = Mail.objects.get()
    assert (mail.status, mail.unanswered, mail.may_have_arrived) == ("failed", 3, True)
    assert len({message["Message-ID"] for message in inbox.messages}) == 1


@pytest.mark.django_db(transaction=True)
def test_workers_that_race_send_each_mail_once(inbox):
    for number in range(5):
        queue(f"site{number}@example.org")
    race(send_due, send_due, send_due)
    assert len(inbox.envelopes) == 5


def test_looking_at_an_empty_outbox_takes_one_query(django_assert_num_queries):
    with django_assert_num_queries(1):
        send_due()


def test_a_secret_is_never_shown_and_is_wiped_once_sent(inbox, client, manager):
    mail = queue(body="one-time-7391", secret=True)
    client.force_login(manager)
    assert "one-time-7391" not in client.get(f"/mail/{mail.pk}/").text
    send_due()
    assert (text_in(inbox.messages[0]).strip(), Mail.objects.get().body) == ("one-time-7391", "")


def test_the_demo_contacts_no_server_even_for_mail_that_waits(inbox, settings):
    queue()
    settings.GEOLAB_DEMO, settings.GEOLAB_SMTP_HOST, settings.GEOLAB_SMTP_PORT = True, "127.0.0.1", inbox.port
    settings.GEOLAB_SMTP_SECURITY, settings.GEOLAB_MAIL_FROM = "none", "lab@example.org"
    send_due()
    assert inbox.offered == []


@pytest.fixture
def tls(tmp_path, monkeypatch):
    """A server's context, whose certificate this process trusts."""
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=Test")
    days = datetime(2020, 1, 1, tzinfo=UTC), datetime(2120, 1, 1, tzinfo=UTC)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, *days)
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), False)
    pem = serialization.Encoding.PEM
    file = tmp_path / "server.pem"
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    file.write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem) + private)
    monkeypatch.setenv("SSL_CERT_FILE", str(file))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(file)
    return context


@pytest.fixture
def set_up(client, manager, stopped):
    client.force_login(manager)
    usual = {"host": "127.0.0.1", "port": stopped.port, "security": "starttls", "from_address": "lab@example.org"}
    return lambda **fields: client.post("/mail/server/", usual | fields)


def tried(client):
    client.post("/mail/server/test/", {"to": "me@example.org"})
    send_due()
    return client.get("/mail/server/").text


def authenticator(server, session, envelope, mechanism, given):
    return AuthResult(success=(given.login, given.password) == (b"lab", PASSWORD.encode()), handled=False)


def test_the_test_button_says_what_the_server_answered(client, set_up, stopped, tls):
    with stopped.serving(tls_context=tls, require_starttls=True, authenticator=authenticator, auth_required=True):
        set_up(username="lab", new_password="wrong")
        assert "refused the user name or password: “535" in tried(client)
        set_up(security="none")
        assert "Must issue a STARTTLS command first" in tried(client)
        set_up(username="lab", new_password=PASSWORD)
        assert "250 Queued as 1A2B" in tried(client)
    assert "refused the connection" in tried(client)
    assert len(stopped.envelopes) == 1 and not Mail.objects.filter(status="waiting").exists()


def test_tls_needs_a_trusted_certificate(client, set_up, stopped, tls, monkeypatch):
    set_up(security="tls")
    with stopped.serving(ssl_context=tls):
        assert "250 Queued" in tried(client)
        monkeypatch.delenv("SSL_CERT_FILE")
        assert "is not trusted" in tried(client)


def test_starttls_never_falls_back_to_plain_text(client, set_up, inbox):
    set_up()
    assert "STARTTLS extension not supported" in tried(client)
    assert inbox.offered == []


def test_the_password_is_kept_sealed_and_only_for_its_own_server(client, set_up, settings):
    set_up(username="lab", new_password=PASSWORD)
    assert set_up(username="lab", from_name="Soils").status_code == 302
    assert "Type the password" in set_up(username="lab", host="localhost").text
    assert (mail_server().host, mail_server().password) == ("127.0.0.1", PASSWORD)
    sealed = MailSettings.objects.get().password
    pages = [client.get(path).text for path in ("/mail/server/", "/history/mailsettings/1/", "/history/")]
    for text in (*pages, str(list(Event.objects.values()))):
        assert PASSWORD not in text and sealed not in text
    assert PASSWORD not in sealed
    settings.SECRET_KEY, settings.SECRET_KEY_FALLBACKS = "another installation", []
    queue()
    send_due()
    assert "must type it again" in Mail.objects.get().answer


@pytest.mark.parametrize(
    "wrong",
    [
        {"host": "smtp://127.0.0.1:25"},
        {"port": 70000},
        {"from_address": ""},
        {"site_address": "lab.example.org"},
        {"username": "lab"},
        {"new_password": "x"},
        {"username": "lab", "new_password": "é"},
    ],
    ids=str,
)
def test_bad_settings_are_refused(set_up, wrong):
    before = MailSettings.objects.values().get()
    assert set_up(**wrong).context["form"].errors
    assert MailSettings.objects.values().get() == before


def test_the_environment_wins_and_the_page_says_so(client, set_up, inbox, settings):
    set_up()
    settings.GEOLAB_SMTP_HOST, settings.GEOLAB_SMTP_PORT, settings.GEOLAB_SMTP_SECURITY = (
        "localhost",
        inbox.port,
        "none",
    )
    assert "GEOLAB_MAIL_FROM must give" in tried(client)
    settings.GEOLAB_MAIL_FROM = "Soils <env@example.org>"
    page = tried(client)
    assert "The environment sets the mail server" in page and 'name="host"' not in page
    assert [each.mail_from for each in inbox.envelopes] == ["env@example.org"]
