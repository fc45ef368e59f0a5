"""The five main tests' budgets against GTC and a simulation, each on formulas that are written out here."""

import math

import numpy as np
import pytest
from GTC import dof, log10, reporting, sqrt, uncertainty, ureal, value
from scipy.interpolate import Akima1DInterpolator

from apps.domain.registry import KINDS
from apps.domain.uncertainty import Input, Measurement, Precision, budgets, shifting
from tests.support.budgets import MAIN_TESTS, each_reading, uncertainty_of


def both(kind):
    """Return our budgets, and each reading as GTC's uncertain number."""
    measurement = Measurement(KINDS[kind], MAIN_TESTS[kind], "astm")
    inputs = each_reading(measurement)
    theirs = {each.label: ureal(measurement.values[each.label], each.standard) for each in inputs}
    return budgets(measurement, inputs), theirs


def water_of(x, at=""):
    return 100 * (x[f"{at}wet_g"] - x[f"{at}dry_g"]) / (x[f"{at}dry_g"] - x[f"{at}tare_g"])


def assert_agrees(budget, theirs, within=0.002):
    assert budget.value == pytest.approx(value(theirs), rel=within)
    assert budget.standard == pytest.approx(uncertainty(theirs), rel=within)


def test_sieve():
    ours, x = both("sieve")
    passing, above = [], 0
    for index in range(9):
        above += x[f"sieves.{index}.retained_g"]
        passing.append(100 * (1 - above / x["dry_mass_g"]))
        assert_agrees(ours[f"passing.{index}.passing_pct"], passing[-1])
    assert_agrees(ours["sand_pct"], passing[2] - passing[8])
    share = (60 - passing[4]) / (passing[3] - passing[4])
    assert_agrees(ours["d60_mm"], 0.85 * (2 / 0.85) ** share)


def test_hydrometer():
    ours, x = both("hydrometer")
    gs, share = x["specific_gravity"], x["fraction_of_sample_pct"]
    for index in range(8):
        grams = x[f"rows.{index}.reading"] - x[f"rows.{index}.blank"]
        assert_agrees(
            ours[f"passing.{index}.passing_pct"], share * 1.65 / 2.65 * gs / (gs - 1) * grams / x["dry_mass_g"]
        )
    temperature = x["rows.3.temperature_c"]
    poise = 2.414e-4 * 10 ** (247.8 / (temperature + 133.15))
    depth_cm = 16.295 - 0.164 * x["rows.3.reading"]
    size_mm = sqrt(30 * poise * depth_cm / (980.7 * (gs - 0.998) * 15))
    assert_agrees(ours["passing.3.size_mm"], size_mm, within=0.02)


def test_atterberg():
    ours, x = both("atterberg")
    waters = [water_of(x, f"liquid_limit_trials.{index}.") for index in range(4)]
    logs = [log10(x[f"liquid_limit_trials.{index}.blows"]) for index in range(4)]
    mean_log, mean_water = sum(logs) / 4, sum(waters) / 4
    slope = sum((a - mean_log) * (b - mean_water) for a, b in zip(logs, waters, strict=True))
    slope /= sum((a - mean_log) * (a - mean_log) for a in logs)
    liquid = mean_water + slope * (math.log10(25) - mean_log)
    plastic = sum(water_of(x, f"plastic_limit_trials.{index}.") for index in range(2)) / 2
    assert_agrees(ours["liquid_limit"], liquid)
    assert_agrees(ours["plastic_limit"], plastic)
    index = ours["plasticity_index"]
    assert index.value == round(value(liquid)) - round(value(plastic))
    assert index.standard == pytest.approx(uncertainty(liquid - plastic), rel=0.002)


def test_sand_cone():
    ours, x = both("sand_cone")
    volume = (x["before_g"] - x["after_g"] - x["cone_sand_g"]) / x["sand_density_mg_m3"]
    dry = x["wet_soil_g"] / volume / (1 + water_of(x) / 100)
    assert_agrees(ours["dry_density_mg_m3"], dry)
    compaction = 100 * dry / x["max_dry_density_mg_m3"]
    assert_agrees(ours["relative_compaction_pct"], compaction)
    for row in ours["relative_compaction_pct"].rows:
        assert row.sensitivity == pytest.approx(reporting.sensitivity(compaction, x[row.label]), rel=0.002)


def simulated_peaks(measurement, spread_of, count=1500):
    """Draw the readings, and search a fine grid of each curve for its top."""
    rng, peaks = np.random.default_rng(5), []
    for _ in range(count):
        x = {path: rng.normal(each, spread_of(path, each)) for path, each in measurement.values.items()}
        waters = np.array([water_of(x, f"points.{index}.") for index in range(5)])
        soils = np.array([x[f"points.{index}.mould_and_soil_g"] - x["mould_g"] for index in range(5)])
        grid = np.linspace(waters[0], waters[-1], 2001)
        curve = Akima1DInterpolator(waters, soils / x["mould_volume_cm3"] / (1 + waters / 100), method="makima")(grid)
        peaks.append((curve.max(), grid[curve.argmax()]))
    return np.std(peaks, axis=0)


def from_readings(budget):
    return math.hypot(*(row.contribution for row in budget.rows if row.origin != "method"))


def test_proctor():
    measurement = Measurement(KINDS["proctor"], MAIN_TESTS["proctor"], "astm")
    ours, (dry, water) = budgets(measurement, each_reading(measurement)), simulated_peaks(measurement, uncertainty_of)
    assert from_readings(ours["max_dry_density_mg_m3"]) == pytest.approx(dry, rel=0.06)
    assert from_readings(ours["optimum_water_content_pct"]) == pytest.approx(water, rel=0.06)


def test_a_proctor_with_two_equal_humps_is_drawn():
    pairs = ((8, 1.80), (10, 1.87), (12, 1.86), (14, 1.87), (16, 1.80))
    points = [
        {"mould_and_soil_g": 4000 + dry * (1000 + 10 * water), "tare_g": 30, "wet_g": 130 + water, "dry_g": 130}
        for water, dry in pairs
    ]
    measurement = Measurement(KINDS["proctor"], {"mould_g": 4000, "mould_volume_cm3": 1000, "points": points})
    optimum = budgets(measurement, each_reading(measurement))["optimum_water_content_pct"]
    assert optimum.draws
    assert from_readings(optimum) == pytest.approx(simulated_peaks(measurement, uncertainty_of, 500)[1], rel=0.1)
    assert budgets(measurement, each_reading(measurement))["optimum_water_content_pct"] == optimum


def test_few_repeats_take_students_t():
    measurement = Measurement(KINDS["water_content"], {"trials": [{"tare_g": 20, "wet_g": 80, "dry_g": 70}]})
    inputs = [Input("Wet", "", 0.2, shifting("trials.0.wet_g"), degrees=9)]
    ours = budgets(measurement, inputs, [Precision("water_content_pct", 0.5, degrees=3)])["water_content_pct"]
    theirs = 100 * (ureal(80, 0.2, 9) - 70) / 50 + ureal(0, 0.5, 3)
    assert ours.degrees == pytest.approx(dof(theirs))
    assert ours.expanded == pytest.approx(reporting.k_factor(dof(theirs), 95.45) * uncertainty(theirs), rel=0.003)
