"""Slips in the tools: each is told once, at its cell."""

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.fields import Readings, reading_specs, result_specs
from apps.domain.calculation.shapes import shape_of
from apps.domain.tools import TOOLS

CLAY = [{"size_mm": 2, "passing_pct": 100}, {"size_mm": 0.075, "passing_pct": 88}]
SAND = [{"size_mm": size, "passing_pct": pct} for size, pct in ((2, 100), (0.425, 45), (0.15, 8), (0.075, 3))]
RAMMER = {"effort": "Standard", "energy_per_drop_j": 400, "foot_area_m2": 0.05, "lift_m": 0.3}
CYLINDER = {"diameter_mm": 38, "height_mm": 76, "mass_g": 168, "dry_mass_g": 130.5, "specific_gravity": 2.73}
SAND_LAYER = {"thickness_m": 5, "initial_relative_density_pct": 45, "final_relative_density_pct": 70}


def borrow(fill, *states, **more):
    return {"fill_volume_m3": 1000, "fill": fill, "sources": [{"name": "A", "state": each} for each in states], **more}


# The tool, its givens, and the code, cell and some words of the only finding.
SLIPS = [
    ("phase", {"void_ratio": 35, "specific_gravity": 2.7, "saturation_pct": 75}, "unusual", "void_ratio", "0.35 would"),
    ("phase", {"mass_g": 28.644, "volume_cm3": 15000, "water_content_pct": 11.5}, "unusual", "mass_g", "28644 g"),
    (
        "phase",
        {"specific_gravity": 2.7, "water_content_pct": 20, "saturation_pct": 0.9},
        "unusual",
        "saturation_pct",
        "90 %",
    ),
    ("phase", {"dry_unit_weight_kn_m3": 1.7}, "unusual", "dry_unit_weight_kn_m3", "17 kN"),
    ("phase", CYLINDER | {"volume_cm3": 68.2}, "inconsistent", "volume_cm3", "86.19"),
    (
        "phase",
        {"specific_gravity": 2.7, "particle_density_mg_m3": 2.6},
        "inconsistent",
        "particle_density_mg_m3",
        "2.7",
    ),
    ("phase", {"void_ratio": 0.99, "max_void_ratio": 0.9, "min_void_ratio": 0.4}, "unusual", "void_ratio", "-18 %"),
    ("two_states", {"same_volume": True, "volume_change_pct": 5}, "impossible", "volume_change_pct", "same volume"),
    (
        "two_states",
        {"initial": {"specific_gravity": 2.7}, "final": {"specific_gravity": 2.5}},
        "inconsistent",
        "final.specific_gravity",
        "initial specific gravity 2.7",
    ),
    ("shrinkage", {"liquid_limit": 25, "plastic_limit": 49}, "impossible", "plastic_limit", "-24"),
    (
        "borrow",
        borrow({"dry_density_mg_m3": 18}, {"dry_density_mg_m3": 1.56}),
        "impossible",
        "fill.dry_density_mg_m3",
        "18",
    ),
    (
        "borrow",
        borrow({"dry_density_mg_m3": 1.2}, {"dry_density_mg_m3": 2.1}),
        "unusual",
        "sources.0.state",
        "0.57 times",
    ),
    ("borrow", borrow({"void_ratio": 0.6}, {"void_ratio": 0.8}, bulking_pct=0.1), "unusual", "bulking_pct", "10 %"),
    (
        "borrow",
        borrow({"void_ratio": 0.6}, *[{"void_ratio": 0.8}] * 2),
        "inconsistent",
        "sources.1.name",
        "Two sources",
    ),
    (
        "borrow",
        borrow({"dry_density_mg_m3": 1.9, "water_content_pct": 20}, {"void_ratio": 0.8, "specific_gravity": 2.65}),
        "above_zero_air_voids",
        "sources.0.state",
        "134.3 %",
    ),
    (
        "borrow",
        borrow(
            {"dry_density_mg_m3": 1.7, "relative_compaction_pct": 95},
            {"dry_density_mg_m3": 1.5, "max_dry_density_mg_m3": 2},
        ),
        "inconsistent",
        "sources.0.state",
        "percent compaction",
    ),
    ("settlement", {"initial_void_ratio": 70, "final_void_ratio": 0.565}, "unusual", "initial_void_ratio", "0.7 would"),
    (
        "settlement",
        SAND_LAYER | {"max_void_ratio": 0.4, "min_void_ratio": 0.95},
        "impossible",
        "min_void_ratio",
        "No soil",
    ),
    ("passes", RAMMER | {"lift_m": 300}, "unusual", "lift_m", "0.3 m"),
    ("passes", RAMMER | {"target_energy_kj_m3": 900}, "inconsistent", "target_energy_kj_m3", "600 kJ"),
    (
        "water_to_add",
        {"mass_g": 3000, "water_content_pct": 0, "targets_pct": [11, 0.13]},
        "unusual",
        "targets_pct.1",
        "13 %",
    ),
    (
        "water_to_add",
        {"mass_g": 2000, "dry_mass_g": 1800, "water_added_g": -300},
        "impossible",
        "water_added_g",
        "200 g",
    ),
    (
        "blend",
        {"soils": [{"mass_g": 1000, "water_content_pct": 10}] * 2, "volume_cm3": 11000},
        "unusual",
        "volume_cm3",
        "1100 cm³",
    ),
    (
        "classify",
        {"passing": CLAY, "liquid_limit": 22, "plastic_limit": 55},
        "inconsistent",
        "plastic_limit",
        "swapped",
    ),
    (
        "classify",
        {"passing": CLAY, "liquid_limit": 45, "plastic_limit": 22, "plasticity_index": 32},
        "inconsistent",
        "plasticity_index",
        "23",
    ),
    (
        "classify",
        {"passing": CLAY, "liquid_limit": 45, "plasticity_index": 54},
        "impossible",
        "plasticity_index",
        "below",
    ),
    ("classify", {"passing": [{"size_mm": 2, "passing_pct": 0.98}]}, "unusual", "passing", "fractions"),
    ("classify", {"passing": SAND, "d10_mm": 0.016}, "inconsistent", "d10_mm", "0.16 mm would fit"),
]


@pytest.mark.parametrize(("tool", "givens", "code", "cell", "words"), SLIPS)
def test_a_slip_is_told_once_at_its_cell(tool, givens, code, cell, words):
    findings = evaluate(TOOLS[tool], givens).findings
    (finding,) = (each for each in findings if each["level"] != "info" and each["code"] != "incomplete")
    assert (finding["code"], finding["field"]) == (code, cell)
    assert words in finding["message"]


def without_a_range(model):
    for name, spec in (reading_specs if issubclass(model, Readings) else result_specs)(model).items():
        shape = shape_of(model, name)
        if shape.model:
            yield from without_a_range(shape.model)
        elif shape.number and not (spec.usual and getattr(spec, "possible", True)):
            yield name


@pytest.mark.parametrize("name", TOOLS)
def test_every_number_has_a_range(name):
    assert [*without_a_range(TOOLS[name].readings), *without_a_range(TOOLS[name].results)] == []
