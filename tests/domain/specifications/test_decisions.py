"""Decision rules, against the table of ILAC G8."""

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.registry import KINDS
from apps.domain.specifications.decisions import Spread
from apps.domain.specifications.verdicts import judge
from tests.support.budgets import MAIN_TESTS


def on_limits(rule, liquid, spreads, plastic=20, **limit):
    calculation = evaluate(KINDS["atterberg"], {"liquid_limit": liquid, "plastic_limit": plastic})
    rules = {"limits": [{"result": "liquid_limit"} | limit], "decision_rule": rule}
    return judge(rules, "atterberg", calculation, spreads=spreads)


@pytest.mark.parametrize(
    ("margin", "guarded", "of_four", "verdict"),
    [
        (2.1, "pass", "pass", "pass"),
        (2, "pass", "pass", "pass"),
        (1.9, "fail", "conditional_pass", "cannot_tell"),
        (0, "fail", "conditional_pass", "cannot_tell"),
        (-0.1, "fail", "conditional_fail", "fail"),
        (-2, "fail", "conditional_fail", "fail"),
        (-2.1, "fail", "fail", "fail"),
    ],
)
def test_each_zone_at_a_lower_and_an_upper_limit(margin, guarded, of_four, verdict):
    spreads = {"liquid_limit": Spread(1, 2)}
    for liquid, limit in ((40 + margin, {"least": "40"}), (40 - margin, {"most": "40"})):
        band, four = (on_limits(rule, liquid, spreads, **limit) for rule in ("guard_band", "four_outcomes"))
        assert (band["decision"], band["outcome"]) == (guarded, guarded)
        assert (four["decision"], four["outcome"]) == (of_four, verdict)


def test_the_chance_counts_both_limits():
    judged = on_limits("simple", 40, {"liquid_limit": Spread(1, 2)}, least="39", most="42")
    assert (judged["outcome"], judged["chance_pct"]) == ("pass", 81.9)  # Φ(2) − Φ(−1)
    assert "decision" not in judged


def test_simple_acceptance_without_a_budget_says_nothing_of_uncertainty():
    plain = on_limits("simple", 40.4, None, most="40")
    assert plain["checks"] == [{"rule": "Liquid limit at most 40", "value": "40", "outcome": "pass"}]
    assert on_limits("simple", 40.4, {"plastic_limit": Spread(1, 2)}, most="40") == plain


@pytest.mark.parametrize("rule", ["guard_band", "four_outcomes"])
@pytest.mark.parametrize(("spreads", "why"), [(None, "is submitted"), ({}, "no uncertainty")])
def test_nothing_passes_without_its_uncertainty(rule, spreads, why):
    inside, outside = (on_limits(rule, liquid, spreads, most="40") for liquid in (25, 40.004))
    assert inside["outcome"] == "cannot_tell" and why in inside["checks"][0]["note"]
    assert (outside["outcome"], outside["checks"][0]["value"]) == ("fail", "40.004")
    assert inside["checks"][0]["value"] == "25.0" and "chance_pct" not in inside


def test_non_plastic_is_judged_as_it_stands():
    assert on_limits("guard_band", 25, {}, "NP", result="plasticity_index", most="6")["outcome"] == "pass"


def test_a_limit_in_another_unit_takes_u_in_that_unit():
    limit = {"result": "dry_density_mg_m3", "least": "110.0", "unit": "pcf"}  # 1.800 Mg/m³ is 112.37 pcf
    calculation, rules = evaluate(KINDS["sand_cone"], MAIN_TESTS["sand_cone"]), {"limits": [limit]}
    [check] = judge(
        rules | {"decision_rule": "guard_band"},
        "sand_cone",
        calculation,
        spreads={limit["result"]: Spread(0.023, 0.046)},
    )["checks"]
    assert (check["outcome"], check["note"]) == ("fail", "U = 2.9 pcf, 95 % chance of conforming")


def test_an_envelope_has_no_guard_band_at_the_ends_of_the_scale():
    sizes = [(37.5, "100", None), (19, "100", None), (9.5, "80", "100"), (6.3, "50", "99"), (0.075, "0", "7")]
    grading = [dict(zip(("size_mm", "least_pct", "most_pct"), each, strict=True)) for each in sizes]
    spreads = {f"passing.{index}.passing_pct": Spread(4, 8) for index in range(9)}
    calculation = evaluate(KINDS["sieve"], MAIN_TESTS["sieve"])
    judged = judge({"grading": grading, "decision_rule": "four_outcomes"}, "sieve", calculation, spreads=spreads)
    decisions = [check.get("decision", check["outcome"]) for check in judged["checks"]]
    assert decisions == ["pass", "pass", "pass", "cannot_tell", "conditional_pass"]
    assert judged["decision"] == "cannot_tell" and "chance_pct" not in judged
