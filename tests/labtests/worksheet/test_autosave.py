"""What the server does with a worksheet's entries."""

import pytest

from apps.labtests.services import update_test
from apps.labtests.workflow import take_step
from apps.projects.models import Client

TIN = {"tare_g": 10, "wet_g": 32, "dry_g": 30}


@pytest.fixture
def send(client, bench):
    client.force_login(bench.technician)

    def send(test, changes, **other):
        body = {"user": bench.technician.pk, "version": test.version, "units": "mg_m3", "changes": changes} | other
        reply = client.post(f"/tests/{test.pk}/entries/", body, content_type="application/json")
        test.refresh_from_db()
        return reply

    return send


def approve(test, bench):
    test = take_step("submit", test_id=test.pk, version=test.version, actor=bench.technician)
    return take_step("approve", test_id=test.pk, version=test.version, actor=bench.engineer)


def test_bare_numbers_take_their_headings_unit_and_other_cells_stay(bench, send):
    test = bench.new("proctor", readings={"mould_volume_cm3": 943.123456789})
    changes = {
        "readings.mould_g": "9.30",
        "readings.points.1.mould_and_soil_g": "6.1 kg",
        "readings.points.1.wet_g": "5",
    }
    values = send(test, changes, units="pcf").json()["values"]
    assert test.readings == {
        "mould_volume_cm3": 943.123456789,
        "mould_g": "9.30 lb",
        "points": [{}, {"mould_and_soil_g": "6.1 kg", "wet_g": "5"}],
    }
    assert test.calculation.readings["mould_g"] == pytest.approx(9.3 * 453.59237)
    assert values.items() >= changes.items()


def test_an_impossible_entry_is_kept_and_marked(bench, send):
    test = bench.new("water_content", readings={"trials": [TIN, TIN]})
    answer = send(test, {"readings.trials.1.dry_g": "33"}).json()["answer"]
    assert test.readings["trials"][1]["dry_g"] == "33"
    assert [each["field"] for each in answer["findings"] if each["level"] == "error"] == ["readings.trials.1.dry_g"]
    assert answer["cells"] == {"trials.0.water_content_pct": "10.0"}


def test_a_bad_header_entry_does_not_hold_up_the_readings(bench, send):
    test = bench.new("proctor")
    reply = send(test, {"tested_on": "20255-01-01", "uses.specific_gravity": "x", "readings.mould_g": "10"})
    assert set(reply.json()["rejected"]) == {"tested_on", "uses.specific_gravity"}
    assert (test.readings, test.uses) == ({"mould_g": "10"}, {})


@pytest.mark.parametrize(
    ("changes", "other", "status"),
    [
        ({"readings.trials.0.dry_g": "31"}, {"version": 99}, 409),
        ({"readings.trials.0.dry_g": "31"}, {"user": 0}, 403),
        ({"readings.trials.0.dry_g": 31}, {}, 400),
        ({"readings.trials.9999.dry_g": "31"}, {}, 400),
        ({"readings.trials": ""}, {}, 400),
        ({"readings.trials.0.dry_g": "3" * 501}, {}, 400),
        ({"status": "approved"}, {}, 400),
    ],
)
def test_a_refusal_writes_nothing(bench, send, changes, other, status):
    test = bench.new("water_content", readings={"trials": [TIN]})
    assert send(test, changes, **other).status_code == status
    assert (test.version, test.status, test.readings) == (1, "draft", {"trials": [TIN]})


def test_an_approved_test_is_locked(bench, send):
    test = approve(bench.new("water_content", readings={"trials": [TIN]}), bench)
    reply = send(test, {"readings.trials.0.dry_g": "31"})
    assert (reply.status_code, reply.json()["editable"], test.readings) == (409, False, {"trials": [TIN]})


def test_a_client_sees_only_the_approved_revision(bench, client, send):
    bench.project.client = Client.objects.create(name="Highways")
    bench.project.client.users.add(bench.client)
    bench.project.save()
    client.force_login(bench.client)
    test = bench.new("water_content", readings={"trials": [TIN]})
    assert client.get(f"/tests/{test.pk}/").status_code == 404
    test = take_step(
        "amend", test_id=test.pk, version=approve(test, bench).version, actor=bench.engineer, reason="Slip"
    )
    update_test(test_id=test.pk, version=test.version, actor=bench.engineer, readings={"trials": [TIN | {"dry_g": 31}]})
    page = client.get(f"/tests/{test.pk}/")
    state = page.context["sheet"]["state"]
    assert (state["values"]["readings.trials.0.dry_g"], state["editable"], page.context["steps"]) == ("30", False, [])
    assert "Slip" not in page.text
    assert send(test, {}, user=bench.client.pk).status_code == 403
