"""Who sees a recording, and how it is kept."""

import json
from hashlib import sha256

import pytest
from django.core.files.storage import default_storage
from django.db import DatabaseError, connection, transaction

from apps.core.errors import DamagedFileError
from apps.core.jobs.runner import execute
from apps.exchange.formats import FORMATS
from apps.recordings.models import Recording, Use
from tests.recordings.frame import COLUMNS, LOG, SHEAR, upload, using
from tests.reports.reading_back import text_of
from tests.support import logger

pytestmark = pytest.mark.usefixtures("frame")
AT = {"kind": "toy_frame", "at": "specimens.0.recording"}


def sees(caller, recording):
    """Whether every way in agrees that the caller may see it."""
    at = f"recordings/{recording['id']}/"
    ways = {
        caller.reply("get", at).status_code == 200,
        caller.reply("get", f"{at}file/").status_code == 200,
        caller.reply("post", "calculate/toy_frame/", standard="bs", readings=using(recording)).status_code == 200,
        recording["id"] in [each["id"] for each in caller.every("recordings/")],
    }
    assert len(ways) == 1
    return ways.pop()


def previewed(day, recording, status=200, /, **body):
    return day.technician(status, "post", f"recordings/{recording['id']}/preview/", **AT | body)


def test_the_file_is_kept_unchanged_and_described(day):
    recording, content = upload(day.technician), LOG.encode("cp1252")
    assert (recording["rows"], recording["sha256"]) == (7, sha256(content).hexdigest())
    assert recording["columns"] == LOG.splitlines()[1].split(";")
    assert recording["column_details"][0]["stages"] == [{"value": 1, "rows": 3}, {"value": 2, "rows": 4}]
    assert day.technician.reply("get", f"recordings/{recording['id']}/file/").getvalue() == content


def test_a_refused_file_leaves_nothing(day, settings):
    assert "Line 8 has 5 cells" in upload(day.technician, LOG.replace(";0,25", ""), 400)["errors"][0]["detail"]
    upload(day.technician, status=400, decimal="dash")
    upload(day.client, status=403)
    assert not Recording.objects.exists() and not settings.MEDIA_ROOT.exists()


def test_it_is_seen_by_its_uploader_and_then_by_those_who_see_its_test(day):
    first, second = upload(day.technician), upload(day.technician, LOG.replace("0,25", "0,3"))
    people = (day.technician, day.engineer, day.client)
    assert [sees(each, first) for each in people] == [True, False, False]
    approved = day.approve(day.draft("toy_frame", using(first)))
    assert [sees(each, first) for each in people] == [True, True, False]
    day.share_with_client()
    amended = day.technician.edit(day.engineer.step(approved, "amend", reason="Wrong file"), readings=using(second))
    assert (sees(day.client, first), sees(day.client, second)) == (True, False)
    assert day.approve(amended)["results"]["peak_n"] == 300
    assert (sees(day.client, first), sees(day.client, second)) == (False, True)


def test_naming_another_s_recording_in_a_test_does_not_open_it(day, client):
    private = upload(day.engineer)
    day.draft("toy_frame", using(private), status=400)
    test = day.draft("toy_frame", {})
    assert typed(client, day, test, {"id": private["id"], **SHEAR})["answer"]["findings"][0]["level"] == "error"
    day.technician.step(day.technician.read(test), "submit", 400)
    assert not Use.objects.exists() and not sees(day.technician, private)
    assert "frame.csv" not in client.get(f"/tests/{test['id']}/history/").content.decode()


def test_only_one_that_no_test_has_used_can_be_deleted(day):
    spare, used = upload(day.technician), upload(day.technician)
    day.engineer.step(day.approve(day.draft("toy_frame", using(used))), "void", reason="Wrong sample")
    assert day.engineer.reply("delete", f"recordings/{spare['id']}/").status_code == 404
    assert day.technician.reply("delete", f"recordings/{spare['id']}/").status_code == 204
    assert "is kept" in day.manager(409, "delete", f"recordings/{used['id']}/")["errors"][0]["detail"]
    for statement in ("DELETE FROM recordings_use", "UPDATE recordings_recording SET file = ''"):
        with pytest.raises(DatabaseError), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)
    assert sees(day.manager, used)


def test_a_save_does_not_read_the_file_again(day):
    test = day.draft("toy_frame", readings := using(upload(day.technician)))
    default_storage.delete(Recording.objects.get().file)
    readings["specimens"][0]["recording"]["zeroed"] = []
    assert day.technician.edit(test, readings=readings)["results"]["travel_mm"] == [5, 6, 7, 8]


def test_damaged_numbers_are_never_calculated_with(day, settings):
    recording = upload(day.technician)
    stored = settings.MEDIA_ROOT / Recording.objects.get().arrays
    stored.write_bytes(stored.read_bytes().replace(b"\xd0\x3f", b"\xe0\x3f"))  # 0.25 becomes 0.5
    with pytest.raises(DamagedFileError, match="Restore them"):
        day.draft("toy_frame", using(recording))


def test_columns_and_stage_are_proposed_and_a_choice_is_remembered_for_the_logger(day):
    first = upload(day.technician)
    shown = previewed(day, first)
    assert (shown["recording"], shown["remembered"], shown["rows"]) == ({"id": first["id"], **SHEAR}, False, 4)
    assert shown["charts"][0]["series"][0]["y"] == [0, 125, 250, 200]
    chosen = SHEAR | {"columns": COLUMNS | {"load_n": "Spare"}}
    assert "no unit" in previewed(day, first, recording=chosen)["problem"]
    chosen |= {"units": {"Spare": "kN"}}
    day.draft("toy_frame", using(first, chosen))

    second = upload(day.technician, LOG.replace("0,25", "0,3"))
    assert previewed(day, second)["recording"] == {"id": second["id"], **chosen}
    longer = upload(day.technician, LOG.replace("\n2;", "\n3;").replace("1;120", "2;120"))
    assert previewed(day, longer)["recording"]["where"] == {"Stage": 3}
    assert not previewed(day, upload(day.technician, LOG.replace("Spare", "Aux")))["remembered"]
    for wrong in ({"at": "specimens.rows"}, {"kind": "sieve"}, {"kind": "?"}, {"recording": {"columns": 1}}):
        previewed(day, first, 400, **wrong)


def typed(client, day, test, recording):
    client.force_login(day.technician.user)
    changes = {"readings.specimens.0.recording": json.dumps(recording) if recording else ""}
    body = {"user": day.technician.user.pk, "units": "mg_m3", "changes": changes}
    body["version"] = day.technician.read(test)["version"]
    reply = client.post(f"/tests/{test['id']}/entries/", body, "application/json")
    assert reply.status_code == 200, reply.content
    return reply.json()


def test_the_worksheet_holds_it_as_one_cell_and_the_history_words_it(day, client):
    recording, test = upload(day.technician), day.draft("toy_frame", {})
    shown = previewed(day, recording)
    state = typed(client, day, test, shown["recording"])
    assert state["values"]["readings.specimens.0.recording"] == shown["entry"]
    assert state["answer"]["inputs"]["specimens.0.recording"]["text"] == "frame.csv, Stage 2, 4 rows"
    typed(client, day, test, None)
    assert day.technician.read(test)["readings"] == {}
    typed(client, day, test, shown["recording"])
    history = client.get(f"/tests/{test['id']}/history/").content.decode()
    assert "file, column for load: Readings (specimen 1)" in history and "frame.csv (" in history


def test_the_review_and_the_report_name_the_file(day, client):
    recording = upload(day.technician)
    test = day.technician.step(day.draft("toy_frame", using(recording)), "submit")
    client.force_login(day.engineer.user)
    named = f"frame.csv, Stage 2, 4 rows (SHA-256 {recording['sha256'][:12]})"
    assert named in client.get("/review/").content.decode()
    assert client.get(f"/tests/{test['id']}/bench-sheet/").status_code == 200
    day.engineer.step(test, "approve")
    report = day.engineer(202, "post", "reports/", tests=[test["id"]], weighings=True)
    execute("reports.Report", report["id"])
    assert named in text_of(day.engineer.reply("get", f"reports/{report['id']}/pdf/").getvalue())


def test_a_recorded_test_is_exported_and_shown_to_its_client(day, client):
    day.share_with_client()
    specimens = []
    for pressure in (100, 200):
        recording = upload(day.technician, logger.logger_file(pressure).decode("cp1252"))
        specimens.append(logger.specimen(pressure) | {"recording": {"id": recording["id"], **logger.SHEAR}})
    test = day.approve(day.draft("triaxial_effective", {"specimens": specimens}))
    assert test["results"]["friction_angle_deg"] == pytest.approx(30, abs=0.05)
    for name in FORMATS:
        export = day.engineer(202, "post", "exports/", project=day.project["id"], format=name)
        execute("exchange.Export", export["id"])
        assert day.engineer(200, "get", f"exports/{export['id']}/")["status"] == "done", name
    client.force_login(day.client.user)
    assert "30.0" in client.get(f"/tests/{test['id']}/", follow=True).content.decode()
