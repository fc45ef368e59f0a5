import pytest
from pydantic import ValidationError
from pytest import approx

from apps.domain.across_tests.supplied import Supplied, as_supplied
from apps.domain.calculation.engine import evaluate
from apps.domain.registry import KINDS
from apps.domain.specifications.charts import charts_with_limits
from apps.domain.specifications.rules import Rules
from apps.domain.specifications.verdicts import judge

FILL = {"least_compaction_pct": "95", "least_from_optimum_pct": "-2", "most_from_optimum_pct": "2"}
CURVE = {"passing": [{"size_mm": size, "passing_pct": pct} for size, pct in ((19, 100), (4.76, 60), (0.075, 12.4))]}


def gauge(dry, water=12, **more):
    readings = {"bulk_density_mg_m3": dry * (1 + water / 100), "water_content_pct": water}
    return readings | {"max_dry_density_mg_m3": 2.0, "optimum_water_content_pct": 12} | more


def outcome(rules, kind, readings):
    verdict = judge(rules, kind, evaluate(KINDS[kind], readings))
    return verdict and verdict["outcome"]


@pytest.mark.parametrize(
    ("dry", "least", "expected"),
    [(1.892, "95", "pass"), (1.892, "95.0", "fail"), (1.89, "95", "fail"), (1.91, "96", "pass")],
)
def test_a_result_is_rounded_to_the_limits_last_place_with_ties_to_even(dry, least, expected):
    assert outcome({"least_compaction_pct": least}, "nuclear_gauge", gauge(dry)) == expected


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        (gauge(1.92, 14.4), "pass"),
        (gauge(1.92, 9.4), "fail"),
        (gauge(1.92, optimum_water_content_pct=None), "cannot_tell"),
        (gauge(2.0, 14, specific_gravity=2.65), "cannot_tell"),
        (gauge(1.8, 20, specific_gravity=2.65), "fail"),
    ],
)
def test_the_moisture_window_and_impossible_points(readings, expected):
    assert outcome(FILL, "nuclear_gauge", readings) == expected


def test_rules_that_do_not_touch_a_kind_give_no_verdict():
    assert outcome(FILL, "grading", CURVE) is None


@pytest.mark.parametrize(
    ("size", "least", "most", "expected"),
    [
        ("No. 4", "50", "60", "pass"),
        (0.075, None, "12", "pass"),
        (0.075, None, "12.0", "fail"),
        (50, "100", None, "pass"),
        (2, "30", "50", "cannot_tell"),
        (2, "70", None, "fail"),
    ],
)
def test_a_grading_envelope_is_judged_without_interpolating(size, least, most, expected):
    assert outcome({"grading": [{"size_mm": size, "least_pct": least, "most_pct": most}]}, "grading", CURVE) == expected


def test_limits_on_any_result():
    low_plasticity = {"limits": [{"result": "plasticity_index", "most": "6"}]}
    assert outcome(low_plasticity, "atterberg", {"method": "direct", "liquid_limit": 30, "plastic_limit": 20}) == "fail"
    assert (
        outcome(low_plasticity, "atterberg", {"method": "direct", "liquid_limit": 20, "plastic_limit": "NP"}) == "pass"
    )
    dense = {"limits": [{"result": "dry_density_mg_m3", "least": "120.0", "unit": "pcf"}]}
    assert [outcome(dense, "nuclear_gauge", gauge(dry)) for dry in (1.92, 1.93)] == ["fail", "pass"]


@pytest.mark.parametrize(
    "rules",
    [
        {"least_compaction_pct": "NaN"},
        {"least_compaction_pct": "0.95"},
        {"least_from_optimum_pct": "2", "most_from_optimum_pct": "2"},
        {"limits": [{"result": "dry_density_mg_m3", "least": "1,850", "unit": "kg/m3"}]},
        {
            "grading": [
                {"size_mm": 4, "most_pct": "20"},
                {"size_mm": 2, "most_pct": "90"},
                {"size_mm": 1, "least_pct": "30"},
            ]
        },
        {"limits": [{"result": "colour", "most": "1"}]},
        {"limits": [{"result": "liquid_limit"}]},
        {"limits": [{"result": "dry_density_mg_m3", "least": "1", "unit": "mm"}]},
        {"grading": [{"size_mm": 2, "most_pct": "20"}, {"size_mm": 1, "least_pct": "30"}]},
    ],
)
def test_senseless_rules_are_refused(rules):
    with pytest.raises(ValidationError):
        Rules.model_validate(rules)


def test_the_acceptance_zone_stops_at_the_zero_air_voids_line():
    kind = KINDS["nuclear_gauge"]
    done = evaluate(kind, gauge(1.92, specific_gravity=2.7))
    (chart,) = charts_with_limits(kind, done, judge(FILL, kind.name, done), "mg_m3")
    (zone,) = (each for each in chart.series if each.name == "Acceptance zone")
    assert (min(zone.x), max(zone.x), min(zone.y)) == (10, 14, 1.9)
    assert max(dry for water, dry in zip(zone.x, zone.y, strict=True) if water == 14) == approx(2.7 / 1.378, abs=1e-4)


def test_a_limit_keeps_its_typed_digits():
    typed = ("95,0", "95.00 %", 95, "+95")
    assert [Rules(least_compaction_pct=each).least_compaction_pct for each in typed] == ["95.0", "95.00", "95", "95"]


def test_unfinished_readings_neither_pass_nor_fail():
    low = {"limits": [{"result": "liquid_limit", "most": "25"}]}
    assert outcome(low, "atterberg", {"method": "direct", "liquid_limit": 30}) == "cannot_tell"


def test_a_sieve_is_not_held_to_a_limit_on_clay():
    little_clay = {"limits": [{"result": "clay_pct", "most": "5"}]}
    assert (outcome(little_clay, "sieve", {}), outcome(little_clay, "grading", CURVE)) == (None, "cannot_tell")


def test_the_chart_shows_the_whole_zone_and_a_line_even_without_gs():
    kind = KINDS["nuclear_gauge"]
    done = evaluate(kind, gauge(1.92))
    (chart,) = charts_with_limits(kind, done, judge(FILL, kind.name, done), "pcf")
    assert chart.x.low <= 10 < 14 <= chart.x.high
    assert any(each.name.startswith("Zero air voids") and "highest" in each.name for each in chart.series)


def test_the_envelope_is_drawn_under_the_grading_curve():
    kind = KINDS["grading"]
    rules = {"grading": [{"size_mm": 4.75, "least_pct": "40", "most_pct": "70"}, {"size_mm": 0.075, "most_pct": "12"}]}
    done = evaluate(kind, CURVE)
    (chart,) = charts_with_limits(kind, done, judge(rules, kind.name, done), "mg_m3")
    assert set(zip(chart.series[0].x, chart.series[0].y, strict=True)) == {
        (4.75, 40),
        (4.75, 70),
        (0.075, 0),
        (0.075, 12),
    }


@pytest.mark.parametrize(("water", "outcome"), [("10", "pass"), ("25", "cannot_tell")])
def test_an_imported_point_above_zero_air_voids_is_no_plain_pass(water, outcome):
    """At 25 % water, even grains of Gs 2.9 pack to only 1 / (1/2.9 + 0.25) = 1.68 Mg/m³."""
    calculation = as_supplied(
        Supplied("sand_cone", "bs", "", {"bulk_density_mg_m3": "2.30", "water_content_pct": water})
    )
    rules = {"limits": [{"result": "dry_density_mg_m3", "least": "1.80"}]}
    assert judge(rules, "sand_cone", calculation)["outcome"] == outcome
