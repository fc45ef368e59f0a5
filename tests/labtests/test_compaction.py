"""The compaction log, and failures with their retests."""

import csv
import io
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect

from apps.core.errors import ForbiddenError, InvalidError
from apps.labtests.failures import open_failures
from apps.labtests.retesting import link_retest, retest
from apps.labtests.specifications.services import save_specification
from apps.projects.models import Client, Specification
from tests.support.story import TIN, approve, edit, fresh, proctor, step

RULES = {"least_compaction_pct": "95", "least_from_optimum_pct": "-2", "most_from_optimum_pct": "2"}


def gauge(percent, **more):
    """Against a peak of 2.00 Mg/m³ at 10 %."""
    return {"bulk_density_mg_m3": round(percent / 50 * 1.1, 4), "water_content_pct": 10} | more


@pytest.fixture
def job(bench):
    bench.project.client = Client.objects.create(name="Owner")
    bench.project.client.users.add(bench.client)
    bench.project.save()
    save_specification(Specification(), actor=bench.engineer, project=bench.project, material="Fill", rules=RULES)
    bench.curve = approve(bench, bench.new("proctor", readings=proctor(2.0)))
    bench.field = lambda readings, **fields: bench.new("nuclear_gauge", readings=readings, **fields)
    bench.log = f"/projects/{bench.project.pk}/compaction/"
    return bench


def again(job, test, percent):
    return edit(retest(test_id=test.pk, actor=job.technician), job.technician, readings=gauge(percent))


def link(test, earlier, actor):
    return link_retest(test_id=test.pk, version=fresh(test).version, retest_of=earlier, actor=actor)


def test_a_failure_is_open_while_no_approved_retest_passes(job, client):
    first = approve(job, job.field(gauge(91)))
    second = approve(job, again(job, first, 93))
    third = again(job, second, 97)
    assert list(open_failures(job.engineer)) == list(open_failures(job.client)) == [second, first]
    client.force_login(job.engineer)
    assert "Retest FD-1R2 passed, awaiting approval" in client.get(job.log).text
    approve(job, third)
    assert (list(open_failures(job.engineer)), fresh(first).cleared_by) == ([], third)
    step("void", third, job.engineer, "Wrong spot")
    listed = client.get("/api/v1/tests/?open_failure=true").json()["results"]
    assert {each["id"] for each in listed} == {str(first.pk), str(second.pk)}
    assert "Compaction at least 95 % (result: 91 %)" in client.get("/failures/").text


def test_a_test_that_exists_is_linked_and_unlinked(job, client):
    failed, passed = job.field(gauge(91)), approve(job, job.field(gauge(97)))
    client.force_login(job.engineer)
    assert client.post(f"/tests/{passed.pk}/link/", {"retest_of": failed.pk}).status_code == 302
    assert fresh(failed).cleared_by == passed
    body = {"version": fresh(passed).version, "retest_of": None}
    assert client.post(f"/api/v1/tests/{passed.pk}/link/", body, "application/json").status_code == 200
    assert list(open_failures(job.engineer)) == [failed]


def test_a_link_that_could_not_clear_the_failure_is_refused(job):
    failed, other = job.field(gauge(91)), job.field(gauge(90))
    second = again(job, failed, 92)
    refused = [
        (failed, failed, "itself"),
        (failed, second, "itself"),
        (other, failed, "already has a retest"),
        (job.new("water_content", readings=TIN), other, "something else"),
        (job.field(gauge(97), tested_on=date(2020, 1, 1)), other, "older"),
    ]
    for test, earlier, reason in refused:
        with pytest.raises(InvalidError, match=reason):
            link(test, earlier, job.engineer)
        assert fresh(test).retest_of is None
    with pytest.raises(ForbiddenError):
        link(approve(job, job.field(gauge(97))), other, job.technician)
    assert fresh(other).cleared_by is None


def test_the_log_is_filtered_downloaded_and_drawn(job, client):
    where = {"easting_m": 10, "northing_m": 20, "tested_on": date(2024, 5, 2)}
    passed = job.field(gauge(97), station_m=1250, lift="=2", **where)
    failed = job.field(gauge(91), station_m=1400, lift="3")
    impossible = job.field(gauge(105, specific_gravity=2.6))  # at most 2.6 / 1.26 = 2.06 Mg/m³
    client.force_login(job.technician)
    for query, expected in {
        "verdict=open": [failed],
        "verdict=cannot_tell": [impossible],
        "station_from=1%2B200&station_to=1300": [passed],
        "date_to=2024-05-02": [passed],
        f"lift=3&kind=nuclear_gauge&proctor={job.curve.pk}": [failed],
        "station_from=far": [],
    }.items():
        assert [row["test"] for row in client.get(f"{job.log}?{query}").context["rows"]] == expected
    (row,) = csv.DictReader(io.StringIO(client.get(f"{job.log}?verdict=pass&download=csv").getvalue().decode()))
    wanted = ("Station (m)", "Lift", "Compaction (%)", "Dry density (Mg/m³)", "Verdict", "Proctor")
    assert [row[each] for each in wanted] == ["1250.0", "'=2", "97.0", "1.940", "Pass", str(job.curve)]
    charts = {each["title"]: each for each in reversed(client.get(job.log).context["charts"].values())}
    along = [
        (each["name"], each["x"], each["y"], each["links"]) for each in charts["Compaction over station"]["series"]
    ]
    assert along == [("Pass", [1250], [97], [f"/tests/{passed.pk}/"]), ("Fail", [1400], [91], [f"/tests/{failed.pk}/"])]
    assert (charts["Plan"]["series"][0]["y"], charts["Compaction over time"]["series"][0]["x"]) == ([20], [19845])
    names = [each["name"].partition(",")[0] for each in charts[str(job.curve)]["series"]]
    assert names == ["Proctor curve", "Proctor peak", "Acceptance zone", "Pass", "Fail", "Zero air voids"]


def test_a_client_sees_only_what_was_approved(job, client):
    test = approve(job, job.field(gauge(97), lift="1"))
    step("amend", test, job.engineer, "Misread")
    edit(test, job.technician, readings=gauge(91), lift="9")
    job.field(gauge(90))
    client.force_login(job.client)
    page = client.get(f"{job.log}?lift=1").context
    assert page["tally"] == {"tests": 1, "passed": 1, "failed": 0, "open": 0, "unsure": 0}
    assert page["rows"][0]["figures"]["relative_compaction_pct"] == "97.0"
    assert page["charts"]["chart-0"]["series"][0]["y"] == [97]
    job.project.client.users.clear()
    assert client.get(job.log).status_code == 404


def test_the_log_asks_the_same_of_the_database_however_long_it_is(job, client):
    client.force_login(job.engineer)
    counts = []
    for _ in range(3):
        approve(job, again(job, job.field(gauge(91)), 97))
        with CaptureQueriesContext(connection) as queries:
            client.get(job.log)
        counts.append(len(queries))
    assert counts[1] == counts[2]


@pytest.mark.django_db(transaction=True)
def test_the_verdict_follows_the_typing_and_a_point_opens_its_test(job, visit, browse):
    test = job.field(gauge(97))
    sheet = visit(job.technician, test)
    expect(sheet.locator('[data-result="verdict"]')).to_have_text("Pass")
    sheet.fill('[name="readings.bulk_density_mg_m3"]', "2.002")
    expect(sheet.locator(".ws-verdict li").first).to_have_text("Compaction at least 95 %91 % Fail")
    log = browse(job.engineer, job.log)
    log.locator("[data-chart] .point").first.click(force=True)
    log.wait_for_url(f"**/tests/{test.pk}/")
