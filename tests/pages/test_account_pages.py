"""Signing in, the first run, users and tokens."""

import pytest
from django.test import Client

from apps.accounts.models import Laboratory, Token, User

pytestmark = pytest.mark.django_db
PASSWORDS = {"new_password": "loam and marl 7", "repeated": "loam and marl 7"}


@pytest.fixture
def boss(client, manager):
    client.force_login(manager)
    return manager


def test_setup_needs_its_code_and_works_once(client, settings):
    settings.GEOLAB_SETUP_CODE = "right"
    entries = {"laboratory": "Soils", "username": "first", **PASSWORDS}
    assert client.post("/setup/?code=wrong", entries).status_code == 403
    assert "differ" in client.post("/setup/?code=right", entries | {"repeated": "other"}).text
    assert "too short" in client.post("/setup/?code=right", entries | dict.fromkeys(PASSWORDS, "ab")).text
    assert not User.objects.exists()
    assert client.post("/setup/?code=right", entries, follow=True).context["user"].role == "manager"
    client.post("/setup/?code=right", entries | {"username": "second", "laboratory": "Other"})
    assert (User.objects.count(), Laboratory.current().name) == (1, "Soils")


@pytest.mark.parametrize("demo", [True, False])
def test_the_buttons_sign_in_only_in_the_demo(client, settings, demo):
    settings.GEOLAB_DEMO = demo
    User.objects.create(username="manager", role="manager")
    assert ('value="manager"' in client.get("/sign-in/").text) == demo
    client.post("/sign-in/", {"demo": "manager"})
    assert (client.get("/users/").status_code == 200) == demo


def test_a_new_user_signs_in_and_out(client, boss):
    client.post("/users/new/", {"username": "bench", "role": "technician", "is_active": "on", **PASSWORDS})
    other = Client()
    assert "correct username" in other.post("/sign-in/", {"username": "bench", "password": "wrong"}).text
    assert other.post("/sign-in/", {"username": "bench", "password": PASSWORDS["repeated"]}).url == "/"
    other.post("/sign-out/")
    assert other.get("/").status_code == 302


@pytest.mark.parametrize("entries", [{"role": "client", "is_active": "on"}, {"role": "manager"}])
def test_managers_cannot_lock_themselves_out(client, boss, entries):
    assert "your own access" in client.post(f"/users/{boss.pk}/", {"username": "manager", **entries}).text
    assert User.objects.filter(role="manager", is_active=True).exists()


def test_a_token_is_shown_once_and_revoked(client, boss):
    secret = client.post("/account/", {"name": "script"}).context["secret"]
    assert secret not in client.get("/account/").text
    program = Client(headers={"Authorization": f"Bearer {secret}"})
    assert program.get("/api/v1/me/").status_code == 200
    client.post(f"/account/tokens/{Token.objects.get().pk}/revoke/")
    assert program.get("/api/v1/me/").status_code == 401


def test_the_laboratory_is_renamed(client, boss):
    client.post("/laboratory/", {"name": "Soils", "paper": "us-letter"})
    assert (Laboratory.current().name, Laboratory.current().paper) == ("Soils", "us-letter")


def test_repeated_wrong_passwords_lock_the_sign_in(client, settings):
    for _ in range(settings.AXES_FAILURE_LIMIT):
        response = client.post("/sign-in/", {"username": "bench", "password": "wrong"})
    assert response.status_code == 429
    assert "15 minutes" in response.text
