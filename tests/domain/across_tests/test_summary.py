import json

import pytest

from apps.domain.across_tests.summary import summarise
from apps.domain.calculation.sheet import Source


def summary(standard="astm", **results):
    return summarise({kind: Source(kind, kind, standard, each) for kind, each in results.items()})


def curve(points):
    return {"passing": [{"size_mm": size, "passing_pct": pct} for size, pct in points.items()]}


def test_an_untested_sample_has_nothing_but_what_it_needs():
    found = json.loads(json.dumps(summarise({})))
    assert set(found["properties"].values()) == set(found["reported"].values()) == {None}
    assert found["classification"]["uscs"]["text"] == "Needs a sieve analysis and Atterberg limits"
    assert (found["curve"], found["phase"]) == ([], None)


def test_sieve_hydrometer_and_limits_combine():
    found = summary(
        sieve=curve({4.75: 100, 2: 100, 0.075: 65}),
        hydrometer=curve({0.08: 70, 0.05: 60, 0.002: 20}),
        atterberg={"liquid_limit": 40.4, "plastic_limit": 20.6, "plasticity_index": 19},
    )
    assert [point["size_mm"] for point in found["curve"]] == [4.75, 2, 0.075, 0.05, 0.002]
    assert (found["properties"]["silt_pct"], found["properties"]["clay_pct"]) == (45, 20)
    assert found["classification"]["uscs"]["text"] == "CL, sandy lean clay"
    assert found["classification"]["usda"]["texture"] == "loam"


def test_imported_fractions_and_a_bare_index_are_enough():
    found = summary(
        "bs",
        grading={"gravel_pct": 0, "sand_pct": 8, "fines_pct": 92},
        atterberg={"liquid_limit": 60, "plasticity_index": 35},
    )
    assert (found["classification"]["uscs"]["symbol"], found["curve"]) == ("CH", [])


def test_non_plastic_is_reported_as_such():
    assert summary(atterberg={"non_plastic": True})["reported"]["plasticity_index"] == "NP"


def test_phases_need_a_density_a_water_content_and_gs():
    tests = {"core_cutter": {"bulk_density_mg_m3": 1.98}, "water_content": {"water_content_pct": 10}}
    assert summary(**tests)["phase"] is None
    assert summary(**tests, specific_gravity={"specific_gravity": 2.7})["phase"]["void_ratio"] == pytest.approx(0.5)
