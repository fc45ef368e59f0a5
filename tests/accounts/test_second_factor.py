"""Once a second factor is set or required, no way in does without it."""

import time

import pytest
from allauth.mfa.models import Authenticator
from django.test import Client

from apps.accounts.models import SignInSettings, Token
from apps.accounts.selectors import has_second_factor
from apps.accounts.services import create_token, save_user
from apps.accounts.sign_in import factors, links
from apps.core.errors import ForbiddenError
from apps.core.models import Event
from tests.accounts.ways_in import KEY, PASSWORD, browser_of, code_of, give_factor, person, sign_in, use_link, who

pytestmark = pytest.mark.django_db
CODE, OWN = "/sign-in/code/", "/account/second-factor/"


def after_password(**more):
    browser = Client()
    assert sign_in(browser, **more).url == CODE
    return browser


def enrol(browser, page):
    key = browser.get(page).context["key"]
    return browser.post(page, {"code": code_of(key)})


@pytest.mark.parametrize("state", ["set", "required"])
@pytest.mark.parametrize("way", ["password", "link", "demo"])
def test_each_way_in_stops_for_the_factor(manager, client, settings, way, state):
    user = person("technician")
    give_factor(user) if state == "set" else factors.require_of(["technician"], actor=manager)
    user.refresh_from_db()
    settings.GEOLAB_DEMO = way == "demo"
    if way == "link":
        reply = use_link(client, links.make_link(user, actor=manager))
    else:
        reply = sign_in(client, "technician", demo="technician")
    assert (reply.url, who(client)) == (CODE, None)
    client.post("/account/", {"name": "script"})
    assert not Token.objects.exists()
    client.post(CODE, {"code": code_of()}) if state == "set" else enrol(client, CODE)
    assert who(client) == "technician"


def test_a_code_works_once_and_leads_to_the_page_that_was_asked_for():
    recovery = give_factor(person())
    for code in (code_of(), recovery[3]):
        first, second = after_password(next="/samples/"), after_password()
        assert first.post(CODE, {"code": code}).url == "/samples/"
        assert "is wrong" in second.post(CODE, {"code": code}).text
        assert (who(first), who(second)) == ("bench", None)
    assert "Recovery codes left: 9" in first.get("/").text


@pytest.mark.parametrize("entries", [{}, {"code": ""}, {"code": "12\0"}, {"code": "١٢٣٤٥٦"}, {"code": "1" * 500}])
def test_what_is_no_code_is_refused(entries):
    give_factor(person())
    browser = after_password()
    assert browser.post(CODE, entries).context["form"].errors
    assert who(browser) is None


def test_wrong_codes_are_counted_across_browsers_until_a_manager_resets_the_factor(manager):
    user = person()
    give_factor(user)
    for _ in range(5):
        assert "is wrong" in after_password().post(CODE, {"code": code_of(periods_on=-9)}).text
    assert "Too many codes" in after_password().post(CODE, {"code": code_of()}).text
    factors.require_of(["technician"], actor=manager)
    lost = browser_of(user)
    browser_of(manager).post(f"/users/{user.pk}/sign-in/", {"step": "reset-factor"})
    assert (who(lost), Authenticator.objects.count()) == (None, 0)
    assert Event.objects.filter(why="Second factor reset", who=manager).exists()
    assert len(enrol(after_password(), CODE).context["codes"]) == 10


def test_a_half_finished_sign_in_lapses(manager, monkeypatch):
    user = person()
    factors.require_of(["technician"], actor=manager)
    rival, owner = after_password(), after_password()
    rival_key = rival.get(CODE).context["key"]
    key = owner.get(CODE).context["key"]
    owner.post(CODE, {"code": code_of(key)})
    assert rival.post(CODE, {"code": code_of(rival_key)}).url == "/sign-in/"

    cancelled = after_password()
    cancelled.post("/sign-out/")
    assert cancelled.get(CODE).url == "/sign-in/"

    left = after_password()
    for is_active in (False, True):
        save_user(user, actor=manager, is_active=is_active)
    assert left.post(CODE, {"code": code_of(key, 1)}).url == "/sign-in/"

    slow, later = after_password(), time.time() + 16 * 60
    monkeypatch.setattr(time, "time", lambda: later)
    assert slow.post(CODE, {"code": code_of(key)}).url == "/sign-in/"


def test_requiring_it_ends_only_the_sessions_that_lack_it_and_no_token(manager):
    without, ready, engineer = person(), person("ready"), person("engineer", "engineer")
    give_factor(ready)
    browsers = [browser_of(user) for user in (without, ready, engineer)]
    program = Client(headers={"Authorization": f"Bearer {create_token(user=without, name='logger')[1]}"})
    page = browser_of(manager).post("/users/second-factor/", {"roles": ["technician"]}, follow=True)
    assert "1 person must set up" in page.text
    assert [who(each) for each in (*browsers, program)] == [None, "ready", "engineer", "bench"]
    save_user(engineer, actor=manager, role="technician")
    assert who(browsers[2]) is None


def test_a_manager_sets_up_their_own_before_requiring_it_of_managers(manager):
    assert (
        "your own second factor first" in browser_of(manager).post("/users/second-factor/", {"roles": "manager"}).text
    )
    assert SignInSettings.current().second_factor_roles == []


def test_only_another_manager_resets_a_factor(manager):
    give_factor(manager)
    engineer = person(role="engineer")
    for actor in (manager, engineer):
        with pytest.raises(ForbiddenError):
            factors.reset(manager, actor=actor)
    with pytest.raises(ForbiddenError):
        factors.require_of(["client"], actor=engineer)
    assert has_second_factor(manager)


def test_setting_it_up_takes_the_password_and_signs_out_other_browsers():
    user = person()
    here, elsewhere = browser_of(user), browser_of(user)
    assert "not your password" in here.post(OWN, {"step": "set-up", "password": "guess"}).text
    assert here.get(f"{OWN}set-up/").url == OWN
    page = here.post(OWN, {"step": "set-up", "password": PASSWORD}).url
    key = here.get(page).context["key"]
    assert "is wrong" in here.post(page, {"code": code_of(key, -9)}).text
    assert not has_second_factor(user)
    first = code_of(key)
    codes = here.post(page, {"code": first}).context["codes"]
    assert (who(here), who(elsewhere), here.get(page).url) == ("bench", None, OWN)
    assert codes[0] not in here.get(OWN).text
    assert "is wrong" in after_password().post(CODE, {"code": first}).text
    assert key.replace(" ", "") not in str(list(Event.objects.values()))


def test_each_change_takes_a_code(manager):
    user = person()
    old = give_factor(user)
    browser = browser_of(user)
    for step in ("set-up", "renew", "turn-off"):
        assert "is wrong" in browser.post(OWN, {"step": step, "code": "1", "password": PASSWORD}).text
    new = browser.post(OWN, {"step": "renew", "code": old[0]}).context["codes"]
    assert "is wrong" in browser.post(OWN, {"step": "turn-off", "code": old[1]}).text

    factors.require_of(["technician"], actor=manager)
    assert browser.post(OWN, {"step": "turn-off", "code": new[0]}).status_code == 409
    newest = enrol(browser, browser.post(OWN, {"step": "set-up", "code": new[1]}).url).context["codes"]
    assert "is wrong" in after_password().post(CODE, {"code": code_of(KEY)}).text

    factors.require_of([], actor=manager)
    browser.post(OWN, {"step": "turn-off", "code": newest[0]})
    assert (who(browser), Authenticator.objects.count(), sign_in(Client()).url) == ("bench", 0, "/")
