"""What a token may do, for how long and how often."""

import re
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.core.cache import caches
from django.test import Client
from django.utils import timezone

from apps.accounts import throttling
from apps.accounts.models import Token
from apps.samples.models import Sample
from tests.support.story import TIN


def test_a_token_works_through_its_last_day(day):
    Token.objects.update(expires_on=timezone.localdate())
    day.engineer(200, "get", "me/")
    Token.objects.update(expires_on=timezone.localdate() - timedelta(days=1))
    assert "expired on" in day.engineer(401, "get", "me/")["errors"][0]["detail"]


def test_a_read_only_token_from_the_account_page_reads_and_calculates_but_stores_nothing(day, client):
    client.force_login(day.engineer.user)
    assert "has passed" in client.post("/account/", {"name": "Old", "expires_on": "2001-01-01"}).text
    page = client.post("/account/", {"name": "Excel", "expires_on": "2999-01-31", "read_only": "on"}).text
    assert "Until 31 Jan 2999" in page
    assert not Token.objects.filter(name="Old").exists()
    day.engineer.headers["Authorization"] = "Bearer " + re.search(r"geolab_[\w-]{43}", page)[0]
    day.engineer(200, "get", "samples/")
    day.engineer(200, "post", "calculate/water_content/", standard="astm", readings=TIN)
    refusal = day.engineer(403, "post", "samples/", project=day.project["id"], reference="x")
    assert refusal["errors"][0]["detail"] == "This token is read-only."
    day.engineer(403, "patch", f"samples/{day.sample['id']}/", reference="x")
    assert Sample.objects.get().reference == "007"


def edit_technician(day, **fields):
    manager = Client()
    manager.force_login(day.manager.user)
    reply = manager.post(f"/users/{day.technician.user.pk}/", {"username": "technician", "role": "technician"} | fields)
    assert reply.status_code == 302


def test_deactivation_ends_sessions_and_tokens_for_good(day, client):
    client.force_login(day.technician.user)
    edit_technician(day)
    edit_technician(day, is_active="on")
    day.technician(401, "get", "me/")
    assert client.get("/api/v1/me/").status_code == 401
    day.engineer(200, "get", "me/")


def test_letting_in_someone_whom_an_earlier_release_deactivated_revives_nothing(day, client):
    client.force_login(day.technician.user)
    day.technician.user.is_active = False
    day.technician.user.save()
    edit_technician(day, is_active="on")
    day.technician(401, "get", "me/")
    assert client.get("/api/v1/me/").status_code == 401


def test_a_password_reset_ends_sessions_and_lifts_a_lockout(day, client):
    def sign_in(password):
        return Client().post("/sign-in/", {"username": "technician", "password": password}).status_code

    client.force_login(day.technician.user)
    assert [sign_in("forgotten") for _ in range(10)][-1] == 429
    edit_technician(day, is_active="on", new_password="stiff grey clay", repeated="stiff grey clay")
    assert client.get("/api/v1/me/").status_code == 401
    assert sign_in("stiff grey clay") == 302


@pytest.mark.parametrize(("demo", "third"), [(False, 429), (True, 200)])
def test_each_user_has_a_rate_limit_but_for_the_demos_tokens(day, settings, monkeypatch, demo, third):
    settings.GEOLAB_API_RATE, settings.GEOLAB_DEMO = 2, demo
    caches["process"].clear()
    clock = SimpleNamespace(time=lambda: 45)
    monkeypatch.setattr(throttling, "time", clock)
    replies = [day.engineer.reply("get", "me/") for _ in range(3)]
    assert [reply.status_code for reply in replies] == [200, 200, third]
    assert replies[-1].get("Retry-After") == (None if demo else "15")
    day.manager(200, "get", "me/")
    clock.time = lambda: 60
    day.engineer(200, "get", "me/")
