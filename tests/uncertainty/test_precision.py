"""Whose precision a stored test's budget takes, and which results it is carried on to."""

from math import hypot, sqrt

from pytest import approx

from apps.audit.forecast import forecast_together
from apps.labtests.models import LabTest
from apps.labtests.uncertainties import uncertainties_of
from apps.uncertainty import working_out
from tests.support.quality import pair
from tests.support.story import CONE, proctor

from .test_on_paper import report_on

LIMITS = {"liquid_limit": 50, "plastic_limit": 20}


def limits_by(method):
    return lambda limit: {"method": method, "liquid_limit": limit, "plastic_limit": limit / 2}


def reportable(test):
    stored = LabTest.objects.get(pk=test["id"])
    return {path for path, each in uncertainties_of([stored])[stored.pk].items() if not each.instruments_only}


def test_the_cups_duplicates_say_nothing_of_the_cone_but_the_threads_are_the_same(lab):
    for _ in range(5):
        pair(lab, 49, 51, "atterberg", limits_by("cup"))  # 4 % apart
    pair(lab, 40, 60, "atterberg", limits_by("cone_80g"))  # 40 %
    cup, cone = (lab.whole(lab.draft("atterberg", limits_by(each)(50)))["uncertainty"] for each in ("cup", "cone_80g"))
    assert cup["liquid_limit"]["standard"] == approx(50 * 0.04 / sqrt(2))
    assert list(cone) == ["plastic_limit"]
    assert cone["plastic_limit"]["standard"] == approx(25 * sqrt((5 * 0.04**2 + 0.4**2) / 12))
    listed = {(each["result"], each["procedure"]): each["pairs"] for each in lab.technician.every("precision/")}
    assert (listed["liquid_limit", "cup"], listed["liquid_limit", "80 g cone"], listed["plastic_limit", ""]) == (
        5,
        1,
        6,
    )
    charts = [each for each in lab.technician.every("control-charts/") if each["result"] == "liquid_limit"]
    assert {each["procedure"]: len(each["points"]) for each in charts} == {"cup": 5, "80 g cone": 1}


def test_the_list_of_figures_marks_one_that_duplicates_have_replaced(lab, client):
    client.force_login(lab.manager.user)
    lab.figure("atterberg", "liquid_limit", 1.5)
    lab.figure()
    marks = []
    for _ in range(5):
        pair(lab, 49, 51, "atterberg", limits_by("cup"))
        marks.append(client.get("/quality/uncertainty/").text.count("Duplicates now take its place"))
    assert marks == [0, 0, 0, 0, 1]


def test_each_effort_has_its_own_precision(lab):
    pair(lab, 1.80, 1.82, "proctor", proctor)
    pair(lab, 2.00, 2.06, "proctor", lambda peak: proctor(peak) | {"effort": "modified"})
    listed = [each for each in lab.technician.every("precision/") if each["result"] == "max_dry_density_mg_m3"]
    assert {each["procedure"]: each["deviation"] for each in listed} == approx(
        {"standard effort": 0.02 / sqrt(2), "modified effort": 0.06 / sqrt(2)}
    )


def test_a_plasticity_index_takes_the_precision_of_both_limits_unless_it_has_its_own(lab):
    test = lab.draft("atterberg", LIMITS)
    lab.figure("atterberg", "liquid_limit", 3, relative=True)  # 1.5
    assert reportable(test) == {"liquid_limit"}
    lab.figure("atterberg", "plastic_limit", 0.8)
    budget = lab.budget(test, "plasticity_index")
    assert (budget["standard"], budget["instruments_only"]) == (approx(1.7), False)
    lab.figure("atterberg", "plasticity_index", 1.1)
    assert lab.budget(test, "plasticity_index")["standard"] == approx(1.1)


def test_a_compaction_takes_the_precision_of_the_dry_density_and_of_its_proctor(lab):
    lab.figure("sand_cone", "dry_density_mg_m3", 0.023)
    lab.figure("sand_cone", "water_content_pct", 0.3)
    lab.figure("proctor", "max_dry_density_mg_m3", 0.02)
    lab.figure("proctor", "optimum_water_content_pct", 0.4)
    curve = lab.approve(lab.draft("proctor", proctor(1.9)))
    of_peak = [lab.budget(curve, name)["standard"] for name in ("max_dry_density_mg_m3", "optimum_water_content_pct")]
    test = lab.draft("sand_cone", CONE)
    expected = 100 * 1.8 / 1.9 * hypot(0.023 / 1.8, of_peak[0] / 1.9)
    assert lab.budget(test, "relative_compaction_pct")["standard"] == approx(expected, rel=1e-3)
    assert lab.budget(test, "from_optimum_pct")["standard"] == approx(hypot(0.3, of_peak[1]), rel=1e-3)
    assert {"relative_compaction_pct", "from_optimum_pct"} <= reportable(test)
    assert "relative_compaction_pct" not in reportable(lab.draft("sand_cone", CONE | {"max_dry_density_mg_m3": 1.9}))


def test_a_proctor_with_no_budget_at_all_keeps_the_compaction_from_reports_and_verdicts(lab):
    lab.figure("sand_cone", "relative_compaction_pct", 0.5)
    lab.figure("sand_cone", "dry_density_mg_m3", 0.01)
    lab.approve(lab.draft("proctor", proctor(1.9)))
    assert reportable(lab.draft("sand_cone", CONE)) == {"dry_density_mg_m3"}


def guard_band(lab):
    rules = {"least_compaction_pct": "90", "decision_rule": "guard_band"}
    lab.engineer(201, "post", "specifications/", project=lab.project["id"], material="Fill", rules=rules)


def test_a_certificate_whose_verdict_prints_u_does_not_say_that_none_is_stated(lab):
    lab.figure("sand_cone", "relative_compaction_pct", 1.5)
    guard_band(lab)
    page = report_on(lab, lab.approve(lab.draft("sand_cone", CONE | {"max_dry_density_mg_m3": 1.9})))
    assert "U = 3.0" in page
    assert "A sampling plan or method is stated only" in page


def test_work_on_many_tests_under_one_lock_leaves_out_the_budgets_that_decide_nothing(lab, monkeypatch):
    lab.figure("proctor", "max_dry_density_mg_m3", 0.02)
    curve = lab.approve(lab.draft("proctor", proctor(1.9)))
    lab.approve(lab.draft("sand_cone", CONE))
    amended = lab.technician.edit(lab.engineer.step(curve, "amend", reason="Check"), readings=proctor(1.95))
    lab.technician.step(amended, "submit")
    worked_out = []
    monkeypatch.setattr(working_out, "budgets", lambda *given, **_: worked_out.append(given) or {})
    [forecast] = forecast_together("approve", [LabTest.objects.get(pk=curve["id"])], lab.engineer.user)
    guard_band(lab)
    assert (forecast.stale, worked_out) == (1, [])
