import pytest
from pytest import approx

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.sheet import Source
from apps.domain.registry import KINDS
from tests.support.calculations import codes

HOLE = {"before_g": 6000, "after_g": 2350, "wet_soil_g": 2772, "water_content_pct": 10}
CONE = HOLE | {"sand_density_mg_m3": 1.5, "cone_sand_g": 1550}  # 1400 cm³, 1.98 wet, 1.80 dry
WET = {"wet_soil_g": 2975, "specific_gravity": 2.7}
CUTTER = {"cutter_g": 1000, "cutter_volume_cm3": 1000, "cutter_and_soil_g": 2980, "water_content_pct": 10}
BALLOON = {"initial_volume_cm3": 150, "final_volume_cm3": 1550, "wet_soil_g": 2772, "water_content_pct": 10}
GAUGE = {"bulk_density_mg_m3": 1.98, "moisture_mg_m3": 0.18}
STONES = {"retained_pct": 20, "specific_gravity": 2.7, "water_content_pct": 2}
# A worked example from university course notes.
WAX = {"soil_g": 682.98, "waxed_g": 691.13, "wax_density_mg_m3": 0.89, "water_content_pct": 17}
RATIOS = {"max_void_ratio": 0.75, "min_void_ratio": 0.35}


def run(kind, readings, standard="astm", proctor=None):
    return evaluate(KINDS[kind], readings, standard, sources={"proctor": proctor} if proctor else None)


def proctor(**readings):
    """Peaks at 1.8 Mg/m³ and 12 %."""
    rows = [{"water_content_pct": 12 + off, "dry_density_mg_m3": 1.8 - 0.005 * off**2} for off in (-4, -2, 0, 2, 4)]
    done = run("proctor", {"points": rows, "specific_gravity": 2.7} | readings)
    return Source("id", "Proctor on 26-1", "astm", done.results, done.readings)


@pytest.mark.parametrize(
    ("kind", "readings"),
    [("sand_cone", CONE), ("core_cutter", CUTTER), ("rubber_balloon", BALLOON), ("nuclear_gauge", GAUGE)],
)
def test_every_field_method_draws_its_peak_gs_and_curve_from_the_proctor(kind, readings):
    done = run(kind, readings, proctor=proctor())
    expected = {"dry_density_mg_m3": 1.8, "relative_compaction_pct": 100, "from_optimum_pct": -2, "saturation_pct": 54}
    assert {key: done.results[key] for key in expected} == approx(expected)
    assert (done.used, done.findings) == ({"proctor": "id"}, [])
    assert done.inputs["max_dry_density_mg_m3"]["label"] == "Proctor on 26-1"
    series = {each.name: each for each in KINDS[kind].charts(done, "kg_m3")[0].series}
    assert (series["This test"].x, series["This test"].y) == ([10], [1800])
    assert max(series["Proctor curve"].y) == approx(1800)


def test_a_typed_maximum_wins_over_the_link():
    done = run("sand_cone", CONE | {"max_dry_density_mg_m3": 2.0}, proctor=proctor(oversize=STONES))
    assert done.results["relative_compaction_pct"] == approx(90)
    assert done.results["proctor_points"] == []


def test_published_sand_cone_in_pounds():
    readings = {"sand_density_mg_m3": "99 pcf", "cone_sand_g": "0.53 lb", "before_g": "10.2 lb", "after_g": "3.2 lb"}
    done = run("sand_cone", readings | {"wet_soil_g": "8.11 lb", "water_content_pct": 11.11})
    assert done.results["dry_density_mg_m3"] * 62.428 == approx(111.7, abs=0.05)
    assert done.results["relative_compaction_pct"] is None


def test_sand_and_cone_are_calibrated_on_the_sheet():
    calibration = {
        "cone_pours": [{"before_g": 6000, "after_g": 4445}, {"sand_g": 1545}],
        "vessel_volume_cm3": 1000,
        "vessel_pours": [{"before_g": 6000, "after_g": 2950}, {"sand_g": 1500}],
    }
    done = run("sand_cone", HOLE | calibration)
    assert [done.results[key] for key in ("cone_sand_g", "sand_density_mg_m3", "hole_volume_cm3")] == [1550, 1.5, 1400]
    assert "inconsistent" in codes(run("sand_cone", CONE | calibration | {"sand_density_mg_m3": 1.4}))


@pytest.mark.parametrize(
    ("kind", "readings", "code"),
    [
        ("sand_cone", CONE | {"cone_sand_g": None}, "incomplete"),
        ("sand_cone", CONE | {"cone_pours": [{"sand_g": 1500}, {"sand_g": 1600}]}, "repeatability"),
        ("sand_cone", CONE | {"largest_particle_mm": 25}, "small_hole"),
        ("sand_cone", CONE | {"largest_particle_mm": 50}, "coarse_soil"),
        ("sand_cone", CONE | WET | {"water_content_pct": 25}, "above_zero_air_voids"),
        ("sand_cone", CONE | WET | {"water_content_pct": 18}, "near_saturation"),
        ("sand_cone", CONE | {"max_dry_density_mg_m3": 1.6}, "unusual"),
        ("core_cutter", CUTTER | {"diameter_mm": 100, "height_mm": 130}, "inconsistent"),
        ("nuclear_gauge", {"bulk_density_mg_m3": 2.3, "water_content_pct": 25}, "above_zero_air_voids"),
        ("nuclear_gauge", GAUGE | {"second_bulk_density_mg_m3": 2.02}, "repeatability"),
        ("nuclear_gauge", GAUGE | {"water_content_pct": 8}, "inconsistent"),
        ("nuclear_gauge", GAUGE | {"density_count": 2530, "density_reference_count": 2500}, "standard_count"),
        ("relative_density", RATIOS | {"void_ratio": 0.8}, "out_of_range"),
        ("relative_density", RATIOS | {"dry_density_mg_m3": 1.7}, "incomplete"),
        ("wax_density", WAX | {"displaced_cm3": 350, "wax_density_mg_m3": None}, "incomplete"),
    ],
)  # fmt: skip
def test_doubtful_readings_give_a_finding_not_a_refusal(kind, readings, code):
    done = run(kind, readings)
    assert code in codes(done)
    assert done.errors == []


@pytest.mark.parametrize(
    ("kind", "readings", "field"),
    [
        ("sand_cone", CONE | {"after_g": 5000}, "after_g"),
        ("sand_cone", CONE | {"after_g": 4450}, "after_g"),
        ("sand_cone", CONE | {"after_g": 7000, "cone_sand_g": None}, "after_g"),
        ("sand_cone", CONE | {"wet_soil_g": 27720}, "wet_soil_g"),
        ("sand_cone", CONE | {"wet_soil_g": 4500, "specific_gravity": 2.7}, "wet_soil_g"),
        ("core_cutter", CUTTER | {"cutter_and_soil_g": 1000}, "cutter_and_soil_g"),
        ("rubber_balloon", BALLOON | {"final_volume_cm3": 100}, "final_volume_cm3"),
        ("nuclear_gauge", {"bulk_density_mg_m3": 120.2, "water_content_pct": 10}, "bulk_density_mg_m3"),
        ("nuclear_gauge", {"bulk_density_mg_m3": 0.5, "moisture_mg_m3": 0.5}, "moisture_mg_m3"),
        ("wax_density", WAX | {"displaced_cm3": 9}, "displaced_cm3"),
        ("wax_density", WAX | {"displaced_cm3": 350, "waxed_g": 600}, "waxed_g"),
        ("relative_density", {"max_void_ratio": 0.4, "min_void_ratio": 0.7, "void_ratio": 0.5}, "min_void_ratio"),
        ("relative_density", {"max_void_ratio": 0.4, "min_void_ratio": 0.7}, "min_void_ratio"),
    ],
)
def test_impossible_readings_are_refused_at_their_cell(kind, readings, field):
    done = run(kind, readings)
    assert [error["field"] for error in done.errors] == [f"readings.{field}"]
    assert done.results["dry_density_mg_m3"] is None


def test_oversize_is_corrected_on_one_side_only():
    laboratory = run("sand_cone", CONE | {"oversize": STONES}, proctor=proctor(oversize=STONES | {"retained_pct": 30}))
    assert laboratory.results["relative_compaction_pct"] == approx(100 * 1.8 * 14 / 27)
    assert laboratory.results["oversize_corrected_on"] == "the laboratory maximum"
    assert laboratory.results["max_dry_density_mg_m3"] == approx(27 / 14)
    assert any("peak corrected for 20 % of oversize" in each["message"] for each in laboratory.findings)
    field = run("sand_cone", CONE | {"oversize": STONES | {"corrects": "field"}}, proctor=proctor(oversize=STONES))
    # 0.8 / (1/1.8 − 0.2/2.7) = 21.6/13 at (10 − 0.4) / 0.8 = 12 %, against the uncorrected peak.
    assert field.results["relative_compaction_pct"] == approx(100 * 21.6 / 13 / 1.8)
    assert field.results["from_optimum_pct"] == approx(0)
    assert field.results["oversize_corrected_on"] == "the field density"


def test_whole_material_is_not_compared_with_an_uncorrected_peak():
    borrowed = run("sand_cone", CONE, proctor=proctor(oversize=STONES))
    assert borrowed.results["max_dry_density_mg_m3"] == approx(27 / 14)
    assert "oversize_from_proctor" in codes(borrowed)
    stoneless = run("sand_cone", CONE | {"oversize": {"retained_pct": 0}}, proctor=proctor(oversize=STONES))
    assert stoneless.results["relative_compaction_pct"] == approx(100)
    for lacking in ({"retained_pct": 20}, {"specific_gravity": 2.7}):
        unfinished = run("sand_cone", CONE | {"oversize": lacking}, proctor=proctor())
        assert unfinished.results["relative_compaction_pct"] is None
        assert "incomplete" in codes(unfinished)


def test_a_water_content_of_the_fines_is_brought_to_the_whole():
    readings = CONE | {"water_content_pct": 12, "oversize": STONES | {"water_of_fines": True}}
    assert run("sand_cone", readings).results["dry_density_mg_m3"] == approx(1.8)


def test_a_cutter_by_its_dimensions():
    done = run("core_cutter", CUTTER | {"cutter_volume_cm3": None, "diameter_mm": 100, "height_mm": 130})
    assert done.results["bulk_density_mg_m3"] == approx(1980 / 1021.018)


def test_a_turned_gauge_may_differ_more_and_the_pair_is_averaged():
    done = run("nuclear_gauge", GAUGE | {"second_bulk_density_mg_m3": 2.03, "turned": True})
    assert "repeatability" not in codes(done)
    assert done.results["dry_density_mg_m3"] == approx(2.005 - 0.18)


@pytest.mark.parametrize(("count", "flagged"), [(2524, False), (2525, True)])
def test_aashto_standard_counts(count, flagged):
    done = run("nuclear_gauge", GAUGE | {"moisture_count": count, "moisture_reference_count": 2500}, "aashto")
    assert ("standard_count" in codes(done)) == flagged  # 1.96 × √(2500/16) = 24.5


@pytest.mark.parametrize("volume", [{"displaced_cm3": 350}, {"submerged_g": 341.13}])
def test_published_wax_density(volume):
    results = run("wax_density", WAX | volume | {"specific_gravity": 2.67}, "is").results
    assert (results["bulk_density_mg_m3"], results["void_ratio"]) == approx((2.004, 0.56), abs=0.002)
    assert results["saturation_pct"] == approx(81.05, abs=0.5)


@pytest.mark.parametrize(
    "readings",
    [
        RATIOS | {"void_ratio": 0.5},
        {"min_dry_density_mg_m3": 2.7 / 1.75, "max_dry_density_mg_m3": 2.0, "dry_density_mg_m3": 1.8},
        RATIOS | {"bulk_density_mg_m3": 1.98, "water_content_pct": 10, "specific_gravity": 2.7},
    ],
)
def test_relative_density_is_the_same_from_void_ratios_and_densities(readings):
    results = run("relative_density", readings).results
    keys = ("relative_density_pct", "relative_compaction_pct", "density_index_pct")
    assert [results[key] for key in keys] == approx([62.5, 90, 56.25])


@pytest.mark.parametrize(
    ("ratio", "name"),
    [
        (0.691, "very loose"),
        (0.69, "loose"),
        (0.61, "loose"),
        (0.49, "medium dense"),
        (0.41, "dense"),
        (0.409, "very dense"),
    ],
)
def test_density_classes_at_their_boundaries(ratio, name):
    assert run("relative_density", RATIOS | {"void_ratio": ratio}).results["description"] == name
