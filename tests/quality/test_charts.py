"""Precision, control charts, their alerts, and proficiency scores, from stored tests."""

from datetime import date
from math import sqrt

import pytest
from django.utils import timezone

from apps.accounts.models import User
from apps.labtests.uncertainties import ResultUncertainty
from apps.mail.models import Mail
from apps.quality import pairs, scores
from apps.quality.models import Alert, AssignedValue, Score
from apps.quality.selectors import precision_from_duplicates, quality_record
from tests.support.quality import duplicate, mark, pair, proficiency_round, reference_soil, refusal, water
from tests.support.story import proctor


def precision(**more):
    return precision_from_duplicates(**{"kind_key": "water_content", "standard": "astm"} | more)


def reference_test(day, soil, percent, tested_on="2026-01-05"):
    return day.approve(
        mark(day.technician, day.draft(readings=water(percent), tested_on=tested_on), "reference", soil=soil)
    )


def assign(day, soil, status=201, **more):
    subject = {"soil": soil, "kind": "water_content", "standard": "astm", "result": "water_content_pct"}
    return day.engineer(status, "post", "assigned-values/", **subject | {"value": 20, "deviation": 1} | more)


def test_only_approved_pairs_that_are_not_void_give_the_precision(day, django_assert_num_queries):
    made = [pair(day, *each) for each in ((19, 21), (38, 42), (30, 30), (9.5, 10.5))]  # 10, 10, 0 and 10 % apart
    waiting = duplicate(day, day.approve(day.draft(readings=water(9))), water(11))  # 20 %
    assert precision() == {}
    day.approve(waiting)
    with django_assert_num_queries(1):
        found = precision()["water_content_pct", ""]
    assert (found.deviation, found.relative, found.pairs) == (pytest.approx(sqrt(0.07 / 10)), True, 5)
    assert precision(standard="bs") == precision(until=date(2000, 1, 1)) == {}
    assert [each.second["water_content_pct"] for each in pairs.approved_pairs(newest=2)] == pytest.approx([10.5, 11])

    day.technician.edit(day.engineer.step(made[0][1], "amend", reason="Check"), readings=water(90))
    [listed] = day.technician.every("precision/")
    assert (listed["deviation"], listed["degrees_of_freedom"]) == (pytest.approx(sqrt(0.007)), 5)
    assert [(each["operator"], each["pairs"]) for each in listed["operators"]] == [("technician", 5)]
    day.engineer.step(day.engineer.read(made[1][0]), "void", reason="Wrong sample")
    [listed] = day.technician.every("precision/")
    assert (listed["deviation"], listed["enough"], listed["operators"]) == (pytest.approx(sqrt(0.06 / 8)), False, [])


def test_a_density_is_compared_in_its_unit_and_two_efforts_make_no_pair(day, client):
    pair(day, 2.0, 1.98, "proctor", proctor)
    original = day.approve(day.draft("proctor", proctor(1.9)))
    modified = day.approve(duplicate(day, original, proctor(2.1) | {"effort": "modified"}))
    density = next(each for each in day.technician.every("precision/") if each["result"] == "max_dry_density_mg_m3")
    assert (density["deviation"], density["relative"], density["pairs"]) == (pytest.approx(0.02 / sqrt(2)), False, 1)
    client.force_login(day.technician.user)
    assert "The pair does not count" in client.get(f"/tests/{modified['id']}/").text


def test_a_range_beyond_its_limit_tells_the_manager_once_who_records_what_was_done(day, client, settings):
    settings.GEOLAB_DEMO = True
    User.objects.update(email="staff@example.org")
    for _ in range(10):
        pair(day, 19.8, 20.2)  # 2 % apart, so s = 1.414 % and the action limit is 5.22 %
    assert not Alert.objects.exists()
    original, wide = pair(day, 19, 21)
    pair(day, 19.8, 20.2)
    [alert] = day.technician.every("quality-alerts/", open=True)
    assert (alert["test"], alert["level"]) == (wide["id"], "action")
    assert alert["words"] == "The range of 10.0 % of the mean is beyond the action limit of 5.22 % of the mean."
    assert alert["words"] in Mail.objects.get(subject__startswith="Quality").body
    [chart] = day.technician.every("control-charts/")
    assert chart["limits"]["warning"] == [None, pytest.approx(2.83 * 0.02 / sqrt(2))]
    assert [each["rule"] for each in chart["points"]] == [*[None] * 10, "action", None]

    for caller, is_told in ((day.engineer, False), (day.manager, True)):
        client.force_login(caller.user)
        assert ("1 open alert" in client.get("/").text) is is_told
    assert "1 open alert" in client.get("/manage/").text
    answer = f"quality-alerts/{alert['id']}/answer/"
    day.engineer(403, "post", answer, action="Looked")
    day.manager(400, "post", answer, action=" ")
    assert day.manager(200, "post", answer, action="The oven was mended")["answered_by"] == "manager"
    day.manager(409, "post", answer, action="Something else")
    assert Alert.objects.get().action == "The oven was mended"
    assert "open alert" not in client.get("/").text

    day.approve(
        day.technician.edit(day.engineer.step(day.engineer.read(original), "amend", reason="x"), readings=water(17))
    )
    assert [each["test"] for each in day.manager.every("quality-alerts/", open=True)] == [wide["id"]]


def test_a_reference_soil_is_held_to_its_assigned_value(day):
    soil = reference_soil(day)
    reference_test(day, soil, 22.5)
    assert day.technician.every("control-charts/")[0]["limits"] is None
    assign(day, soil)
    reference_test(day, soil, 20.4, "2026-02-05")
    reference_test(day, soil, 22.2, "2026-03-05")
    reference_test(day, soil, 16.5, "2026-04-05")
    assert [(each["level"], each["words"]) for each in day.technician.every("quality-alerts/")] == [
        ("warning", "The result of 22.5 % is beyond the warning limit of 22 %."),
        ("action", "The result of 22.2 % is the second of three points beyond the warning limit of 22 %."),
        ("action", "The result of 16.5 % is beyond the action limit of 17 %."),
    ]
    assert not Mail.objects.exists()  # no server is set up

    record = quality_record(since=date(2026, 3, 1), until=date(2026, 3, 31))
    [chart] = record.charts
    assert ([each.rule.name for each in chart.points], len(record.alerts)) == (["TWO_OF_THREE"], 1)
    assert sorted(each.y[0] for each in chart.drawing.series if "limit" in each.name) == [17, 18, 22, 23]


def test_bad_assigned_values_are_refused(day):
    soil = reference_soil(day)
    density = {"kind": "proctor", "result": "max_dry_density_mg_m3"}
    for field, wrong in (
        ("kind", {"kind": "magic"}),
        ("result", {"result": "liquid_limit"}),
        ("deviation", {"deviation": 0}),
        ("deviation", {"deviation": [1]}),
        ("value", {"value": "wet"}),
        ("value", {"value": ""}),
        ("value", {"value": 1e300}),
        ("value", density | {"value": 118}),
    ):
        assert assign(day, soil, 400, **wrong)["errors"][0]["attr"] == field
    assert not AssignedValue.objects.exists()
    stored = assign(day, soil, **density, value="118 pcf", deviation=None)
    assert stored["value"] == pytest.approx(118 / 62.428, rel=1e-4)
    assert "Edit that one" in refusal(assign(day, soil, 400, **density, value=1.9))
    day.engineer(400, "patch", f"assigned-values/{stored['id']}/", result="optimum_water_content_pct")
    day.engineer(400, "post", "reference-soils/", name="CLAY A")
    assert day.engineer.reply("delete", f"assigned-values/{stored['id']}/").status_code == 204


def test_a_round_gives_z_and_en_from_the_reported_result(day, monkeypatch):
    test, held = day.draft(readings=water(23.04), standard="aashto"), proficiency_round(day)
    given = {"test": test["id"], "result": "water_content_pct", "assigned": 20}
    assert "not marked" in refusal(day.engineer(400, "post", "proficiency-scores/", **given, deviation=1.2))
    test = mark(day.technician, test, "proficiency", round=held)
    day.engineer(400, "post", "proficiency-scores/", **given)
    assert not Score.objects.exists()
    score = day.engineer(201, "post", "proficiency-scores/", **given, deviation=1.2, assigned_expanded=0.6)
    assert (score["outcome"]["z"], score["outcome"]["note"]) == (None, "The test is not approved yet.")
    assert "Remove its scores" in refusal(mark(day.engineer, test, "", 409))
    day.approve(test)

    def outcome(*, instruments_only):
        budget = {"water_content_pct": ResultUncertainty(0.4, 0.8, instruments_only)}
        monkeypatch.setattr(scores, "uncertainties_of", lambda tests: {each.pk: budget for each in tests})
        [listed] = day.technician.every("proficiency-scores/", round=held)
        return [listed["outcome"][name] for name in ("z", "z_verdict", "en", "en_verdict")]

    assert outcome(instruments_only=True) == [pytest.approx(2.5), "questionable", None, None]
    assert outcome(instruments_only=False)[2:] == [pytest.approx(3), "unsatisfactory"]
    day.engineer(200, "patch", f"proficiency-scores/{score['id']}/", own_expanded=3.2)
    assert outcome(instruments_only=False)[2:] == [pytest.approx(3 / sqrt(10.6)), "satisfactory"]
    assert [each.verdict for each in quality_record(since=date.min, until=timezone.localdate()).rounds] == [
        "questionable"
    ]
