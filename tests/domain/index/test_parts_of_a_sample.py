"""Figures found on different parts of a sample are brought to one part before they are combined."""

import pytest
from pytest import approx

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.sheet import Source
from apps.domain.registry import KINDS
from tests.support.calculations import codes, rows


def run(kind, readings, standard="astm", **linked):
    sources = {name: Source(name, name, standard, run(name, typed, standard).results) for name, typed in linked.items()}
    return evaluate(KINDS[kind], readings, standard, sources=sources)


def curve(*points):
    return {"passing": rows("size_mm passing_pct", *points)}


LIMITS = {"liquid_limit": 38, "plastic_limit": 20}
GRAVELLY = curve((19, 100), (4.75, 70), (2, 60), (0.425, 36), (0.075, 25), (0.002, 9))
# 24 − 5 = 19 g/L of 50 g: 38 % of the specimen.
SETTLING = {"hydrometer": "152H", "dry_mass_g": 50, "specific_gravity": 2.65}
SETTLING["rows"] = rows("elapsed_min reading blank temperature_c", (60, 24, 5, 21))
SAND = rows("size_mm retained_g", (0.6, 5), (0.212, 8.75), (0.063, 6.25))  # 40 % of the specimen
SANDY = curve((20, 100), (2, 80), (0.063, 48))


def finest(calculation):
    return calculation.results["passing"][-1]["passing_pct"]


def test_activity_takes_the_clay_as_a_share_of_the_part_tested():
    calculation = run("atterberg", LIMITS, grading=GRAVELLY)
    assert (calculation.results["activity"], calculation.results["activity_class"]) == (approx(18 / 25), "inactive")
    drawn = calculation.inputs["passing_425_pct"]
    assert (drawn["value"], drawn["origin"], drawn["source"]) == (36, "test", "grading")
    assert run("atterberg", LIMITS | {"passing_425_pct": 45}, grading=GRAVELLY).results["activity"] == approx(0.9)


def test_the_share_comes_from_a_sieve_test_too_and_is_otherwise_marked_as_assumed():
    sieve = {"dry_mass_g": 200, "sieves": rows("size_mm retained_g", (2, 40), (0.425, 60))}
    typed = LIMITS | {"natural_water_content_pct": 14.5}
    assert run("atterberg", typed, sieve=sieve).results["liquidity_index"] == approx((29 - 20) / 18)
    assert run("atterberg", typed).inputs["passing_425_pct"]["origin"] == "assumed"
    assert run("atterberg", typed, sieve=sieve, grading=GRAVELLY).inputs["passing_425_pct"]["source"] == "grading"
    assert run("atterberg", LIMITS, sieve=sieve).used == {}  # no index needs it


@pytest.mark.parametrize("typed", [{"clay_pct": 40, "passing_425_pct": 30}, {"clay_pct": 40, "passing_425_pct": 0}])
def test_more_clay_than_passes_425_microns_gives_no_activity(typed):
    calculation = run("atterberg", LIMITS | typed)
    assert calculation.results["activity"] is None
    assert "inconsistent" in codes(calculation)


def test_a_hydrometer_is_scaled_by_a_finished_curve_and_keeps_its_own_points():
    calculation = run("hydrometer", SETTLING, grading=GRAVELLY)
    assert [point["passing_pct"] for point in calculation.results["joined"]] == approx([100, 70, 60, 36, 25, 22.8])
    assert calculation.inputs["fraction_of_sample_pct"]["source"] == "grading"


def test_a_pipette_is_scaled_by_a_finished_curve():
    typed = {"dry_mass_g": 25, "specific_gravity": 2.67, "suspension_cm3": 500, "pipette_cm3": 10}
    typed |= {
        "dispersant_residue_g": 0.02,
        "rows": rows("elapsed_min depth_cm residue_g temperature_c", (46, 10, 0.22, 20)),
    }
    assert finest(run("pipette", typed, "bs", grading=SANDY)) == approx(40 * 0.48)


@pytest.mark.parametrize(
    ("typed", "linked", "expected", "is_queried"),
    [
        ({}, {"grading": SANDY}, 38 * 0.8, False),
        ({"passing_sieve_mm": 2}, {"grading": SANDY}, 38 * 0.8, False),
        ({"passing_sieve_mm": 0.063}, {"grading": SANDY}, 38 * 0.8, True),
        ({"passing_sieve_mm": 0.063, "fraction_of_sample_pct": 48}, {}, 38 * 0.8, True),
        ({"passing_sieve_mm": 0.063, "fraction_of_sample_pct": 60}, {}, 38, True),
        ({"fraction_of_sample_pct": 80}, {}, 38 * 0.8, True),
    ],
)
def test_sand_sieved_from_the_specimen_is_not_taken_out_twice(typed, linked, expected, is_queried):
    calculation = run("hydrometer", SETTLING | {"sieves": SAND} | typed, "bs", **linked)
    assert finest(calculation) == approx(expected)
    assert ("inconsistent" in codes(calculation)) == is_queried
