"""Making duplicates and marking tests, and what each guard refuses."""

from apps.core.jobs.runner import execute
from apps.labtests.models import Change, LabTest
from tests.support.quality import duplicate, mark, new_sample, proficiency_round, reference_soil, refusal, water
from tests.support.story import CONE, proctor
from tests.support.together import govern, sample_of

RULES = {"limits": [{"result": "water_content_pct", "most": "25"}]}
GRAVITY = {"trials": [{"empty_g": 170, "with_soil_g": 220, "with_soil_and_liquid_g": 699.7, "with_liquid_g": 668.3}]}
GRAVITY["trials"][0]["temperature_c"] = 20


def refused(caller, test, control, status, **body):
    """Return the reason, once it is sure that nothing was written."""
    before = list(LabTest.objects.order_by("pk").values()), Change.objects.count()
    why = refusal(mark(caller, test, control, status, **body))
    assert (list(LabTest.objects.order_by("pk").values()), Change.objects.count()) == before
    return why


def history(day, test):
    return [(each["action"], each["why"]) for each in day.engineer.every(f"tests/{test['id']}/history/")]


def test_a_duplicate_takes_the_set_up_and_sources_but_no_reading_or_number(day):
    curve = day.draft("proctor", proctor(2.0))
    new_sample(day)
    original = day.draft("sand_cone", CONE, uses={"proctor": curve["id"]}, station_m=120)
    made = day.technician.step(original, "duplicate", 201)
    assert (made["control"], made["duplicate_of"], made["status"]) == ("duplicate", original["id"], "scheduled")
    assert (made["uses"], made["station_m"], made["number"]) == ({"proctor": curve["id"]}, 120, "")
    assert "wet_soil_g" not in made["typed_readings"]
    assert day.technician.edit(made, readings=CONE)["reported"]["relative_compaction_pct"].startswith("90")
    assert ("duplicated", "") in history(day, original)
    assert history(day, made)[0][1].startswith("A duplicate of Sand")
    assert day.draft("sand_cone", CONE)["number"] == "FD-2"
    assert mark(day.technician, made, "")["number"] == "FD-3"


def test_a_duplicate_repeats_one_clients_test_of_its_own_kind_standard_and_project(day):
    first, second, third = day.draft(), day.draft(), day.draft()
    for other, why in (
        (second, "its own duplicate"),
        (day.draft("proctor", proctor(2.0)), "another kind"),
        (day.draft(standard="bs"), "another standard"),
        (day.technician.step(day.draft(), "void", reason="Spilt"), "is void"),
    ):
        assert why in refused(day.technician, second, "duplicate", 400, duplicate_of=other["id"])
    mark(day.technician, second, "duplicate", duplicate_of=first["id"])
    assert "itself a control" in refused(day.technician, third, "duplicate", 400, duplicate_of=second["id"])
    assert "duplicate already" in refused(day.technician, third, "duplicate", 400, duplicate_of=first["id"])
    assert "has a duplicate" in refused(day.technician, first, "duplicate", 409, duplicate_of=third["id"])
    for test in (first, second):
        day.technician.step(day.technician.read(test), "duplicate", 409)
    day.project = day.engineer(201, "post", "projects/", code="P2", name="Road", standard="astm")
    new_sample(day)
    assert "in the project" in refused(day.technician, day.draft(), "duplicate", 400, duplicate_of=third["id"])
    day.technician.step(day.technician.read(second), "void", reason="Spilt")
    day.technician.step(day.technician.read(first), "duplicate", 201)


def test_a_mark_names_what_it_needs_and_nothing_else(day):
    test, soil = day.draft(), reference_soil(day)
    assert "Choose the reference soil" in refused(day.technician, test, "reference", 400)
    assert "only with" in refused(day.technician, test, "", 400, soil=soil)
    refused(day.technician, test, "blank", 400)
    day.technician(409, "post", f"tests/{test['id']}/mark/", version=9, control="reference", soil=soil)
    day.engineer(200, "patch", f"reference-soils/{soil}/", retired=True)
    assert "retired" in refused(day.technician, test, "reference", 400, soil=soil)
    void = day.technician.step(test, "void", reason="Spilt")
    assert "is void" in refused(day.technician, void, "proficiency", 409, round=proficiency_round(day))


def test_an_engineer_takes_an_approved_result_from_the_client_with_a_reason_and_can_give_it_back(day):
    day.share_with_client()
    day.engineer(201, "post", "specifications/", project=day.project["id"], material="Fill", default=True, rules=RULES)
    first, second = day.approve(day.draft(readings=water(20))), day.approve(day.draft(readings=water(30)))
    since = day.client.every("tests/", updated_since="1970-01-01T00:00:00Z")[-1]["updated_at"]
    assert "technician role" in refused(day.technician, second, "duplicate", 403, duplicate_of=first["id"], reason="x")
    assert "say why" in refused(day.engineer, second, "duplicate", 400, duplicate_of=first["id"])

    marked = mark(day.engineer, second, "duplicate", duplicate_of=first["id"], reason="Booked wrongly")
    assert (marked["status"], marked["verdict"], marked["stale"]) == ("approved", "", False)
    assert history(day, second)[-1][1].endswith(". Booked wrongly")
    for caller in (day.engineer, day.client):
        sample = sample_of(day, caller)
        assert (sample["properties"]["water_content_pct"], "conflict" in str(sample["findings"])) == (20, False)
    day.client.read(second, 404)
    gone = day.client.every("tests/", updated_since=since)[-1]
    told = [gone[name] for name in ("id", "status", "control", "duplicate_of", "results", "verdict", "approved_by")]
    assert told == [second["id"], "void", "", None, {}, "", None]

    mark(day.engineer, second, "", reason="It was the client's after all")
    back = day.client.every("tests/", updated_since=gone["updated_at"])[-1]
    assert (back["id"], back["status"], back["verdict"]) == (second["id"], "approved", "fail")
    assert back["updated_at"] > gone["updated_at"]
    assert "conflict" in [each["code"] for each in sample_of(day)["findings"]]


def test_a_failure_is_not_hidden_by_a_technician_and_a_duplicate_is_judged_once_it_is_the_clients(day):
    day.engineer(201, "post", "specifications/", project=day.project["id"], material="Fill", default=True, rules=RULES)
    failing = day.draft(readings=water(30))
    assert "fails its specification" in refused(day.technician, failing, "reference", 403, soil=reference_soil(day))
    again = day.approve(duplicate(day, failing, water(31)))
    assert again["verdict"] == ""
    assert mark(day.engineer, again, "", reason="The first was spilt")["verdict"] == "fail"


def test_an_issued_result_stays_the_clients_until_its_report_is_withdrawn(day):
    test, soil = day.approve(day.draft()), reference_soil(day)
    report = day.engineer(202, "post", "reports/", tests=[test["id"]])
    execute("reports.Report", report["id"])
    assert report["number"] in refused(day.engineer, test, "reference", 409, soil=soil, reason="Ours")
    assert day.engineer.reply("post", f"reports/{report['id']}/withdraw/", reason="Not yours").status_code == 200
    mark(day.engineer, test, "reference", soil=soil, reason="Ours")


def test_what_a_clients_result_rests_on_is_not_marked(day):
    soil, curve = reference_soil(day), day.draft("proctor", proctor(2.0))
    cone = day.draft("sand_cone", CONE)
    assert "drawn on by Sand" in refused(day.technician, curve, "reference", 409, soil=soil)
    retest = day.technician.step(cone, "retest", 201)
    for test in (cone, retest):
        assert "retest" in refused(day.technician, test, "reference", 409, soil=soil)
    chosen = day.draft()
    govern(day, water_content=chosen)
    assert "engineer chose" in refused(day.engineer, chosen, "reference", 409, soil=soil)


def test_a_control_test_draws_on_the_clients_tests_and_else_on_control_tests(day):
    soil = reference_soil(day)
    gravity = mark(day.technician, day.draft("specific_gravity", GRAVITY), "reference", soil=soil)
    curve = day.draft("proctor", proctor(2.0))
    assert curve["inputs"].get("specific_gravity", {}).get("source") is None
    day.technician.edit(curve, 400, uses={"specific_gravity": gravity["id"]})

    curve = mark(day.technician, curve, "reference", soil=soil)
    assert curve["inputs"]["specific_gravity"]["source"] == gravity["id"]
    assert "draws on Specific gravity" in refused(day.technician, curve, "", 409)
    clients = day.draft("specific_gravity", GRAVITY)
    assert day.technician.read(curve)["inputs"]["specific_gravity"]["source"] == clients["id"]


def test_a_control_test_has_no_part_in_retests(day):
    first = day.draft()
    again = duplicate(day, first, water(21))
    day.technician.step(again, "retest", 409)
    day.technician.step(again, "link", 400, retest_of=first["id"])
    day.draft(status=400, retest_of=again["id"])
