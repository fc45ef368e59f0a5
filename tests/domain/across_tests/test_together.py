"""Which of a sample's tests count, and which are joined."""

import pytest

from apps.domain.across_tests.together import source_of, sum_together
from apps.domain.calculation.engine import evaluate
from apps.domain.registry import KINDS
from tests.support.calculations import rows
from tests.support.together import CLAY, codes, curve, limits, message, proctor


def together(*tests, governing=(), approved=()):
    """Each test is a kind and its readings. Its id is its place."""
    sources = [
        source_of(KINDS[kind], evaluate(KINDS[kind], typed), id=str(place), label=kind, approved=place in approved)
        for place, (kind, typed) in enumerate(tests)
    ]
    return sum_together(sources, [str(place) for place in governing])


def sieving(dry, *stack, **more):
    return "sieve", {"dry_mass_g": dry, "sieves": rows("size_mm retained_g", *stack), **more}


GRADING = "grading", curve(*CLAY)
LIQUID = "atterberg", {"liquid_limit": 55.4, "only": "liquid_limit"}
PLASTIC = "atterberg", {"plastic_limit": 21.6, "only": "plastic_limit"}
COARSE = sieving(12_000, (37.5, 0), (19, 2400), (9.5, 2400), (4.75, 2400))  # 40 % passes 4.75 mm
FINE_STACK = (2, 50), (0.85, 50), (0.425, 65), (0.075, 29)  # of 200 g, so 3 % of it is fines


@pytest.mark.parametrize("sheets", [(LIQUID, PLASTIC), (PLASTIC, LIQUID)])
def test_limits_on_two_sheets_are_rounded_then_subtracted(sheets):
    found = together(GRADING, *sheets)
    assert (found["reported"]["plasticity_index"], found["classification"]["uscs"]["symbol"]) == ("33", "CH")
    assert (codes(found), sorted(found["counted"])) == ({"joined"}, ["0", "1", "2"])


def test_a_liquid_limit_beside_a_non_plastic_sheet():
    found = together(("atterberg", {"non_plastic": True}), LIQUID)
    assert (found["reported"]["liquid_limit"], found["reported"]["plasticity_index"]) == ("55", "NP")


def test_choosing_a_liquid_limit_does_not_settle_two_plastic_limits():
    other = "atterberg", {"plastic_limit": 35, "only": "plastic_limit"}
    assert "plastic limit 35 against 22" in message(together(LIQUID, PLASTIC, other, governing=[0]), "conflict")
    assert together(LIQUID, PLASTIC, other, governing=[1])["reported"]["plasticity_index"] == "33"


@pytest.mark.parametrize("top", [[], [(4.75, 0)], [(19, 0), (9.5, 0), (4.75, 0)]])
@pytest.mark.parametrize("order", [1, -1])
def test_a_sieving_of_the_fines_is_scaled_by_what_passed_the_coarse_one(top, order):
    found = together(*[COARSE, sieving(200, *top, *FINE_STACK, pan_g=6)][::order])
    fractions = [found["properties"][f"{name}_pct"] for name in ("gravel", "sand", "fines")]
    assert fractions == pytest.approx([60, 38.8, 1.2])
    assert found["classification"]["uscs"]["symbol"].startswith("G")
    assert "conflict" not in codes(found)


def test_a_curve_that_agrees_is_extended_not_scaled():
    found = together(COARSE, ("grading", curve((4.75, 41), (0.425, 20), (0.075, 8))))
    assert (found["properties"]["gravel_pct"], found["properties"]["fines_pct"]) == (60, 8)


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (COARSE, ("grading", curve((2, 30), (0.075, 8))), "no size in common"),
        (sieving(200, (4.75, 0), *FINE_STACK), GRADING, "3 % against 90 % passing 0.075 mm"),
        (("atterberg", limits(40, 20)), ("atterberg", {"non_plastic": True}), "one is non-plastic"),
        (*(("water_content", {"trials": [{"water_content_pct": w}]}) for w in (18, 24)), "24 % against 18 %"),
        (("proctor", proctor("standard")), ("proctor", proctor("modified") | {"effort": "standard"}), "2.000 Mg/m³"),
    ],
)
def test_what_is_a_conflict(first, second, words):
    assert words in message(together(first, second), "conflict")


def test_of_repeats_that_agree_the_approved_one_counts_and_the_sample_says_so():
    found = together(("atterberg", limits(51)), ("atterberg", limits(49)), approved=[0])
    assert found["reported"]["liquid_limit"] == "51"
    assert "2 tests agree" in message(found, "repeated")


def test_a_sheet_with_no_figures_yet_neither_counts_nor_conflicts():
    found = together(("atterberg", limits(51)), ("atterberg", {"method": "cup"}))
    assert (found["reported"]["liquid_limit"], found["counted"], "conflict" in codes(found)) == ("51", ["0"], False)


def test_field_tests_are_of_their_own_spots():
    gauged = (("nuclear_gauge", {"bulk_density_mg_m3": bulk, "water_content_pct": 10}) for bulk in (1.8, 2.1))
    assert "conflict" not in codes(together(*gauged))


def test_a_hydrometer_that_knew_of_no_sieving_is_scaled_by_it():
    timed = rows("elapsed_min reading blank temperature_c", (2, 34, 5, 21), (30, 26, 5, 21), (1440, 15, 5, 21))
    hydrometer = "hydrometer", {"hydrometer": "152H", "dry_mass_g": 50, "specific_gravity": 2.65, "rows": timed}
    found = together(hydrometer, ("grading", curve((19, 100), (2, 70), (0.075, 60))))
    # At Gs 2.65 a 152H reads grams per litre: (15 − 5) / 50 is 20 % of the specimen, which is 70 % of the sample.
    assert found["curve"][-1]["passing_pct"] == pytest.approx(14)
    assert "70.0 %" in message(found, "joined")
