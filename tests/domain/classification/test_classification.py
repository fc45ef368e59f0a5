import json
import random
from decimal import Decimal

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.classification.usda import texture
from apps.domain.mechanics.grading import fractions
from apps.domain.tools import TOOLS


def classify(curve, liquid=None, plastic=None, **more):
    passing = [{"size_mm": size, "passing_pct": pct} for size, pct in curve.items()]
    return evaluate(TOOLS["classify"], {"passing": passing, "liquid_limit": liquid, "plastic_limit": plastic, **more})


def soil(gravel, fines):
    return {75: 100, 4.75: 100 - gravel, 0.075: fines}


WELL = {"d10_mm": 0.1, "d30_mm": 0.4, "d60_mm": 1}


@pytest.mark.parametrize(
    ("gravel", "fines", "liquid", "plastic", "expected"),
    [
        (0, 4.4, 30, 27, "SW, well-graded sand"),
        (0, 4.6, 30, 27, "SW-SM, well-graded sand with silt"),
        (15, 12, 24, 18, "SW-SC, well-graded sand with silty clay and gravel"),
        (14, 13, 24, 18, "SC-SM, silty, clayey sand"),
        (26, 49, 40, 20, "GC, clayey gravel with sand"),
        (25, 50, 40, 20, "CL, sandy lean clay with gravel"),
        (16, 70, 40, 20, "CL, gravelly lean clay"),
        (15, 71, 40, 20, "CL, lean clay with gravel"),
        (0, 85, 40, 20, "CL, lean clay with sand"),
        (0, 86, 49, 20, "CL, lean clay"),
        (0, 90, 49.5, 20, "CH, fat clay"),
        (0, 90, 22, 19, "ML, silt"),
        (0, 90, 25, 21, "CL-ML, silty clay"),
        (0, 90, 26, 22, "ML, silt"),
        (0, 90, 29, 22, "CL-ML, silty clay"),
        (0, 90, 30, 23, "ML, silt"),
        (0, 90, 30, 22, "CL, lean clay"),
        (0, 90, 120, 48, "MH, elastic silt"),
        (0, 90, 55, 56, "MH, elastic silt"),
        (0, 90, "NP", None, "ML, silt"),
    ],
)
def test_uscs_boundaries(gravel, fines, liquid, plastic, expected):
    assert classify(soil(gravel, fines), liquid, plastic, **WELL).results["uscs"]["text"] == expected


@pytest.mark.parametrize(
    ("sizes", "uscs", "indian"),
    [
        ((0.1, 0.3, 0.6), "SW", "SP"),
        ((0.1, 0.6, 1.2), "SW", "SW"),
        ((0.1, 0.61, 1.2), "SP", "SP"),
        ((0.1, 0.3, 0.9), "SW", "SW"),
    ],
)
def test_cu_and_cc_are_compared_in_decimal(sizes, uscs, indian):
    found = classify(soil(0, 2), **dict(zip(WELL, sizes, strict=True))).results
    assert (found["uscs"]["symbol"], found["is1498"]["symbol"]) == (uscs, indian)


@pytest.mark.parametrize(("dried", "symbol"), [(30, "CL"), (29, "OL")])
def test_organic_starts_below_three_quarters(dried, symbol):
    assert classify(soil(0, 90), 40, 20, oven_dried_liquid_limit=dried).results["uscs"]["symbol"] == symbol


@pytest.mark.parametrize(
    ("liquid", "plastic", "expected"),
    [
        (34, 15, ["CL", "CL", "ClL"]),
        (35, 15, ["CL-CI", "CI", "ClM"]),
        (50, 35, ["MI-MH", "MH", "SiH"]),
        (70, 25, ["CH", "CV", "ClV"]),
        (120, 47, ["MH-CH", "CE", "ClV"]),
    ],
)
def test_plasticity_bands(liquid, plastic, expected):
    found = classify(soil(0, 90), liquid, plastic).results
    assert [found[system]["symbol"] for system in ("is1498", "bs5930", "iso14688")] == expected


@pytest.mark.parametrize(
    ("passing", "liquid", "plastic", "expected"),
    [
        ((50, 30, 15), 26, 20, "A-1-a(0)"),
        ((51, 30, 15), 26, 20, "A-1-b(0)"),
        ((50, 30, 15), 27, 20, "A-2-4(0)"),
        ((90, 51, 10), None, "NP", "A-3(0)"),
        ((90, 51, 11), None, "NP", "A-2-4(0)"),
        ((90, 60, 35.4), 41, 31, "A-2-5(0)"),
        ((90, 60, 30), 50, 20, "A-2-7(3)"),
        ((90, 60, 35.6), 40, 30, "A-4(0)"),
        ((90, 80, 55), 40, 15, "A-6(10)"),
        ((90, 80, 60), 25, 24, "A-4(0)"),
        ((90, 80, 60), 50, 30, "A-7-5(11)"),
        ((100, 100, 95), None, "NP", "A-4(0)"),
    ],
)
def test_aashto_boundaries(passing, liquid, plastic, expected):
    curve = {75: 100, **dict(zip((2, 0.425, 0.075), passing, strict=True))}
    assert classify(curve, liquid, plastic).results["aashto"]["text"] == expected


@pytest.mark.parametrize(
    ("silt", "clay", "expected"),
    [
        (14, 0, "sand"), (15, 0, "loamy sand"), (10, 10, "sandy loam"), (80, 11, "silt"), (80, 12, "silt loam"),
        (28, 20, "loam"), (27, 20, "sandy clay loam"), (28, 27, "clay loam"), (53, 27, "silty clay loam"),
        (19, 35, "sandy clay"), (40, 40, "silty clay"), (15, 40, "clay"), (49, 6, "sandy loam"),
    ],
)  # fmt: skip
def test_usda_boundaries(silt, clay, expected):
    assert texture(Decimal(silt), Decimal(clay))[0] == expected


def test_usda_leaves_the_gravel_out():
    assert classify({20: 100, 2: 50, 0.05: 30, 0.002: 10}).results["usda"]["texture"] == "loam"


@pytest.mark.parametrize(
    ("curve", "limits", "expected"),
    [
        (soil(0, 30), (), "SM, SC or SC-SM: needs Atterberg limits"),
        (soil(0, 90), (60,), "MH or CH: needs the plastic limit"),
        (soil(0, 11), (40, 20), "SW-SC or SP-SC: needs a hydrometer test for D10"),
        ({}, (40, 20), "CL if fine-grained: needs a sieve analysis"),
        ({75: 100, 4.75: 30, 0.075: 60}, (40, 20), "CL if fine-grained: needs a grading curve that does not rise"),
    ],
)
def test_short_data_name_what_would_settle_it(curve, limits, expected):
    calculation = classify(curve, *limits)
    assert (calculation.results["uscs"]["symbol"], calculation.results["uscs"]["text"]) == (None, expected)
    assert "incomplete" in [finding["code"] for finding in calculation.findings]


def test_boulders_and_cobbles_are_named():
    found = classify({400: 100, 300: 90, 75: 50, 4.75: 20, 0.075: 10}, 40, 20).results
    assert found["uscs"]["name"] == "clayey gravel with sand, cobbles and boulders"


@pytest.mark.parametrize(
    ("gravel", "fines", "liquid", "plastic", "expected"),
    [
        (0, 90, 24, 18, "ML-CL"),
        (0, 30, 24, 18, "SM-SC"),
        (50, 30, 24, 18, "GM-GC"),
        (0, 30, 120, 47, "SM-SC"),
        (0, 12, 24, 18, "SW-SM"),
        (0, 12, 120, 47, "SW-SM"),
        (0, 12, 30, 18, "SW-SC"),
    ],
)
def test_indian_dual_symbols_put_silt_first(gravel, fines, liquid, plastic, expected):
    assert classify(soil(gravel, fines), liquid, plastic, **WELL).results["is1498"]["symbol"] == expected


@pytest.mark.parametrize(
    ("top", "standard", "cobbles", "gravel"),
    [
        ({80: 100, 40: 80}, "astm", 0, 70),
        ({75: 100, 50: 80}, "bs", 0, 70),
        ({100: 100, 63: 80}, "is", 0, 70),
        ({200: 100, 40: 80}, "astm", None, 70),
        ({100: 100, 75: 90, 63: 90}, "bs", 10, 60),
        ({100: 90, 75: 90}, "is", 10, 60),
    ],
)
def test_only_a_sieve_that_held_cobbles_shows_them(top, standard, cobbles, gravel):
    found = fractions({**top, 4.75: 30, 2: 30, 0.063: 0}.items(), standard)
    assert (found["cobbles_pct"], found["gravel_pct"]) == (cobbles, gravel)


def test_boulders_are_not_interpolated_and_india_divides_at_80_mm():
    found = classify({400: 100, 200: 90, 80: 50, 40: 40, 4.75: 20, 0.075: 10}, 40, 20).results
    assert found["uscs"]["name"] == "clayey gravel with sand and cobbles"
    assert found["is1498"]["path"][0] == "50.0 % is coarser than 80 mm and is left out."


@pytest.mark.parametrize(
    ("gravel", "fines", "limits", "name", "text"),
    [
        (0, 26, (22, 19), "very silty SAND", "very silty SAND, fines of low plasticity (ML)"),
        (82, 0.4, (), "sandy GRAVEL", "sandy GRAVEL"),
        (4, 4.4, (), "slightly silty or clayey slightly gravelly SAND", None),
        (5, 4.6, (), "silty or clayey gravelly SAND", "silty or clayey gravelly SAND: needs Atterberg limits"),
        (20, 20, (40, 20), "clayey gravelly SAND", None),
        (45, 34, ("NP",), "very silty very sandy GRAVEL", "very silty very sandy GRAVEL, non-plastic"),
        (45, 10, (40, 20), "clayey SAND and GRAVEL", None),
        (0, 35, (40, 20), "sandy CLAY", "sandy CLAY of intermediate plasticity (CI)"),
        (35, 40, (60, 40), "slightly sandy gravelly SILT", None),
        (0, 100, (60, 20), "CLAY", None),
        (0, 60, (), None, "sandy SILT or CLAY: needs Atterberg limits"),
    ],
)
def test_the_whole_soil_is_named(gravel, fines, limits, name, text):
    found = classify({63: 100, 2: 100 - gravel, 0.063: fines}, *limits).results
    assert found["bs5930"]["soil_name"] == found["iso14688"]["soil_name"] == name
    assert text in (None, found["bs5930"]["text"])


def test_the_name_is_of_what_passes_63_mm_and_is_not_guessed():
    stony = classify({125: 100, 63: 50, 2: 50, 0.063: 20}, 40, 20).results["bs5930"]
    assert stony["text"] == "sandy CLAY of intermediate plasticity (CI), with cobbles"
    short = classify({2: 100, 0.075: 60}, 40, 20).results["bs5930"]
    assert (short["soil_name"], short["symbol"]) == (None, "CI")
    assert "The soil's name needs sieving at 0.063 mm." in short["path"]


def test_a_coefficient_never_prints_as_a_limit_that_it_misses():
    calculation = classify(soil(0, 2), d10_mm=0.1, d30_mm=0.3, d60_mm=0.5998)
    assert (calculation.results["uscs"]["symbol"], calculation.reported["cu"]) == ("SP", "5.998")


@pytest.mark.parametrize(
    ("liquid", "plastic", "index", "expected"),
    [(40, None, 22, (40, 22)), (None, 18, 22, (40, 22)), (40.5, None, 7, (40, 7)), (30, None, 0, (30, None))],
)
def test_the_index_stands_in_for_either_limit(liquid, plastic, index, expected):
    calculation = classify(soil(0, 90), liquid, plastic, plasticity_index=index)
    assert (calculation.results["liquid_limit"], calculation.results["plasticity_index"]) == expected
    assert not calculation.findings


def test_impossible_entries_are_refused():
    assert [error["field"] for error in classify({}, -3, 20, d10_mm=2, d60_mm=1).errors] == ["d10_mm", "liquid_limit"]


def test_the_true_class_is_among_those_left_open_and_order_does_not_matter():
    chance = random.Random(8)
    sizes = (75, 19, 4.75, 2, 0.425, 0.075, 0.02, 0.002)
    for _ in range(200):
        curve = dict(
            zip(sizes, [100, *sorted((chance.randint(0, 1000) / 10 for _ in sizes[1:]), reverse=True)], strict=True)
        )
        liquid = chance.randint(16, 110)
        plastic = chance.randint(10, liquid + 3)
        full = classify(curve, liquid, plastic).results
        assert classify(dict(reversed(curve.items())), liquid, plastic).results == full
        kept = dict(list(curve.items())[: chance.randint(2, 8)])
        part = classify(kept, chance.choice([liquid, None]), chance.choice([plastic, None])).results
        json.dumps(part, allow_nan=False)
        for system, key in (("uscs", "symbol"), ("aashto", "group"), ("usda", "texture")):
            if full[system][key] and (part[system][key] or part[system]["possible"]):
                assert full[system][key] in (part[system][key], *part[system]["possible"]), (
                    curve,
                    kept,
                    liquid,
                    plastic,
                )
