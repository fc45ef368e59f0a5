"""Invitations, resets, links that are handed over, and the command for a locked-out manager."""

from datetime import timedelta
from io import StringIO
from types import SimpleNamespace

import pytest
from django.contrib.auth.base_user import AbstractBaseUser
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from apps.accounts.models import CacheEntry, User
from apps.accounts.services import save_signatory, save_user
from apps.accounts.sign_in import links
from apps.core.errors import ConflictError, ForbiddenError
from apps.core.models import Event
from apps.mail.models import Mail
from tests.accounts.ways_in import (
    NEW_PASSWORD,
    PASSWORD,
    SITE,
    browser_of,
    give_factor,
    mailed_link,
    person,
    set_up_mail,
    sign_in,
    use_link,
    who,
)

pytestmark = pytest.mark.django_db
NEWCOMER = {"username": "new", "role": "client", "email": "new@example.org", "is_active": "on"}


@pytest.fixture(autouse=True)
def _mail(settings, monkeypatch):
    set_up_mail(settings)
    monkeypatch.setattr(links, "RESET_TAKES_SECONDS", 0)


def ask(address, **how):
    return Client().post("/sign-in/reset/", {"email": address}, follow=True, **how)


def test_an_invitation_works_once_and_is_kept_out_of_history(manager, client):
    assert "on its way to new@example.org" in browser_of(manager).post("/users/new/", NEWCOMER, follow=True).text
    link, mail = mailed_link(), Mail.objects.get()
    assert (mail.address, mail.secret) == ("new@example.org", True)
    assert "Your username is new." in mail.body
    assert "too short" in use_link(client, link, "ab").text
    assert use_link(client, link).url == "/"
    assert who(client) == "new"
    assert use_link(Client(), link, "someone else's") is None
    assert User.objects.get(username="new").check_password(NEW_PASSWORD)
    assert link.split("/")[-2] not in str(list(Event.objects.values()))


def test_with_no_mail_server_a_manager_hands_over_a_link(manager, settings, client):
    settings.GEOLAB_SMTP_HOST = settings.GEOLAB_URL = ""
    boss = browser_of(manager)
    page = boss.post("/users/new/", NEWCOMER).url
    assert boss.post(page, {"step": "mail-link"}).status_code == 409
    link = boss.post(page, {"step": "make-link"}).context["link"]
    assert link.startswith("/sign-in/link/")
    assert link not in boss.get(page).text
    assert "one-time link" in client.get("/sign-in/reset/").text
    ask("new@example.org")
    use_link(client, link)
    assert (who(client), Mail.objects.count()) == ("new", 0)


def test_the_reset_page_answers_alike_for_everyone():
    person(email="Bench@example.org")
    person("left", is_active=False)
    pages = [ask(f"{name}@example.org") for name in ("bench", "left", "nobody")]
    seen = {(*page.redirect_chain, *map(str, page.context["messages"])) for page in pages}
    assert len(seen) == 1 and "If an account has that address" in pages[0].text
    assert [mail.address for mail in Mail.objects.all()] == ["Bench@example.org"]


def test_the_reset_page_waits_out_what_a_mail_would_have_taken(monkeypatch):
    person()
    waits = []
    clock = SimpleNamespace(monotonic=lambda: Mail.objects.count() * 2, sleep=waits.append)  # a mail takes 2 s
    monkeypatch.setattr(links, "time", clock)
    monkeypatch.setattr(links, "RESET_TAKES_SECONDS", 5)
    ask("bench@example.org")
    ask("nobody@example.org")
    assert waits == [3, 5]


def test_a_link_that_is_not_found_stays_out_of_the_log(manager, client, caplog):
    path = links.make_link(person(), actor=manager).removeprefix(SITE)
    assert client.get(f"{path}).").status_code == 404  # as a mail program may read it
    assert "Not Found: /sign-in/link/…" in caplog.text and path.split("/")[-2] not in caplog.text


def test_a_link_starts_with_the_configured_address_or_is_not_sent(settings):
    settings.ALLOWED_HOSTS = ["*"]
    person()
    ask("bench@example.org", headers={"Host": "elsewhere.example.org"})
    assert mailed_link().startswith(f"{SITE}/sign-in/link/")
    settings.GEOLAB_URL = ""
    ask("bench@example.org", headers={"Host": "elsewhere.example.org"})
    assert Mail.objects.count() == 1


@pytest.mark.parametrize(("name", "sent"), [("bench", 5), ("nobody", 0)])
def test_resets_are_limited_by_address_in_the_database(name, sent):
    person()
    replies = [ask(f"{name}@example.org", REMOTE_ADDR=f"192.0.2.{n}").status_code for n in range(6)]
    assert (replies, Mail.objects.count()) == ([200] * 5 + [429], sent)
    CacheEntry.objects.all().delete()
    assert ask(f"{name}@example.org").status_code == 200


def test_resets_are_limited_by_computer():
    assert [ask(f"guess{n}@example.org").status_code for n in range(11)] == [200] * 10 + [429]


def test_a_reset_ends_sessions_lifts_a_lockout_and_removes_the_signature(client):
    user = person(role="engineer")
    save_signatory(user, actor=user, title="Director")
    stolen = browser_of(user)
    assert [sign_in(Client(), password="forgotten").status_code for _ in range(10)][-1] == 429
    ask(user.email)
    assert "signature was removed" in client.get(use_link(client, mailed_link()).url).text
    assert (who(client), who(stolen), User.objects.get().title) == ("bench", None, "")
    assert sign_in(Client(), password=NEW_PASSWORD).status_code == 302


@pytest.mark.parametrize(("by_manager", "lasts"), [(False, timedelta(hours=2)), (True, timedelta(days=7))])
def test_a_link_expires(manager, monkeypatch, by_manager, lasts):
    user, now, minute = person(), timezone.now(), timedelta(minutes=1)
    monkeypatch.setattr(timezone, "now", lambda: now)
    links.mail_link(user, actor=manager) if by_manager else links.mail_reset(user.email)
    now += lasts + minute
    assert use_link(Client(), mailed_link()) is None
    now -= 2 * minute
    assert use_link(Client(), mailed_link()).status_code == 302


@pytest.mark.parametrize("since", ["a newer link", "another address", "deactivation"])
def test_a_link_is_withdrawn_by(manager, since):
    user = person()
    link = links.make_link(user, actor=manager)
    if since == "a newer link":
        links.make_link(user, actor=manager)
    elif since == "another address":
        save_user(user, actor=manager, email="other@example.org")
    else:
        save_user(User.objects.get(pk=user.pk), actor=manager, is_active=False)
        save_user(user, actor=manager, is_active=True)  # from a copy that was read before
    assert use_link(Client(), link) is None
    assert User.objects.get(pk=user.pk).check_password(PASSWORD)


def test_of_two_who_hold_one_link_only_the_first_sets_a_password(manager):
    user = person()
    token = links.make_link(user, actor=manager).split("/")[-2]
    links.set_password(user, token=token, password=NEW_PASSWORD)
    with pytest.raises(ConflictError):
        links.set_password(user, token=token, password="the second's")
    assert User.objects.get(pk=user.pk).check_password(NEW_PASSWORD)


@pytest.mark.parametrize("parts", ["1/set-password", "zzzzzzzzzzzzz/a-b", "_/-", "1/zzzzzzzzzzzzzzzzzz-0"])
def test_a_mangled_link_is_refused(client, parts):
    for method in (client.get, client.post):
        assert "no longer works" in method(f"/sign-in/link/{parts}/").text


def test_only_a_manager_makes_a_link_and_only_for_someone_who_may_sign_in(manager):
    with pytest.raises(ForbiddenError):
        links.make_link(manager, actor=person(role="engineer"))
    with pytest.raises(ConflictError):
        links.make_link(person("left", is_active=False), actor=manager)
    assert not User.objects.exclude(link_made_at=None)


def test_accounts_that_already_share_an_address_keep_working_but_no_more_may(manager):
    first, _ = (person(name, email="lab@example.org") for name in ("first", "second"))
    ask("lab@example.org")
    assert Mail.objects.count() == 2
    boss, entries = browser_of(manager), NEWCOMER | {"email": "LAB@example.org"}
    assert "already the address of" in boss.post("/users/new/", entries).text
    assert boss.post(f"/users/{first.pk}/", entries | {"username": "first"}).status_code == 302
    assert User.objects.count() == 3


def test_a_session_from_an_earlier_release_still_holds(client):
    user, session = person(email=""), client.session
    session["_auth_user_id"], session["_auth_user_backend"] = str(user.pk), "django.contrib.auth.backends.ModelBackend"
    session["_auth_user_hash"] = AbstractBaseUser.get_session_auth_hash(user)
    session.save()
    assert who(client) == "bench"


def recover(*arguments):
    call_command("recover", *arguments, stdout=(printed := StringIO()))
    return printed.getvalue()


def test_the_command_gets_a_locked_out_manager_back_in(client):
    give_factor(person("boss", "manager"))
    assert [sign_in(Client(), "boss", "forgotten").status_code for _ in range(10)][-1] == 429
    assert "--remove-second-factor" in recover("boss")
    assert sign_in(Client(), "boss").url == "/sign-in/code/"
    use_link(client, recover("boss", "--remove-second-factor").split()[-1])
    assert who(client) == "boss"
    with pytest.raises(CommandError, match="The managers are: boss"):
        recover("bos")
