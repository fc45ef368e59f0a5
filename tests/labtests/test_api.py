"""The records' REST API, told as a laboratory's day."""

from copy import deepcopy

import pytest
from django.core.management import call_command
from django.db import DatabaseError, transaction
from rest_framework.test import APIClient

from apps.accounts.models import User
from apps.labtests.models import Change, LabTest, Revision
from apps.labtests.services import update_test
from tests.support.api import race, statuses
from tests.support.story import CONE, TIN, proctor

pytestmark = pytest.mark.django_db


def test_a_request_needs_a_valid_token():
    assert APIClient().get("/api/v1/projects/").status_code == 401
    assert APIClient().get("/api/v1/me/", headers={"Authorization": "Bearer wrong"}).status_code == 401


def test_a_sample_keeps_its_reference_as_text_and_reads_feet(day):
    sample = day.technician(201, "post", "samples/", project=day.project["id"], reference="007", depth_top_m="10 ft")
    assert (sample["reference"], sample["depth_top_m"]) == ("007", 3.048)
    assert sample["lab_number"] != day.sample["lab_number"]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"depth": 1}, "depth"),
        ({"depth_top_m": 2, "depth_base_m": 1}, "depth_base_m"),
        ({"depth_top_m": -1}, "depth_top_m"),
    ],
)
def test_a_bad_sample_is_refused(day, body, field):
    reply = day.technician(400, "post", "samples/", project=day.project["id"], reference="x", **body)
    assert reply["errors"][0]["attr"] == field
    assert len(day.technician(200, "get", "samples/")["results"]) == 1


def test_records_stay_in_their_project_and_names_stay_unique(day):
    other = day.engineer(201, "post", "projects/", code="P2", name="Road", standard="bs")["id"]
    place = day.technician(201, "post", "locations/", project=other, name="BH1")["id"]
    day.technician(400, "post", "locations/", project=other, name="BH1")
    day.technician(400, "patch", f"samples/{day.sample['id']}/", location=place)
    day.technician(400, "patch", f"samples/{day.sample['id']}/", project=other)
    day.technician(403, "post", "projects/", code="P3", name="Road", standard="bs")


@pytest.mark.parametrize(
    ("trial", "field"),
    [
        ({"wet_g": 30, "dry_g": 32}, "dry_g"),
        ({"dyr_g": None}, "dyr_g"),
        ({"wet_g": "1,250"}, "wet_g"),
        ({"tin": "a\0"}, "tin"),
    ],
)
def test_bad_readings_name_their_cell_and_store_nothing(day, trial, field):
    assert day.draft(readings={"trials": [trial]}, status=400)["errors"][0]["attr"] == f"readings.trials.0.{field}"
    assert not LabTest.objects.exists()


def test_a_test_takes_its_position_in_any_unit_and_an_assignee(day):
    me = day.technician(200, "get", "me/")["id"]
    test = day.draft(station_m="1000 ft", offset_m=-2.5, lift="3", assignee=me, due_on="2030-01-31")
    assert [test[name] for name in ("station_m", "offset_m", "lift", "assignee")] == [304.8, -2.5, "3", me]
    for bad in ({"latitude_deg": 91}, {"offset_m": "3 kg"}, {"assignee": day.client(200, "get", "me/")["id"]}):
        assert day.technician.edit(test, 400, **bad)["errors"][0]["attr"] in bad
    day.share_with_client()
    seen = day.client.read(day.approve(test))
    assert [seen[name] for name in ("station_m", "assignee", "due_on")] == [304.8, None, None]
    assert "external" not in seen | day.client(200, "get", f"samples/{day.sample['id']}/")


def test_a_body_past_the_limit_is_refused(day):
    day.draft(remarks="x" * 1_100_000, status=413)


def test_an_impossible_entry_from_a_worksheet_is_kept_but_not_submitted(day):
    typed = {"trials": [{"tare_g": "10.0", "wet_g": "3o", "dry_g": "25"}]}
    test = day.draft()
    update_test(test_id=test["id"], version=1, actor=User.objects.get(role="technician"), lenient=True, readings=typed)
    test = day.technician.read(test)
    assert test["typed_readings"] == typed
    assert test["readings"] == {"trials": [{"tare_g": 10, "dry_g": 25}]}
    day.technician.step(test, "submit", 400)


def test_review_takes_two_people_and_locks_the_test(day):
    day.technician.step(day.draft(readings={"trials": [{"tare_g": 10, "wet_g": 70}]}), "submit", 400)
    test = day.draft()
    day.engineer.step(test, "approve", 409)
    test = day.engineer.step(test, "submit")
    day.technician.step(test, "approve", 403)
    day.engineer.step(test, "approve", 403)
    day.manager.step(test, "return", 400)
    test = day.approve(day.manager.step(test, "return", reason="Weigh again"))
    day.technician.edit(test, 409, readings={})
    day.technician.step(test, "void", 403, reason="Mistake")
    assert day.technician.read(test)["results"]["water_content_pct"] == pytest.approx(20)


def test_only_an_engineer_sets_a_peak(day):
    chosen = proctor(2) | {
        "set_max_dry_density_mg_m3": 2.01,
        "set_optimum_water_content_pct": 10,
        "set_peak_because": "Flat",
    }
    test = day.draft("proctor", proctor(2))
    day.technician.edit(test, 403, readings=chosen)
    day.technician.edit(day.engineer.edit(test, readings=chosen), readings=chosen, remarks="Seen")


def test_a_corrected_proctor_recalculates_drafts_and_flags_approved_tests(day):
    curve = day.approve(day.draft("proctor", proctor(2.0)))
    approved = day.approve(day.draft("sand_cone", CONE, uses={"proctor": curve["id"]}))
    draft = day.draft("sand_cone", CONE)
    curve = day.technician.edit(day.engineer.step(curve, "amend", reason="Wrong mould"), readings=proctor(1.875))
    assert day.engineer.read(draft)["results"]["relative_compaction_pct"] == pytest.approx(90)
    assert not day.engineer.read(approved)["stale"]

    day.approve(curve)
    assert day.engineer.read(draft)["results"]["relative_compaction_pct"] == pytest.approx(96)
    after = day.engineer.read(approved)
    assert after["stale"]
    assert after["results"] == approved["results"]
    history = day.engineer(200, "get", f"tests/{curve['id']}/history/")["results"]
    path = "readings.points.2.dry_density_mg_m3"
    assert [(e["before"][path], e["after"][path]) for e in history if path in e["after"]] == [(None, 2), (2, 1.875)]
    assert [entry["why"] for entry in history if entry["action"] == "amended"] == ["Wrong mould"]


def test_a_voided_source_is_no_longer_used(day):
    curve = day.approve(day.draft("proctor", proctor(2.0)))
    draft = day.draft("sand_cone", CONE, uses={"proctor": curve["id"]})
    day.engineer.step(curve, "void", reason="Wrong soil")
    assert day.engineer.read(draft)["results"]["relative_compaction_pct"] is None
    day.draft("sand_cone", CONE, status=400, uses={"proctor": curve["id"]})
    day.draft("sand_cone", CONE, status=400, uses={"proctor": draft["id"]})


def test_a_client_sees_only_approved_revisions_of_their_own_projects(day):
    test, draft = day.approve(day.draft()), day.draft()
    day.client.read(test, 404)
    assert day.client(200, "get", "samples/")["results"] == []
    day.share_with_client()
    wetter = deepcopy(TIN)
    wetter["trials"][0]["wet_g"] = 75
    day.technician.edit(day.engineer.step(test, "amend", reason="Check"), readings=wetter)
    day.client.read(draft, 404)
    (seen,) = day.client(200, "get", "tests/")["results"]
    assert (seen["status"], seen["readings"], seen["results"]) == ("approved", TIN, test["results"])
    day.client(403, "get", f"tests/{test['id']}/history/")


def test_the_database_refuses_to_alter_history_or_a_revision(day):
    day.approve(day.draft())
    for alter in (lambda: Change.objects.update(why="x"), lambda: Revision.objects.update(remarks="x")):
        with pytest.raises(DatabaseError, match="Cannot"), transaction.atomic():
            alter()


def test_cursor_pages_hold_each_test_once_in_a_fixed_number_of_queries(day, django_assert_max_num_queries):
    made = [day.draft()["id"] for _ in range(5)]
    with django_assert_max_num_queries(2):
        first = day.engineer(200, "get", "tests/", page_size=3)
    second = day.engineer(200, "get", first["next"].partition("/api/v1/")[2])
    assert [test["id"] for test in first["results"] + second["results"]] == made
    assert second["next"] is None


@pytest.mark.django_db(transaction=True)
def test_of_two_at_once_one_edit_and_one_approval_win(day):
    path = f"tests/{day.draft()['id']}/"
    both = (day.engineer, day.manager)
    edits = race(*(lambda who=who: who.reply("patch", path, version=1, remarks="Mine") for who in both))
    assert statuses(edits) == [200, 409]
    day.technician(200, "post", f"{path}submit/", version=2)
    approvals = race(*(lambda who=who: who.reply("post", f"{path}approve/", version=3) for who in both))
    assert statuses(approvals) == [200, 409]
    assert Revision.objects.count() == 1


def test_the_openapi_schema_is_valid(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/tests/{id}/approve/" in (tmp_path / "schema.yaml").read_text()
