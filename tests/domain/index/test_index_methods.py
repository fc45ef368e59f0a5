"""The index tests' variants. The published examples are in `apps.domain.verification`."""

from random import Random

import pytest
from pytest import approx

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.equipment import Calibrated
from apps.domain.calculation.paths import value_at
from apps.domain.calculation.sheet import Source
from apps.domain.registry import KINDS
from tests.support.calculations import codes, rows


def run(kind, readings, standard="astm", **linked):
    sources = {name: Source(name, name, standard, run(name, typed, standard).results) for name, typed in linked.items()}
    return evaluate(KINDS[kind], readings, standard, sources=sources)


# 80 % passes 2 mm and 50 % passes 0.075 mm.
SIEVE = {"dry_mass_g": 200, "sieves": rows("size_mm retained_g", (4.75, 0), (2, 40), (0.425, 45), (0.075, 15))}
SPECIMEN = {"hydrometer": "152H", "dry_mass_g": 50, "specific_gravity": 2.65}
CUP = rows("blows water_content_pct", (16, 42), (25, 40), (35, 38.5))


def settling(row=None, **more):
    return SPECIMEN | {"rows": [{"elapsed_min": 15, "reading": 30, "temperature_c": 25} | (row or {})]} | more


FINER = "passing.0.passing_pct"
VARIANTS = {
    "sieve and soil": (
        "sieve",
        {"dry_mass_g": 200, "sieves": rows("size_mm sieve_g with_soil_g", (2, 410, 460))},
        FINER,
        75,
    ),
    "weighed moist: 220 g at 10 % is 200 g": (
        "sieve",
        {"moist_mass_g": 220, "water_content_pct": 10, "sieves": rows("size_mm retained_g", (2, 50))},
        FINER,
        75,
    ),
    "hygroscopic: 51 g at 2 % is 50 g": (
        "hydrometer",
        settling({"blank": 5}, dry_mass_g=None, air_dry_mass_g=51, water_content_pct=2),
        FINER,
        50,
    ),
    "zero correction: 30 − 5 + 1.3": ("hydrometer", settling(zero_correction=5), FINER, 52.6),
    "blank between 6 and 4": (
        "hydrometer",
        settling(blanks=rows("temperature_c reading", (20, 6), (30, 4))),
        FINER,
        50,
    ),
    "D7928: offset 10 − 0.312 − 4.96875": (
        "hydrometer",
        settling(method="d7928", calibration_constant=10),
        FINER,
        0.6226 * 2.65 / 1.65 * 2 * 25.28075,
    ),
    "clock time over midnight: 0.01365 × √(11.375 / 60)": (
        "hydrometer",
        settling(
            {"blank": 5, "elapsed_min": None, "read_at": "2025-03-31 00:30", "temperature_c": 20},
            started_at="2025-03-30 23:30",
        ),
        "passing.0.size_mm",
        0.005943,
    ),
    "60 g cone, on w = 20 + 30 log d": (
        "atterberg",
        {
            "method": "cone_60g",
            "liquid_limit_trials": rows("penetration_mm water_content_pct", (7, 45.353), (9, 48.627), (14, 54.384)),
        },
        "liquid_limit",
        50,
    ),
    "one-point cone: 46.35 / 1.035": (
        "atterberg",
        {"method": "cone_one_point", "liquid_limit_trials": rows("penetration_mm water_content_pct", (22, 46.35))},
        "liquid_limit",
        44.783,
    ),
    "oven-dried": (
        "atterberg",
        {"liquid_limit": 40, "plastic_limit": 20, "oven_dried_liquid_limit": 28},
        "oven_dried_ratio",
        0.7,
    ),
    "mercury: 50 − 100 × (18 − 11) / 20": (
        "shrinkage_limit",
        {"trials": rows("wet_soil_g dry_soil_g wet_mercury_g dry_mercury_g", (30, 20, 244.8, 149.6))},
        "shrinkage_limit",
        15,
    ),
    "wax: 13 cm³ displaced, 2 of it wax": (
        "shrinkage_limit",
        {
            "wax_density_mg_m3": 0.9,
            "trials": rows("wet_soil_g dry_soil_g wet_volume_cm3 waxed_g waxed_in_water_g", (30, 20, 18, 21.8, 8.8)),
        },
        "shrinkage_limit",
        15,
    ),
    "Gs 2.5 at 27 °C, referred to 4 °C": (
        "specific_gravity",
        {
            "reference_temperature_c": 4,
            "trials": rows("soil_g with_soil_and_liquid_g with_liquid_g temperature_c", (50, 380, 350, 27)),
        },
        "specific_gravity",
        2.5 * 0.99652,
    ),
}


@pytest.mark.parametrize(("kind", "readings", "path", "expected"), VARIANTS.values(), ids=VARIANTS)
def test_variant(kind, readings, path, expected):
    calculation = run(kind, readings)
    assert not calculation.errors
    assert value_at(calculation.results, path) == approx(expected, rel=2e-3)


def test_a_hydrometer_draws_on_the_sample_and_joins_its_sieves():
    typed = settling({"blank": 5}, specific_gravity=None)
    calculation = run("hydrometer", typed, sieve=SIEVE, specific_gravity={"specific_gravity": 2.65})
    assert [point["passing_pct"] for point in calculation.results["joined"]] == approx([100, 80, 57.5, 50, 40])
    assert {calculation.inputs[name]["origin"] for name in ("specific_gravity", "fraction_of_sample_pct")} == {"test"}
    assert "curve_rises" not in codes(calculation)


@pytest.mark.parametrize(("elapsed_min", "queried"), [(0.02, False), (0.04, True)])  # 1 s is 0.0167 min
def test_the_timers_rounding_is_not_taken_for_a_slip(elapsed_min, queried):
    row = {"blank": 5, "elapsed_min": elapsed_min, "read_at": "2025-03-31 09:00:01"}
    calculation = run("hydrometer", settling(row, started_at="2025-03-31 09:00:00"))
    assert ("inconsistent" in codes(calculation)) == queried


def test_more_in_suspension_than_passed_the_sieves_is_pointed_out():
    assert "curve_rises" in codes(run("hydrometer", settling({"reading": 45, "blank": 5}), sieve=SIEVE))


@pytest.mark.parametrize(
    ("late", "share", "passing"),
    [(4, 100, [50]), (57, 100, [50]), (57, 50, [25, 52])],  # −2 % and 104 % of the specimen
)
def test_a_reading_just_outside_the_specimen_is_never_clipped(late, share, passing):
    readings = rows("elapsed_min reading temperature_c blank", (15, 30, 25, 5), (250, late, 25, 5))
    calculation = run("hydrometer", settling(rows=readings, fraction_of_sample_pct=share))
    assert [point["passing_pct"] for point in calculation.results["passing"]] == approx(passing)
    assert calculation.results["clay_pct"] is None
    assert "out_of_range" in codes(calculation)


def test_a_hydrometer_with_no_point_left_is_unfinished():
    assert "incomplete" in codes(run("hydrometer", settling({"reading": 4, "blank": 5})))


def test_limits_take_the_natural_water_content_from_the_sample():
    natural = {"trials": [{"water_content_pct": 25}]}
    calculation = run("atterberg", {"liquid_limit": 40, "plastic_limit": 20}, water_content=natural)
    assert calculation.results["liquidity_index"] == approx(0.25)


def test_a_point_off_the_flow_curve_is_named():
    calculation = run("atterberg", {"liquid_limit_trials": [*CUP, {"blows": 20, "water_content_pct": 46}]})
    fields = [finding["field"] for finding in calculation.findings if finding["code"] == "off_line"]
    assert fields == ["readings.liquid_limit_trials.3.water_content_pct"]


@pytest.mark.parametrize(
    ("kind", "readings", "field"),
    [
        ("sieve", {"dry_mass_g": 200, "sieves": rows("size_mm retained_g", (2, 10), ("No. 10", 5))}, "sieves."),
        ("sieve", SIEVE | {"washed_dry_mass_g": 201}, "washed_dry_mass_g"),
        ("sieve", SIEVE | {"cumulative": True}, "sieves.3"),
        ("hydrometer", settling({"blank": 5}, dry_mass_g=5), "rows.0.reading"),
        ("atterberg", {"liquid_limit": 40, "plastic_limit": 0}, "plastic_limit"),
        ("linear_shrinkage", {"trials": rows("initial_length_mm dry_length_mm", (123, 140))}, "trials.0"),
    ],
)
def test_impossible_readings_are_refused_at_their_cell(kind, readings, field):
    assert run(kind, readings).errors[0]["field"].startswith(f"readings.{field}")


def test_one_bad_cell_leaves_the_rest_of_the_sheet():
    calculation = run("water_content", {"trials": rows("tare_g wet_g dry_g", (10, "7o", 60), (10, 70, 60))})
    assert [finding["field"] for finding in calculation.findings] == ["readings.trials.0.wet_g"]
    assert calculation.cells == {"trials.1.water_content_pct": approx(20)}


def test_a_calibration_fills_only_blank_readings():
    typed = {"trials": rows("tin tare_g wet_g dry_g", ("A", None, 70, 60), ("A", 20, 70, 60))}
    found = evaluate(KINDS["water_content"], typed, calibrations=lambda *_: Calibrated("1", "Tin A", {"mass_g": 10}))
    assert list(found.cells.values()) == approx([20, 25])


@pytest.mark.parametrize(
    ("kind", "readings", "table"),
    [
        ("sieve", SIEVE, "sieves"),
        ("grading", {"passing": rows("size_mm passing_pct", (5, 100), (1, 70), (0.2, 25), (0.06, 4))}, "passing"),
        ("atterberg", {"liquid_limit_trials": CUP}, "liquid_limit_trials"),
        (
            "hydrometer",
            SPECIMEN
            | {
                "rows": rows(
                    "elapsed_min reading blank temperature_c", (2, 40, 5, 20), (30, 25, 5, 20), (1440, 12, 5, 20)
                )
            },
            "rows",
        ),
    ],
)
def test_row_order_does_not_matter(kind, readings, table):
    dice = Random(1)
    for _ in range(10):
        shuffled = dice.sample(readings[table], len(readings[table]))
        assert run(kind, readings | {table: shuffled}).results == run(kind, readings).results


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        (settling(method="d7928", zero_correction=5), "zero_correction"),
        (settling(method="d7928", dispersant_correction=5), "dispersant_correction"),
        (settling({"blank": 5, "temperature_correction": 1.3}, method="d7928"), "rows.0.temperature_correction"),
        (settling(method="d422", calibration_constant=10), "calibration_constant"),
        (settling(method="d422", zero_correction=5), None),
        (settling(method="d7928", calibration_constant=10), None),
        (settling({"blank": 5}, method="d7928", zero_correction=5), None),  # the blank is used
    ],
)
def test_a_correction_of_another_method_is_warned_of(typed, field):
    fields = [each["field"] for each in run("hydrometer", typed).findings if each["code"] == "other_method"]
    assert fields == ([f"readings.{field}"] if field else [])


def test_the_plasticity_index_stands_in_for_the_plastic_limit_and_a_flow_index_for_the_curve():
    calculation = run("atterberg", {"liquid_limit": 45, "plasticity_index": 20, "flow_index": 16})
    assert calculation.findings == []
    assert [calculation.results[key] for key in ("plastic_limit", "plasticity_index", "toughness_index")] == [
        25,
        20,
        1.25,
    ]
    assert run("atterberg", {"liquid_limit": 45, "plasticity_index": "NP"}).results["non_plastic"]
    assert (
        run("atterberg", {"liquid_limit": 45, "plasticity_index": 45}).errors[0]["field"] == "readings.plasticity_index"
    )


@pytest.mark.parametrize(
    ("kind", "readings", "typed"),
    [
        ("atterberg", {"liquid_limit": 45, "plastic_limit": 20}, {"plasticity_index": 20}),
        ("atterberg", {"liquid_limit_trials": CUP}, {"flow_index": 20}),
        ("specific_gravity", {"specific_gravity": 2.65}, {"particle_density_mg_m3": 2.75}),
    ],
)
def test_a_typed_figure_gives_way_to_the_readings_that_it_follows_from(kind, readings, typed):
    calculation = run(kind, readings | typed)
    assert calculation.results == run(kind, readings).results
    assert "inconsistent" in codes(calculation)


@pytest.mark.parametrize(("standard", "water"), [("astm", 0.99821), ("is", 0.99652), ("bs", 1), ("iso", 1)])
def test_a_typed_particle_density_is_referred_to_the_standards_water(standard, water):
    results = run("specific_gravity", {"particle_density_mg_m3": 2.7}, standard).results
    assert (results["particle_density_mg_m3"], results["specific_gravity"]) == approx((2.7, 2.7 / water), rel=1e-4)


@pytest.mark.parametrize(("water", "index"), [(19.9, "0.00"), (60.1, "1.00")])
def test_the_state_agrees_with_the_liquidity_index_as_reported(water, index):
    reported = run("atterberg", {"liquid_limit": 60, "plastic_limit": 20, "natural_water_content_pct": water}).reported
    assert (reported["liquidity_index"], reported["consistency"]) == (index, "plastic")


def test_other_words_agree_with_their_figures_as_reported():
    organic = run("atterberg", {"liquid_limit": 63, "plastic_limit": 30, "oven_dried_liquid_limit": 47})
    assert (organic.reported["oven_dried_ratio"], codes(organic)) == ("0.746", {"organic"})
    assert codes(run("atterberg", {"liquid_limit": 40, "plastic_limit": 20, "shrinkage_limit": 20.3})) == set()
    lost = {"dry_mass_g": 1000, "sieves": rows("size_mm retained_g", (2, 100))}
    assert "mass_balance" not in codes(run("sieve", lost | {"pan_g": 896.6}, "aashto"))  # 0.34 % is 0.3 %
    assert "mass_balance" in codes(run("sieve", lost | {"pan_g": 896.4}, "aashto"))


@pytest.mark.parametrize(("on_top", "is_small"), [(50, False), (60, True)])
def test_t27_sizes_its_specimen_by_the_nominal_maximum_size(on_top, is_small):
    """Of 500 g, 10 % may lie on 4.75 mm. With more, the size is 9.5 mm, which asks for 1 kg."""
    typed = {"dry_mass_g": 500, "sieves": rows("size_mm retained_g", (9.5, 0), (4.75, on_top), (2.36, 100))}
    assert ("small_specimen" in codes(run("sieve", typed, "aashto"))) == is_small
