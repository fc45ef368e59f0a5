"""Reading history: on pages and by REST, with reasons, and without keystrokes."""

import re
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from django.utils.html import strip_tags

from apps.core.models import Event
from apps.equipment.models import Calibration, Item
from apps.equipment.services import add_calibration, save_item
from apps.labtests.history.sittings import sitting_of
from apps.projects.models import Client, Location, Project
from apps.projects.services import save_client_with_users, save_project
from tests.support.story import CONE, TIN, approve, correct, edit, proctor, step

pytestmark = pytest.mark.django_db


@pytest.fixture
def words(client):
    def words(user, path):
        client.force_login(user)
        reply = client.get(path)
        assert reply.status_code == 200
        return " ".join(strip_tags(reply.text.replace("><", "> <")).split())

    return words


def test_a_form_gives_its_reason_and_the_page_shows_names_for_keys(bench, client, words):
    owner, project = Client.objects.create(name="<b>Owner</b>"), bench.project
    client.force_login(bench.engineer)
    address = f"/projects/{project.pk}/edit/"
    assert f"/history/project/{project.pk}/" in client.get(address).text
    typed = {"code": "P1", "name": "Ring road", "standard": "astm", "units": "mg_m3", "client": owner.pk}
    assert client.post(address, typed | {"change_reason": "Contract signed"}).status_code == 302
    page = words(bench.technician, f"/history/project/{project.pk}/")
    assert re.search(r"Changed by engineer .* browser Why: Contract signed .* Client &lt;b&gt;Owner", page)


def test_rest_gives_a_reason_and_reads_the_history_back(day):
    sample = day.sample["id"]
    day.technician(200, "patch", f"samples/{sample}/", depth_top_m=1.5, reason="From the driller's log")
    made, changed = day.engineer(200, "get", "history/", type="sample", record=sample)["results"]
    assert (made["action"], made["who"], made["after"]["reference"]) == ("created", "technician", "007")
    assert (changed["why"], changed["via"]) == ("From the driller's log", "API")
    assert (changed["before"], changed["after"]) == ({"depth_top_m": None}, {"depth_top_m": 1.5})
    assert changed["differences"] == [{"name": "Top depth (m)", "before": "", "after": "1.5"}]

    test = day.technician.edit(day.draft(), remarks="Moist", reason="Forgot it")
    assert day.engineer(200, "get", f"tests/{test['id']}/history/")["results"][-1]["why"] == "Forgot it"
    everything = day.manager(200, "get", "history/", type="test", who=day.technician.user.pk)["results"]
    assert [(each["record"], each["action"]) for each in everything] == [(test["id"], a) for a in ("created", "edited")]


def test_who_may_read_which_history(day, client):
    user, project = day.engineer.user.pk, day.project["id"]
    for caller, status, query in [
        (day.client, 403, {"type": "project", "record": project}),
        (day.technician, 200, {"type": "project", "record": project}),
        (day.engineer, 403, {"type": "user", "record": user}),
        (day.manager, 200, {"type": "user", "record": user}),
    ]:
        caller(status, "get", "history/", **query)
        client.force_login(caller.user)
        assert client.get("/history/{type}/{record}/".format(**query)).status_code == status
    day.engineer(403, "get", "history/")
    day.engineer(403, "get", "history/", type="sample")
    for query in ({"type": "soup"}, {"record": project}, {"type": "project", "record": "7"}, {"who": "me"}):
        day.manager(400, "get", "history/", **query)
    assert client.get("/history/user/999999999999999999999999/").status_code == 404


def test_calibrations_show_under_their_item_and_access_under_the_user(bench, manager, words):
    tin = save_item(Item(), actor=bench.technician, type="tin", code="T1")
    add_calibration(
        Calibration(), actor=bench.engineer, item=tin, calibrated_on=timezone.localdate(), values={"mass_g": 9.5}
    )
    assert re.search(r"created by engineer .* mass \(g\) 9.5", words(bench.technician, f"/history/item/{tin.pk}/"))
    save_client_with_users(Client(), actor=manager, users=[bench.client], name="Owner")
    assert re.search(
        "Client Owner changed by manager .* Users client", words(manager, f"/history/user/{bench.client.pk}/")
    )


def test_a_tests_history_follows_its_position_assignee_and_source(bench, words):
    curve = bench.new("proctor", readings=proctor(2.0))
    cone = bench.new("sand_cone", readings=CONE)
    edit(cone, bench.engineer, station_m=1250, assignee=bench.technician, uses={"proctor": curve.pk})
    page = words(bench.engineer, f"/tests/{cone.pk}/history/")
    assert all(each in page for each in ("Station 1+250 m", "Assignee technician", f"from {curve}", "90"))


def test_a_sitting_is_one_entry_that_keeps_what_was_overwritten(bench, client, words):
    test, path = bench.new("water_content"), "readings.trials.0.dry_g"

    def type_in(user, *texts):
        for text in texts:
            readings = {"trials": [{"tare_g": "10", "wet_g": "70", "dry_g": text}]}
            edit(test, user, readings=readings, autosave=True, lenient=True)

    type_in(bench.technician, "6", "65", "65.", "65.2", "65.", "6", "60", "60.1")
    type_in(bench.engineer, "60.4")
    client.force_login(bench.engineer)
    _, first, second = client.get(f"/api/v1/tests/{test.pk}/history/").json()["results"]
    assert (first["before"][path], first["after"][path], first["overwritten"]) == (None, "60.1", {path: ["65.2"]})
    assert (second["who"], second["before"][path], second["after"][path]) == ("engineer", "60.1", "60.4")
    assert "Typed and overwritten: 65.2 g" in words(bench.engineer, f"/tests/{test.pk}/history/")
    assert test.changes.count() == 10


def test_a_value_that_stood_a_while_or_was_put_back_is_not_a_keystroke():
    def sitting(start, *typed):
        now, values = timezone.now(), [start, *(text for text, _ in typed)]
        return sitting_of(
            [
                SimpleNamespace(action="typed", before={"x": old}, after={"x": new}, created_at=now + timedelta(0, at))
                for old, (new, at) in zip(values, typed, strict=False)
            ]
        )

    assert sitting(None, ("30", 0), ("305", 60)).overwritten == {"x": ["30"]}
    assert sitting(None, ("8 lb", 0), ("8.1 lb", 1)).overwritten == {}
    put_back = sitting("30", ("41", 0), ("30", 2))
    assert (put_back.after, put_back.overwritten) == ({"x": "30"}, {"x": ["41"]})


def test_typing_in_a_source_does_not_bury_the_history_of_what_draws_on_it(bench):
    curve = bench.new("proctor", readings=proctor(2.0))
    cone = bench.new("sand_cone", readings=CONE, uses={"proctor": curve.pk})
    for peak in (1.9, 1.95, 1.875):
        edit(curve, bench.technician, readings=proctor(peak), autosave=True)
    assert [each.action for each in cone.changes.filter(continues=None).order_by("pk")] == ["created", "recalculated"]


def test_the_laboratorys_history_pages_on_in_a_fixed_number_of_queries(bench, manager, client):
    client.force_login(manager)

    def queries(path):
        with CaptureQueriesContext(connection) as made:
            assert client.get(path).status_code == 200
        return len(made)

    def work(number):
        project = save_project(Project(), actor=manager, code=f"X{number}", name="Dam", standard="bs")
        Location.objects.create(project=project, name="BH1")
        approve(bench, bench.new("water_content", readings=TIN))

    work(0)
    few = [queries("/history/"), queries("/history/?type=test")]
    for number in range(1, 8):
        work(number)
    assert [queries("/history/"), queries("/history/?type=test")] == few

    Location.objects.bulk_create(Location(project=bench.project, name=f"TP{n}") for n in range(50))
    first = client.get("/history/").context["page"]
    second = client.get("/history/", {"before": first.older}).context["page"]
    assert [*first.records, *second.records] == list(Event.objects.order_by("-pk"))


def test_a_pcf_project_reads_its_results_in_pcf_in_history_review_and_the_stale_list(bench, words):
    save_project(bench.project, actor=bench.engineer, units="pcf")
    reference = approve(bench, bench.new("proctor", readings=proctor(1.9004)))
    cone = approve(bench, bench.new("sand_cone", readings=CONE))
    correct(bench, reference, proctor(1.9536))  # 62.428 pcf in 1 Mg/m³: from 118.6 to 122.0
    assert "Maximum dry density 118.6 pcf → 122.0 pcf" in words(bench.engineer, "/stale/")
    step("amend", cone, bench.engineer, "New maximum")
    step("submit", cone, bench.technician)
    for path in ("/review/", f"/tests/{cone.pk}/history/"):
        page = words(bench.engineer, path)
        assert re.search(r"Result: Maximum dry density\D+118.6 pcf\D+122.0 pcf", page)
        assert "Mg/m³" not in page


def test_a_projects_tests_and_history_keep_its_tabs(bench, client):
    own = bench.new("water_content")
    other = Project.objects.create(code="P2", name="Dam", standard="bs")
    client.force_login(bench.engineer)
    for project, tests in ((bench.project, [own]), (other, [])):
        page = client.get(f"/projects/{project.pk}/tests/")
        assert [row["test"] for row in page.context["rows"]] == tests
        assert 'aria-current="page">All tests</a>' in page.text
    history = re.search(r'href="([^"]+)">Project history</a>', page.text)[1]
    assert f'href="/projects/{other.pk}/tests/">Tests</a>' in client.get(history).text
