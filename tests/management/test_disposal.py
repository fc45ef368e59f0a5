"""How long samples are kept, and the record of their disposal."""

from datetime import date
from uuid import uuid4

import pytest

from apps.accounts.models import Laboratory
from apps.samples.models import IN_STORE, Sample


@pytest.fixture
def receive(clock, day):
    Laboratory.objects.update_or_create(pk=1, defaults={"retention_days": 30})

    def receive(received_on="2026-01-05", project=day.project, **fields):
        fields |= {"project": project["id"], "reference": "B", "received_on": received_on}
        day.sample = day.technician(201, "post", "samples/", **fields)
        return day.sample["id"]

    return receive


def dispose(caller, *samples, status=201, **body):
    return caller(status, "post", "disposals/", **{"samples": samples, "method": "discarded"} | body)


def due(day):
    return {row["sample"]: row["keep_until"] for row in day.technician.every("disposals/due/")}


def test_a_sample_is_past_retention_on_the_day_after_its_last_and_a_project_can_choose_its_own(day, receive, clock):
    past, last_day = receive("2026-02-13"), receive("2026-02-14")
    own = day.engineer(201, "post", "projects/", code="P2", name="Weir", standard="bs", retention_days=0)
    yesterday, today = receive("2026-03-15", own), receive("2026-03-16", own)
    assert due(day) == {past: "2026-03-15", yesterday: "2026-03-15"}

    day.engineer(200, "patch", f"projects/{day.project['id']}/", retention_days=365)
    day.engineer(400, "patch", f"projects/{day.project['id']}/", retention_days=36_501)
    assert set(due(day)) == {yesterday}
    day.engineer(200, "patch", f"projects/{day.project['id']}/", retention_days=None)
    clock("2026-03-17 00:00")
    assert set(due(day)) == {past, last_day, yesterday, today}
    Laboratory.objects.update(retention_days=None)
    assert set(due(day)) == {yesterday, today}


def test_only_soil_that_came_here_is_in_store(clock, day, receive):
    undated = day.sample["id"]
    receive(type="In place")
    day.technician(200, "post", f"samples/{receive()}/void/", reason="Twice")
    imported, delivered = receive(None), receive()
    Sample.objects.filter(pk__in=[imported, delivered]).update(external={"ags": {"SAMP_REF": "1"}})
    clock("2026-04-16 09:00")
    assert due(day) == {undated: "2026-04-15", delivered: "2026-02-04"}
    assert {each for each in Sample.objects.all() if each.is_in_store} == set(Sample.objects.filter(IN_STORE))


def test_a_disposal_is_recorded_shown_kept_in_the_history_and_can_be_undone(day, receive, client):
    day.share_with_client()
    first, second = receive(), receive()
    dispose(day.technician, first, second, method="returned", disposed_on="2026-03-13", note="Van <b>7</b>")
    assert due(day) == {}
    (row,) = day.engineer.every("disposals/", sample=first)
    assert [row[name] for name in ("disposed_on", "disposed_by", "method")] == ["2026-03-13", "technician", "returned"]
    shared = day.client(200, "get", f"samples/{first}/")
    assert (shared["disposed_on"], shared["disposal_method"]) == ("2026-03-13", "returned")
    assert "Van" not in str(shared)
    client.force_login(day.client.user)
    assert "Van" not in client.get(f"/samples/{first}/").text

    client.force_login(day.engineer.user)
    for address in (f"/samples/{first}/", "/samples/disposed/"):
        assert all(words in client.get(address).text for words in ("13 Mar 2026", "technician", "Van &lt;b&gt;7"))
    day.technician(200, "patch", f"samples/{first}/", remarks="Edited afterwards")
    day.engineer(400, "post", f"disposals/{first}/undo/", reason=" ")
    day.engineer(200, "post", f"disposals/{first}/undo/", reason="Still on the shelf")
    day.engineer(409, "post", f"disposals/{first}/undo/", reason="Again")
    assert set(due(day)) == {first}
    undone, _, disposed, _ = client.get(f"/history/sample/{first}/").context["entries"]
    assert (undone.source.who, undone.source.why) == (day.engineer.user, "Still on the shelf")
    assert disposed.source.who == day.technician.user
    assert [row.after for row in disposed.rows][:3] == ["13 Mar 2026", "technician", "Returned to the client"]


def test_each_refusal_disposes_of_none(day, receive):
    plain, gone, void, recent, busy = receive(), receive(), receive(), receive("2026-02-14"), receive()
    day.technician.step(day.draft(), "submit")
    dispose(day.technician, gone)
    day.technician(200, "post", f"samples/{void}/void/", reason="Twice")

    dispose(day.client, plain, status=403)
    dispose(day.technician, status=400)
    dispose(day.technician, plain, str(uuid4()), status=400)
    for fault in (
        {"method": "eaten"},
        {"disposed_on": "2026-03-17"},
        {"disposed_on": "2026-01-04"},
        {"note": "x" * 501},
    ):
        dispose(day.technician, plain, status=400, anyway=True, **fault)
    for sample in (gone, void):
        dispose(day.technician, plain, sample, status=409, anyway=True)
    for sample, words in ((busy, "Tests are still open"), (recent, "retention period is not over")):
        (error,) = dispose(day.technician, plain, sample, status=409)["errors"]
        assert error["code"] == "still_needed"
        assert words in error["detail"] and str(Sample.objects.get(pk=sample)) in error["detail"]
    assert [row["sample"] for row in day.technician.every("disposals/")] == [gone]
    assert len(dispose(day.technician, plain, recent, busy, anyway=True)["results"]) == 3


def test_the_form_asks_before_a_needed_sample_goes_and_returns_only_to_this_site(day, receive, client):
    sample = receive()
    day.draft()
    client.force_login(day.technician.user)
    assert "4 Feb 2026" in client.get(f"/samples/{sample}/").text
    assert client.get("/samples/dispose/?samples=x").url == "/samples/retention/"
    address, typed = f"/samples/dispose/?samples={sample}&back=//example.org/", {"method": "used_up"}
    assert "Tests are still open" in client.get(address).text
    assert "Tests are still open" in client.post(address, typed | {"disposed_on": "2026-03-16"}).text
    assert Sample.objects.get(pk=sample).disposed_on is None
    assert client.post(address, typed | {"disposed_on": "2026-03-16", "anyway": "on"}).url == "/samples/retention/"
    assert Sample.objects.get(pk=sample).disposed_on == date(2026, 3, 16)


def test_a_manager_clears_the_shelf_from_the_figure(transactional_db, day, browse):
    Laboratory.objects.update_or_create(pk=1, defaults={"retention_days": 30})
    for reference in ("A", "B", "C"):
        fields = {"project": day.project["id"], "reference": reference, "received_on": "2020-01-05"}
        day.sample = day.technician(201, "post", "samples/", **fields)
    day.draft()
    page = browse(day.manager.user, "/")
    page.get_by_role("link", name="Manage", exact=True).click()
    page.get_by_role("link", name="3 Past retention").click()
    page.wait_for_load_state()
    page.get_by_label("Tick all without open tests").check()
    page.get_by_role("button", name="Dispose of ticked").click()
    page.get_by_label("How").select_option("Discarded")
    page.get_by_role("button", name="Record disposal").click()
    page.get_by_role("heading", name="1 past retention").wait_for()
    assert {each.reference for each in Sample.objects.filter(disposed_by=day.manager.user)} == {"A", "B"}


def test_whoever_gives_a_test_to_a_sample_that_has_gone_is_warned(day, receive, client):
    kept, gone = receive(), receive()
    dispose(day.technician, gone)
    number, schedule = day.sample["lab_number"], f"/projects/{day.project['id']}/schedule/"
    client.force_login(day.technician.user)
    page = client.post(schedule, {"tests": [f"{kept} sieve", f"{gone} sieve"]}, follow=True).text
    assert f"no soil is left for the new tests: {number}." in page
    assert page.count(">Disposed of</span>") == 1

    suite = day.manager(201, "post", "suites/", name="Limits", kinds=["atterberg"], turnaround_days=3)["id"]
    assert "no soil is left" in client.post(schedule, {"suite": suite, "samples": gone}, follow=True).text
    day.manager(200, "patch", f"suites/{suite}/", kinds=["proctor"], version=1)
    assert day.technician(200, "post", f"suites/{suite}/schedule/", samples=[kept, gone])["disposed_of"] == [gone]

    for sample in (kept, gone):
        test = day.technician(201, "post", "tests/", sample=sample, kind="water_content")
        assert ("was disposed of on 16 Mar 2026" in client.get(f"/tests/{test['id']}/").text) == (sample == gone)
