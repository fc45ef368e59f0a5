"""No lost update on records."""

import html
import re

import pytest

from apps.equipment.models import Item
from apps.projects.models import Client, Location, Project
from apps.samples.models import Sample
from tests.support.api import race, statuses

# A route, its model, and two fields of free text.
RECORDS = [
    ("clients", Client, "address", "contact"),
    ("projects", Project, "site", "name"),
    ("locations", Location, "description", "name"),
    ("samples", Sample, "remarks", "description"),
    ("equipment", Item, "maker", "serial"),
]


@pytest.fixture
def records(day):
    day.engineer(201, "post", "clients/", name="Owner")
    day.engineer(201, "post", "locations/", project=day.project["id"], name="BH1")
    day.engineer(201, "post", "equipment/", type="tin", code="T1")


@pytest.mark.parametrize(("route", "model", "one", "other"), RECORDS)
def test_a_patch_that_names_a_stale_version_is_refused(day, records, route, model, one, other):
    path = f"{route}/{model.objects.get().pk}/"
    assert day.engineer(200, "patch", path, version=1, **{one: "First"})["version"] == 2
    assert day.manager(409, "patch", path, version=1, **{one: "Second"})["errors"][0]["code"] == "stale_version"
    saved = day.manager(200, "patch", path, **{other: "No version"})
    assert (saved[one], saved[other], saved["version"]) == ("First", "No version", 3)
    assert day.manager(200, "get", path) == saved


@pytest.mark.django_db(transaction=True)
def test_of_patches_at_once_one_wins_or_all_are_kept(day):
    def patch(**body):
        return lambda: day.engineer.reply("patch", f"samples/{day.sample['id']}/", **body)

    assert statuses(race(patch(version=1, type="B"), patch(version=1, type="U"))) == [200, 409]
    assert statuses(race(*(patch(**{name: "x"}) for name in ("type", "remarks", "description")))) == [200] * 3
    assert Sample.objects.values_list("type", "remarks", "description").get() == ("x", "x", "x")


def entries(page):
    """Return what a browser would post from the form as it stands."""
    filled = {field.name: field.value() for field in page.context["form"] if field.value() is not None}
    return filled | {"seen": html.unescape(re.search(r'name="seen" value="(.*?)"', page.text)[1])}


@pytest.mark.parametrize("keep", ["mine", "theirs"])
@pytest.mark.parametrize(("route", "model", "one", "other"), RECORDS)
def test_the_second_of_two_forms_shows_both_values_and_chooses(day, records, client, route, model, one, other, keep):
    pk = model.objects.get().pk
    own = {"clients": f"/clients/{pk}/", "locations": f"/projects/{day.project['id']}/locations/{pk}/"}
    address = own.get(route, f"/{route}/{pk}/edit/")
    client.force_login(day.manager.user)
    opened = entries(client.get(address))
    day.engineer(200, "patch", f"{route}/{pk}/", **{one: "It is theirs", other: "Only they changed this"})

    page = client.post(address, opened | {one: "It is mine"})
    assert [(clash.mine, clash.theirs) for clash in page.context["clashes"]] == [("It is mine", "It is theirs")]
    assert getattr(model.objects.get(), one) == "It is theirs"
    assert client.post(address, entries(page) | {f"keep.{one}": keep}).status_code == 302
    assert model.objects.values_list(one, other).get() == (f"It is {keep}", "Only they changed this")


def test_a_form_left_open_does_not_give_back_access_that_was_taken_away(day, client):
    day.share_with_client()
    owner = Client.objects.get()
    client.force_login(day.manager.user)
    opened = entries(client.get(f"/clients/{owner.pk}/"))
    assert opened["users"] == [day.client.user.pk]
    owner.users.clear()
    assert client.post(f"/clients/{owner.pk}/", opened | {"contact": "Site office"}).status_code == 302
    assert (Client.objects.get().contact, owner.users.count()) == ("Site office", 0)
