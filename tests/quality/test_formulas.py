"""The statistics, against arithmetic done by hand."""

from math import inf, pi, sqrt
from random import Random
from statistics import NormalDist

import pytest

from apps.domain.quality.limits import (
    Rule,
    limits_from_ranges,
    limits_from_results,
    range_limits,
    reference_limits,
    rules_broken,
)
from apps.domain.quality.precision import pair_range, precision_of
from apps.domain.quality.proficiency import en_number, en_verdict, z_score, z_verdict


def test_precision_from_pairs():
    found = precision_of([1, 2, 0, 3, 2], relative=False)  # Σd² = 18, over 2n = 10
    assert (found.deviation, found.degrees_of_freedom, found.at(50)) == pytest.approx((sqrt(1.8), 5, sqrt(1.8)))
    assert found.is_enough
    assert not precision_of([1, 2, 0, 3], relative=False).is_enough
    assert not precision_of([0] * 9, relative=False).is_enough


def test_a_relative_precision_grows_with_the_result():
    assert pair_range(19, 21, relative=True) == pytest.approx(0.1)
    assert pair_range(0, 0, relative=True) is None
    assert precision_of([0.1, 0.1], relative=True).at(40) == pytest.approx(4 / sqrt(2))


def test_simulated_pairs_give_back_their_deviation_and_the_usual_share_of_warnings():
    dice = Random(1)
    ranges = [pair_range(dice.gauss(40, 1.5), dice.gauss(40, 1.5), relative=False) for _ in range(20_000)]
    assert precision_of(ranges, relative=False).deviation == pytest.approx(1.5, rel=0.02)
    limits = range_limits(1.5)
    assert limits.centre == pytest.approx(1.5 * 2 / sqrt(pi), rel=0.001)
    beyond = sum(each > limits.warning[1] for each in ranges) / len(ranges)
    assert beyond == pytest.approx(2 * NormalDist().cdf(-2), abs=0.005)
    assert limits.action == (-inf, pytest.approx(5.535))


def test_later_points_never_move_the_limits():
    assert limits_from_ranges([1.0] * 9) is None
    first = limits_from_ranges([1.0] * 10 + [2.0] * 9)
    assert (first.deviation, first.is_provisional) == (pytest.approx(sqrt(0.5)), True)
    lasting = limits_from_ranges([1.0] * 10 + [2.0] * 10 + [9.0] * 50)
    assert (lasting.deviation, lasting.is_provisional) == (pytest.approx(sqrt(50 / 40)), False)


def test_a_point_beyond_the_action_limit_does_not_help_to_set_it():
    assert limits_from_ranges([1.0] * 9 + [30.0]).deviation == pytest.approx(sqrt(0.5))
    assert limits_from_ranges([1.0] * 14 + [3.0, 4, 5, 6, 7, 8]).deviation == pytest.approx(sqrt(0.5))


def test_results_with_no_scatter_set_no_limits():
    assert limits_from_ranges([0.0] * 25) is None
    assert limits_from_results([41.3] * 25) is None
    assert limits_from_ranges([0.0] * 9 + [1.0]).deviation == pytest.approx(sqrt(1 / 20))


def test_a_reference_soils_limits():
    results, deviation = [39, 41] * 5, sqrt(10 / 9)
    assert limits_from_results([], 42, 1.5).warning == (39, 45)
    assert limits_from_results(results).action == pytest.approx((40 - 3 * deviation, 40 + 3 * deviation))
    assert limits_from_results(results, 50).warning == pytest.approx((50 - 2 * deviation, 50 + 2 * deviation))
    assert limits_from_results(results[:9], 50) is None


@pytest.mark.parametrize(
    ("values", "rule"),
    [
        ([2], None),
        ([2.1], Rule.WARNING),
        ([-3], Rule.WARNING),
        ([-3.1], Rule.ACTION),
        ([2.5, 0, 2.5], Rule.TWO_OF_THREE),
        ([-2.5, 0, 2.5], Rule.WARNING),
        ([2.5, 0, 0, 2.5], Rule.WARNING),
        ([2.5, 2.5, 0], None),
        ([-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3], Rule.RISING),
        ([-0.2, -0.1, 0, 0.1, 0.2, 0.3], None),
        ([0.3, 0.2, 0.1, 0, -0.1, -0.2, -0.3], Rule.FALLING),
        ([0.3, 0.2, 0.1, 0.1, -0.1, -0.2, -0.3], None),
    ],
)
def test_the_rule_that_the_last_point_breaks(values, rule):
    assert rules_broken(values, reference_limits(0, 1))[-1] is rule


def test_shrinking_ranges_and_a_result_on_its_limit_break_no_rule():
    assert not any(rules_broken([2.1, 1.8, 1.5, 1.2, 0.9, 0.6, 0], range_limits(1)))
    assert rules_broken([0.9], reference_limits(0.7, 0.1)) == [None]  # 0.7 + 0.2 is below 0.9 in binary


def test_z_and_en():
    assert (z_score(45, 42, 1.2), en_number(45, 42, 3, 4)) == pytest.approx((2.5, 0.6))
    verdicts = [z_verdict(z) for z in (-2, 2.004, 2.01, -2.99, z_score(2.68, 2.65, 0.01))]
    assert verdicts == ["satisfactory", "satisfactory", "questionable", "questionable", "unsatisfactory"]
    assert [en_verdict(each) for each in (1, -1.01)] == ["satisfactory", "unsatisfactory"]
