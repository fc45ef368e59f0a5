"""Budgets of every kind, and of the readings and results that do not nudge plainly."""

import json
import math
import tomllib

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.paths import value_at
from apps.domain.calculation.sheet import Source
from apps.domain.registry import KINDS, declaration_of
from apps.domain.uncertainty import (
    Budget,
    Input,
    Measurement,
    Move,
    Precision,
    UncertaintyError,
    budgets,
    scaling,
    shifting,
    to_two_figures,
)
from apps.domain.verification import EXAMPLES, readings_of
from tests.support import logger
from tests.support.budgets import MAIN_TESTS, Table

TIN = {"tare_g": 20, "wet_g": 80, "dry_g": 70}


def budget(kind, readings, result, *inputs, standard="astm", **context):
    measurement = Measurement(KINDS[kind], readings, standard, **context)
    return budgets(measurement, [Input("Input", "", each, moves) for each, moves in inputs])[result]


@pytest.mark.parametrize("name", KINDS)
def test_every_kinds_worked_examples_have_budgets(name):
    """The readings are moved in two interleaved sets, which reaches them all in few calculations."""
    moved = 0
    for example in tomllib.loads((EXAMPLES / f"{name}.toml").read_text("utf-8"))["example"]:
        kind, standard = declaration_of(name, example.get("definition")), example.get("standard", "astm")
        readings = readings_of(example["given"])
        measurement, calculation = Measurement(kind, readings, standard), evaluate(kind, readings, standard)
        paths = [path for path, value in measurement.values.items() if not path.endswith(("size_mm", "blows"))]
        inputs = [Input("", "", 1e-5, scaling(*paths[start::2])) for start in (0, 1) if paths[start::2]]
        for path, found in budgets(measurement, inputs).items():
            assert found.value == value_at(calculation.results, path)
            assert math.isfinite(found.expanded) and found.instruments_only
            assert Budget.from_stored(json.loads(json.dumps(found.stored(), allow_nan=False))) == found
            moved += found.standard > 0
    assert moved


def test_an_input_used_twice_counts_once():
    masses = [f"trials.*.{name}" for name in TIN]
    for moves in (scaling(*masses), shifting(*masses)):
        assert budget("water_content", {"trials": [TIN, TIN]}, "water_content_pct", (0.01, moves)).standard == 0
    one_tin = budget("water_content", {"trials": [TIN, TIN]}, "water_content_pct", (0.1, shifting(masses[0])))
    assert one_tin.standard == pytest.approx(0.1 * 100 * 10 / 50**2, rel=1e-4)


def test_a_reading_typed_with_its_unit_is_nudged_in_the_stored_one():
    found = budget("water_content", {"trials": [TIN | {"wet_g": "0.08 kg"}]}, "water_content_pct",
                   (0.01, shifting("trials.0.wet_g")))  # fmt: skip
    assert found.standard == pytest.approx(0.02)


@pytest.mark.parametrize("standard", [1e-14, 25, 1e6])
def test_a_nudge_that_is_too_small_or_impossible_still_finds_the_slope(standard):
    found = budget("water_content", {"trials": [TIN]}, "water_content_pct", (standard, shifting("trials.0.wet_g")))
    assert found.standard == pytest.approx(2 * standard, rel=1e-3)


def test_a_reading_at_its_bound_is_nudged_one_way():
    found = budget("sieve", MAIN_TESTS["sieve"], "passing.0.passing_pct", (0.5, shifting("sieves.0.retained_g")))
    assert (found.value, found.standard) == (100, pytest.approx(0.05))


def test_the_plasticity_index_moves_though_the_limits_are_rounded():
    for liquid in (49, 49.49):
        limits = {"liquid_limit": liquid, "plastic_limit": 20}
        found = budget("atterberg", limits, "plasticity_index",
                       (0.03, shifting("liquid_limit")), (0.04, shifting("plastic_limit")))  # fmt: skip
        assert (found.value, found.standard, found.draws) == (29, pytest.approx(0.05), 0)


def test_blows_take_whole_steps():
    readings = {"method": "cup_one_point", "liquid_limit_trials": [{"blows": 25, "water_content_pct": 40}]}
    found = budget("atterberg", readings, "liquid_limit", (0.3, shifting("liquid_limit_trials.0.blows")))
    assert found.standard == pytest.approx(0.3 * 40 * 0.121 / 25, rel=0.002)


def test_a_blank_is_nudged_from_what_it_stands_for():
    readings = MAIN_TESTS["hydrometer"]
    assumed = budget("hydrometer", readings, "passing.0.passing_pct", (1, shifting("fraction_of_sample_pct")))
    assert assumed.standard == pytest.approx(assumed.value / 100)
    meniscus = (0.2, shifting("meniscus"))
    blank, typed = (
        budget("hydrometer", readings | each, "passing.0.size_mm", meniscus) for each in ({}, {"meniscus": 0})
    )
    assert blank.standard == pytest.approx(typed.standard) and typed.standard


@pytest.mark.parametrize("path", ["trials.1.wet_g", "trials.0.wetg", "trials", "trials.0.water_content_pct", "", "*"])
def test_a_path_with_no_number_is_refused(path):
    with pytest.raises(UncertaintyError, match="no reading"):
        budget("water_content", {"trials": [TIN]}, "water_content_pct", (1, shifting(path)))


@pytest.mark.parametrize("move", [Move("max_dry_density_mg_m3"), Move("max_dry_density_mg_m3", of="proctor")])
def test_a_proctors_maximum_brings_its_uncertainty_along(move):
    proctor = Source("1", "Proctor", "astm", {"max_dry_density_mg_m3": 1.9}, kind="proctor")
    readings = MAIN_TESTS["sand_cone"] | {"max_dry_density_mg_m3": None}
    found = budget("sand_cone", readings, "relative_compaction_pct", (0.02, (move,)), sources={"proctor": proctor})
    assert found.standard == pytest.approx(100 * 1.8 / 1.9**2 * 0.02, rel=0.001)
    assert proctor.results == {"max_dry_density_mg_m3": 1.9}


def test_a_recorded_column_takes_an_error_of_scale_and_zeroing_removes_one_of_zero():
    def peak(*inputs, **recording):
        specimen = logger.specimen(100) | {"recording": {"id": "1", **logger.SHEAR, **recording}}
        tables = {"1": Table(logger.HEADINGS, logger.table(100, 406))}
        return budget("triaxial_effective", {"specimens": [specimen]}, "specimens.0.deviator_kpa", *inputs,
                      recordings=tables.get)  # fmt: skip

    load = "specimens.*.rows.*.load_n"
    scaled = peak((0.01, scaling(load)))
    assert scaled.standard == pytest.approx(0.01 * scaled.value, rel=0.02)
    assert peak((1, shifting(load))).standard > 0.3
    assert peak((1, shifting(load)), zeroed=["load_n"]).standard == 0


def test_a_result_that_any_nudge_loses_has_a_gap_and_is_not_reportable():
    readings = {"dry_mass_g": 100, "sieves": [{"size_mm": 2, "retained_g": 0}, {"size_mm": 0.075, "retained_g": 60}]}
    inputs = [Input("Top sieve", "", 0.1, shifting("sieves.0.retained_g"))]
    found = budgets(Measurement(KINDS["sieve"], readings), inputs, [Precision("cobbles_pct", 1)])["cobbles_pct"]
    assert found.gaps[0].startswith("Top sieve is left out") and not found.is_reportable


def test_a_precision_term_applies_to_its_own_result_alone():
    found = budgets(
        Measurement(KINDS["sand_cone"], MAIN_TESTS["sand_cone"]), (), [Precision("dry_density_mg_m3", 0.01, True)]
    )
    assert (found["dry_density_mg_m3"].standard, found["dry_density_mg_m3"].is_reportable) == (
        pytest.approx(0.018),
        True,
    )
    assert (found["relative_compaction_pct"].standard, found["relative_compaction_pct"].instruments_only) == (0, True)


def test_the_choice_of_curve_reaches_the_corrected_peak():
    pairs = ((8, 1.80), (10, 1.88), (12, 1.90), (14, 1.83), (16, 1.77))
    readings = {"points": [{"water_content_pct": water, "dry_density_mg_m3": dry} for water, dry in pairs]}
    stones = {"retained_pct": 20, "specific_gravity": 2.6, "water_content_pct": 1}
    found = budgets(Measurement(KINDS["proctor"], readings | {"oversize": stones}))
    optimum = found["optimum_water_content_pct"]
    # Through the highest point it is 12, and the parabola through the top three peaks at 11.44.
    assert [row.origin for row in optimum.rows] == ["method"] and optimum.instruments_only
    assert optimum.value - optimum.expanded < 11.44 and 12 < optimum.value + optimum.expanded < 13
    assert found["corrected_optimum_water_content_pct"].standard == pytest.approx(0.8 * optimum.standard)


@pytest.mark.parametrize(
    ("figures", "texts"),
    [
        ((20, 1.002), ("20.0", "1.0")),
        ((1.8, 0.046), ("1.800", "0.046")),
        ((1234.5, 123), ("1230", "120")),
        ((5.2, 9.96), ("5", "10")),
        ((2.314e-7, 4.44e-8, "k_m_s"), ("2.31e-7", "4.4e-8")),
    ],
)
def test_u_has_two_figures_and_the_result_the_same_place(figures, texts):
    assert to_two_figures(*figures) == texts
