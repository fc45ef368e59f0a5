import json
import random
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.shapes import shape_of
from apps.domain.presentation.entries import show_answer
from apps.domain.presentation.layout import layout
from apps.domain.tools import TOOLS
from apps.domain.tools.diagram import phase_diagram
from apps.domain.tools.phases import solve


def run(tool, **given):
    return evaluate(TOOLS[tool], given)


def codes(calculation):
    return [finding["code"] for finding in calculation.findings]


def textbook(gs, e, s):
    w, n = s * e / gs, e / (1 + e)
    return {
        "specific_gravity": gs,
        "void_ratio": e,
        "saturation_pct": 100 * s,
        "water_content_pct": 100 * w,
        "porosity_pct": 100 * n,
        "air_content_pct": 100 * (1 - s),
        "air_voids_pct": 100 * n * (1 - s),
        "dry_density_mg_m3": gs / (1 + e),
        "bulk_density_mg_m3": (gs + s * e) / (1 + e),
        "bulk_unit_weight_kn_m3": 9.81 * gs * (1 + w) / (1 + e),
        "saturated_density_mg_m3": (gs + e) / (1 + e),
        "submerged_unit_weight_kn_m3": 9.81 * (gs - 1) / (1 + e),
    }


@pytest.mark.parametrize("seed", range(3))
def test_every_independent_three_give_the_same_soil_and_no_others_give_one(seed):
    chance = random.Random(seed)
    state = np.array([chance.uniform(2.4, 2.9), chance.uniform(0.3, 1.5), chance.uniform(0.1, 0.95)])
    truth = textbook(*state.tolist())
    nudged = [textbook(*(state + step)) for step in np.eye(3) * 1e-7]
    for names in combinations(truth, 3):
        slopes = [[(each[name] / truth[name] - 1) / 1e-7 for each in nudged] for name in names]
        solution = solve({name: truth[name] for name in names})
        assert not solution.conflicts
        assert (solution.soils.freedom == 0) == (np.linalg.matrix_rank(slopes, 1e-5) == 3), names
        for name, value in truth.items():
            if solution.values[name] is not None or solution.soils.freedom == 0:
                assert solution.values[name] == pytest.approx(value, rel=1e-7), names


def test_a_contradiction_names_only_those_at_odds():
    (finding,) = run(
        "phase", void_ratio=0.5, porosity_pct=40, specific_gravity=2.7, water_content_pct=10, mass_g=5
    ).findings
    assert finding["message"].startswith("Porosity 40 % contradicts void ratio 0.5, by which it is 33.33 %")


def test_rounded_givens_do_not_contradict():
    found = run("phase", bulk_density_mg_m3=1.91, dry_density_mg_m3=1.71, water_content_pct=11.5, specific_gravity=2.68)
    assert "inconsistent" not in codes(found)


def test_a_dry_soil_needs_a_third_given_and_cannot_be_half_saturated():
    assert "incomplete" in codes(run("phase", water_content_pct=0, saturation_pct=0, specific_gravity=2.7))
    assert "inconsistent" in codes(run("phase", water_content_pct=0, saturation_pct=50))


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"mass_g": 100, "dry_mass_g": 120}, "dry_mass_g"),
        ({"specific_gravity": 2.6, "dry_density_mg_m3": 2.7}, "dry_density_mg_m3"),
    ],
)
def test_a_soil_that_cannot_exist_is_refused(given, field):
    calculation = run("phase", **given)
    assert [error["field"] for error in calculation.errors] == [field]
    assert set(calculation.results.values()) == {None}


def test_the_diagram_is_to_scale():
    drawn = ElementTree.fromstring(
        phase_diagram(run("phase", void_ratio=1, saturation_pct=60, specific_gravity=2.7).results)
    )
    assert [float(each.get("height")) for each in drawn if each.tag.endswith("rect")] == [40, 60, 100]
    assert phase_diagram(run("phase", void_ratio=1).results) == phase_diagram(None) == ""


def test_a_whole_number_of_trucks_is_not_rounded_up():
    source = {"state": {"void_ratio": 0.7}, "cost_per_truck": 2}
    found = run("borrow", fill_volume_m3=100, fill={"void_ratio": 0.7}, bulking_pct=10, truck_m3=10, sources=[source])
    assert (found.results["sources"][0]["trucks"], found.results["sources"][0]["cost"]) == (11, 22)


def test_no_source_is_cheapest_while_one_has_no_cost():
    sources = [{"state": {"void_ratio": 0.9}, "cost_per_cubic_metre": 2}, {"state": {"void_ratio": 0.8}}]
    found = run("borrow", fill_volume_m3=100, fill={"void_ratio": 0.7}, sources=sources)
    assert (found.results["cheapest"], codes(found)) == (None, ["incomplete"])


def test_the_fill_is_made_of_the_sources_solids():
    source = {"state": {"void_ratio": 1, "specific_gravity": 3, "water_content_pct": 20}}
    fill = {"dry_density_mg_m3": 1.8, "specific_gravity": 2.65, "water_content_pct": 15}
    (row,) = run("borrow", fill_volume_m3=100, fill=fill, truck_m3=10, sources=[source]).results["sources"]
    assert (row["volume_m3"], row["water_m3"], row["water_trucks"]) == pytest.approx((120, -9, 0))


def test_a_blend_may_be_packed_into_its_own_volume():
    soils = [
        {"dry_mass_g": 1000, "water_content_pct": 10, "volume_cm3": 700},
        {"mass_g": 960, "water_content_pct": 20, "volume_cm3": 600},
    ]
    found = run("blend", soils=soils, volume_cm3=1000).results
    assert (found["dry_density_mg_m3"], found["water_mass_g"]) == pytest.approx((1.8, 260))


def test_settlement_from_densities():
    found = run("settlement", thickness_m=2, initial_dry_density_mg_m3=1.5, final_dry_density_mg_m3=2)
    assert found.results["settlement_m"] == pytest.approx(0.5)


def anything(model, chance):
    def one(shape):
        if shape.model:
            return anything(shape.model, chance)
        return chance.choice([0, 1, 2, 0.075, 0.5, 2.7, 20, 50, 100, 1e-12, 1e12, -1, chance.uniform(0, 100)])

    shapes = {name: shape_of(model, name) for name in model.model_fields}
    share = chance.choice([0.15, 0.5, 0.9])
    return {
        name: [one(shape) for _ in range(chance.randint(0, 4))] if shape.many else one(shape)
        for name, shape in shapes.items()
        if chance.random() < share
    }


@pytest.mark.parametrize("name", TOOLS)
def test_no_readings_give_a_crash_or_an_endless_number(name):
    chance = random.Random(name)
    for _ in range(50 if name == "two_states" else 200):  # its eighty givens are slow to find at odds
        calculation = evaluate(TOOLS[name], anything(TOOLS[name].readings, chance))
        json.dumps([calculation.results, show_answer(TOOLS[name], calculation, "pcf")], allow_nan=False)
        assert not any("division by zero" in error["message"] for error in calculation.errors), calculation.readings


@pytest.mark.parametrize("name", TOOLS)
def test_the_layout_can_be_sent_to_the_page(name):
    sent = json.loads(json.dumps(layout(TOOLS[name].readings, "mg_m3")))
    assert {field["name"] for field in sent} == set(TOOLS[name].readings.model_fields)
