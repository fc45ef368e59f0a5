"""Who may reach what."""

import re
from uuid import uuid4

import pytest
from django.urls import URLResolver, get_resolver

from apps.accounts.models import Role
from apps.accounts.services import create_user

pytestmark = pytest.mark.django_db

OPEN_TO_ALL = {"api/v1/schema/", "api/v1/docs/"}


def routes(patterns, prefix=""):
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, prefix + str(each.pattern))
        else:
            yield prefix + str(each.pattern), each.callback


def readers(view):
    """Return the roles that a route says may open it, or None if it states no rule."""
    if api := getattr(view, "cls", None):
        return getattr(api, "read_roles", set() if hasattr(api, "write_roles") else None)
    return getattr(view, "roles", None)


@pytest.mark.parametrize("role", ["anonymous", *Role.values])
def test_every_route_states_a_rule_and_holds_to_it(client, role):
    user = role != "anonymous" and create_user(username=role, role=role, password=None, actor=None)
    for route, view in routes(get_resolver().url_patterns):
        if route in OPEN_TO_ALL:
            continue
        allowed = readers(view)
        assert allowed is not None, f"{route} states no rule"
        if user:
            client.force_login(user)
        url = re.sub(r"\(\?P<pk>.*?\)|<uuid:\w+>", str(uuid4()), route).replace("^", "").replace("$", "")
        reply = client.get("/" + re.sub(r"<.*?>", "999999", url))
        refused = reply.status_code in (401, 403) or "?next=" in reply.get("Location", "")
        assert refused or role in allowed, f"{route} is open to {role}"
        assert reply.status_code < 500


def test_sign_in_is_throttled_after_ten_wrong_passwords(client):
    create_user(username="technician", role="technician", password="moist brown loam", actor=None)

    def sign_in(password):
        return client.post("/sign-in/", {"username": "technician", "password": password}).status_code

    assert sign_in("moist brown loam") == 302
    client.logout()
    assert [sign_in("wrong") for _ in range(10)] == [200] * 9 + [429]
    assert sign_in("moist brown loam") == 429


def test_pages_allow_no_inline_or_foreign_script(client):
    assert client.get("/sign-in/")["Content-Security-Policy"].startswith("default-src 'self';")
