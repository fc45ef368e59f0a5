"""A client's user who is limited to chosen projects."""

from itertools import product

import pytest

from apps.accounts.models import User
from apps.core.errors import ForbiddenError, InvalidError
from apps.core.jobs.runner import execute
from apps.exchange.models import Export
from apps.labtests.models import LabTest
from apps.projects.models import Client, Project
from apps.projects.services import choose_projects
from apps.samples.models import Sample
from tests.accounts.test_access import OPEN_TO_ALL, send
from tests.accounts.walk import MARKS, SECRET, addresses, fill, readable, roles_of, routes

EPOCH = "1970-01-01T00:00:00Z"


def limit(day, *codes):
    projects = Project.objects.filter(code__in=codes)
    choose_projects(day.client.user, actor=day.manager.user, all_projects=False, projects=projects)


def codes_seen(day):
    return sorted(each["code"] for each in day.client.every("projects/"))


@pytest.fixture
def two(day):
    day.engineer(201, "post", "projects/", code="P2", name="Weir", standard="astm")
    day.share_with_client()
    return day


def test_no_route_shows_a_project_of_their_own_client_that_was_not_chosen(day, client):
    shown, hidden = fill(day)
    other = Project.objects.get(code=SECRET)
    Project.objects.update(client=Client.objects.get(name="Owner"))
    voided = day.engineer.step(day.approve(day.draft()), "void", reason="Wrong sample")["id"]
    export = day.client(202, "post", "exports/", project=str(other.pk), format="ags4")["id"]
    execute("exchange.Export", export)
    hidden += [voided, export]
    client.force_login(day.client.user)
    lists = ("projects", "locations", "specifications", "samples", "tests", "attachments", "reports", "exports")
    for name in lists:  # until they are limited, there is something to give away
        assert any(each["id"] in hidden for each in day.client.every(f"{name}/")), name
    assert voided in [each["id"] for each in day.client.every("tests/", updated_since=EPOCH)]

    limit(day, "P1")
    label = Sample.objects.get(reference=SECRET).lab_number
    queries = [{}, {"q": SECRET[:-1]}, {"q": label}, {"updated_since": EPOCH}, {"download": "csv"}]
    queries += [{"q": "FD-1"}, {"project": other.pk}, {"report": other.reports.get().pk, "ticked": "1"}]
    faults = []
    for route, view in routes():
        if route in OPEN_TO_ALL or "client" not in roles_of(view, "get"):
            continue
        for address in set(addresses(route, hidden)) - set(addresses(route, shown)):
            if send(client, "get", address).status_code not in (403, 404, 405):
                faults.append(f"{route} finds a hidden record")
        statuses = {each: send(client, "get", each).status_code for each in addresses(route, shown)}
        opened = [each for each, status in statuses.items() if status not in (404, 405)]
        if set(statuses.values()) == {404}:
            faults.append(f"{route} no longer opens for the chosen project")
        is_list = "<" not in route or route.startswith("/projects/")
        for address, query in product(opened, queries if is_list else [{}]):
            text, asked = readable(send(client, "get", address, query)), str(query)
            if marks := MARKS.findall(text) + [pk for pk in hidden if pk in text and pk not in asked]:
                faults.append(f"{route} {query} gives away {marks}")
    assert not faults, "\n".join(faults)

    exports = Export.objects.count()
    assert day.client.reply("post", "exports/", project=str(other.pk), format="ags4").status_code in (400, 404)
    assert client.post(f"/projects/{other.pk}/exchange/", {"format": "ags4"}).status_code == 404
    assert Export.objects.count() == exports
    theirs = LabTest.objects.filter(project__code="P1", control="").exclude(standing=None)
    assert len(day.client.every("tests/")) == theirs.count()


def test_all_is_the_default_and_none_chosen_is_none(two):
    assert codes_seen(two) == ["P1", "P2"]
    limit(two)
    assert codes_seen(two) == []
    limit(two, "P2")
    assert codes_seen(two) == ["P2"]
    choose_projects(two.client.user, actor=two.manager.user, all_projects=True)
    assert codes_seen(two) == ["P1", "P2"]


def test_a_chosen_project_that_goes_to_another_client_is_no_longer_seen(two):
    limit(two, "P1", "P2")
    Project.objects.filter(code="P2").update(client=Client.objects.create(name="Rival"))
    assert codes_seen(two) == ["P1"]


def test_a_manager_chooses_on_a_page_and_the_history_says_so(two, client):
    user, weir = two.client.user, Project.objects.get(code="P2")
    client.force_login(two.manager.user)
    assert "All their projects" in client.get("/users/").text
    entries = {"all_projects": "chosen", "projects": [weir.pk], "change_reason": "Subcontractor"}
    assert "1 chosen project" in client.post(f"/users/{user.pk}/projects/", entries, follow=True).text
    assert codes_seen(two) == ["P2"]
    history = client.get(f"/history/user/{user.pk}/").text
    assert all(words in history for words in ("Sees all their client", "P2 Weir", "Chosen for", "Subcontractor"))
    assert "Chosen for" in client.get(f"/history/project/{weir.pk}/").text
    client.post(f"/users/{user.pk}/", {"username": "client", "role": "client", "is_active": "on", "last_name": "Ash"})
    assert (User.objects.get(pk=user.pk).last_name, codes_seen(two)) == ("Ash", ["P2"])


def test_a_choice_that_is_unclear_or_not_the_callers_to_make_changes_nothing(two, client):
    limit(two, "P1")
    user, manager = two.client.user, two.manager.user
    foreign = Project.objects.create(code="X", name="Another's", standard="bs")
    with pytest.raises(ForbiddenError):
        choose_projects(user, actor=two.engineer.user, all_projects=True)
    with pytest.raises(InvalidError, match="client of X"):
        choose_projects(user, actor=manager, all_projects=False, projects=[foreign])
    with pytest.raises(InvalidError, match="on the staff"):
        choose_projects(two.engineer.user, actor=manager, all_projects=False)
    client.force_login(manager)
    address = f"/users/{user.pk}/projects/"
    assert "required" in client.post(address, {}).text
    assert "are ticked" in client.post(address, {"all_projects": "all", "projects": [two.project["id"]]}).text
    assert codes_seen(two) == ["P1"]
