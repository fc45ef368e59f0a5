"""The constant head and falling head tests, and a permeability under a specification."""

from math import exp
from random import Random

import pytest
from pydantic import ValidationError
from pytest import approx

from apps.domain.across_tests.together import in_conflict, source_of, sum_together
from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.sheet import Source
from apps.domain.presentation.display import show_cells, show_results
from apps.domain.registry import KINDS
from apps.domain.specifications.margins import is_marginal
from apps.domain.specifications.rounded import with_rounding
from apps.domain.specifications.rules import Rules
from apps.domain.specifications.verdicts import judge
from tests.support.calculations import codes, rows
from tests.support.seepage import CLAY, FLOWING, SAND, SINKING, clay_of

CONSTANT, FALLING = KINDS["constant_head"], KINDS["falling_head"]


def with_cell(readings, row, **cells):
    return readings | {"trials": [each | cells if at == row else each for at, each in enumerate(readings["trials"])]}


def found(calculation):
    return [(each["code"], each["field"].removeprefix("readings.")) for each in calculation.findings]


@pytest.mark.parametrize(
    ("standard", "reference", "k"), [("bs", 20, 2.283e-4), ("is", 27, 2.687e-4), ("iso", 10, 1.76e-4)]
)
def test_each_standard_has_its_reference_temperature(standard, reference, k):
    results = evaluate(CONSTANT, SAND, standard).results
    assert (results["reference_temperature_c"], results["k_m_s"]) == (reference, approx(k, rel=0.005))


def test_without_manometers_the_head_is_lost_over_the_whole_specimen():
    assert evaluate(CONSTANT, SAND | {"manometer_spacing_mm": None}).results["k_test_m_s"] == approx(5.02e-4, rel=0.002)


def test_a_head_that_decays_as_darcys_law_says_gives_its_k_back():
    dice = Random(17)
    for _ in range(40):
        k, bore, length = 10 ** dice.uniform(-12, -5), dice.uniform(2, 20), dice.uniform(50, 200)
        rate = k * 1000 * (100 / bore) ** 2 / length  # of the head's decay, in a second
        trial = {"start_head_mm": 1000, "end_head_mm": 1000 * exp(-0.3), "elapsed_s": 0.3 / rate, "temperature_c": 20}
        readings = {"diameter_mm": 100, "height_mm": length, "standpipe_diameter_mm": bore, "trials": [trial]}
        if trial["elapsed_s"] < 1e8:
            assert evaluate(FALLING, readings).results["k_m_s"] == approx(k, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "time", [{"elapsed_min": each} for each in ("2:00", "0:02:00", "120 s")] + [{"elapsed_s": 120}]
)
def test_a_time_is_typed_as_the_stopwatch_shows_it(time):
    trial = {"head_mm": 30, "volume_cm3": 71, "temperature_c": 24} | time
    assert evaluate(CONSTANT, SAND | {"trials": [trial]}).results["k_test_m_s"] == approx(2.511e-4, rel=0.001)


def test_one_trial_without_its_temperature_leaves_no_referred_k():
    calculation = evaluate(CONSTANT, with_cell(SAND, 1, temperature_c=None))
    assert (calculation.reported["k_m_s"], calculation.reported["k_test_m_s"]) == (None, "2.5e-4")
    assert found(calculation) == [("incomplete", "trials.1.temperature_c")]


@pytest.mark.parametrize(
    ("kind", "readings", "cell", "words"),
    [
        (FALLING, with_cell(CLAY, 0, end_head_mm=1600), "trials.0.end_head_mm", "swapped"),
        (FALLING, with_cell(CLAY, 0, end_head_mm=1500), "trials.0.end_head_mm", "run longer"),
        (FALLING, with_cell(CLAY, 2, elapsed_min="1:75"), "trials.2.elapsed_min", "as 1:05"),
        (CONSTANT, with_cell(SAND, 0, elapsed_min="0:00"), "trials.0.elapsed_min", "above 0"),
        (CONSTANT, with_cell(SAND, 0, volume_cm3=0), "trials.0.volume_cm3", "above 0"),
        (CONSTANT, with_cell(SAND, 1, temperature_c=68), "trials.1.temperature_c", "68 F"),
        (CONSTANT, SAND | {"height_mm": 20}, "height_mm", "100 mm apart"),
    ],
)
def test_what_cannot_be_is_refused_at_its_cell(kind, readings, cell, words):
    (error,) = evaluate(kind, readings).errors
    assert (error["field"], words in error["message"]) == (f"readings.{cell}", True)


@pytest.mark.parametrize(
    ("kind", "readings", "cell", "words"),
    [
        (CONSTANT, with_cell(SAND, 1, volume_cm3=940), "trials.1.volume_cm3", "94 cm³ in place of 940"),
        (CONSTANT, with_cell(SAND, 1, elapsed_min=20), "trials.1.elapsed_min", "2 min in place of 20"),
        (FALLING, with_cell(CLAY, 2, end_head_mm=1020), "trials.2.end_head_mm", "1200 mm in place of 1020"),
        (FALLING, with_cell(CLAY, 0, elapsed_min=222), "trials.0.k_m_s", "trapped air"),
    ],
)
def test_a_trial_that_stands_apart_is_queried_where_the_slip_is(kind, readings, cell, words):
    calculation = evaluate(kind, readings, "bs")
    assert found(calculation) == [("repeatability", cell)]
    assert words in calculation.findings[0]["message"]


def test_seconds_typed_as_minutes_are_queried_once():
    readings = SAND | {"trials": rows(FLOWING, (30, 71, 120, 24), (40, 94, 120, 24))}
    assert found(evaluate(CONSTANT, readings, "bs")) == [("unusual", "trials.0.elapsed_min")]
    liner = CLAY | {"trials": rows(SINKING, *[(1500, 1200, 27_000, 20)] * 3)}
    assert found(evaluate(FALLING, liner)) == [("unusual", "trials.0.elapsed_min")]


@pytest.mark.parametrize(
    ("time", "is_queried"), [("7:30", True), ("7:35", True), ("0:7:30", False), ("7:30:00", False), ("7:31", False)]
)
def test_hours_that_would_be_read_as_minutes_are_queried(time, is_queried):
    calculation = evaluate(FALLING, CLAY | {"trials": rows(SINKING, *[(1500, 1200, time, 20)] * 3)})
    assert found(calculation) == [("unusual", "trials.0.elapsed_min")] * is_queried


def test_millimetres_under_a_heading_in_inches_are_named():
    [finding] = evaluate(FALLING, CLAY | {"height_mm": "116.4 in", "wet_mass_g": None}).findings
    assert finding["message"].endswith("If it is in millimetres, type 116.4 mm.")


def test_a_soil_or_a_gradient_outside_the_method_is_queried():
    quick = CLAY | {"standpipe_diameter_mm": 20, "trials": rows(SINKING, (1500, 500, 1, 20))}
    assert codes(evaluate(FALLING, quick)) == codes(evaluate(CONSTANT, SAND, "is")) == {"out_of_range"}
    steep = with_cell(SAND, 2, head_mm=100, volume_cm3=238)
    assert (found(evaluate(CONSTANT, steep)), codes(evaluate(CONSTANT, steep, "bs"))) == (
        [("out_of_range", "trials.2.head_mm")],
        set(),
    )


def test_the_void_ratio_takes_gs_from_the_samples_test():
    """1900 g in 943.7 cm³ at 20 % is 1.678 Mg/m³ dry, and 2.65 / 1.678 − 1 is 0.579."""
    tested = {"specific_gravity": Source("g", "Specific gravity", "bs", {"specific_gravity": 2.65})}
    calculation = evaluate(FALLING, CLAY | {"specific_gravity": None}, "bs", sources=tested)
    assert (calculation.reported["void_ratio"], calculation.used) == ("0.579", {"specific_gravity": "g"})
    assert not calculation.findings


@pytest.mark.parametrize(
    ("standard", "units", "shown"),
    [
        ("bs", "mg_m3", ["8.4e-10 m/s"]),
        ("is", "kn_m3", ["8.4e-10 m/s", "8.4e-8 cm/s"]),
        ("astm", "pcf", ["8.4e-8 cm/s", "8.4e-10 m/s"]),
    ],
)
def test_k_is_shown_in_the_projects_unit_and_under_astm_and_is_in_the_other_too(standard, units, shown):
    calculation = evaluate(FALLING, CLAY | {"reference_temperature_c": 20}, standard)
    results = show_results(FALLING, calculation, units)
    assert [f"{each.text} {each.unit}" for each in results if each.key.startswith("k_m_s")] == shown
    assert show_cells(FALLING, calculation, units)["trials.0.k_m_s"] == shown[0].split()[0]


@pytest.mark.parametrize(
    ("most", "k", "rule", "value", "outcome", "marginal"),
    [
        ("1e-9", 8.4e-10, "1.0e-9 m/s", "8.4e-10 m/s", "pass", False),
        ("1E-09", 1.04e-9, "1.0e-9 m/s", "1.04e-9 m/s, rounds to 1.0e-9", "pass", True),
        (1e-9, 1.4e-9, "1.0e-9 m/s", "1.4e-9 m/s", "fail", False),
        ("1e-7 cm/s", 1.06e-9, "1.0e-7 cm/s", "1.1e-7 cm/s", "fail", False),
        ("1 × 10⁻⁷ cm/sec", 1.03e-9, "1.0e-7 cm/sec", "1.03e-7 cm/sec, rounds to 1.0e-7", "pass", True),
        ("0.000000001", 9.97e-10, "1.0e-9 m/s", "1.0e-9 m/s", "pass", True),
        ("1.00e-9", 1.04e-9, "1.00e-9 m/s", "1.04e-9 m/s", "fail", False),
    ],
)
def test_a_limit_is_compared_on_the_reported_figures(most, k, rule, value, outcome, marginal):
    rules = Rules.model_validate({"limits": [{"result": "k_m_s", "kind": "constant_head", "most": most}]}).model_dump()
    calculation = evaluate(FALLING, clay_of(k))
    verdict = judge(rules, "falling_head", calculation)
    (check,) = with_rounding(verdict, "falling_head", calculation)["checks"]
    assert (check["rule"], check["value"], check["outcome"]) == (f"Permeability k at most {rule}", value, outcome)
    assert is_marginal(verdict["checks"][0]) == marginal


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ({"most": "1e9"}, "minus sign"),
        ({"most": "low"}, "Write it as 1e-9"),
        ({"most": "1e-9 kPa"}, "does not fit"),
        ({"least": "1e-10", "most": "1e-7 cm/s"}, "same unit"),
        ({"least": "1e-8", "most": "1e-9"}, "above the greatest"),
        ({"result": "void_ratio", "most": "1e-1"}, "plain number"),
    ],
)
def test_a_limit_that_cannot_be_meant_is_refused(limit, words):
    with pytest.raises(ValidationError, match=words):
        Rules.model_validate({"limits": [{"result": "k_m_s"} | limit]})


@pytest.mark.parametrize(("second", "disagree"), [(2.9e-10, False), (3.2e-10, True)])
def test_two_tests_of_one_sample_are_compared_by_their_ratio(second, disagree):
    tests = [
        source_of(FALLING, evaluate(FALLING, clay_of(k)), id=str(k), label="Falling head", approved=True)
        for k in (1e-10, second)
    ]
    assert in_conflict(sum_together(tests, [])["findings"]) == disagree
