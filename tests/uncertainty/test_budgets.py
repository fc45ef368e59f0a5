"""Stored tests' budgets. Expected figures come from GTC, or from sums done here."""

from math import hypot, sqrt

import pytest
from django.db import DatabaseError, connection, transaction
from django.test.utils import CaptureQueriesContext
from GTC import ureal
from pytest import approx

from apps.equipment.models import Calibration
from apps.labtests.models import Control, LabTest
from apps.labtests.uncertainties import uncertainties_of
from apps.uncertainty import working_out
from apps.uncertainty.models import FrozenBudget, PrecisionFigure
from tests.support.story import CONE, proctor

WATER = {"trials": [{"tare_g": 20, "wet_g": 80, "dry_g": 70}]}
MOULD_AND_SOIL_G = {6: 5920, 8: 6020, 10: 6090, 12: 6095, 14: 6060}
POINTS = {
    "mould_g": 4000,
    "mould_volume_cm3": 1000,
    "points": [{"water_content_pct": w, "mould_and_soil_g": mass} for w, mass in MOULD_AND_SOIL_G.items()],
}
OF_ONE_GRAM = hypot(0.4, 2.0, 2.4)  # what a gram in each of the three weighings does to that water content


def causes(budget):
    return {row["input"].partition(":")[0] for row in budget["budget"]}


def omitted(budget):
    return {each["label"]: each["why"] for each in budget["not_included"]}


def test_a_balance_alone_is_instruments_only_and_a_precision_figure_outweighs_it(lab):
    lab.balance(expanded=0.026, coverage_factor=2.6, resolution=0.01)
    test, weighing = lab.draft(readings=WATER), hypot(0.01, 0.01 / sqrt(12))
    budget = lab.budget(test)
    assert (budget["standard"], budget["instruments_only"]) == (approx(weighing * OF_ONE_GRAM, rel=1e-5), True)
    lab.figure(figure=7, relative=True, basis="limit")  # 7 % of 20, over 2.8
    budget = lab.budget(test)
    assert budget["expanded"] == approx(2 * hypot(0.5, weighing * OF_ONE_GRAM), rel=1e-5)
    assert not budget["instruments_only"]
    assert "Entered by the manager" in budget["budget"][0]["source"]


def test_a_reading_goes_to_the_named_balance_and_else_to_the_finest_usual_one_that_holds_its_tin(lab):
    lab.balance("Fine", usual_up_to=75)
    lab.balance("Medium", 0.2, usual_up_to=3000)
    lab.balance("Coarse", 2, usual_up_to=30_000)
    lab.balance("Spare", 0.1, usual_up_to=None)
    assert causes(lab.budget(lab.draft())) == {"Balance Fine"}
    assert causes(lab.budget(lab.draft(readings=WATER))) == {"Balance Medium"}  # only its wet mass is over 75 g
    named = lab.budget(lab.draft(readings=WATER | {"balance": "spare"}))
    assert (causes(named), named["standard"]) == ({"Balance Spare"}, approx(0.05 * OF_ONE_GRAM, rel=1e-4))


def test_readings_without_an_instrument_are_named_with_the_reason(lab):
    lab.figure()
    assert set(omitted(lab.budget(lab.draft()))) == {"Tare", "Wet + tare", "Dry + tare"}
    lab.balance(usual_up_to=50)
    lab.item("balance", "Bare")
    for readings, why in (
        (WATER, "No usual balance reads up to 80 g."),
        (WATER | {"balance": "Bare"}, "Balance Bare has no uncertainty on its calibration."),
        (WATER | {"balance": "Lent"}, "The test names balance Lent, which had no calibration on the day."),
    ):
        budget = lab.budget(lab.draft(readings=readings))
        assert (set(omitted(budget).values()), budget["standard"]) == ({why}, 0.5)


def test_the_certificate_is_the_one_in_force_on_the_day_tested(lab):
    item = lab.balance()["item"]
    lab.calibrate(item, "2021-01-01", uncertainties={"reading_g": 0.08}, usual_up_to=600)
    wrong = lab.calibrate(item, "2021-02-01", uncertainties={"reading_g": 8}, usual_up_to=600)
    lab.engineer(200, "post", f"calibrations/{wrong['id']}/void/", reason="Miscopied")
    lab.technician(200, "patch", f"equipment/{item}/", withdrawn_on="2022-01-01")
    for day, weighing in (("2020-12-31", 0.01), ("2021-06-01", 0.04)):
        budget = lab.budget(lab.draft(readings=WATER, tested_on=day))
        assert budget["standard"] == approx(weighing * OF_ONE_GRAM, rel=1e-4)
    for day in ("2019-12-31", "2022-01-01"):
        assert not lab.whole(lab.draft(readings=WATER, tested_on=day))["uncertainty"]


def test_a_tin_used_twice_is_one_input(lab):
    lab.item("tin", "K1", values={"mass_g": 20}, uncertainties={"mass_g": 0.2})
    trial = {"tin": "K1", "wet_g": 80, "dry_g": 70}
    budget = lab.budget(lab.draft(readings={"trials": [trial, trial]}))
    assert (len(budget["budget"]), budget["standard"]) == (1, approx(0.1 * 0.4, rel=1e-4))  # not over √2


def test_a_sand_cone_carries_its_sand_its_cone_and_its_proctor(lab):
    lab.item("sand", "Lot", values={"density_mg_m3": 1.5}, uncertainties={"density_mg_m3": 0.016})
    lab.item("cone", "C", values={"sand_g": 1550}, uncertainties={"sand_g": 20})
    lab.balance(expanded=2, usual_up_to=30_000)
    lab.figure("proctor", "max_dry_density_mg_m3", 0.02)
    lab.figure("sand_cone", "relative_compaction_pct", 0.9)
    curve = lab.approve(lab.draft("proctor", proctor(1.9)))
    of_maximum = lab.budget(curve, "max_dry_density_mg_m3")["standard"]
    assert 0.02 <= of_maximum < 0.03
    typed = {name: value for name, value in CONE.items() if "sand" not in name} | {"sand": "Lot", "cone": "C"}
    test = lab.draft("sand_cone", typed)

    hole = (ureal(6000, 1) - ureal(2350, 1) - ureal(1550, 10)) / ureal(1.5, 0.008)
    dry = ureal(2772, 1) / hole / 1.1
    compaction = 100 * dry / ureal(1.9, of_maximum) + ureal(0, 0.9)
    assert lab.budget(test, "dry_density_mg_m3")["standard"] == approx(dry.u, rel=1e-3)
    budget = lab.budget(test, "relative_compaction_pct")
    assert budget["standard"] == approx(compaction.u, rel=1e-3)
    assert list(omitted(budget)) == ["Moisture content"]  # it was typed
    typed_maximum = lab.budget(
        lab.draft("sand_cone", typed | {"max_dry_density_mg_m3": 1.9}), "relative_compaction_pct"
    )
    assert "typed" in omitted(typed_maximum)["Maximum dry density, uncorrected"]


def test_a_maximum_of_instruments_only_keeps_the_compaction_from_reports_and_verdicts(lab):
    for result in ("relative_compaction_pct", "dry_density_mg_m3"):
        lab.figure("sand_cone", result, 0.01)
    lab.balance(usual_up_to=30_000)
    lab.approve(lab.draft("proctor", POINTS))
    test = LabTest.objects.get(pk=lab.approve(lab.draft("sand_cone", CONE))["id"])
    known = uncertainties_of([test])[test.pk]
    assert known["relative_compaction_pct"].instruments_only and not known["dry_density_mg_m3"].instruments_only


def test_a_specific_gravity_brings_its_uncertainty_even_if_it_was_approved_without_one(lab):
    lab.approve(lab.draft("specific_gravity", {"specific_gravity": 2.7}))
    lab.figure("specific_gravity", "specific_gravity", 0.02)
    budget = lab.budget(lab.draft("proctor", proctor(1.8)), "void_ratio_at_optimum")
    [row] = [row for row in budget["budget"] if row["input"].startswith("Specific gravity")]
    assert row["contribution"] == approx(0.02 / 1.8, rel=1e-3)  # e = Gs / ρd − 1


def test_a_load_cell_scales_a_frames_whole_column(lab):
    lab.item("load_cell", "LC", values={"capacity_n": 5000}, uncertainties={"reading_pct": 1})
    rows = [{"displacement_mm": mm, "load_n": load} for mm, load in enumerate((0, 60, 100, 80))]
    test = lab.draft(
        "unconfined", {"load_cell": "LC", "specimens": [{"diameter_mm": 38, "height_mm": 76, "rows": rows}]}
    )
    budget = lab.budget(test, "unconfined_strength_kpa")
    assert budget["standard"] == approx(0.005 * test["results"]["unconfined_strength_kpa"], rel=1e-4)
    assert "Diameter" in omitted(budget)


def test_enough_duplicates_take_the_place_of_the_figure_and_a_standards_own_figure_that_of_any(lab):
    lab.figure(figure=0.9)
    lab.figure(figure=0.7, standard="astm")
    lab.figure(figure=0.1, standard="bs")
    test = lab.draft(readings=WATER)
    assert lab.budget(test)["standard"] == 0.7
    for _ in range(5):
        lab.new_sample()
        first, second = (lab.approve(lab.draft(readings={"trials": [{"water_content_pct": w}]})) for w in (19.8, 20.2))
        LabTest.objects.filter(pk=second["id"]).update(control=Control.DUPLICATE, duplicate_of=first["id"])
    budget = lab.budget(test)
    assert budget["standard"] == approx(0.4 / sqrt(2))
    assert budget["k"] == 2.65  # JCGM 100, table G.2, for five degrees of freedom
    assert "duplicates: 5 pairs" in budget["budget"][0]["source"]


def test_approval_freezes_the_budget_with_its_revision(lab):
    before = lab.approve(lab.draft(readings=WATER))
    calibration, figure = lab.balance(), lab.figure()
    test = lab.approve(lab.draft(readings=WATER))
    frozen = lab.whole(test)
    lab.engineer(200, "post", f"calibrations/{calibration['id']}/uncertainty/", uncertainties={"reading_g": 0.5})
    lab.manager(200, "patch", f"precision-figures/{figure['id']}/", figure=2)
    assert frozen["frozen"] and lab.whole(test) == frozen
    assert "has no budget" in lab.whole(before)["problem"]

    amended = lab.engineer.step(lab.engineer.read(test), "amend", reason="Again")
    assert lab.budget(amended)["standard"] == approx(hypot(2, 0.25 * OF_ONE_GRAM), rel=1e-3)
    lab.approve(amended)
    assert lab.whole(test, revision=1) == frozen != lab.whole(test, revision=2) == lab.whole(test)
    for unknown in (3, "x", "9" * 30):
        lab.technician(404, "get", f"tests/{test['id']}/uncertainty/", revision=unknown)
    with pytest.raises(DatabaseError), transaction.atomic():
        FrozenBudget.objects.update(budget={})


def test_a_budget_that_fails_does_not_stop_the_approval(lab, monkeypatch):
    def fail(*_, **__):
        connection.cursor().execute("SELECT 1 / 0")

    lab.figure()
    monkeypatch.setattr(working_out, "budgets", fail)
    test = lab.approve(lab.draft())
    assert test["status"] == "approved"
    assert "could not be worked out" in lab.whole(test)["problem"]


def test_typing_never_asks_and_a_laboratory_without_figures_pays_one_query_to_approve(lab):
    def asked(call):
        with CaptureQueriesContext(connection) as queries:
            call()
        return sum("uncertainty_" in query["sql"] for query in queries)

    submitted = lab.technician.step(lab.draft(), "submit")
    assert asked(lambda: lab.engineer.step(submitted, "approve")) == 1
    lab.figure()
    draft = lab.draft()
    assert asked(lambda: lab.technician.edit(draft, readings=WATER)) == 0


@pytest.mark.parametrize(
    ("fields", "blamed"),
    [
        ({"uncertainties": {"volume_cm3": 1}}, "uncertainties"),
        ({"uncertainties": [1]}, "uncertainties"),
        ({"uncertainties": {"reading_g": -1}}, "uncertainties.reading_g"),
        ({"uncertainties": {"reading_g": "2 mm"}}, "uncertainties.reading_g"),
        ({"coverage_factor": 95}, "coverage_factor"),
        ({"resolution": 0}, "resolution"),
        ({"usual_up_to": 600}, "usual_up_to"),
    ],
)
def test_a_faulty_certificate_is_refused(lab, fields, blamed):
    item = lab.technician(201, "post", "equipment/", type="balance", code="B")
    assert lab.calibrate(item["id"], "2020-01-01", 400, **fields)["errors"][0]["attr"] == blamed
    assert not Calibration.objects.exists()


def test_faulty_figures_and_the_wrong_roles_are_refused(lab):
    figure, calibration = lab.figure(), lab.balance()
    for fields, blamed in (
        ({}, "result"),
        ({"kind": "other-1"}, "kind"),
        ({"result": "liquid_limit"}, "result"),
        ({"standard": "bs", "figure": -1}, "figure"),
        ({"standard": "bs", "source": ""}, "source"),
    ):
        assert lab.figure(status=400, **fields)["errors"][0]["attr"] == blamed
    lab.engineer(403, "patch", f"precision-figures/{figure['id']}/", figure=0.1)
    lab.technician(403, "post", f"calibrations/{calibration['id']}/uncertainty/", resolution=1)
    assert list(PrecisionFigure.objects.values_list("figure", flat=True)) == [0.5]
    assert Calibration.objects.get().resolution is None
