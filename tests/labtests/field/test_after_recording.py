"""Corrections and retests that come from a phone, and submitting the day's tests."""

from uuid import uuid4

import pytest

from apps.labtests.field.receipts import listed_for
from apps.labtests.models import LabTest
from apps.labtests.retesting import retest
from apps.labtests.services import update_test
from apps.labtests.workflow import take_step
from apps.projects.models import Project, Specification
from apps.samples.models import Sample

GAUGE = {"readings.bulk_density_mg_m3": "1.98", "readings.water_content_pct": "10", "tested_on": "2025-03-03"}
WETTER = {"readings.water_content_pct": "12"}


@pytest.fixture
def send(client, bench):
    client.force_login(bench.technician)
    body = {"id": uuid4(), "user": bench.technician.pk, "project": bench.project.pk, "kind": "nuclear_gauge"}

    def send(cells=None, **other):
        sent = body | {"units": "mg_m3", "layout": 2, "changes": GAUGE | (cells or {})} | other
        return client.post("/field/tests/", sent, content_type="application/json")

    return send


def water():
    return LabTest.objects.get().readings["water_content_pct"]


def test_a_correction_replaces_all_that_first_arrived(send):
    send({"reference": "F1-1", "lift": "3", "station_m": "10", "readings.specific_gravity": "2.7"})
    first, again = (send(WETTER | {"reference": "F1-2"}, correction=1).json() for _ in range(2))
    test = LabTest.objects.get()
    assert first == again
    assert test.readings == {"bulk_density_mg_m3": "1.98", "water_content_pct": "12"}
    assert (test.number, test.sample.reference, test.lift, test.station_m) == ("FD-1", "F1-2", "", None)
    assert test.changes.latest("pk").why == "Correction 1 from the field sheet"


@pytest.mark.parametrize("first_arrived", [True, False])
def test_an_earlier_sending_that_comes_late_undoes_nothing(send, first_arrived):
    if first_arrived:
        send()
    send(WETTER, correction=2)
    assert (send().status_code, send(correction=1).status_code, send(correction=2).status_code) == (200, 409, 409)
    assert water() == "12"


@pytest.mark.parametrize("submitted", [True, False])
def test_a_correction_never_overwrites_work_done_since(bench, send, submitted):
    test_id = send().json()["id"]
    if submitted:
        take_step("submit", test_id=test_id, version=1, actor=bench.technician)
    else:
        update_test(test_id=test_id, version=1, actor=bench.engineer, lift="7")
    refusal = send(WETTER | {"reference": "Other"}, correction=1)
    assert refusal.status_code == 409
    assert "had already arrived as FD-1" in refusal.json()["errors"][0]["detail"]
    assert (water(), LabTest.objects.get().sample.reference) == ("10", "Nuclear gauge")


def test_a_test_that_arrived_does_not_move_to_another_project(send):
    send()
    other = Project.objects.create(code="Z9", name="Dam", standard="astm")
    assert send(WETTER, correction=1, project=other.pk).status_code == 409
    assert water() == "10"


def test_a_retest_takes_the_place_of_one_that_was_only_ordered(bench, send):
    chosen = Specification.objects.create(project=bench.project, material="Core", rules={"least_compaction_pct": "98"})
    failed = update_test(test_id=send().json()["id"], version=1, actor=bench.engineer, specification=chosen)
    ordered = retest(test_id=failed.pk, actor=bench.engineer)
    made = LabTest.objects.get(pk=send(id=uuid4(), retest_of=failed.pk).json()["id"])
    ordered.refresh_from_db()
    assert (ordered.status, made.retest_of, made.number, made.specification) == ("void", failed, "FD-1R2", chosen)


def test_a_retest_of_what_cannot_be_retested_leaves_nothing(bench, send):
    failed = send().json()["id"]
    send(id=uuid4(), retest_of=failed)
    for earlier in (failed, uuid4(), bench.new("sieve").pk):
        assert send(id=uuid4(), retest_of=earlier).status_code == 400
    assert (LabTest.objects.count(), Sample.objects.count()) == (3, 3)


def test_a_site_number_that_another_test_has_is_told(send):
    assert "repeats" not in send({"reference": "N-1"}).json()
    assert send({"reference": "N-1"}, id=uuid4()).json()["repeats"] == "FD-1 also has the site number N-1."


@pytest.mark.parametrize(("layout", "depth_mm"), [(1, 6), (2, 152.4)])
def test_a_probe_depth_keeps_the_unit_that_it_was_typed_under(send, layout, depth_mm):
    send({"readings.probe_depth_mm": "6"}, units="pcf", layout=layout)
    assert LabTest.objects.get().calculation.readings["probe_depth_mm"] == depth_mm


def test_each_of_the_days_tests_is_submitted_or_says_why_not(bench, client, send):
    good, moved = (send(id=uuid4()).json()["id"] for _ in range(2))
    drying = send({"readings.water_content_pct": ""}).json()["id"]
    update_test(test_id=moved, version=1, actor=bench.engineer, lift="7")
    sieve = str(bench.new("sieve").pk)
    body = {"tests": [{"id": each, "version": 1} for each in (drying, moved, sieve, good)]}
    refused = client.post("/field/submit/", body, content_type="application/json").json()["refused"]
    assert refused.keys() == {drying, moved, sieve}
    assert "has changed" in refused[moved]
    assert [str(test.pk) for test in LabTest.objects.filter(status="submitted")] == [good]


def test_the_days_tests_wait_for_review_in_the_order_that_they_were_made(bench, client, send):
    failed = send(id=uuid4()).json()["id"]
    again = send(id=uuid4(), retest_of=failed).json()["id"]
    body = {"tests": [{"id": each, "version": LabTest.objects.get(pk=each).version} for each in (again, failed)]}
    assert client.post("/field/submit/", body, content_type="application/json").json()["refused"] == {}
    client.force_login(bench.engineer)
    rows = client.get("/review/", {"q": bench.project.code}).context["rows"]
    assert [str(row["test"].pk) for row in rows] == [failed, again]


def test_the_list_of_tests_takes_two_queries(bench, send, django_assert_num_queries):
    for _ in range(3):
        send(id=uuid4(), retest_of=send(id=uuid4()).json()["id"])
    with django_assert_num_queries(2):
        assert len(listed_for(bench.technician, [bench.project.pk])) == 6
