"""Single sign-on admits only people whom a manager has added."""

import pytest
import requests
from allauth.socialaccount.models import SocialAccount
from django.test import Client

from apps.accounts.models import SignInSettings, User
from apps.accounts.services import save_signatory, save_user
from apps.accounts.sign_in import factors, providers
from apps.core.errors import ForbiddenError
from apps.core.models import Event
from geolab.launch import LaunchError
from geolab.launch.environment import check_settings
from tests.accounts.ways_in import SITE, browser_of, code_of, employ, give_factor, person, register_with, sign_in, who

pytestmark = pytest.mark.django_db
SETTINGS = "/users/single-sign-on/"


@pytest.fixture
def entries(issuer, manager, settings):
    settings.GEOLAB_URL = SITE
    entries = register_with(issuer, SITE)
    providers.save_provider(actor=manager, **entries)
    return entries


def way_back(browser, subject, query="", **answer):
    """Go to the provider as `subject`, and return the path that it sends the browser back to."""
    there = browser.get(f"/sign-in/sso/{query}").url
    assert "code_challenge=" in there
    reply = requests.post(there, {"sub": subject, **answer}, allow_redirects=False, timeout=10)
    return reply.headers["Location"].removeprefix(SITE)


def enter(subject, query="", **answer):
    browser = Client()
    page = browser.get(way_back(browser, subject, query, **answer), follow=True)
    return who(browser), page


def test_a_verified_address_finds_the_account_and_the_password_still_works(issuer, entries):
    person()
    employ(issuer, "s1", email="Bench@example.org")
    name, page = enter("s1", "?next=/samples/")
    assert (name, page.redirect_chain[-1][0]) == ("bench", "/samples/")
    assert enter("s1", "?next=https://elsewhere.example.org/")[1].redirect_chain[-1][0] == "/"
    assert sign_in(Client()).url == "/"


@pytest.mark.parametrize(
    ("claims", "said"),
    [
        ({"email": "stranger@example.org"}, "No account here"),
        ({"email": "left@example.org"}, "No account here"),
        ({"email": "mıke@example.org"}, "No account here"),
        ({"email": "shared@example.org"}, "Several accounts"),
        ({"email_verified": False}, "has not verified"),
        ({"email_verified": "false"}, "has not verified"),
        ({"email_verified": None}, "has not verified"),
        ({"email": ""}, "has not verified"),
    ],
    ids=["stranger", "deactivated", "look-alike", "shared", "unverified", "unverified text", "unsaid", "no address"],
)
def test_nobody_else_gets_in_or_is_made(issuer, entries, claims, said):
    person(), person("mike"), person("left", is_active=False)
    person("first", email="shared@example.org"), person("second", email="shared@example.org")
    employ(issuer, "s2", **claims)
    name, page = enter("s2")
    assert name is None and said in page.text
    assert (User.objects.count(), SocialAccount.objects.count()) == (6, 0)


def test_an_account_stays_with_the_identity_that_first_used_it(issuer, entries, manager):
    user = person()
    employ(issuer, "leaver"), employ(issuer, "newcomer")
    assert enter("leaver")[0] == "bench"
    assert "tied to another identity" in enter("newcomer")[1].text
    browser_of(manager).post(f"/users/{user.pk}/sign-in/", {"step": "untie"})
    assert enter("newcomer")[0] == "bench"
    save_user(user, actor=manager, is_active=False)
    assert "may no longer sign in" in enter("newcomer")[1].text
    save_user(user, actor=manager, is_active=True, email="other@example.org")
    assert enter("newcomer")[0] is None


def test_only_the_first_entry_removes_a_signature(issuer, entries):
    user = person(role="engineer")
    employ(issuer, "s3")
    for left in ("", "Director"):
        save_signatory(user, actor=user, title="Director")
        assert ("signature was removed" in enter("s3")[1].text) == (not left)
        assert User.objects.get(pk=user.pk).title == left


def test_it_does_not_stand_in_for_the_second_factor(issuer, entries, manager, client):
    user = person()
    employ(issuer, "s4")
    factors.require_of(["technician"], actor=manager)
    name, page = enter("s4")
    assert name is None and "Set up a second factor" in page.text
    give_factor(user)
    assert (client.get(way_back(client, "s4")).url, who(client)) == ("/sign-in/code/", None)
    client.post("/sign-in/code/", {"code": code_of()})
    assert who(client) == "bench"


def test_the_way_back_works_only_in_the_browser_that_left(issuer, entries, client):
    person()
    employ(issuer, "s5")
    other = Client()
    assert "another browser" in other.get(way_back(client, "s5"), follow=True).text
    assert (who(other), enter("s5", action="deny")[0]) == (None, None)


def test_a_stranger_cannot_keep_the_server_calling_the_provider(issuer, entries, client, settings):
    settings.ACCOUNT_RATE_LIMITS = {"login": "2/m/ip"}
    assert [client.get("/sign-in/sso/").url.startswith(issuer) for _ in range(3)] == [True, True, False]


def test_a_provider_that_fails_is_named_on_the_sign_in_page(issuer, entries, manager, client, settings):
    person()
    employ(issuer, "s6")
    providers.save_provider(actor=manager, **entries | {"new_secret": "wrong"})
    assert "client ID or secret" in enter("s6")[1].text
    providers.save_provider(actor=manager, **entries | {"issuer": f"{issuer}/missing"})
    assert "cannot be reached" in client.get("/sign-in/sso/", follow=True).text
    settings.SECRET_KEY = "as after a restore into another folder"
    assert "secret again" in Client().get("/sign-in/sso/", follow=True).text


def test_the_secret_is_never_shown_again_or_sent_to_another_issuer(issuer, entries, manager):
    boss, secret, kept = browser_of(manager), entries["new_secret"], entries | {"new_secret": ""}
    assert boss.post(SETTINGS, kept | {"provider_name": "Renamed"}).status_code == 302
    assert "Give the secret" in boss.post(SETTINGS, kept | {"issuer": "https://id.example.org"}).text
    refused = boss.post(SETTINGS, entries | {"issuer": "http://id.example.org"})
    assert "starts with https" in refused.text
    assert providers.current_provider() == providers.Provider("Renamed", issuer, entries["client_id"], secret)
    page = boss.get(SETTINGS)
    history = boss.get(page.context["history"])
    assert "Renamed" in history.text
    shown = page.text + refused.text + history.text + str(list(Event.objects.values()))
    assert secret not in shown and SignInSettings.current().client_secret not in shown
    engineer = person(role="engineer")
    assert browser_of(engineer).get(page.context["history"]).status_code == 403
    with pytest.raises(ForbiddenError):
        providers.save_provider(actor=engineer, **entries)

    boss.post(SETTINGS, kept | {"issuer": ""})
    assert SignInSettings.current().client_secret == ""
    assert "Continue with" not in Client().get("/sign-in/").text
    assert "not set up" in Client().get("/sign-in/sso/", follow=True).text


def test_the_environment_sets_it_up_and_locks_the_page(issuer, manager, settings):
    given = register_with(issuer, SITE)
    settings.GEOLAB_URL, settings.GEOLAB_OIDC_ISSUER = SITE, f"{issuer}/"
    settings.GEOLAB_OIDC_CLIENT_ID, settings.GEOLAB_OIDC_CLIENT_SECRET = given["client_id"], given["new_secret"]
    person()
    employ(issuer, "s7")
    assert enter("s7")[0] == "bench"
    page = browser_of(manager).post(SETTINGS, given).text
    assert "cannot be changed here" in page and given["new_secret"] not in page
    assert not SignInSettings.objects.exists()


@pytest.mark.parametrize(("scheme", "said"), [("http", "starts with https"), ("https", "CLIENT_ID must be set")])
def test_a_half_set_environment_is_named_at_the_start(monkeypatch, scheme, said):
    monkeypatch.setenv("GEOLAB_OIDC_ISSUER", f"{scheme}://id.example.org")
    with pytest.raises(LaunchError, match=said):
        check_settings()
