"""The review queue, and two people doing the same thing at the same moment."""

from functools import partial

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.labtests.models import LabTest, Revision
from tests.support.api import race, statuses
from tests.support.cells import assert_fits_a_phone
from tests.support.story import DOUBTFUL, TIN, approve, edit, fresh, proctor, step


def submitted(bench, kind="water_content", readings=TIN, by=None):
    return step("submit", bench.new(kind, readings=readings), by or bench.technician)


def ticks(*tests):
    return [f"{test.pk}:{test.version}" for test in tests]


def test_a_bulk_approval_skips_own_work_and_what_changed_since_it_was_shown(bench, client):
    good, own, moved = submitted(bench), submitted(bench, by=bench.engineer), submitted(bench)
    step("submit", step("return", moved, bench.engineer, "Check"), bench.technician)
    client.force_login(bench.engineer)
    page = client.post("/review/", {"step": "approve", "tests": ticks(good, own, moved)}, follow=True).text
    assert [fresh(each).status for each in (good, own, moved)] == ["approved", "submitted", "submitted"]
    assert all(words in page for words in (f"Approved {good}", "someone else must", "changed since this page"))


@pytest.mark.parametrize(
    ("posted", "words"),
    [
        ({"step": "return", "reason": " "}, "without a reason"),
        ({"step": "void", "reason": "Why not"}, "no such step"),
        ({"step": "approve", "tests": []}, "Tick at least one"),
        ({"step": "approve", "tests": ["7:x"]}, "not tests from this page"),
        ({"step": "approve", "tests": [f"{0:032}:1"]}, "no such test"),
        ({"step": "approve", "tests": [f"{n:032}:1" for n in range(201)]}, "at most 200"),
    ],
)
def test_a_refused_decision_says_why_and_writes_nothing(bench, client, posted, words):
    test = submitted(bench)
    client.force_login(bench.engineer)
    assert words in client.post("/review/", {"tests": ticks(test)} | posted, follow=True).text
    assert fresh(test).version == test.version


def test_what_is_typed_beside_approve_is_kept_as_its_note(bench, client):
    test = submitted(bench)
    client.force_login(bench.engineer)
    client.post("/review/", {"step": "approve", "tests": ticks(test), "reason": "Agrees with the bench sheet"})
    assert test.changes.get(action="approved").why == "Agrees with the bench sheet"


def test_the_panel_shows_what_changed_since_the_revision_and_since_the_return(bench, client):
    def weighed(**masses):
        return step("submit", edit(test, bench.technician, readings={"trials": [masses]}), bench.technician)

    test = approve(bench, bench.new("water_content", readings=TIN))
    step("amend", test, bench.engineer, "Wrong tin")
    step("return", weighed(tare_g=20, wet_g=70, dry_g=60), bench.engineer, "Check the wet mass")
    weighed(tare_g=20, wet_g=72, dry_g=60)
    client.force_login(bench.engineer)
    shown = [
        (mark.why, [(row.before, row.after) for row in rows])
        for mark, rows in client.get("/review/").context["reopenings"]
    ]
    assert shown == [
        ("Wrong tin", [("10 g", "20 g"), ("70 g", "72 g"), ("20", "30")]),
        ("Check the wet mass", [("70 g", "72 g"), ("25", "30")]),
    ]


def test_the_panel_shows_the_readings_as_typed_and_as_text(bench, client):
    submitted(bench, readings={"trials": [{"tin": "<b>K7", "tare_g": "10.00", "wet_g": "70.00", "dry_g": 60}]})
    client.force_login(bench.engineer)
    # (70 − 60) / (60 − 10)
    assert "<td>&lt;b&gt;K7</td><td>10.00</td><td>70.00</td><td>60</td><td>20.0</td>" in client.get("/review/").text


def test_the_queue_takes_a_fixed_number_of_queries(bench, client):
    client.force_login(bench.engineer)
    counts = []
    for more in (1, 6):
        for _ in range(more):
            submitted(bench)
        with CaptureQueriesContext(connection) as made:
            client.get("/review/")
        counts.append(len(made))
    assert counts[0] == counts[1]


def test_a_queue_is_cleared_from_the_keyboard(bench, browse):
    doubtful = submitted(bench, readings=DOUBTFUL)
    curve, third, fourth = submitted(bench, "proctor", proctor(1.9)), submitted(bench), submitted(bench)
    page = browse(bench.engineer, "/review/")

    def press(*keys, until):
        page.locator("[data-keys]").wait_for()
        for key in keys:
            page.keyboard.press(key)
        page.locator(until).first.wait_for()

    press("j", until="#panel .js-plotly-plot")
    press("r", "a", "Enter", until=f"text=Returned {curve}")  # the "a" is the reason, and approves nothing
    assert (fresh(curve).status, fresh(curve).reason) == ("draft", "a")
    press("x", "j", "x", "Shift+A", until="text=Approved 2 tests")
    assert [fresh(each).status for each in (doubtful, third, fourth)] == ["submitted", "approved", "approved"]
    assert_fits_a_phone(page)
    press("a", until="text=Nothing is waiting")
    warning = fresh(doubtful).standing.warnings_seen[0]["message"].partition("contents ")[2]  # in either dialect
    for path in ("", "history/"):
        page.goto(page.url.split("review")[0].split("tests")[0] + f"tests/{doubtful.pk}/{path}")
        assert warning in page.inner_text("main")


@pytest.mark.django_db(transaction=True)
def test_of_parallel_edits_and_of_parallel_approvals_one_wins(day):
    test, people = day.draft(), [day.engineer, day.manager] * 2
    path = f"tests/{test['id']}/"
    edits = race(*(partial(who.reply, "patch", path, version=1, remarks=str(n)) for n, who in enumerate(people)))
    assert statuses(edits) == [200, 409, 409, 409]
    [won] = (each.json() for each in edits if each.status_code == 200)
    assert LabTest.objects.get().remarks == won["remarks"]

    version = day.technician.step(won, "submit")["version"]
    approvals = race(*(partial(who.reply, "post", f"{path}approve/", version=version) for who in people))
    assert (statuses(approvals), Revision.objects.count()) == ([200, 409, 409, 409], 1)
    assert statuses(race(*(partial(who.reply, "post", f"{path}retest/") for who in people))) == [201, 409, 409, 409]
    history = day.manager(200, "get", f"{path}history/")["results"]
    assert [each["action"] for each in history] == ["created", "edited", "submitted", "approved", "retested"]


@pytest.mark.django_db(transaction=True)
def test_numbers_given_out_in_parallel_are_unique_and_each_write_keeps_its_own_author(day):
    people = [day.technician, day.engineer, day.manager] * 2
    project = day.project["id"]
    made = race(
        *(partial(who, 201, "post", "samples/", project=project, reference=who.user.username) for who in people)
    )
    assert sorted(int(each["lab_number"][-5:]) for each in made) == [2, 3, 4, 5, 6, 7]
    history = day.manager(200, "get", "history/", type="sample")["results"][1:]
    assert [each["who"] for each in history] == [each["after"]["reference"] for each in history]

    test = day.approve(day.draft())
    reports = race(*[partial(day.engineer, 202, "post", "reports/", tests=[test["id"]])] * 6)
    assert sorted(int(each["number"][-5:]) for each in reports) == [1, 2, 3, 4, 5, 6]
