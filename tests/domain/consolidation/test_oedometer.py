"""The oedometer's results: worked cases, what is recovered from made-up soils, and other laboratories' records."""

import json
import math
import os
from pathlib import Path

import numpy as np
import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.paths import value_at
from apps.domain.presentation.display import show_result
from apps.domain.registry import KINDS
from apps.domain.specifications.verdicts import judge
from tests.support.calculations import codes
from tests.support.consolidation import (
    DOUBLING,
    SQUARES,
    dutch_tests,
    ends,
    oedometer,
    real_rows,
    terzaghi,
    timed,
    timed_stages,
)
from tests.support.strength import Logged

KIND = KINDS["oedometer"]
CASES = json.loads(Path(__file__).with_name("oedometer_cases.json").read_text("utf-8"))
STRESSES = [f"preconsolidation_{name}_kpa" for name in ("casagrande", "pacheco_silva", "work")]
SCHEDULES = {"doubling": DOUBLING, "squares": SQUARES, "every 17 s": np.arange(1, 5001) * 0.288}
needs_real_data = pytest.mark.skipif(not os.environ.get("GEOLAB_REAL_DATA"), reason="needs other laboratories' files")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_worked_case(case):
    calculation = evaluate(KIND, case["readings"], case["standard"])
    for path, expected in case.get("expect", {}).items():
        wanted = pytest.approx(expected[0], abs=expected[1]) if isinstance(expected, list) else expected
        assert value_at(vars(calculation), path) == wanted, path
    assert codes(calculation) >= set(case.get("findings", ()))
    assert not codes(calculation) & set(case.get("no_findings", ()))
    assert [error["field"].startswith(case["refused"]) for error in calculation.errors] == [True] * ("refused" in case)


def stage_from(times, readings):
    """Many rows come as a logger's file, as they would in a laboratory."""
    if len(times) < 100:
        return oedometer([timed(100, times, readings)]).results["stages"][0]
    file = Logged(f"file {readings.sum()}", elapsed_min=times, displacement_mm=readings.round(3))
    stages = [{"stress_kpa": 100, "recording": file.recording}]
    return oedometer(stages, how={"recordings": lambda _: file}).results["stages"][0]


@pytest.mark.parametrize("times", SCHEDULES.values(), ids=SCHEDULES)
def test_cv_and_creep_are_recovered_from_noisy_curves_with_bedding(times):
    dice, errors = np.random.default_rng(1), []
    for _ in range(25):
        cv, primary = 10 ** dice.uniform(-0.1, 0.6), dice.uniform(0.4, 1.5)
        bedding, creep = primary * dice.uniform(0, 0.15), primary * dice.uniform(0.02, 0.1)
        stage = stage_from(times, terzaghi(times, cv, primary, bedding, creep) + dice.normal(0, 0.002, len(times)))
        errors += [stage["cv_root_m2_yr"] / cv - 1, stage["cv_log_m2_yr"] / cv - 1]
        assert 20 * stage["c_alpha_strain"] == pytest.approx(creep, abs=0.012)
    assert max(map(abs, errors)) < 0.2
    assert abs(np.median(errors)) < 0.04


@pytest.mark.parametrize("times", SCHEDULES.values(), ids=SCHEDULES)
def test_any_cv_is_near_the_truth_or_else_missing_with_a_reason(times):
    dice, missing = np.random.default_rng(2), 0
    for _ in range(40):
        cv, primary = 10 ** dice.uniform(-2.5, 3), dice.uniform(0.1, 1.5)
        readings = terzaghi(times, cv, primary, 0.1 * primary, 0.05 * primary)
        stage = stage_from(times, readings + dice.normal(0, 0.005 * primary, len(times)))
        for found in (stage["cv_root_m2_yr"], stage["cv_log_m2_yr"]):
            assert stage["remark"] if found is None else found == pytest.approx(cv, rel=0.3)
            missing += found is None
    assert 20 < missing < 60


def test_a_jolt_as_the_load_goes_on_is_not_taken_for_primary_consolidation():
    times = np.geomspace(1 / 60, 1440, 300)
    stage = stage_from(times, terzaghi(times, 1.5, 0.6, bedding=0) + 0.2 * np.minimum(times / 0.06, 1))
    assert [stage["cv_root_m2_yr"], stage["cv_log_m2_yr"]] == pytest.approx([1.5, 1.5], rel=0.1)


def test_a_swelling_stage_gives_cv_and_k_but_no_creep():
    stage = oedometer(timed_stages()).results["stages"][8]
    assert stage["cv_root_m2_yr"] == pytest.approx(6, rel=0.15)
    assert stage["k_m_s"] == pytest.approx(3.11e-10 * stage["cv_root_m2_yr"] * stage["mv_m2_mn"], rel=0.001)
    assert stage["c_alpha"] is None


def compressed(stresses, fall_at, dice):
    """Return end readings on the specimen whose solids stand 9.34 mm high, given the fall in e at each stress."""
    return ends(stresses, [round(9.34 * fall_at(stress) + dice.normal(0, 0.003), 3) for stress in stresses])


def test_a_known_yield_stress_is_recovered_by_each_construction():
    dice, errors = np.random.default_rng(3), []
    for _ in range(40):
        yielding, cc = 10 ** dice.uniform(1.9, 2.5), dice.uniform(0.2, 0.5)
        cr, stresses = cc / dice.uniform(6, 12), [12.5 * 2**step for step in range(9)]

        def fall_at(stress, yielding=yielding, cc=cc, cr=cr):
            return cr * math.log10(stress / 10) + (cc - cr) * max(math.log10(stress / yielding), 0)

        results = oedometer(compressed(stresses, fall_at, dice)).results
        assert results["compression_index"] == pytest.approx(cc, rel=0.04)
        errors.append([abs(results[name] / yielding - 1) for name in STRESSES])
    # Casagrande's bend is at a stage, and so up to half a doubling from the corner.
    assert (np.max(errors, axis=0) < [0.42, 0.1, 0.15]).all()
    assert np.median(errors) < 0.05


def test_a_straight_line_has_no_preconsolidation_stress():
    dice = np.random.default_rng(4)
    for _ in range(40):
        cc, stresses = dice.uniform(0.03, 0.4), [25 * 2**step for step in range(dice.integers(4, 9))]
        stages = compressed(stresses, lambda stress, cc=cc: cc * math.log10(stress / 20), dice)
        calculation = oedometer(stages, in_situ_stress_kpa=50)
        assert [calculation.results[name] for name in (*STRESSES, "preconsolidation_kpa", "ocr")] == [None] * 5
        assert calculation.results["no_preconsolidation_because"] == "The curve has no clear bend"


def test_reloading_to_a_hair_above_the_last_stress_is_not_virgin():
    stages = ends((100, 200, 50, 201, 400, 800), (1, 2, 1.8, 2.1, 3, 4))
    assert oedometer(stages).results["compression_index"] == pytest.approx(1 / 9.34 / math.log10(2), rel=0.001)


def test_a_gauge_that_is_reset_at_each_stage_gives_the_same_heights():
    steps = ends((50, 100, 200, 50), (9.6, 9.5, 9.1, 10.2))
    stages = oedometer(steps, dial_restarts=True, dial_falls=True, initial_reading_mm=10).results["stages"]
    assert [stage["height_mm"] for stage in stages] == pytest.approx([19.6, 19.1, 18.2, 18.4])


def test_the_specimen_weighed_after_the_test_gives_both_water_contents():
    results = oedometer(ends(), dry_mass_g=110, final_wet_mass_g=137.5).results
    assert [results["water_content_pct"], results["final_water_content_pct"]] == pytest.approx([43.818, 25], abs=0.001)
    assert results["initial_void_ratio"] == pytest.approx(2.7 * 88.357 / 110 - 1, abs=1e-4)


def test_a_remembered_stage_follows_each_thing_that_it_rests_on():
    stages = timed_stages()[:2]

    def cv(changed=stages, **more):
        return oedometer(changed, **more).results["stages"][1]["cv_log_m2_yr"]

    plain = cv()
    assert cv(drained_faces="1") == pytest.approx(4 * plain)
    assert cv(standard="bs", temperature_c=32) == pytest.approx(0.764 * plain, rel=0.005)
    assert cv(temperature_c=32) == plain
    slower = [row | {"elapsed_min": 2 * row["elapsed_min"]} for row in stages[1]["rows"]]
    assert cv([stages[0], stages[1] | {"rows": slower}]) == pytest.approx(plain / 2)


@pytest.mark.parametrize(
    ("units", "stress", "mv"),
    [("pcf_tsf", "0.125 tsf", "0.0240 ft²/ton"), ("pcf_psf", "250 psf", "0.0120 ft²/kip")],
)
def test_a_us_project_keeps_the_figures_in_its_own_units(units, stress, mv):
    # A strain of 0.3 % under 0.125 tsf. With a path of 9.985 mm, a t50 of 10 min is 1.964 mm²/min.
    stage = {"stress_kpa": "0.125 tsf", "displacement_mm": 0.06, "set_t50_min": 10, "set_t50_because": "From the frame"}
    found = oedometer([stage])
    names = ("stress_kpa", "mv_m2_mn", "cv_log_m2_yr", "height_mm")
    shown = [show_result(KIND.results, f"stages.0.{n}", found.results, found.reported, "astm", units) for n in names]
    assert [f"{each.text} {each.unit}" for each in shown] == [stress, mv, "0.0304 ft²/day", "0.7850 in"]


@pytest.mark.parametrize(
    ("result", "limit", "outcome"),
    [
        ("compression_index", {"most": "0.5"}, "pass"),
        ("preconsolidation_kpa", {"least": "200"}, "fail"),
        ("stages.mv_m2_mn", {"most": "0.5"}, "fail"),
        ("swell_pct", {"most": "3"}, "cannot_tell"),
    ],
)
def test_a_specification_limits_the_test_or_each_stage(result, limit, outcome):
    rules = {"limits": [{"kind": "oedometer", "result": result, **limit}]}
    assert judge(rules, "oedometer", oedometer(ends()))["outcome"] == outcome


@needs_real_data
def test_a_logged_stage_agrees_with_the_points_that_its_source_picked_by_hand():
    seconds, rise = np.array(real_rows("oedometerdata.csv")).T
    typed = {"height_mm": 18 - rise[-1] / 2, "initial_void_ratio": 1, "stages": [timed(100, seconds / 60, -rise)]}
    [stage] = evaluate(KIND, typed).results["stages"]
    assert stage["cv_root_m2_yr"] == pytest.approx(6.298, rel=0.2)
    assert stage["cv_log_m2_yr"] == pytest.approx(4.757, rel=0.05)


@needs_real_data
@pytest.mark.parametrize("name", ["BHR000000377186.xml", "BHR000000380415.xml"])
def test_each_stage_of_a_soft_soil_has_its_cv_or_a_reason(name):
    tests = dutch_tests(name)
    assert len(tests) == 2
    for stages in tests:
        calculation = evaluate(KIND, {"height_mm": 20, "initial_void_ratio": 2, "stages": stages}, "iso")
        assert not calculation.errors
        assert not codes(calculation) & {"inconsistent", "off_line"}
        assert all(each["cv_log_m2_yr"] or each["remark"] for each in calculation.results["stages"])
        assert all(each["cv_root_m2_yr"] for each in calculation.results["stages"][:5])
