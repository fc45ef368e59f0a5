"""The usual slips at the bench. Each must raise a finding at its cell, and the right readings none."""

from copy import deepcopy

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.equipment import Calibrated
from apps.domain.calculation.paths import set_at
from apps.domain.registry import KINDS
from tests.support.calculations import rows

TIN = {"tare_g": 21.4, "wet_g": 142.6, "dry_g": 126.3}


def found(kind, readings, **how):
    findings = evaluate(KINDS[kind], readings, "astm", **how).findings
    return [(each["level"], each["code"], (each["field"] or "").removeprefix("readings.")) for each in findings]


@pytest.mark.parametrize("tare", [0, "0.0", 0.021])
def test_a_tin_of_no_mass_among_others_is_warned_of(tare):
    assert ("warning", "no_tare", "trials.1.tare_g") in found(
        "water_content", {"trials": [TIN, TIN | {"tare_g": tare}]}
    )


def test_a_tared_balance_is_only_noted_unless_the_tin_is_named():
    tared = TIN | {"tare_g": 0}
    assert {level for level, *_ in found("water_content", {"trials": [tared, tared]})} == {"info"}
    named = {"trials": [tared | {"tin": "A7"}]}
    assert found("water_content", named) == [("warning", "no_tare", "trials.0.tare_g")]
    registered = found("water_content", named, calibrations=lambda *_: Calibrated("1", "Tin A7", {"mass_g": 21.4}))
    assert registered == [("warning", "equipment", "trials.0.tare_g")]


def test_other_containers_are_held_to_the_same():
    sieves = rows("size_mm sieve_g with_soil_g", (2, 410, 450), (0.425, 0, 460), (0.075, 350, 380))
    assert ("warning", "no_tare", "sieves.1.sieve_g") in found("sieve", {"sieves": sieves})
    assert ("info", "no_tare", "cutter_g") in found("core_cutter", {"cutter_g": 0})
    assert not any(code == "no_tare" for _, code, _ in found("sieve", {"pan_g": 0}))  # nothing passed


GAUGE = {"bulk_density_mg_m3": 1.95, "water_content_pct": 12.5}
REFERENCE = {"max_dry_density_mg_m3": 1.8, "optimum_water_content_pct": 13}
LUMP = {"soil_g": 683, "waxed_g": 711, "submerged_g": 331, "wax_density_mg_m3": 0.89, "water_content_pct": 17}
RATIOS = {"max_void_ratio": 0.75, "min_void_ratio": 0.35, "void_ratio": 0.5}
SAND = {"min_dry_density_mg_m3": 1.45, "max_dry_density_mg_m3": 1.85, "bulk_density_mg_m3": 1.8, "water_content_pct": 8}
SUSPENSION = {"dry_mass_g": 25, "specific_gravity": 2.67, "temperature_c": 20}
PIPETTE = SUSPENSION | {"suspension_cm3": 500, "pipette_cm3": 10, "dispersant_residue_g": 0.02}
PIPETTE["rows"] = rows("elapsed_min depth_cm residue_g", (46, 10, 0.22))


@pytest.mark.parametrize(
    ("kind", "right", "path", "slip"),
    [
        ("nuclear_gauge", GAUGE, "bulk_density_mg_m3", 0.195),
        ("nuclear_gauge", GAUGE, "water_content_pct", 0.125),
        ("nuclear_gauge", GAUGE | REFERENCE, "optimum_water_content_pct", 130),
        ("nuclear_gauge", GAUGE | REFERENCE, "optimum_water_content_pct", 1.3),
        ("wax_density", LUMP, "submerged_g", 33.1),
        ("wax_density", LUMP, "water_content_pct", 0.17),
        ("relative_density", RATIOS, "max_void_ratio", 7.5),
        ("relative_density", RATIOS, "min_void_ratio", 0.035),
        ("relative_density", SAND, "min_dry_density_mg_m3", 0.145),
        ("relative_density", SAND, "water_content_pct", 0.08),
        ("pipette", PIPETTE, "dry_mass_g", 250),
        ("pipette", PIPETTE, "pipette_cm3", 100),
        ("pipette", PIPETTE, "rows.0.depth_cm", 100),
        ("pipette", PIPETTE, "rows.0.depth_cm", 1),
        ("hydrometer", SUSPENSION, "dry_mass_g", 250),
    ],
)
def test_a_misplaced_decimal_point_is_queried_once(kind, right, path, slip):
    set_at(wrong := deepcopy(right), path, slip)
    assert not any(code == "unusual" for _, code, _ in found(kind, right))
    assert found(kind, wrong).count(("warning", "unusual", path)) == 1


def test_wet_peat_is_light_but_not_half_air():
    assert not any(
        level == "warning"
        for level, *_ in found("nuclear_gauge", {"bulk_density_mg_m3": 1.0, "water_content_pct": 500})
    )
