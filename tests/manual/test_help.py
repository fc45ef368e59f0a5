"""The manual, as the application serves it."""

import re
from collections import Counter
from urllib.parse import urljoin, urlsplit

import pytest

from apps.domain.registry import KINDS
from apps.manual.pages import files, page
from apps.manual.topics import claims, help_with

pytestmark = pytest.mark.django_db
PAGES = [address for address in files() if address.endswith(".md")]


def help_link(client, address):
    return re.search(r'class="help-link" href="(.*?)"', client.get(address).text)[1]


def test_help_leads_from_a_page_to_its_part_of_the_manual(client, day):
    client.force_login(day.technician.user)
    reply = client.get(help_link(client, "/oven/"), follow=True)
    anchor = urlsplit(reply.redirect_chain[-1][0]).fragment
    assert "oven" in reply.text.partition(f'id="{anchor}"' if anchor else "<h1")[2][:100].lower()


def test_a_client_gets_the_help_for_clients(client, day):
    client.force_login(day.client.user)
    assert client.get(help_link(client, "/")).url == f"/help/{help_with('client')}"


def test_the_manual_opens_without_signing_in_and_serves_nothing_but_itself(client):
    assert "<h1" in client.get("/help/on/nothing-known/", follow=True).text
    picture = next(address for address in files() if address.endswith(".png"))
    assert client.get(f"/help/{picture}").getvalue().startswith(b"\x89PNG")
    for address in ("../README.md", "%2e%2e/pyproject.toml", "images", "none.md"):
        assert client.get(f"/help/{address}").status_code == 404


def test_each_kind_has_its_method_and_no_topic_is_claimed_twice():
    assert [name for name in KINDS if not help_with(f"method-{name}")] == []
    assert [name for name, times in Counter(name for name, _ in claims()).items() if times > 1] == []


def test_every_link_and_picture_is_in_the_manual_itself():
    broken = []
    for address in PAGES:
        for attribute, link in re.findall(r'<(?:a|img) (href|src)="(.*?)"', page(address).html):
            target = urlsplit(urljoin(f"/help/{address}", link))
            if target.scheme and attribute == "href":
                continue
            file = target.path.removeprefix("/help/")
            if file not in files() or (target.fragment and f'id="{target.fragment}"' not in page(file).html):
                broken.append(f"{address}: {link}")
    assert broken == []
