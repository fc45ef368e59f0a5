"""A source or a calibration is corrected or voided: what follows, and what the stale list says of it."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.audit.stale import shift_of, stale_tests
from apps.core.jobs.runner import execute
from apps.equipment.models import Calibration, Item
from apps.equipment.services import add_calibration, save_item, void_calibration
from apps.labtests.models import Staleness
from apps.reports.models import Report
from tests.support.story import CONE, TIN, approve, correct, edit, fresh, issued, proctor, step

SETTLING = [{"elapsed_min": at, "reading": read, "blank": 2, "temperature_c": 20} for at, read in ((2, 33), (1440, 14))]
HYDROMETER = {"method": "d422", "hydrometer": "152H", "dry_mass_g": 50, "rows": SETTLING}
LIMITS = {
    "liquid_limit_trials": [{"blows": n, "water_content_pct": w} for n, w in ((33, 48), (25, 50), (18, 52))],
    "plastic_limit_trials": [{"water_content_pct": 20}] * 2,
}


def gravity(solids_g):
    """The solids displace 20 g of water, so Gs is their mass over 20."""
    full = {"with_liquid_g": 350, "with_soil_and_liquid_g": 330 + solids_g, "temperature_c": 20}
    return {"trials": [{"empty_g": 100, "with_soil_g": 100 + solids_g, **full}]}


def sieved(coarse_g):
    sieves = [{"size_mm": 4.75, "retained_g": 0}, {"size_mm": 2, "retained_g": coarse_g}]
    return {"dry_mass_g": 100, "sieves": sieves, "pan_g": 100 - coarse_g}


def shift(bench, test):
    return shift_of(stale_tests(bench.engineer).get(pk=test.pk))


def moved(bench, test):
    return {row.name: (row.before, row.after) for row in shift(bench, test).values}


def test_a_corrected_proctor_turns_a_pass_into_a_fail_and_the_list_sees_it_through(fill, client, manager):
    cone, draft = approve(fill, fill.cone()), fill.cone()
    report = issued(fill, tests=[cone.pk])
    step("amend", fill.curve, fill.engineer, "Wrong mould")
    edit(fill.curve, fill.technician, readings=proctor(2.0))
    assert (fresh(cone).stale, fresh(draft).verdict) == (False, "pass")  # not until the correction is approved
    approve(fill, fill.curve)
    assert (fresh(draft).verdict, fresh(cone).verdict, fresh(cone).calculated) == ("fail", "pass", cone.calculated)

    client.force_login(fill.engineer)
    [listed] = client.get("/api/v1/stale/").json()["results"]
    assert (listed["now_fails"], listed["causes"]) == (True, [f"{fill.curve} was corrected: Wrong mould"])
    assert {"name": "Compaction", "before": "96.0 %", "after": "90.0 %"} in listed["differences"]
    page = client.get("/stale/").text
    assert page.count("Pass became fail") == 2 and "Waits for 1 test" in page
    reissue = f"/stale/reports/{report.pk}/reissue/"
    assert "until its stale tests are amended" in client.post(reissue, follow=True).text
    assert Report.objects.count() == 1

    client.post("/stale/", {"step": "resubmit", "reason": "New peak", "tests": f"{cone.pk}:{cone.version}"})
    step("approve", cone, manager)
    page = client.get("/stale/").text
    assert all(words in page for words in ("No approved test is stale", "Revised: New peak", "Pass became fail"))
    client.post(reissue)
    assert "reissued already" in client.post(reissue, follow=True).text
    execute("reports.Report", str(Report.objects.get(replaces=report).pk))
    assert "No issued report is stale" in client.get("/stale/").text
    assert not Staleness.objects.exists()


def test_a_voided_proctor_leaves_no_value_and_a_correction_undone_clears_the_flag(fill):
    cone = approve(fill, fill.cone())
    correct(fill, fill.curve, proctor(1.88))
    assert (shift(fill, cone).now_fails, shift(fill, cone).verdict_change) == (False, "Still pass")
    correct(fill, fill.curve, proctor(1.875))
    assert not fresh(cone).stale and not Staleness.objects.exists()
    step("void", fill.curve, fill.engineer, "Wrong soil")
    assert shift(fill, cone).causes == [f"{fill.curve} was voided: Wrong soil"]
    assert moved(fill, cone)["Compaction"] == ("96.0 %", "")


def test_a_report_of_a_voided_test_is_listed(fill, client):
    report = issued(fill, tests=[fill.curve.pk])
    step("void", fill.curve, fill.engineer, "Wrong soil")
    client.force_login(fill.technician)
    page = client.get("/stale/").text
    assert all(words in page for words in (report.number, "Voided: Wrong soil", "All its tests are void"))


def test_a_test_flagged_by_an_earlier_version_shows_its_values_too(fill):
    cone = approve(fill, fill.cone())
    correct(fill, fill.curve, proctor(2.0))
    Staleness.objects.all().delete()
    assert shift(fill, cone).now_fails


def test_the_list_takes_a_fixed_number_of_queries(fill, client):
    client.force_login(fill.engineer)
    counts = []
    for more, peak in ((1, 1.86), (3, 2.0)):
        for _ in range(more):
            issued(fill, tests=[approve(fill, fill.cone()).pk])
        correct(fill, fill.curve, proctor(peak))
        with CaptureQueriesContext(connection) as made:
            client.get("/stale/")
        counts.append(len(made))
    assert counts[0] == counts[1]


def test_a_specific_gravity_reaches_drafts_down_a_chain_and_stops_at_an_approved_test(bench):
    solids = approve(bench, bench.new("specific_gravity", readings=gravity(54)))
    curve = approve(bench, bench.new("proctor", readings=proctor(1.875)))
    grading = approve(bench, bench.new("hydrometer", readings=HYDROMETER))
    draft = bench.new("hydrometer", readings=HYDROMETER)
    cone = approve(bench, bench.new("sand_cone", readings=CONE, uses={"proctor": curve.pk}))
    correct(bench, solids, gravity(52))
    assert [fresh(each).stale for each in (curve, grading, draft)] == [True, True, False]
    assert fresh(draft).calculation.inputs["specific_gravity"]["value"] == pytest.approx(2.6)
    assert fresh(cone).calculated == cone.calculated


def test_a_source_voided_and_replaced_shows_the_value_that_amending_would_give(bench):
    solids = approve(bench, bench.new("specific_gravity", readings=gravity(54)))
    cone = approve(bench, bench.new("sand_cone", readings=CONE | {"max_dry_density_mg_m3": 1.875}))
    other = bench.new("specific_gravity", readings=gravity(50))
    assert not fresh(cone).stale  # it never rested on the newer test
    step("void", solids, bench.engineer, "Air in the flask")
    edit(other, bench.technician, readings=gravity(52))
    # e = 2.6/1.8 − 1, so S = 10 × 2.6/e = 58.5 %
    assert fresh(cone).staleness.calculated["results"]["saturation_pct"] == pytest.approx(58.5, abs=0.3)


def test_a_sieve_test_reaches_the_hydrometer_and_on_to_the_activity(bench):
    sieve = approve(bench, bench.new("sieve", readings=sieved(20)))
    settled, draft = (bench.new("hydrometer", readings=HYDROMETER | {"specific_gravity": 2.65}) for _ in range(2))
    limits = bench.new("atterberg", readings=LIMITS, uses={"hydrometer": draft.pk})
    approve(bench, settled)
    correct(bench, sieve, sieved(60))  # 80 % passed, and now 40 %
    assert fresh(settled).stale
    assert fresh(draft).calculation.results["clay_pct"] == pytest.approx(draft.calculation.results["clay_pct"] / 2)
    before, after = limits.calculation, fresh(limits).calculation
    for drawn in ("clay_pct", "passing_425_pct"):
        assert after.inputs[drawn]["value"] == pytest.approx(before.inputs[drawn]["value"] / 2)
    assert after.results["activity"] == pytest.approx(before.results["activity"])  # more gravel changes no clay


@pytest.mark.parametrize("change", ["corrected", "voided"])
def test_a_one_point_proctor_follows_its_reference_curve(bench, change):
    curve = approve(bench, bench.new("proctor", readings=proctor(1.875)))
    point = {"one_point": True, "points": [{"water_content_pct": 8, "dry_density_mg_m3": 1.85}]}
    approved, draft = approve(bench, bench.new("proctor", readings=point)), bench.new("proctor", readings=point)
    cone = bench.new("sand_cone", readings=CONE, uses={"proctor": draft.pk})
    nearer = approve(bench, bench.new("proctor", readings=proctor(1.88)))
    assert not fresh(approved).stale  # a curve approved since is no correction
    assert fresh(draft).calculation.results["max_dry_density_mg_m3"] == pytest.approx(1.88)
    step("void", nearer, bench.engineer, "Another soil")
    assert not fresh(approved).stale

    correct(bench, curve, proctor(1.9)) if change == "corrected" else step("void", curve, bench.engineer, "Wrong")
    assert fresh(approved).stale and change in shift(bench, approved).causes[0]
    compaction = fresh(cone).calculation.results["relative_compaction_pct"]
    assert compaction == (pytest.approx(180 / 1.9) if change == "corrected" else None)


def calibrated(bench, item, **values):
    day = timezone.localdate() - timedelta(30)
    return add_calibration(Calibration(), actor=bench.engineer, item=item, calibrated_on=day, values=values)


def test_a_corrected_calibration_gives_its_cause_and_both_values(bench):
    tin = save_item(Item(), actor=bench.engineer, type="tin", code="T1")
    first = calibrated(bench, tin, mass_g=10)
    test = approve(bench, bench.new("water_content", readings={"trials": [{"tin": "T1", "wet_g": 70, "dry_g": 60}]}))
    void_calibration(first, actor=bench.engineer, reason="Misread")
    calibrated(bench, tin, mass_g=20)
    assert moved(bench, test)["Moisture content"] == ("20 %", "25 %")
    assert [cause.rpartition("was ")[2] for cause in shift(bench, test).causes] == ["voided: Misread", "added"]


def test_a_balance_that_loses_its_calibration_flags_its_tests_until_it_has_another(bench):
    balance = save_item(Item(), actor=bench.engineer, type="balance", code="B1")
    first = calibrated(bench, balance)
    test = approve(bench, bench.new("water_content", readings=TIN | {"balance": "B1"}))
    void_calibration(first, actor=bench.engineer, reason="Wrong weights")
    assert moved(bench, test) == {}
    calibrated(bench, balance)
    assert not fresh(test).stale


def test_saving_a_draft_leaves_approved_work_alone(bench):
    approve(bench, bench.new("proctor", readings=proctor(1.875)))
    draft = bench.new("specific_gravity", readings=gravity(54))
    with CaptureQueriesContext(connection) as made:
        edit(draft, bench.technician, readings=gravity(52))
    assert not any('"approved_summary" =' in query["sql"] for query in made)
