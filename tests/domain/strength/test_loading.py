"""What every test in a loading frame shares: its rows, its gauge, its units and its specimens."""

import json
import subprocess
import sys
from copy import deepcopy

import numpy as np
import pytest

from apps.domain.calculation.equipment import Calibrated, value_text
from apps.domain.calculation.paths import set_at
from apps.domain.measures.shown_units import UNIT_SYSTEMS, is_us, shown_unit
from apps.domain.presentation.display import show_results
from apps.domain.presentation.entries import apply_entries, is_cell, show_answer, show_entries
from apps.domain.presentation.restating import restate_finding
from apps.domain.registry import KINDS
from apps.domain.specifications.verdicts import judge
from tests.support.strength import Logged, boxed, columns, cylinder, found, run, undrained

UNCONFINED = KINDS["unconfined"]


@pytest.mark.parametrize(
    ("units", "load", "travel", "strength"),
    [
        ("mg_m3", "0.167", "4", "140 kPa"),
        ("kgf", "17.029", "4", "1.42 kgf/cm²"),  # 139.50 / 98.0665
        ("pcf", "37.543", "0.15748", "20.2 psi"),  # 139.50 / 6.89476
        ("pcf_psf", "37.543", "0.15748", "2910 psf"),
        ("pcf_tsf", "37.543", "0.15748", "1.46 tsf"),
    ],
)
def test_loads_are_typed_and_strengths_shown_in_the_projects_units(units, load, travel, strength):
    cells = show_entries(UNCONFINED.readings, {"specimens": [cylinder()]}, units)
    assert (cells["specimens.0.rows.5.load_n"], cells["specimens.0.rows.5.displacement_mm"]) == (load, travel)
    done = run("unconfined", *apply_entries(UNCONFINED.readings, {}, cells, units)["specimens"])
    assert done.results["unconfined_strength_kpa"] == pytest.approx(139.50, abs=0.02)
    shown = show_results(UNCONFINED, done, units)[0]
    assert f"{shown.text} {shown.unit}" == strength


@pytest.mark.parametrize("units", [each for each in UNIT_SYSTEMS if is_us(each)])
def test_the_us_systems_differ_only_in_stress(units):
    for name in ("depth_m", "dry_density_mg_m3", "mould_g", "load_n", "probe_depth_mm", "is50_mpa"):
        assert shown_unit(name, units, bulk=True) == shown_unit(name, "pcf", bulk=True)


def test_a_calibrated_ring_turns_divisions_into_loads_and_knows_its_capacity():
    ring = Calibrated("7", "Proving ring R1", {"ring_n_per_division": 2.0, "capacity_n": 160.0})
    rows = [
        {"displacement_mm": each["displacement_mm"], "load_divisions": each["load_n"] / 2}
        for each in cylinder()["rows"]
    ]
    done = run("unconfined", cylinder(rows=rows), ring="R1", how={"calibrations": lambda *_: ring})
    assert done.results["unconfined_strength_kpa"] == pytest.approx(139.50, abs=0.01)
    assert done.inputs["ring_n_per_division"]["source"] == "7"
    assert found(done) == [("equipment", "specimens.0.rows.5.load_divisions")]
    assert value_text("ring_n_per_division", 0.25 * 9.80665 * 1.1) == "0.275 kgf/div"


@pytest.mark.parametrize(
    ("path", "slip", "code"),
    [
        ("rows.4.load_n", 1560, "off_line"),
        ("rows.4.load_n", 516, "off_line"),
        ("rows.5.load_n", 16.7, "off_line"),
        ("rows.1.load_n", 4800, "off_line"),
        ("rows.1.load_n", 480, "off_line"),
        ("rows.9.load_n", 1280, "off_line"),
        ("rows.4.displacement_mm", 30, "inconsistent"),
        ("rows.4.displacement_mm", 0.3, "inconsistent"),
        ("rows.0.load_n", 30, "not_zeroed"),
        ("diameter_mm", 3.8, "unusual"),
        ("height_mm", 67, "out_of_range"),
        ("wet_mass_g", 16.5, "unusual"),
    ],
)
def test_a_slip_is_queried_at_its_cell_under_the_specimens_name(path, slip, code):
    set_at(wrong := deepcopy(right := cylinder(wet_mass_g=165.2)), path, slip)
    assert found(run("unconfined", right, right)) == []
    done = run("unconfined", right, wrong)
    assert (code, f"specimens.1.{path}") in found(done)
    assert all(each["message"].startswith("Specimen 2") for each in done.findings)


def test_a_sharp_peak_is_no_slip():
    brittle = columns(displacement_mm=(0, 0.5, 1, 1.5, 2), load_n=(0, 300, 590, 870, 150))
    assert found(run("unconfined", cylinder(rows=brittle))) == []


def test_a_result_of_one_specimen_is_queried_by_its_name_and_in_the_projects_units():
    [finding] = run("unconfined", cylinder(), cylinder(60)).findings
    assert finding["message"].startswith("Specimen 2: Unconfined strength qu works out as 8370 kPa")
    [error] = run("unconfined", {}, cylinder(height_mm=-25.4)).errors
    assert (
        restate_finding(UNCONFINED, error, "pcf")["message"] == "Specimen 2: Height must be above 0 in, but is -1 in."
    )


@pytest.mark.parametrize(
    ("rows", "where"),
    [
        ([], "rows"),
        ([{"displacement_mm": 0, "load_n": 0}, {"displacement_mm": 1}], "rows"),
        (columns(displacement_mm=(0, 1, 2), load_n=(0.1, -50, -90)), "rows"),
        (columns(displacement_mm=(0, -0.4, -0.8), load_n=(0, 50, 90)), "rows"),
        ([*cylinder()["rows"], {"load_n": 120}], "rows.10.displacement_mm"),
    ],
)
def test_unfinished_rows_leave_the_test_incomplete(rows, where):
    assert ("incomplete", f"specimens.0.{where}") in found(run("unconfined", cylinder(rows=rows)))


def test_zeros_come_off_every_row_and_rows_not_read_are_passed_over():
    rows = [{"displacement_mm": row["displacement_mm"] + 2, "load_n": row["load_n"] + 9} for row in cylinder()["rows"]]
    assert found(run("unconfined", cylinder(rows=rows, zero_load_n=9))) == [
        ("not_zeroed", "specimens.0.rows.0.displacement_mm")
    ]
    done = run("unconfined", cylinder(rows=[*rows, {"displacement_mm": 12}], zero_load_n=9, zero_displacement_mm=2))
    assert (done.results["unconfined_strength_kpa"], found(done)) == (pytest.approx(139.50, abs=0.01), [])


def test_the_state_needs_the_mass_but_the_strength_does_not():
    [bare, whole] = run(
        "unconfined", cylinder(), cylinder(wet_mass_g=165.2, water_content_pct=25), specific_gravity=2.7
    ).results["specimens"]
    assert (bare["bulk_density_mg_m3"], bare["unconfined_strength_kpa"]) == (None, whole["unconfined_strength_kpa"])
    # 165.2 g in 86.193 cm³ is 1.5333 Mg/m³ dry; e = 2.7 / 1.5333 − 1; S = 25 × 2.7 / e.
    assert (whole["void_ratio"], whole["saturation_pct"]) == pytest.approx((0.7609, 88.71), rel=1e-4)


def test_a_specimen_with_only_its_set_up_is_no_specimen():
    done = run("direct_shear", boxed(50), {"width_mm": 60, "length_mm": 60}, boxed(100), boxed(200))
    assert found(done) == []
    assert judge({"limits": [{"result": "peak_shear_kpa", "least": "30"}]}, "direct_shear", done)["outcome"] == "pass"


def test_a_limit_reaches_each_specimen_that_counts():
    rules = {"limits": [{"result": "deviator_kpa", "least": "100"}]}
    strong, weak = ({"cell_pressure_kpa": 100, "deviator_kpa": stress} for stress in (150, 80))
    checks = judge(rules, "triaxial_uu", run("triaxial_uu", strong, weak))["checks"]
    assert [(each["rule"], each["outcome"]) for each in checks] == [
        ("Deviator stress of specimen 1 at least 100 kPa", "pass"),
        ("Deviator stress of specimen 2 at least 100 kPa", "fail"),
    ]
    assert (
        judge(rules, "triaxial_uu", run("triaxial_uu", strong, weak | {"left_out_because": "Leak"}))["outcome"]
        == "pass"
    )


def test_thousands_of_rows_can_be_typed_and_more_are_refused():
    def typed(count):
        return cylinder(
            rows=[{"displacement_mm": 10 * row / count, "load_n": 100 * row / count} for row in range(count + 1)]
        )

    done = run("unconfined", typed(5000), typed(5000), typed(5000))
    assert done.results["unconfined_strength_kpa"] == pytest.approx(100 * (66 / 76) / 1.134115)
    assert len(json.dumps([done.results, done.reported, done.cells])) < 50_000
    assert is_cell(UNCONFINED.readings, "specimens.0.rows.9999.load_n")
    assert "10000 allowed" in run("unconfined", typed(10_000)).errors[0]["message"]
    assert "150,000 allowed" in run("unconfined", *[typed(9000)] * 9).errors[0]["message"]


def logged(number, count=100_000, **changes):
    """A noisy record of the typed specimen."""
    typed, noise = undrained(number), np.random.default_rng(number)
    travel = np.linspace(0, 14, count)
    rows = typed.pop("rows")
    smooth = {
        name: np.interp(travel, [row["displacement_mm"] for row in rows], [row[name] for row in rows])
        for name in rows[0]
    }
    named = {
        name: column + noise.normal(0, 0.002 if name == "displacement_mm" else 0.3, count)
        for name, column in smooth.items()
    }
    table = Logged(f"{number} {count} {changes}", **named, elapsed_min=travel * 20)
    for name, (row, value) in changes.items():
        table.named[name][row] = value
    return typed | {"recording": table.recording}, table


def run_logged(*pairs):
    tables = {table.key: table for _, table in pairs}
    return run("triaxial_effective", *(specimen for specimen, _ in pairs), how={"recordings": tables.get})


def test_long_noisy_recordings_give_the_same_envelope_and_a_small_answer():
    done = run_logged(logged(1), logged(2), logged(4))
    assert done.results["friction_angle_deg"] == pytest.approx(37.35, abs=0.5)  # asin(95.66 / 157.66)
    assert done.results["specimens"][2]["deviator_kpa"] == pytest.approx(4 * 191.32, rel=0.005)
    assert done.results["specimens"][0]["rate_mm_min"] == pytest.approx(0.05, rel=0.01)
    assert {code for code, _ in found(done)} <= {"negative_intercept"}
    assert len(json.dumps(vars(done))) < 100_000
    assert len(json.dumps(show_answer(KINDS["triaxial_effective"], done, "pcf"))) < 150_000


@pytest.mark.parametrize(
    ("change", "code"),
    [({"load_n": (700, 900)}, "off_line"), ({"pore_pressure_kpa": (700, 450)}, "impossible"),
     ({"pore_pressure_kpa": (700, np.nan)}, "rows_passed_over")],
)  # fmt: skip
def test_a_recorded_row_is_named_by_its_line(change, code):
    [finding] = (each for each in run_logged(logged(1, 1000, **change)).findings if each["code"] == code)
    assert finding["message"].startswith("Specimen 1: frame.csv, line 702: ")


def test_declaring_the_kinds_and_running_the_main_tests_loads_no_scipy():
    """Only the fit of a Proctor's curve or of an oedometer's stage needs it."""
    script = """
import sys, tomllib
from apps.domain.calculation.engine import evaluate
from apps.domain.registry import KINDS
from apps.domain.verification import EXAMPLES, readings_of
for name in ("sieve", "hydrometer", "atterberg", "sand_cone"):
    example = tomllib.loads((EXAMPLES / f"{name}.toml").read_text("utf-8"))["example"][0]
    KINDS[name].charts(evaluate(KINDS[name], readings_of(example["given"])), "mg_m3")
print(sorted({"scipy"} & sys.modules.keys()))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "[]\n"


def test_a_load_that_was_skipped_between_two_others_is_noted_at_its_cell():
    specimen = cylinder()
    del specimen["rows"][5]["load_n"]
    assert found(run("unconfined", specimen)) == [("row_skipped", "specimens.0.rows.5.load_n")]


def test_a_stray_ring_reading_is_quoted_as_it_was_typed():
    rows = columns(displacement_mm=range(8), load_divisions=(0, 30, 62, 90, 11.2, 128, 140, 120))
    done = run("unconfined", cylinder(rows=rows), ring_n_per_division=2)
    assert any("A ring reading of 11.2 is far" in each["message"] for each in done.findings)
