"""What an oedometer's sheet refuses or queries, and what it then withholds."""

import json
from copy import deepcopy
from random import Random

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.paths import leaves, set_at
from apps.domain.registry import KINDS
from tests.support.consolidation import DOUBLING, END_READINGS, SPECIMEN, ends, oedometer, terzaghi, timed, timed_stages
from tests.support.strength import found

TIMED = timed_stages()


def changed(stages, **cells):
    """A cell is named by its stage, such as s4_stress_kpa, or by its row too, such as s4_rows_6_elapsed_min."""
    stages = deepcopy(stages)
    for name, value in cells.items():
        stage, _, rest = name[1:].partition("_")
        set_at(stages, f"{stage}.{'.'.join(rest.split('_', 2)) if rest.startswith('rows') else rest}", value)
    return stages


def doubts(calculation):
    return [each for each in calculation.findings if each["level"] != "info"]


@pytest.mark.parametrize("stages", [ends(), TIMED], ids=["end readings", "timed"])
def test_a_sound_test_raises_nothing(stages):
    assert oedometer(stages).findings == []


@pytest.mark.parametrize(
    ("stages", "readings", "cell", "words"),
    [
        (changed(ends(), s4_displacement_mm=15.15), {}, "stages.4.displacement_mm", "1.515 mm would fit"),
        (changed(TIMED, s1_rows_5_elapsed_min=0.9), {}, "stages.1.rows.5.elapsed_min", "goes back from 2 min"),
        (ends(), {"wet_mass_g": 350}, "wet_mass_g", "not below that of the grains"),
        (ends(), {"dry_mass_g": 170}, "dry_mass_g", "cannot come from a wet mass of 158.2 g"),
        (ends(), {"initial_void_ratio": 0}, "initial_void_ratio", "must be above 0"),
        (ends(), {"drained_faces": 3}, "drained_faces", "2 or 1"),
        (changed(TIMED, s0_set_t90_min=2000), {}, "stages.0.set_t90_min", "after the last reading"),
        (ends(), {"set_preconsolidation_kpa": 1700}, "set_preconsolidation_kpa", "above the highest stress"),
        (ends(), {"set_virgin_to_kpa": 3200}, "set_virgin_to_kpa", "outside the loading curve"),
        (ends(), {"set_virgin_from_kpa": 800, "set_virgin_to_kpa": 200}, "set_virgin_from_kpa", "does not fall"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_an_impossible_reading_is_refused_at_its_cell(stages, readings, cell, words):
    [error] = oedometer(stages, **readings).errors
    assert error["field"] == f"readings.{cell}"
    assert words in error["message"]


@pytest.mark.parametrize(
    ("row", "slip", "words"),
    [
        (6, lambda mm: mm * 10, "decimal point"),
        (10, lambda mm: mm / 10, "decimal point"),
        (13, lambda mm: 1.155, "1.515"),
    ],
    ids=["tenfold", "a tenth", "transposed at the end"],
)
def test_a_timed_reading_out_of_line_is_queried_and_gives_no_cv(row, slip, words):
    typed = round(slip(TIMED[4]["rows"][row]["displacement_mm"]), 4)
    calculation = oedometer(changed(TIMED, **{f"s4_rows_{row}_displacement_mm": typed}))
    finding, stage = calculation.findings[0], calculation.results["stages"][4]
    assert (finding["code"], finding["field"]) == ("off_line", f"readings.stages.4.rows.{row}.displacement_mm")
    assert words in finding["message"]
    assert (stage["cv_root_m2_yr"], stage["cv_log_m2_yr"], stage["remark"]) == (None, None, "A reading is out of line")


@pytest.mark.parametrize(
    ("times", "code", "words"),
    [
        ([60 * each for each in DOUBLING], "unusual", "in seconds"),
        ([1440 + each for each in DOUBLING], "inconsistent", "from 0"),
    ],
    ids=["seconds", "running on"],
)
def test_times_in_seconds_or_since_the_test_began_give_no_cv(times, code, words):
    calculation = oedometer([TIMED[0], timed(25, times, 0.06 + terzaghi(DOUBLING, 2))])
    [finding] = doubts(calculation)
    assert (finding["code"], finding["field"]) == (code, "readings.stages.1.rows.0.elapsed_min")
    assert words in finding["message"]
    assert calculation.results["stages"][1]["cv_root_m2_yr"] is None


def test_a_gauge_that_restarts_is_queried_until_the_sheet_says_so():
    stages = [
        stage | {"rows": [row | {"displacement_mm": round(row["displacement_mm"] - start, 3)} for row in stage["rows"]]}
        for stage, start in zip(TIMED, (0, *END_READINGS), strict=False)
    ]
    calculation = oedometer(stages)
    assert any("reset at each stage" in each["message"] for each in doubts(calculation))
    assert calculation.results["compression_index"] is None
    assert oedometer(stages, dial_restarts=True).reported == oedometer(TIMED).reported


@pytest.mark.parametrize(
    ("cells", "cell", "words"),
    [
        ({"s2_displacement_mm": 3.6}, "stages.2.displacement_mm", "0.36 mm in place of 3.6"),
        ({"s7_displacement_mm": 1.59}, "stages.7.displacement_mm", "transposed? 5.19 mm"),
        ({"s3_stress_kpa": 1000}, "stages.3.stress_kpa", "100 kPa in place of 1000"),
        ({"s4_stress_kpa": 400, "s5_stress_kpa": 200}, "stages.5.stress_kpa", "order of the stages"),
    ],
    ids=["tenfold reading", "transposed reading", "tenfold stress", "out of order"],
)
def test_a_stage_that_moves_against_its_load_withholds_the_indices(cells, cell, words):
    calculation = oedometer(changed(ends(), **cells))
    [finding] = [each for each in calculation.findings if each["code"] == "inconsistent"]
    assert finding["field"] == f"readings.{cell}"
    assert words in finding["message"]
    assert calculation.results["compression_index"] is calculation.results["preconsolidation_kpa"] is None
    assert calculation.results["no_preconsolidation_because"] == "The stages disagree"


@pytest.mark.parametrize(
    ("cells", "code", "cell"),
    [
        ({"s6_displacement_mm": 3.069}, "off_line", "stages.6.displacement_mm"),
        ({"s7_stress_kpa": 12_800}, "unusual", "stages.7.stress_kpa"),
        ({"s7_deflection_mm": 0.1, "s8_deflection_mm": 0.16}, "inconsistent", "stages.8.deflection_mm"),
        ({"s0_deflection_mm": 0.01, "s1_deflection_mm": 0.005}, "inconsistent", "stages.1.deflection_mm"),
        ({"s0_deflection_mm": 0.01}, "inconsistent", "stages.1.deflection_mm"),
        ({"s2_flooded": True}, "inconsistent", "stages.2.stress_kpa"),
        ({"s2_stress_kpa": None}, "incomplete", "stages.2.stress_kpa"),
        ({"s2_displacement_mm": None}, "incomplete", "stages.2.displacement_mm"),
        ({"s2_rows_0_displacement_mm": 0.3}, "incomplete", "stages.2.rows.0.elapsed_min"),
    ],
    ids=lambda each: " ".join(each) if isinstance(each, dict) else "",
)
def test_a_doubtful_stage_is_queried_at_its_cell(cells, code, cell):
    assert (code, cell) in found(oedometer(changed(ends(), **cells)))


@pytest.mark.parametrize(
    ("stages", "readings", "cell", "words"),
    [
        (changed(ends(), s9_displacement_mm=0.458), {}, "stages.9.displacement_mm", "4.58 mm in place of 0.458"),
        (changed(ends(), s7_displacement_mm=9.15), {}, "stages.8.displacement_mm", "from 1600 kPa to 400 kPa"),
        (ends(readings=[each + 1 for each in END_READINGS]), {}, "initial_reading_mm", "did not start at 0"),
        (ends(), {"initial_reading_mm": -1}, "initial_reading_mm", "Check the initial reading"),
        # The last void ratio is 15.42 / 9.34 − 1 = 0.651, which 24.1 % of water would fill.
        (ends(), {"final_water_content_pct": 14.2}, "final_water_content_pct", "59 % saturated"),
        (ends(), {"final_water_content_pct": 42.1}, "final_water_content_pct", "175 % saturated"),
    ],
    ids=["last reading", "top reading", "no initial reading", "wrong initial reading", "too dry", "too wet"],
)
def test_a_slip_at_either_end_is_queried_though_every_stage_moves_with_its_load(stages, readings, cell, words):
    finding = doubts(oedometer(stages, **readings))[0]
    assert finding["field"] == f"readings.{cell}"
    assert words in finding["message"]


def test_creep_that_no_gauge_could_show_is_zero():
    [stage] = oedometer([timed(50, DOUBLING, terzaghi(DOUBLING, 2, creep=0.0002), places=6)]).results["stages"]
    assert (stage["c_alpha"], stage["c_alpha_strain"]) == (0, 0)


def test_the_stage_after_a_missing_reading_has_no_mv():
    stages = oedometer(changed(ends(), s2_displacement_mm=None)).results["stages"]
    assert [stage["mv_m2_mn"] is None for stage in stages[1:5]] == [False, True, True, False]


def test_a_clay_that_swells_under_its_first_loads_is_no_slip():
    calculation = oedometer(ends((10, 20, 40, 80, 160, 320, 640, 1280), (-0.1, -0.3, -0.25, -0.1, 0.4, 1.1, 1.8, 2.5)))
    assert "inconsistent" not in {each["code"] for each in calculation.findings}
    assert calculation.results["compression_index"] == pytest.approx(0.7 / 9.34 / 0.30103, rel=0.001)


def test_a_swell_that_is_never_taken_back_has_no_pressure_unless_one_is_typed():
    stages = changed(ends((10, 10, 50), (0.1, -0.9, -0.6)), s1_flooded=True)
    calculation = oedometer(stages)
    assert calculation.results["swelling_pressure_kpa"] is None
    assert ("not_restored", "") in found(calculation)
    assert oedometer(stages, swelling_pressure_kpa=120).results["swelling_pressure_kpa"] == 120


def test_no_slips_in_a_real_looking_test_give_a_crash():
    dice, kind = Random(5), KINDS["oedometer"]
    for _ in range(60):
        typed = {**SPECIMEN, "in_situ_stress_kpa": 80, "stages": deepcopy(dice.sample(TIMED, dice.randint(1, 3)))}
        typed["stages"][: dice.randint(0, 2)] = ends()[: dice.randint(0, 10)]
        numbers = [(path, value) for path, value in leaves(typed) if isinstance(value, int | float)]
        for path, value in dice.sample(numbers, dice.randint(1, 4)):
            set_at(typed, path, dice.choice([0, None, value * 10, value / 10, -value, value * (1 + 1e-15), 1e-9]))
        for name in dice.sample(["set_virgin_from_kpa", "set_virgin_to_kpa", "set_preconsolidation_kpa"], 2):
            typed[name] = dice.choice([None, None, dice.uniform(10, 1700)])
        for stage in typed["stages"]:
            stage |= {"flooded": dice.random() < 0.1, "set_t50_min": dice.choice([None, None, 1e-4, 5])}
            stage |= {"set_t90_min": stage["set_t50_min"], "set_t50_because": "By eye", "set_t90_because": "By eye"}
        calculation = evaluate(kind, typed | {"set_virgin_because": "By eye", "set_preconsolidation_because": "By eye"})
        json.dumps([vars(calculation), [each.as_json() for each in kind.charts(calculation, "pcf")]], allow_nan=False)
        assert not any("division by zero" in each["message"] for each in calculation.errors)
