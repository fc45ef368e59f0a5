"""What the server does with a worksheet's entries."""

import pytest

from apps.labtests.services import update_test
from apps.labtests.workflow import take_step
from apps.projects.models import Client
from tests.support.story import approve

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
    test = approve(bench, bench.new("water_content", readings={"trials": [TIN]}))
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
        "amend", test_id=test.pk, version=approve(bench, test).version, actor=bench.engineer, reason="Slip"
    )
    update_test(test_id=test.pk, version=test.version, actor=bench.engineer, readings={"trials": [TIN | {"dry_g": 31}]})
    page = client.get(f"/tests/{test.pk}/")
    assert page.context["test"].readings == {"trials": [TIN]}
    assert "readings.trials" not in page.text
    assert "Slip" not in page.text
    assert send(test, {}, user=bench.client.pk).status_code == 403


def test_a_keystroke_takes_few_queries(bench, send, django_assert_max_num_queries):
    test = bench.new("sand_cone", readings={"cone": "C1"}, uses={"proctor": bench.new("proctor").pk})
    with django_assert_max_num_queries(19):
        assert send(test, {"readings.before_g": "6000"}).status_code == 200


def test_a_position_is_typed_and_shown_in_the_projects_units(bench, send):
    test = bench.new("sand_cone")
    typed = {"station_m": "1250", "offset_m": "10 L", "lift": "3", "latitude_deg": "95", "easting_m": "x"}
    state = send(test, typed, units="pcf").json()
    assert (test.station_m, test.offset_m, test.lift, test.latitude_deg) == (381, -3.048, "3", None)
    assert (state["values"]["station_m"], set(state["rejected"])) == ("12+50", {"latitude_deg", "easting_m"})
    send(test, {"station_m": ""})
    assert test.station_m is None


def test_a_test_is_assigned_only_to_staff(bench, send):
    test = bench.new("sieve")
    assert set(send(test, {"assignee": str(bench.client.pk)}).json()["rejected"]) == {"assignee"}
    send(test, {"assignee": str(bench.engineer.pk), "due_on": "2030-01-31"})
    assert (test.assignee, str(test.due_on), test.status) == (bench.engineer, "2030-01-31", "scheduled")


def test_findings_and_the_working_speak_the_projects_units(bench, send):
    test = bench.new(
        "sand_cone", readings={"sand_density_mg_m3": "100 pcf", "cone_sand_g": "4 lb", "before_g": "15 lb"}
    )
    findings = send(test, {"readings.after_g": "15.5"}, units="pcf").json()["answer"]["findings"]
    assert "The jar weighs 15.5 lb after and 15 lb before. Are they swapped?" in [each["message"] for each in findings]
    working = send(test, {"readings.after_g": "5"}, units="pcf").json()["answer"]["working"]
    assert [(step["unit"], step["restated"]) for step in working] == [("cm³", "0.06 ft³")]  # (15 − 5 − 4) / 100


def test_the_proctor_sheet_says_where_and_how_much_water(bench, send):
    points = [{"water_content_pct": w, "dry_density_mg_m3": dry} for w, dry in ((8, 1.8), (10, 1.85), (12, 1.88))]
    test = bench.new("proctor", readings={"points": points})
    state = send(test, {"readings.batch_g": "2625", "readings.batch_water_content_pct": "5"}).json()
    said = " ".join(each["message"] for each in state["answer"]["findings"])
    assert "on the wet side, at about 14.0 % water" in said
    assert "Add 225 g of water" in said  # 2500 g dry, from 5 % to 14 %
    assert state["waterTool"] == "/tools/water_to_add/?mass_g=2625&water_content_pct=5&targets_pct.0=14&units=mg_m3"


def test_an_unknown_test_is_not_found(bench, client):
    client.force_login(bench.technician)
    body = {"user": bench.technician.pk, "version": 1, "units": "mg_m3", "changes": {}}
    assert client.post(f"/tests/{bench.project.pk}/entries/", body, content_type="application/json").status_code == 404
