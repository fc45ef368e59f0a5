"""The laboratory vane, the dynamic cone and point load, beyond their worked cases."""

from random import Random

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.formats import named_by
from apps.domain.presentation.entries import show_answer
from apps.domain.registry import KINDS
from tests.support.strength import columns, found, run


def vane(*trials, standard="astm", **readings):
    size = {"vane_diameter_mm": 12.7, "vane_height_mm": 12.7, "spring_nm_per_degree": 0.002}
    return evaluate(KINDS["lab_vane"], size | {"trials": list(trials)} | readings, standard)


def cone(*rows, **readings):
    typed = [{"blows": blows, "penetration_mm": scale} for blows, scale in rows]
    return evaluate(KINDS["dcp"], {"rows": typed, **readings}, "astm")


def cores(*loads_n, **readings):
    """On 50 mm, Is(50) in MPa is the load over 2500."""
    return run("point_load", *({"distance_mm": 50, "load_n": load} for load in loads_n), **readings)


def test_a_vane_in_us_units():
    """1 lbf·in over π × 0.25 × (0.25 + 0.5/6) = 0.2618 in³ is 3.820 psi."""
    done = vane({"torque_nm": "1 lbf·in"}, vane_diameter_mm="0.5 in", vane_height_mm="0.5 in")
    assert done.results["undrained_strength_kpa"] == pytest.approx(3.820 * 6.8948, abs=0.01)


@pytest.mark.parametrize(
    ("trials", "readings", "finding"),
    [
        ([{"twist_deg": 60}], {"spring_nm_per_degree": None}, ("incomplete", "spring_nm_per_degree")),
        ([{"remoulded_twist_deg": 20}], {}, ("incomplete", "trials.0.twist_deg")),
        ([{"twist_deg": 20, "remoulded_twist_deg": 60}], {}, ("inconsistent", "trials.0.remoulded_twist_deg")),
        ([{"twist_deg": 60, "torque_nm": 0.2}], {}, ("inconsistent", "trials.0.torque_nm")),
        ([{"twist_deg": 60}, {"twist_deg": 6}], {}, ("repeatability", "trials")),
        ([{"twist_deg": 120}], {"standard": "is"}, ("out_of_range", "trials")),
        ([{"twist_deg": 60}], {"vane_height_mm": 72.1}, ("unusual", "vane_height_mm")),
        ([{"twist_deg": 60}], {"vane_height_mm": 0}, ("impossible", "vane_height_mm")),
    ],
)
def test_what_a_vane_refuses_or_queries(trials, readings, finding):
    assert found(vane(*trials, **readings)) == [finding]


@pytest.mark.parametrize("seed", range(15))
def test_layers_of_known_stiffness_are_recovered_from_any_zero(seed):
    dice = Random(seed)
    indices, rows, bottoms = [dice.uniform(3, 30) for _ in range(3)], [(0, zero := dice.uniform(0, 150))], []
    for index in indices:
        for blows in dice.choices((1, 2, 3, 5), k=dice.randint(2, 5)):
            rows.append((blows, rows[-1][1] + blows * index))
        bottoms.append(rows[-1][1] - zero)
    done = cone(*rows, layer_bottoms_mm=dice.sample(bottoms, 3))
    assert [each["cbr_pct"] for each in done.results["layers"]] == pytest.approx([292 / i**1.12 for i in indices])
    assert done.results["lowest_cbr_pct"] == pytest.approx(292 / max(indices) ** 1.12)


def test_a_hard_layer_is_capped_and_blows_without_advance_give_no_cbr():
    done = cone((0, 10), (10, 20), (10, 20))
    assert [row["cbr_pct"] for row in done.results["rows"]] == [None, 100, None]
    assert done.results["layers"][0]["index_mm_per_blow"] == 0.5
    assert cone((0, 10), (10, 10)).results["lowest_cbr_pct"] is None


def test_the_light_hammer_may_be_given_in_pounds():
    assert cone((0, 0), (5, 50), hammer_kg="10.1 lb").results["layers"][0]["index_mm_per_blow"] == 20


@pytest.mark.parametrize(
    ("rows", "readings", "finding"),
    [
        ([(0, 0), (1, 70), (1, 50)], {}, ("impossible", "rows.2.penetration_mm")),
        ([(0, 0), (0, 70), (1, 90)], {}, ("impossible", "rows.1.blows")),
        ([(0, 0), (1, 70)], {"hammer_kg": 10}, ("invalid", "hammer_kg")),
        ([(0, 0), (1, 70)], {"layer_bottoms_mm": [-20]}, ("impossible", "layer_bottoms_mm.0")),
        ([(5, 70), (5, 140)], {}, ("incomplete", "rows.0.blows")),
        ([(0, 0), (1, 20), (None, 70), (1, 90)], {}, ("incomplete", "rows.2.blows")),
        ([(0, 0), (1, 20), (3, None), (1, 90)], {}, ("incomplete", "rows.2.penetration_mm")),
        ([(0, 0)], {}, ("incomplete", "rows")),
        ([(0, 0), (1, 70)], {"layer_bottoms_mm": [90]}, ("out_of_range", "layer_bottoms_mm.0")),
        ([(0, 0), (5, 50)], {"correlation": "astm_cl"}, ("out_of_range", "correlation")),
        ([(count, 40 * count) for count in range(7)], {}, ("unusual", "rows")),
        ([(0, 0), (50, 150), (1, 210), (1, 270)], {}, ("uneven_layer", "layer_bottoms_mm")),
    ],
)
def test_what_a_cone_refuses_or_queries(rows, readings, finding):
    assert found(cone(*rows, **readings)) == [finding]


@pytest.mark.parametrize(
    ("indices", "mean"),
    [((1, 2, 3, 6), 3), ((1, 2, 3, 7, 9), 4), ((1, 2, *[3] * 5, 4, 9), 3), ((1, 2, *[3] * 6, 8, 9), 3)],
)
def test_the_point_load_mean_drops_more_extremes_from_more_specimens(indices, mean):
    assert cores(*(2500 * each for each in reversed(indices))).results["is50_mpa"] == pytest.approx(mean)


@pytest.mark.parametrize(
    ("specimen", "readings", "finding"),
    [
        ({"load_n": 0}, {}, ("impossible", "specimens.0.load_n")),
        ({}, {"tested_as": "axial"}, ("incomplete", "specimens.0.width_mm")),
        ({}, {"tested_as": "mixed"}, ("incomplete", "specimens.0.test_type")),
        ({"width_mm": 60}, {}, ("inconsistent", "specimens.0.width_mm")),
        ({"width_mm": 40, "test_type": "block"}, {}, ("out_of_range", "specimens.0.width_mm")),
        ({"distance_mm": 25}, {}, ("out_of_range", "specimens.0.distance_mm")),
        ({}, {"capacity_n": 4000}, ("equipment", "specimens.0.load_n")),
        ({"left_out_because": "Chipped"}, {}, ("incomplete", "specimens")),
    ],
)
def test_what_point_load_refuses_or_queries(specimen, readings, finding):
    assert finding in found(run("point_load", {"distance_mm": 50, "load_n": 5000} | specimen, **readings))


def test_a_misplaced_point_in_one_load_is_named_and_mixed_directions_are_told():
    [slip] = [each for each in cores(5000, 52_000, 4800).findings if each["code"] == "unusual"]
    assert slip["field"] == "readings.specimens.1.load_n" and "5200 N would fit" in slip["message"]
    both = columns(test_type=("diametral", "axial"), width_mm=(None, 54), distance_mm=(54, 40), load_n=(5000, 6000))
    assert ("mixed_directions", "specimens") in found(run("point_load", *both))


@pytest.mark.parametrize(
    ("words", "kind"),
    [
        ("Soaked CBR at natural moisture content", "cbr"),
        ("California Bearing Ratio, 2.5 kg compaction", "cbr"),
        ("In-situ CBR", None),
        ("CBR by DCP", "dcp"),
        ("Laboratory vane shear strength", "lab_vane"),
        ("Hand vane", None),
        ("Point load, axial and diametral", "point_load"),
    ],
)
def test_a_schedule_asks_in_its_own_words(words, kind):
    assert named_by({name: each.asked_as for name, each in KINDS.items() if each.asked_as}, [words]) == kind


def test_a_vane_is_charted_and_worked_in_inches_for_a_us_project():
    """1 and 0.25 lbf·in over 0.2618 in³ are 3.820 and 0.955 psi."""
    done = vane({"torque_nm": "1 lbf·in", "remoulded_torque_nm": "0.25 lbf·in"})
    answer = show_answer(KINDS["lab_vane"], done, "pcf")
    constant, strength, *_ = (step["worded"] for step in answer["working"])
    assert constant == ("π × 0.5 in × 0.5 in × (0.5 in / 2 + 0.5 in / 6)", "0.2618 in³")
    assert strength[0] == "1 lbf·in / 0.2618 in³"
    [chart] = KINDS["lab_vane"].charts(done, "pcf")
    assert [each.y[0] for each in chart.series] == pytest.approx([3.820, 0.955], abs=0.001)
