"""Specifications, and the verdicts that follow them."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.labtests.models import LabTest, Revision, Staleness
from apps.projects.models import Specification
from tests.support.story import CONE, proctor

FIELD = CONE | {"max_dry_density_mg_m3": 1.9, "optimum_water_content_pct": 10}  # 1.80 / 1.90 is 94.74 %


def specify(day, least="95", status=201, material="Fill", **body):
    body = {"project": day.project["id"], "material": material, "rules": {"least_compaction_pct": least}} | body
    return day.engineer(status, "post", "specifications/", **body)


def change(day, specification, least, status=200, **body):
    path, rules = f"specifications/{specification['id']}/", {"least_compaction_pct": least}
    return day.engineer(status, "patch", path, rules=rules, **body)


def set_material(day, sample, material):
    day.technician(200, "patch", f"samples/{sample['id']}/", material=material)


def test_a_verdict_names_its_rule_and_follows_the_limits_digits(day):
    fill = specify(day)
    test = day.draft("sand_cone", FIELD)
    assert (test["verdict"], test["judgement"]["specification"]) == ("pass", {"id": fill["id"], "name": "Fill"})
    assert test["judgement"]["checks"] == [{"rule": "Compaction at least 95 %", "value": "95 %", "outcome": "pass"}]
    submitted = day.technician.step(test, "submit")
    assert change(day, fill, "95.0")["rules"]["least_compaction_pct"] == "95.0"
    assert day.engineer.read(test)["judgement"]["checks"][0]["value"] == "94.7 %"
    day.engineer.step(submitted, "approve", 409)  # the reviewer saw a pass
    assert (day.draft()["verdict"], day.draft("sand_cone", {})["verdict"]) == ("", "")


def test_an_approved_verdict_stands_until_an_engineer_judges_it_again(day):
    day.share_with_client()
    fill = specify(day)
    test = day.approve(day.draft("sand_cone", FIELD))
    seen = []
    for least in ("98", "90", "97"):
        change(day, fill, least)
        seen.append((day.client.read(test)["verdict"], day.engineer.read(test)["stale"]))
    assert seen == [("pass", True), ("pass", False), ("pass", True)]
    again = {"project": day.project["id"], "reason": "Variation 3"}
    day.technician(403, "post", "specifications/rejudge/", **again)
    day.engineer(400, "post", "specifications/rejudge/", **again | {"reason": " "})
    assert Revision.objects.count() == 1
    assert [day.engineer(200, "post", "specifications/rejudge/", **again)["revised"] for _ in "12"] == [1, 0]
    now = day.client.read(test)
    assert (now["verdict"], now["stale"], now["results"]) == ("fail", False, test["results"])
    assert list(Revision.objects.order_by("number").values_list("verdict", flat=True)) == ["pass", "fail"]
    assert LabTest.objects.get().changes.filter(action="rejudged").get().why == "Variation 3"


def test_a_test_approved_before_any_specification_gets_its_first_verdict_openly(day):
    day.share_with_client()
    test = day.approve(day.draft("sand_cone", FIELD))
    specify(day, "98")
    now = day.client.read(test)
    assert (now["verdict"], now["stale"], now["judgement"]["after_approval"]["by"]) == ("fail", False, "engineer")
    assert LabTest.objects.get().changes.filter(action="rejudged").get().after["verdict"] == "fail"


def test_putting_the_limit_back_leaves_a_test_stale_whose_proctor_was_corrected(day):
    fill = specify(day)
    curve = day.approve(day.draft("proctor", proctor(1.85)))
    test = day.approve(day.draft("sand_cone", CONE))
    change(day, fill, "99")
    day.approve(day.technician.edit(day.engineer.step(curve, "amend", reason="Wrong mould"), readings=proctor(1.86)))
    change(day, fill, "95")
    assert (day.engineer.read(test)["stale"], Staleness.objects.get().verdict) == (True, "pass")


def test_judging_again_takes_no_query_for_each_test(day):
    fill, counts = specify(day), []
    day.approve(day.draft("proctor", proctor(1.9)))
    for least in ("98", "90", "98"):
        day.approve(day.draft("sand_cone", CONE))
        day.draft("sand_cone", CONE)
        with CaptureQueriesContext(connection) as queries:
            change(day, fill, least)
        counts.append(len(queries))
    assert (counts[2], Staleness.objects.count()) == (counts[0], 2)


def test_an_imported_test_follows_the_specification(day):
    fill = specify(day)
    day.approve(day.draft("sand_cone", FIELD))
    LabTest.objects.update(status="imported")
    change(day, fill, "98")
    test = LabTest.objects.get()
    assert (test.verdict, test.standing.verdict, test.stale) == ("fail", "fail", False)


def test_the_material_picks_the_specification_and_a_field_test_takes_its_proctors(day):
    specify(day)
    base = specify(day, "98", material="Sub-base")
    pit = day.technician(201, "post", "samples/", project=day.project["id"], reference="Pit")
    curve = day.technician(201, "post", "tests/", sample=pit["id"], kind="proctor", readings=proctor(1.9))
    test = day.draft("sand_cone", CONE, uses={"proctor": curve["id"]})
    verdicts = [test["verdict"]]
    for sample, material in ((pit, "sub-base "), (day.sample, "Fill"), (day.sample, "Natural ground")):
        set_material(day, sample, material)
        verdicts.append(day.engineer.read(test)["verdict"])
    verdicts.append(day.technician.edit(test, specification=base["id"])["verdict"])
    day.engineer(200, "patch", f"specifications/{base['id']}/", withdrawn=True)
    assert [*verdicts, day.engineer.read(test)["verdict"]] == ["pass", "fail", "pass", "", "fail", ""]


def test_a_project_has_one_default(day):
    specify(day)
    assert specify(day, material="Capping")["default"] is False
    specify(day, material="Base", default=True)
    assert Specification.objects.get(default=True).material == "Base"


@pytest.mark.parametrize(
    ("body", "attr"),
    [
        ({"material": "FILL"}, "material"),
        ({"rules": {}}, "rules"),
        ({"rules": {"least_compaction_pct": "0.95"}}, "rules.least_compaction_pct"),
        ({"rules": {"grading": [{"size_mm": "No. 3", "most_pct": "5"}]}}, "rules.grading.0.size_mm"),
        ({"rules": {"limits": [{"result": "colour", "most": "5"}]}}, "rules.limits.0"),
        ({"rules": {"limit": []}}, "rules.limit"),
    ],
)
def test_a_senseless_specification_is_refused_at_its_field(day, body, attr):
    specify(day)
    assert specify(day, status=400, **{"material": "Base"} | body)["errors"][0]["attr"] == attr
    assert Specification.objects.count() == 1


def test_roles_versions_and_projects_are_kept_apart(day):
    fill = specify(day)
    change(day, fill, "96", version=1)
    change(day, fill, "97", 409, version=1)
    day.technician(403, "patch", f"specifications/{fill['id']}/", withdrawn=True)
    day.client(404, "get", f"specifications/{fill['id']}/")
    other = day.engineer(201, "post", "projects/", code="P2", name="Weir", standard="astm")
    day.draft("sand_cone", FIELD, 400, specification=specify(day, project=other["id"])["id"])
    assert Specification.objects.get(pk=fill["id"]).rules["least_compaction_pct"] == "96"
    assert not LabTest.objects.exists()


def test_the_form_keeps_digits_and_units_and_points_at_the_row_at_fault(bench, client):
    bench.project.units = "pcf"
    bench.project.save()
    test = bench.new("sand_cone", readings=FIELD)  # 1.80 Mg/m³ is 112.37 pcf
    client.force_login(bench.engineer)
    address = f"/projects/{bench.project.pk}/specifications/"
    typed = {"material": "<b>Fill", "default": "on", "version": 1, "rules.limits.0.least": "112.5"}
    typed |= {"rules.limits.0.result": "in_place:dry_density_mg_m3:pcf", "rules.grading.0.size_mm": ""}
    typed |= {"rules.grading.1.size_mm": "No. 200", "rules.grading.1.most_pct": "twelve"}
    assert list(client.post(f"{address}new/", typed).context["form"].errors) == ["rules.grading.1.most_pct"]
    longer = client.post(f"{address}new/", typed | {"more": "grading"})
    assert ('value="twelve"' in longer.text, len(longer.context["form"].rows["grading"])) == (True, 7)
    assert not Specification.objects.exists()
    listed = client.post(f"{address}new/", typed | {"rules.grading.1.most_pct": "12.0"}, follow=True).text
    assert all(each in listed for each in ("&lt;b&gt;Fill", "at least 112.5 pcf", "No. 200", "at most 12.0 %"))
    assert "Dry density at least 112.5 pcf (result: 112.4 pcf)" in client.get("/tests/").text
    stored = Specification.objects.get()
    form = client.get(f"{address}{stored.pk}/").context["form"]
    untouched = {field.name: field.value() or "" for field in form}
    changed = untouched | {"source": "Clause 9", "change_reason": "Variation 4"}
    assert client.post(f"{address}{stored.pk}/", changed).status_code == 302
    assert "Variation 4" in client.get(form.history).text
    assert (Specification.objects.get().rules, LabTest.objects.get(pk=test.pk).verdict) == (stored.rules, "fail")
    assert "changed since you read it" in client.post(f"{address}{stored.pk}/", untouched | {"source": "Late"}).text


def test_an_engineer_sees_which_verdicts_would_change_before_judging_again(day, client):
    fill = specify(day)
    test = day.approve(day.draft("sand_cone", FIELD))
    change(day, fill, "98")
    client.force_login(day.engineer.user)
    address = f"/projects/{day.project['id']}/specifications/rejudge/"
    assert [outcome for _, outcome in client.get(address).context["changes"]] == ["Fail"]
    assert client.post(address, {"reason": "Variation 3"}).status_code == 302
    assert (day.engineer.read(test)["verdict"], client.get(address).context["count"]) == ("fail", 0)


def test_samples_follow_a_renamed_material_and_stay_judged(day):
    fill = specify(day, "98", default=False)
    set_material(day, day.sample, "FILL")
    approved, draft = day.approve(day.draft("sand_cone", FIELD)), day.draft("sand_cone", FIELD)
    change(day, fill, "98", material="General fill")
    assert day.engineer(200, "get", f"samples/{day.sample['id']}/")["material"] == "General fill"
    assert [(test["verdict"], test["stale"]) for test in map(day.engineer.read, (approved, draft))] == [
        ("fail", False)
    ] * 2
    last = day.engineer.every("history/", type="sample", record=day.sample["id"])[-1]
    assert (last["who"], last["why"]) == ("engineer", "The specification for Fill was renamed")


def test_a_retest_keeps_a_maximum_that_was_typed(day):
    specify(day, "98")
    day.draft("proctor", proctor(1.8))  # against this one, the same density would pass
    again = day.technician.step(day.approve(day.draft("sand_cone", FIELD)), "retest", 201)
    again = day.technician.edit(again, readings=again["typed_readings"] | CONE)
    assert (again["results"]["max_dry_density_mg_m3"], again["verdict"]) == (1.9, "fail")
