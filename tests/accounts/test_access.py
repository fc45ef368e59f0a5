"""Who may reach what."""

import re
from itertools import product
from uuid import uuid4

import pytest
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext

from apps.accounts.models import Role, User
from apps.accounts.services import create_user
from tests.accounts.walk import MARKS, SECRET, addresses, fill, readable, roles_of, routes
from tests.accounts.ways_in import PASSWORD, give_factor, sign_in

pytestmark = pytest.mark.django_db

OPEN_TO_ALL = {"/api/v1/schema/", "/api/v1/docs/"}
METHODS = ("get", "head", "options", "post", "put", "patch", "delete")
# All that a client's request may write to.
CLIENTS_OWN = {"django_session", "accounts_token", "axes_accesslog", "exchange_export"}


def send(browser, method, address, body=None):
    """Make a request, and undo what it did."""
    cookies, as_json = browser.cookies.output(attrs=[], header="", sep=";"), address.startswith("/api/")
    with transaction.atomic():
        how = {"content_type": "application/json"} if as_json and method not in ("get", "head") else {}
        reply = getattr(browser, method)(address, body or {}, **how)
        transaction.set_rollback(True)
    browser.cookies.load(cookies)  # signing out is undone too
    assert reply.status_code < 500, f"{method} {address}"
    return reply


def refused(reply):
    return reply.status_code in (401, 403) or "?next=" in reply.get("Location", "")


@pytest.mark.parametrize("role", ["anonymous", *Role.values])
def test_every_route_states_a_rule_and_holds_every_method_to_it(client, day, role):
    if role != "anonymous":
        client.force_login(User.objects.get(role=role))
    for route, view in routes():
        for method in METHODS if route not in OPEN_TO_ALL else ():
            allowed = roles_of(view, method)
            assert allowed is not None, f"{route} states no rule"
            if role not in allowed or method == "get":
                reply = send(client, method, next(addresses(route, [uuid4()])))
                assert refused(reply) or role in allowed, f"{method} {route} is open to {role}"
    assert client.get("/api/v1/me/").status_code == (401 if role == "anonymous" else 200)


def test_no_route_opens_to_someone_who_still_owes_a_second_factor(client, day):
    day.manager.user.set_password(PASSWORD)
    day.manager.user.save()
    give_factor(day.manager.user)
    assert sign_in(client, "manager").url == "/sign-in/code/"
    for route, view in routes():
        for method in ("get", "post") if route not in OPEN_TO_ALL else ():
            if "anonymous" not in roles_of(view, method):
                assert refused(send(client, method, next(addresses(route, [uuid4()])))), f"{method} {route}"


def test_nobody_can_sign_up():
    assert not [route for route, view in routes() if view.__module__.startswith("allauth")]


def test_no_route_shows_a_client_what_is_unapproved_or_anothers(day, client):
    shown, hidden = fill(day)
    client.force_login(day.client.user)
    queries = [{}, {"q": SECRET[:-1]}, {"updated_since": "1970-01-01T00:00:00Z"}, {"download": "csv"}]
    faults = []
    for route, view in routes():
        if route in OPEN_TO_ALL or "client" not in roles_of(view, "get"):
            continue
        for address in set(addresses(route, hidden)) - set(addresses(route, shown)):
            if send(client, "get", address).status_code not in (403, 404, 405):
                faults.append(f"{route} finds a hidden record")
        opened = [each for each in addresses(route, shown) if send(client, "get", each).status_code != 404]
        if not opened:
            faults.append(f"`fill` makes no record for {route}")
        for address, query in product(opened, queries):
            text = readable(send(client, "get", address, query))
            if marks := MARKS.findall(text) + [pk for pk in hidden if pk in text]:
                faults.append(f"{route} {query} gives away {marks}")
    assert not faults, "\n".join(faults)


def test_staff_would_be_shown_the_marks_that_the_walk_looks_for(day, client):
    _, hidden = fill(day)
    client.force_login(day.engineer.user)
    for address in ("/tests/", "/samples/", "/api/v1/tests/", "/api/v1/samples/"):
        text = readable(client.get(address))
        assert MARKS.search(text) and any(pk in text for pk in hidden)


def test_no_route_lets_a_client_change_the_laboratorys_records_or_export_anothers(day, client):
    shown, hidden = fill(day)
    client.force_login(day.client.user)
    for route, view in routes():
        writes = {"post", *getattr(view, "actions", ())} - {"get", "head"}
        for method in writes if "client" in (roles_of(view, "post") or ()) else ():
            for address in addresses(route, shown + hidden):
                connection.queries_log.clear()  # it holds only so many
                with CaptureQueriesContext(connection) as made:
                    reply = send(client, method, address, {"version": 1, "reason": "x", "format": "ags4"})
                written = {name for query in made for name in re.findall(r'^[IUD][A-Z ]+"(\w+)"', query["sql"])}
                assert written <= CLIENTS_OWN, f"{method} {route}"
                assert not MARKS.search(readable(reply)), f"{method} {route}"
                assert not (written and any(pk in address for pk in hidden)), f"{method} {route}"
    for pk in hidden:
        assert send(client, "post", "/api/v1/exports/", {"project": pk, "format": "ags4"}).status_code in (400, 404)


def test_a_page_refuses_a_post_without_its_csrf_token(day):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(day.manager.user)
    assert browser.post("/clients/new/", {"name": "Forged"}).status_code == 403
    assert browser.post("/api/v1/clients/", {"name": "Forged"}, "application/json").status_code == 403


def test_sign_in_is_throttled_after_ten_wrong_passwords(client):
    create_user(username="technician", role="technician", password="moist brown loam", actor=None)

    def attempt(password):
        return client.post("/sign-in/", {"username": "technician", "password": password}).status_code

    assert attempt("moist brown loam") == 302
    client.logout()
    assert [attempt("wrong") for _ in range(10)] == [200] * 9 + [429]
    assert attempt("moist brown loam") == 429


def test_pages_allow_no_inline_or_foreign_script(client):
    assert client.get("/sign-in/")["Content-Security-Policy"].startswith("default-src 'self';")
