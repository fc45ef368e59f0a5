"""The CBR test: its toe, its ends, its target, and what it refuses."""

from random import Random

import numpy as np
import pytest

from apps.domain.calculation.sheet import Source
from apps.domain.registry import KINDS
from tests.support.strength import Logged, columns, dropped_at, found, run

PENETRATIONS = (0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 7.5)
CONCAVE = (0, 60, 250, 560, 1000, 1500, 2000, 2400, 2700, 3100, 3350, 3520, 3590)
CONVEX = (0, 400, 720, 960, 1160, 1320, 1440, 1540, 1620, 1740, 1820, 1880, 1900)  # 10 % at 2.5 mm under BS


def rows(loads=CONVEX, scale=1):
    return columns(displacement_mm=PENETRATIONS, load_n=[scale * load for load in loads])


def cbr(*specimens, standard="bs", **readings):
    return run("cbr", *specimens, standard=standard, **{"condition": "unsoaked"} | readings)


def at_densities(*points):
    return [{"dry_density_mg_m3": dry, "rows": rows(scale=ratio / 10)} for dry, ratio in points]


def seated(x, toe, slope):
    """A parabola up to twice the toe, straight for a millimetre along a line from the toe, and then bending over."""
    beyond = np.maximum(x - 2 * toe - 1, 0)
    straight = slope * (x - beyond - toe + 2 * (1 - np.exp(-beyond / 2)))
    return np.where(x < 2 * toe, slope * x**2 / (4 * toe or 1), straight)


@pytest.mark.parametrize("seed", range(20))
def test_a_known_toe_is_recovered_from_a_noisy_logged_curve(seed):
    dice, noise = Random(seed), np.random.default_rng(seed)
    toe, slope, count = dice.choice((0, dice.uniform(0.3, 1.8))), dice.uniform(200, 8000), dice.choice((600, 20_000))
    x = np.linspace(0, 10, count)
    loads = seated(x, toe, slope) + noise.normal(0, 0.005 * slope, count)
    # The frame idles before it starts, and is wound back at the end.
    x = np.concatenate((np.zeros(40), x, np.linspace(10, 9.5, 20))) + noise.normal(0, 0.001, count + 60)
    loads = np.concatenate((noise.normal(0, 0.005 * slope, 40), loads, np.linspace(loads[-1], 0, 20)))
    logged = Logged(f"toe {seed}", displacement_mm=x, load_n=loads)
    logged.checksum = "0" * 64
    done = cbr({"recording": logged.recording}, how={"recordings": lambda _: logged})
    [specimen] = done.results["specimens"]
    assert specimen["toe_mm"] == pytest.approx(toe, abs=0.05)
    first, second = seated(np.array([toe + 2.5, toe + 5]), toe, slope)
    assert (specimen["cbr_2_5_pct"], specimen["cbr_5_pct"]) == pytest.approx((first / 132, second / 200), rel=0.025)
    assert found(done) == []


@pytest.mark.parametrize("seed", range(20))
def test_a_convex_curve_is_never_corrected(seed):
    dice = Random(seed)
    x = [0, *sorted(dice.uniform(0.1, 7) for _ in range(dice.randint(4, 60))), 7.5]
    size, bend = dice.uniform(300, 30_000), dice.uniform(0.5, 20)
    done = cbr({"rows": columns(displacement_mm=x, load_n=[size * each / (each + bend) for each in x])})
    assert done.results["specimens"][0]["toe_mm"] == 0


@pytest.mark.parametrize("units", ["mg_m3", "pcf"])
def test_the_handle_sets_a_toe_that_needs_a_reason_and_keeps_the_computed_one(units):
    [chart] = KINDS["cbr"].charts(cbr({"rows": rows(CONCAVE)}), units)
    [handle], size, unit = chart.handles, *{"mg_m3": (1, "mm"), "pcf": (25.4, "in")}[units]
    assert handle.x == pytest.approx(1 / size, rel=1e-3)
    toe = f"{dropped_at(handle, 0.5 / size)['specimens.0.toe_mm']} {unit}"
    assert found(cbr({"rows": rows(CONCAVE), "toe_mm": toe})) == [("incomplete", handle.reason)]

    done = cbr({"rows": rows(CONCAVE), "toe_mm": toe, "set_toe_because": "A stone"})
    assert done.results["cbr_pct"] == pytest.approx(3225 / 200, abs=0.02)
    assert done.results["computed_cbr_pct"] == pytest.approx(2400 / 132)
    assert done.results["specimens"][0]["computed_toe_mm"] == pytest.approx(1)
    assert found(done) == [("departure", "specimens.0.toe_mm")]
    assert KINDS["cbr"].charts(done, units)[0].handles[0].is_set

    furthest = f"{dropped_at(handle, handle.stops[-1])['specimens.0.toe_mm']} {unit}"
    assert cbr({"rows": rows(CONCAVE), "toe_mm": furthest}).results["cbr_pct"]


def test_a_toe_set_to_zero_is_no_correction_and_the_base_has_its_own():
    both = {"rows": rows(CONCAVE), "base_rows": rows(CONCAVE), "base_toe_mm": 0, "set_base_toe_because": "Flat"}
    [specimen] = cbr(both).results["specimens"]
    assert (specimen["top_cbr_pct"], specimen["base_cbr_pct"]) == pytest.approx((2400 / 132, 15.5))
    assert (specimen["cbr_pct"], specimen["computed_cbr_pct"]) == pytest.approx((16.841, 18.182), abs=0.001)


@pytest.mark.parametrize(("base", "mean"), [(11, 10), (11.1, None)])
def test_ends_are_averaged_only_within_a_tenth_of_their_mean(base, mean):
    done = cbr({"rows": rows(scale=0.9), "base_rows": rows(scale=base / 10)})
    assert done.results["cbr_pct"] == pytest.approx(mean)
    assert found(done) == ([] if mean else [("repeatability", "specimens.0.base_rows")])


def test_a_target_is_a_share_of_the_linked_proctor_which_is_otherwise_not_used():
    linked = {"sources": {"proctor": Source("p", "Proctor", "bs", {"max_dry_density_mg_m3": 2.0}, kind="proctor")}}
    specimens = at_densities((2.0, 30), (1.7, 5), (1.85, 12))
    done = cbr(*specimens, target_compaction_pct=95, how=linked)
    assert (done.results["cbr_pct"], done.used, found(done)) == (pytest.approx(18), {"proctor": "p"}, [])
    assert cbr(*specimens, target_compaction_pct=100, how=linked).results["cbr_pct"] == pytest.approx(30)
    assert cbr(specimens[0], how=linked).used == {}
    unlinked = cbr(*specimens, target_compaction_pct=95)
    assert (unlinked.results["cbr_pct"], found(unlinked)) == (None, [("incomplete", "max_dry_density_mg_m3")])


def test_an_unfinished_specimen_holds_the_result_back_until_it_is_left_out():
    short = {"rows": rows()[:6]}
    assert cbr({"rows": rows()}, short).results["cbr_pct"] is None
    assert cbr({"rows": rows()}, short | {"left_out_because": "Dropped"}).results["cbr_pct"] == pytest.approx(10)


def test_the_mould_gives_the_density_and_the_standard_height_the_swell():
    weighed = {"mould_g": 7000, "mould_and_soil_g": 11_620, "mould_volume_cm3": 2100, "water_content_pct": 10}
    done = cbr({"rows": rows(), "swell_start_mm": 1, "swell_end_mm": 3.54, **weighed}, condition=None)
    assert done.results["specimens"][0]["dry_density_mg_m3"] == pytest.approx(2)
    assert (done.results["swell_pct"], done.results["soaked_cbr_pct"]) == pytest.approx((2, 10))
    assert done.inputs["specimens.0.height_mm"]["origin"] == "assumed"


def test_soaked_and_unsoaked_tests_are_not_repeats():
    tests = [cbr({"rows": rows()}, condition=each) for each in ("soaked", "unsoaked")]
    assert [KINDS["cbr"].variant(Source("", "", "bs", each.results)) for each in tests] == ["soaked", "unsoaked"]
    assert tests[1].results["soaked_cbr_pct"] is None


@pytest.mark.parametrize(
    ("specimen", "readings", "finding"),
    [
        ({"mould_g": 7000, "mould_and_soil_g": 6900}, {}, ("impossible", "specimens.0.mould_and_soil_g")),
        (
            {"rows": [*rows(), {"displacement_mm": 127, "load_n": 1950}]},
            {},
            ("impossible", "specimens.0.rows.13.displacement_mm"),
        ),
        (
            {"swell_start_mm": 200, "swell_end_mm": 2},
            {"condition": "soaked"},
            ("impossible", "specimens.0.swell_end_mm"),
        ),
        ({"dry_density_mg_m3": 2.7}, {"specific_gravity": 2.65}, ("impossible", "specimens.0.dry_density_mg_m3")),
        ({"swell_start_mm": 1}, {"condition": "soaked"}, ("incomplete", "specimens.0.swell_end_mm")),
        ({"swell_start_mm": 1, "swell_end_mm": 2}, {}, ("inconsistent", "condition")),
        ({"rows": rows((*CONVEX[:5], 13_200, *CONVEX[6:]))}, {}, ("off_line", "specimens.0.rows.5.load_n")),
        ({}, {"condition": None}, ("not_stated", "condition")),
        ({}, {"rate_mm_min": 1.27}, ("departure", "rate_mm_min")),
        (
            {},
            {"target_compaction_pct": 95, "max_dry_density_mg_m3": 2},
            ("incomplete", "specimens.0.dry_density_mg_m3"),
        ),
    ],
)
def test_what_is_refused_or_queried(specimen, readings, finding):
    assert finding in found(cbr({"rows": rows()} | specimen, **readings))


def test_specimens_that_should_not_be_averaged_or_joined_are_queried():
    loose, dense = at_densities((1.7, 20), (1.9, 10))
    assert found(cbr(loose, dense)) == [("repeatability", "specimens")]
    assert found(cbr(loose | {"blows": 10}, dense | {"blows": 56})) == [("inconsistent", "target_compaction_pct")]
    targeted = cbr(loose, dense, target_compaction_pct=90, max_dry_density_mg_m3=2)
    assert found(targeted) == [("few_points", "specimens"), ("inconsistent", "specimens")]
