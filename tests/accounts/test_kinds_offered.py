"""Choosing the kinds of test that the laboratory offers, and every menu that follows that choice."""

import re

import pytest
from django.urls import reverse

from apps.accounts.models import Laboratory, User
from apps.accounts.selectors import offered_menu
from apps.accounts.services import offer_kinds
from apps.core.errors import RefusalError
from apps.domain.registry import KINDS
from apps.samples.models import Sample

MAIN = ["sieve", "hydrometer", "atterberg", "proctor", "sand_cone"]
PAGE = "/laboratory/tests/"


@pytest.fixture
def manager(bench, client):
    user = User.objects.create(username="manager", role="manager")
    client.force_login(user)
    return user


def offered():
    return [kind.name for kind in offered_menu().kinds]


def test_every_kind_is_offered_until_it_is_unticked_and_the_main_ones_always(manager, client):
    assert (offered()[:5], sorted(offered())) == (MAIN, sorted(KINDS.keys() - {"other"}))
    assert client.post(PAGE, {"kinds": ["cbr", "water_content"]}).status_code == 302
    assert offered() == [*MAIN, "water_content", "cbr"]
    assert re.findall(r'value="(\w+)" checked', client.get(PAGE).text) == offered()
    client.post(PAGE, {})
    assert offered() == MAIN


def test_a_choice_that_is_refused_changes_nothing(bench, manager, client):
    assert "Nothing was saved" in client.post(PAGE, {"kinds": ["cbr", "ring_shear"]}).text
    with pytest.raises(RefusalError):
        offer_kinds([], actor=bench.engineer)
    client.force_login(bench.engineer)
    assert client.post(PAGE, {}).status_code == 403
    assert Laboratory.current().not_offered == []


def test_each_menu_follows_the_choice(bench, manager, client):
    project = f"/projects/{bench.project.pk}/"
    pages = [f"/samples/{Sample.objects.get().pk}/", f"{project}schedule/", f"{project}specifications/new/"]
    pages += [
        f"{project}tests/",
        "/tests/",
        "/review/?q=x",
        "/tools/",
        reverse("bench-sheets"),
        reverse("table-import-new"),
    ]
    assert [page for page in pages if "Point load" not in client.get(page).text] == []
    assert 'value="core_cutter">' in client.get("/field/").text
    offer_kinds(["lab_vane"], actor=manager)
    for page in pages:
        text = client.get(page).text
        assert "Point load" not in text and "point_load" not in text, page
        assert text.index("Proctor") < text.index("Laboratory vane"), page
    assert 'value="core_cutter" hidden disabled>' in client.get("/field/").text


def test_a_kind_that_is_not_offered_still_works(bench, manager, client):
    offer_kinds([], actor=manager)
    body = {"sample": str(Sample.objects.get().pk), "kind": "point_load"}
    made = client.post("/api/v1/tests/", body, content_type="application/json").json()
    assert client.get(f"/tests/{made['id']}/").status_code == 200
    listed = client.get("/tests/?kind=point_load").text
    assert made["id"] in listed and 'value="point_load" selected' in listed
    assert not client.get("/samples/?result=is50_mpa&figure=1").context["filters"].figures.errors
    schedule = client.get(f"/projects/{bench.project.pk}/schedule/").context
    assert ([kind.name for kind in schedule["kinds"]], schedule["folded"]) == ([*MAIN, "point_load"], [])
    assert client.get(reverse("bench-sheets") + "?kind=cbr").context["form"].kind.name == "cbr"
