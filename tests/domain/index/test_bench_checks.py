"""The checks that a senior technician makes on the index tests: one finding at the cell, and none on sound work."""

from copy import deepcopy

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.fields import reading_specs, result_specs
from apps.domain.calculation.paths import set_at
from apps.domain.calculation.shapes import shape_of
from apps.domain.index.sieving import SIEVE_SETS
from apps.domain.registry import KINDS
from tests.support.calculations import rows

INDEX_KINDS = [
    *("water_content", "specific_gravity", "sieve", "hydrometer", "pipette", "grading", "atterberg"),
    *("shrinkage_limit", "linear_shrinkage"),
]


def doubts(kind, readings, standard="astm"):
    findings = evaluate(KINDS[kind], readings, standard).findings
    return [each for each in findings if each["level"] != "info" and each["code"] != "incomplete"]


def changed(readings, path, value):
    set_at(wrong := deepcopy(readings), path, value)
    return wrong


def stack(sizes, masses, **more):
    sieves = rows("size_mm retained_g", *zip(sizes, masses, strict=True))
    return {"dry_mass_g": 300, "frame_diameter_mm": 450, "sieves": sieves} | more


def curve(*points):
    return {"passing": rows("size_mm passing_pct", *points)}


def settling(times, **more):
    table = [(time, reading, 5, 21) for time, reading in zip(times, (34, 31, 28, 26, 24, 20, 15), strict=False)]
    specimen = {"hydrometer": "152H", "dry_mass_g": 50, "specific_gravity": 2.65}
    return specimen | {"rows": rows("elapsed_min reading blank temperature_c", *table)} | more


SIZES, MASSES = (4.75, 2, 0.85, 0.425, 0.25, 0.15, 0.075), (12, 35, 60, 70, 55, 38, 18)
NO_PAN = stack(SIZES, MASSES)
SIEVE = NO_PAN | {"pan_g": 12}
WASHED = NO_PAN | {"dry_mass_g": 350, "washed_dry_mass_g": 290}
HYDROMETER = settling((2, 5, 15, 30, 60, 250, 1440), fraction_of_sample_pct=58)
CURVE = curve((20, 100), (6.3, 84), (2, 71), (0.6, 52), (0.2, 38), (0.063, 27))
TIN = {"trials": rows("tare_g wet_g dry_g", (15.2, 74.8, 65.1))}
TINS = {"trials": rows("tare_g wet_g dry_g", (15.2, 74.8, 65.1), (14.7, 81.3, 70.4), (15.6, 69.2, 60.5))}
BOTTLES = {
    "trials": rows(
        "empty_g with_soil_g with_soil_and_liquid_g with_liquid_g temperature_c",
        (98.42, 143.61, 376.08, 347.81, 20),
        (101.15, 148.27, 379.92, 350.46, 20),
    )
}
LIMITS = {
    "liquid_limit_trials": rows("blows water_content_pct", (33, 38.9), (25, 40.4), (17, 42.5)),
    "plastic_limit_trials": rows("water_content_pct", (20.5,), (20.7,)),
}
TYPED = {"liquid_limit": 45, "plastic_limit": 20, "natural_water_content_pct": 32, "clay_pct": 30}


@pytest.mark.parametrize(
    ("kind", "right", "path", "slip", "code", "words"),
    [
        ("sieve", SIEVE, "sieves.6.size_mm", 0.0075, "unusual", "no standard sieve of 0.0075 mm"),
        ("sieve", SIEVE, "sieves.6.size_mm", 200, "unusual", "If No. 200 is meant, type #200 or 0.075."),
        ("sieve", SIEVE, "sieves.3.size_mm", 4.25, "unusual", "0.425 mm would fit"),
        ("sieve", SIEVE, "sieves.4.size_mm", 2.5, "unusual", "out of sequence. Is the decimal point misplaced? 0.25"),
        ("sieve", SIEVE, "sieves.4.retained_g", 5.5, "mass_balance", "55 g in place of 5.5"),
        ("sieve", SIEVE, "sieves.5.retained_g", 3.8, "mass_balance", "38 g in place of 3.8"),
        ("sieve", NO_PAN, "dry_mass_g", 3000, "unusual", "300 g would fit"),
        ("sieve", WASHED, "dry_mass_g", 3500, "unusual", "350 g would fit"),
        ("grading", CURVE, "passing.3.passing_pct", 5.2, "curve_rises", "52 % would fit"),
        ("grading", CURVE, "passing.4.passing_pct", 83, "curve_rises", "38 % would fit"),
        ("grading", CURVE, "passing.3.size_mm", 6, "unusual", "0.6 mm would fit"),
        ("hydrometer", HYDROMETER, "specific_gravity", 6.25, "unusual", "2.65 would fit"),
        ("hydrometer", HYDROMETER, "fraction_of_sample_pct", 0.58, "unusual", "58 % would fit"),
        ("hydrometer", HYDROMETER, "rows.3.temperature_c", 12, "unusual", "21 °C would fit"),
        ("hydrometer", HYDROMETER, "rows.3.temperature_c", 2.1, "unusual", "21 °C would fit"),
        ("hydrometer", HYDROMETER, "rows.6.blank", 0.5, "unusual", "5 would fit"),
        ("hydrometer", HYDROMETER, "rows.2.elapsed_min", 51, "unusual", "15 min would fit"),
        ("hydrometer", HYDROMETER, "rows.5.reading", 42, "curve_rises", "The curve rises"),
        ("water_content", TIN, "trials.0.dry_g", 25.6, "unusual", "only peat and bentonite"),
        ("water_content", TINS, "trials.2.wet_g", 96.2, "repeatability", "69.2 g in place of 96.2"),
        ("water_content", {"trials": [{}]}, "trials.0.water_content_pct", 0.158, "unusual", "15.8 % would fit"),
        ("water_content", {"trials": [{}]}, "trials.0.water_content_pct", 469, "unusual", "46.9 % would fit"),
        ("specific_gravity", BOTTLES, "trials.0.empty_g", 89.42, "repeatability", "98.42 g in place of 89.42"),
        ("specific_gravity", {}, "particle_density_mg_m3", 6.25, "unusual", "2.65 Mg/m³ would fit"),
        ("atterberg", LIMITS, "liquid_limit_trials.2.water_content_pct", 425, "off_line", "42.5 % in place of 425"),
        ("atterberg", TYPED, "natural_water_content_pct", 0.32, "unusual", "32 % would fit"),
        ("atterberg", TYPED, "clay_pct", 0.3, "unusual", "30 % would fit"),
    ],
)
def test_a_slip_is_queried_once_at_its_cell(kind, right, path, slip, code, words):
    assert doubts(kind, right) == []
    found = doubts(kind, changed(right, path, slip))
    [finding] = [each for each in found if each["code"] not in ("above_u_line", "small_specimen")]
    assert (finding["code"], finding["field"]) == (code, f"readings.{path}")
    assert words in finding["message"]


@pytest.mark.parametrize(
    ("kind", "readings", "code", "path"),
    [
        ("sieve", stack((4.75, 2, 1, 425, 300, 150, 75), MASSES, pan_g=12), "unusual", "sieves.3.size_mm"),
        ("sieve", stack((4, 10, 20, 40, 60, 100, 200), MASSES, pan_g=12), "unusual", "sieves.0.size_mm"),
        ("sieve", stack((19, 9.5, 4, 10, 40, 100, 200), MASSES, pan_g=12), "unusual", "sieves.2.size_mm"),
        ("sieve", changed(WASHED, "sieves.3.retained_g", 7), "mass_balance", "pan_g"),
        (
            "sieve",
            stack(SIZES, (2, 4, 6, 8, 9, 11, 18), washed_dry_mass_g=58, cumulative=True),
            "mass_balance",
            "pan_g",
        ),
        ("sieve", changed(SIEVE, "sieves.3.retained_g", 7), "mass_balance", "pan_g"),  # 18 for 81 would do as well
        ("sieve", changed(NO_PAN, "sieves.3.retained_g", 7), "unweighed", "pan_g"),
        ("hydrometer", settling((120, 300, 900, 1800, 3600, 15000)), "unusual", "rows.0.elapsed_min"),
        ("hydrometer", settling((20, 50, 150, 300, 600, 2500)), "unusual", "rows.0.elapsed_min"),
    ],
)
def test_a_fault_of_the_whole_sheet_is_told_once(kind, readings, code, path):
    found = [each for each in doubts(kind, readings) if each["code"] != "small_specimen"]
    assert [(each["code"], each["field"]) for each in found] == [(code, f"readings.{path}")]


def test_limits_typed_as_fractions_are_queried_by_column_and_are_not_non_plastic():
    typed = {
        "liquid_limit_trials": rows("blows water_content_pct", (33, 0.43), (25, 0.45), (17, 0.47)),
        "plastic_limit_trials": rows("water_content_pct", (0.2,), (0.21,)),
    }
    calculation = evaluate(KINDS["atterberg"], typed)
    assert [each["code"] for each in doubts("atterberg", typed)] == ["unusual", "unusual"]
    assert not calculation.results["non_plastic"]
    assert not calculation.is_finished


@pytest.mark.parametrize(
    "sizes",
    [
        *([row["size_mm"] for row in preset] for preset in SIEVE_SETS.values()),
        (60, 40, 20, 10, 5, 2, 1, 0.5, 0.25, 0.1, 0.075),  # China
        (75, 53, 37.5, 26.5, 19, 9.5, 4.75, 2, 0.85, 0.425, 0.25, 0.106, 0.075),  # Japan
        (26.5, 19, 13.2, 9.5, 6.7, 4.75, 2.36, 1.18, 0.6, 0.425, 0.3, 0.15, 0.075),  # Australia
        (80, 50, 31.5, 20, 12.5, 8, 5, 3.15, 2, 1.25, 0.8, 0.315, 0.16, 0.08),  # France
        (50, 38, 25, 19, 9.5, 4.8, 2, 1.2, 0.6, 0.42, 0.25, 0.15, 0.075),  # Brazil
        (76.2, 38.1, 19.05, 9.52, 4.76, 2.38, 0.84, 0.59, 0.42, 0.297, 0.149, 0.074),  # older ASTM
        (4, 2.83, 2, 1.41, 1, 0.707, 0.5, 0.354, 0.25, 0.177, 0.125, 0.088, 0.0625),  # phi
        (4.75, 2, 0.425, 0.075, 0.85),  # one was added afterwards
        (0.075, 0.15, 0.425, 2, 4.75),
    ],
)
def test_any_countrys_sieves_pass(sizes):
    masses = [10 if index % 3 else 0 for index in range(len(sizes))]  # with gaps in the grading
    found = doubts("sieve", stack(sizes, masses, dry_mass_g=sum(masses) + 5, pan_g=5))
    assert {each["code"] for each in found} <= {"small_specimen"}


@pytest.mark.parametrize(
    ("kind", "readings"),
    [
        ("water_content", {"trials": rows("tare_g wet_g dry_g", (15, 115, 26.1), (15, 125, 27.5))}),  # peat
        ("water_content", {"trials": rows("tare_g wet_g dry_g", (15, 115, 114.7))}),  # dune sand
        (
            "atterberg",
            {  # bentonite
                "liquid_limit_trials": rows(
                    "blows tare_g wet_g dry_g", (33, 15, 40, 19.95), (25, 15, 40, 19.81), (17, 15, 40, 19.62)
                ),
                "plastic_limit_trials": rows("water_content_pct", (55.1,), (55.8,)),
                "clay_pct": 80,
            },
        ),
        ("sieve", stack(SIZES, (0, 1, 1, 2, 2, 3, 6), washed_dry_mass_g=16)),  # a clay
        ("hydrometer", settling((0.66, 2, 5, 15, 30, 60, 1380))),
        ("hydrometer", settling((5, 10, 20, 40, 80))),
        ("hydrometer", settling((4, 8, 15, 30, 60, 120, 240))),
        ("hydrometer", changed(changed(HYDROMETER, "rows.6.temperature_c", 17), "rows.6.blank", 6.5)),  # overnight
    ],
)
def test_uncommon_but_sound_work_is_not_queried(kind, readings):
    assert doubts(kind, readings) == []


def rises(*points):
    findings = evaluate(KINDS["grading"], curve(*points), "bs").findings
    return [each["level"] for each in findings if each["code"] == "curve_rises"]


def test_a_curve_that_rises_gets_one_finding_and_a_small_overlap_only_a_note():
    sieves = ((2, 100), (0.3, 60), (0.063, 40))
    assert rises(*sieves, (0.06, 43), (0.04, 41), (0.02, 30)) == ["info"]
    assert rises(*sieves, (0.06, 52), (0.04, 48), (0.02, 30), (0.01, 35)) == ["warning"]
    assert rises(*sieves, (0.06, 43), (0.05, 46), (0.04, 49)) == ["warning"]  # small steps add up
    assert rises((2, 100), (0.6, 60), (0.3, 63), (0.063, 40)) == ["warning"]  # sieves cannot overlap each other


def test_a_lone_specific_gravity_is_queried_sooner_than_two_that_agree():
    trial = {"soil_g": 50, "with_soil_and_liquid_g": 380, "with_liquid_g": 350, "temperature_c": 20}  # 2.50
    assert [each["code"] for each in doubts("specific_gravity", {"trials": [trial]})] == ["unusual"]
    assert doubts("specific_gravity", {"trials": [trial, trial]}) == []


def numeric_fields(model, specs_of):
    for name, spec in specs_of(model).items():
        shape = shape_of(model, name)
        if shape.model:
            yield from numeric_fields(shape.model, specs_of)
        elif shape.number:
            yield name, spec


@pytest.mark.parametrize("name", INDEX_KINDS)
def test_every_number_declares_its_ranges(name):
    kind = KINDS[name]
    assert [name for name, spec in numeric_fields(kind.readings, reading_specs) if not spec.usual] == []
    assert [name for name, spec in numeric_fields(kind.results, result_specs) if not spec.possible] == []


@pytest.mark.parametrize("sizes", [(5, 10, 14, 20, 40), (20, 14, 6.3, 10), (200, 100), (2, 10, 20, 63, 100)])
def test_millimetres_that_look_like_sieve_numbers_are_not_queried(sizes):
    found = doubts("sieve", stack(sizes, MASSES[: len(sizes)]))
    assert [each for each in found if "is read as" in each["message"]] == []
