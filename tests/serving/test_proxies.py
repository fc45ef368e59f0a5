"""Whose address a request has. The client here plays the proxy, or a stranger, from two loopback addresses."""

from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlencode

import pytest
from django.test import RequestFactory

from apps.core.proxies import forwarded_addresses
from tests.deployment.commands import shell
from tests.support.lab import running

PROXY, STRANGER = "127.0.0.1", "127.0.0.2"
REFUSED, LOCKED_OUT = 200, 429


@pytest.fixture(scope="module")
def lab():
    with running("serve", GEOLAB_URL="https://lab.example.org", GEOLAB_WEB_PROCESSES=1) as started:
        shell(started.how["env"], "User.objects.create(username='ann', role='manager')")
        yield started


def guess_password(lab, name, source, forwarded_for):
    token = "a" * 32
    headers = {
        "Host": "lab.example.org",
        "Origin": "https://lab.example.org",
        "X-Forwarded-Proto": "https",
        "X-Forwarded-For": forwarded_for,
        "Cookie": f"csrftoken={token}",
        "Content-Type": "application/x-www-form-urlencoded",
    }
    body = urlencode({"username": name, "password": "wrong", "csrfmiddlewaretoken": token})
    with closing(HTTPConnection("127.0.0.1", lab.port, timeout=30, source_address=(source, 0))) as line:
        line.request("POST", "/sign-in/", body, headers)
        with line.getresponse() as reply:
            return reply.status


def test_behind_the_documented_proxy_a_stranger_locks_out_only_their_own_address(lab):
    for attempt in range(10):  # the first address is the stranger's invention
        status = guess_password(lab, "ann", PROXY, f"198.51.100.{attempt}, 203.0.113.9")
    assert (status, guess_password(lab, "ann", PROXY, "192.0.2.7")) == (LOCKED_OUT, REFUSED)


def test_a_forwarded_address_from_anyone_else_is_not_believed(lab):
    assert [guess_password(lab, "bob", STRANGER, f"198.51.100.{attempt}") for attempt in range(10)][-1] == LOCKED_OUT


@pytest.mark.parametrize(
    ("peer", "forwarded_for", "user"),
    [
        ("10.0.0.5", "192.0.2.1", "192.0.2.1"),
        ("10.0.0.5", "198.51.100.1, 192.0.2.1, 10.0.0.6", "192.0.2.1"),
        ("::ffff:10.0.0.5", "192.0.2.1:4711", "192.0.2.1"),
        ("10.0.0.5", "[2001:db8::1]:4711", "2001:db8::1"),
        ("10.0.0.5", "192.0.2.1, unknown", "10.0.0.5"),
        ("10.0.0.5", "", "10.0.0.5"),
        ("10.0.1.5", "192.0.2.1", "10.0.1.5"),
    ],
)
def test_the_user_is_the_last_address_that_is_not_a_named_proxy(settings, peer, forwarded_for, user):
    settings.GEOLAB_TRUSTED_PROXIES = ["10.0.0.0/24"]
    request = RequestFactory().get("/", REMOTE_ADDR=peer, HTTP_X_FORWARDED_FOR=forwarded_for)
    assert forwarded_addresses(lambda seen: seen.META["REMOTE_ADDR"])(request) == user
