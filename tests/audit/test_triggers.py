"""Every way of writing leaves history, and nothing takes it away."""

import pytest
from django.db import DatabaseError, connection, transaction
from rest_framework.test import APIClient

from apps.accounts.models import User
from apps.accounts.services import create_token, create_user, save_user
from apps.core.history import acting
from apps.core.models import Event
from apps.labtests.models import Change, LabTest, Revision
from apps.projects.models import Client, Location, Project
from apps.projects.services import save_client_with_users, save_project
from apps.samples.models import Sample
from tests.support.ags import file, imported, results
from tests.support.story import TIN, approve, edit

committing = pytest.mark.django_db(transaction=True)


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def last():
    event = Event.objects.latest("pk")
    return event.who, event.via, event.why, event.before, event.after


@committing
def test_each_way_in_is_recorded_with_who_and_how(bench):
    project = bench.project
    save_project(project, actor=bench.engineer, site="North")
    assert last() == (bench.engineer, "command line", "", {"site": ""}, {"site": "North"})

    headers = {"Authorization": f"Bearer {create_token(user=bench.engineer, name='script')[1]}"}
    APIClient().patch(f"/api/v1/projects/{project.pk}/", {"site": "South"}, headers=headers)
    assert last() == (bench.engineer, "API", "", {"site": "North"}, {"site": "South"})

    with acting(bench.technician, why="Moved"):
        Project.objects.update(site="East")
    assert last() == (bench.technician, "command line", "Moved", {"site": "South"}, {"site": "East"})

    connection.connection.execute("UPDATE projects_project SET site = 'West'")  # the same connection, without Django
    who, via, why, before, after = last()
    assert (who, why, before, after) == (None, "", {"site": "East"}, {"site": "West"})
    assert via.startswith("database account")


def test_bulk_writes_and_deletions_are_recorded(bench):
    with acting(bench.engineer, via="import", why="site.ags"):
        Location.objects.bulk_create(Location(project=bench.project, name=f"BH{n}") for n in range(3))
    made = Event.objects.filter(table="projects_location", action="created", who=bench.engineer, via="import")
    assert sorted(event.after["name"] for event in made) == ["BH0", "BH1", "BH2"]
    Location.objects.filter(name="BH1").delete()
    gone = Event.objects.latest("pk")
    assert (gone.action, gone.who, gone.before["name"]) == ("deleted", None, "BH1")


def test_an_import_is_put_down_to_whoever_asked_for_it(bench):
    count = Event.objects.count()
    imported(bench.engineer, file(results("LLPL", "LLPL_LL,LLPL_PL,LLPL_PI", "45,20,25")))
    events = Event.objects.order_by("pk")[count:]
    assert {each.table for each in events} == {"projects_project", "projects_location", "samples_sample"}
    assert {(each.who, each.via, each.why) for each in events} == {(bench.engineer, "import", "site.ags")}
    assert (Change.objects.get().who, Change.objects.get().via) == (bench.engineer, "import")


def test_roles_and_access_are_recorded_and_secrets_are_not(bench):
    manager = create_user(username="manager", role="manager", password="moist brown loam", actor=None)
    token, _ = create_token(user=manager, name="script")
    save_user(bench.technician, actor=manager, role="engineer", new_password="stiff grey clay")
    assert last()[3:] == ({"role": "technician", "password": None}, {"role": "engineer", "password": "(changed)"})
    everything = str(list(Event.objects.values()))
    assert not any(secret in everything for secret in (manager.password, bench.technician.password, token.digest))

    owner = save_client_with_users(Client(), actor=manager, users=[bench.client], name="Owner")
    assert last() == (manager, "command line", "", {"users": None}, {"users": bench.client.pk})
    save_client_with_users(owner, actor=manager, users=[])
    assert last()[3:] == ({"users": bench.client.pk}, {"users": None})


def test_derived_columns_and_signing_in_leave_nothing(bench, client):
    count = Event.objects.count()
    approve(bench, bench.new("water_content", readings=TIN))
    client.force_login(bench.engineer)
    Sample.objects.get().save()
    assert Event.objects.count() == count


@committing
def test_a_write_that_passes_the_services_by_leaves_a_trace(bench):
    test = edit(bench.new("water_content", readings=TIN), bench.technician, remarks="Moist")
    approve(bench, test)
    assert [each.action for each in test.changes.order_by("pk")] == ["created", "edited", "submitted", "approved"]

    with acting(bench.engineer):
        sql("UPDATE labtests_labtest SET readings = jsonb_set(readings, '{trials,0,dry_g}', '61')")
    trace, path = test.changes.latest("pk"), "readings.trials.0.dry_g"
    assert (trace.who, trace.action, trace.before, trace.after) == (bench.engineer, "changed", {path: 60}, {path: 61})

    sql("UPDATE labtests_labtest SET calculated = jsonb_set(calculated, '{results,water_content_pct}', '19')")
    assert test.changes.latest("pk").after == {"results.water_content_pct": 19}

    [copied] = LabTest.objects.bulk_create([LabTest(project=test.project, sample=test.sample, kind=test.kind)])
    assert copied.changes.get().action == "created"


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE core_event SET why = 'x'",
        "DELETE FROM core_event",
        "TRUNCATE core_event",
        "TRUNCATE labtests_change",
        "DELETE FROM labtests_labtest",
        "TRUNCATE labtests_revision CASCADE",
        "TRUNCATE projects_project CASCADE",
    ],
)
def test_the_database_keeps_history_and_whatever_was_approved(bench, statement):
    approve(bench, bench.new("water_content", readings=TIN))
    connection.check_constraints()  # as a commit would
    counts = [model.objects.count() for model in (Event, Change, Revision, LabTest, User)]
    with pytest.raises(DatabaseError, match="pgtrigger: Cannot"), transaction.atomic():
        sql(statement)
    assert [model.objects.count() for model in (Event, Change, Revision, LabTest, User)] == counts
