import json
import os
from pathlib import Path

import pytest
from pytest import approx

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.sheet import Source
from apps.domain.registry import KINDS
from tests.support.calculations import codes, rows

PROCTOR = KINDS["proctor"]
PEAK = ("max_dry_density_mg_m3", "optimum_water_content_pct")


def points(*pairs):
    return [{"water_content_pct": water, "dry_density_mg_m3": dry} for water, dry in pairs]


def parabola(most=1.8, optimum=12, offsets=(-4, -2, 0, 2, 4)):
    return points(*((optimum + off, most - 0.005 * off**2) for off in offsets))


def run(standard="astm", **readings):
    return evaluate(PROCTOR, {"points": parabola()} | readings, standard)


def peak(done, prefix=""):
    return tuple(done.results[prefix + key] for key in PEAK)


def refused(done):
    return {error["field"] for error in done.errors}


# A worked example from university course notes: 17.45 kN/m³ at 15.14 %.
LIGHT = {
    "mould_volume_cm3": 1000,
    "mould_g": 0,
    "specific_gravity": 2.7,
    "points": [
        {"mould_and_soil_g": mass, "water_content_pct": water}
        for mass, water in ((1800, 8.5), (1940, 12.2), (2000, 13.75), (2050, 15.5), (2030, 18.2), (1980, 20.2))
    ],
}


def test_published_light_compaction():
    done = run("is", **LIGHT, effort="Light", target_compaction_pct=95)
    assert peak(done) == (approx(1.781, abs=0.01), approx(15.14, abs=0.5))
    assert done.cells["points.0.dry_density_mg_m3"] == approx(1.8 / 1.085)
    assert (done.results["window_dry_pct"], done.results["window_wet_pct"]) == approx((9.9, 19.2), abs=0.4)
    assert (done.method, done.findings) == ("IS 2720-7:1980, light compaction", [])


@pytest.mark.parametrize("fit", ["makima", "pchip", "spline", "quadratic", "cubic"])
def test_every_fit_finds_the_top_of_a_parabola(fit):
    assert peak(run(fit=fit)) == approx((1.8, 12))


def test_least_squares_finds_a_peak_between_points_and_its_window():
    done = run(points=parabola(offsets=(-5, -2, 1, 3, 5)), fit="quadratic", target_compaction_pct=97.5)
    assert peak(done) == approx((1.8, 12))
    assert (done.results["window_dry_pct"], done.results["window_wet_pct"]) == approx((9, 15))  # 0.005 × 3² = 0.045


def test_a_window_is_not_extrapolated():
    done = run(target_compaction_pct=90)
    assert (done.results["window_dry_pct"], done.results["window_wet_pct"]) == (None, None)
    assert "open_window" in codes(done)


def test_voids_at_the_optimum():
    results = run(specific_gravity=2.7).results
    assert results["void_ratio_at_optimum"] == approx(0.5)
    assert results["saturation_at_optimum_pct"] == approx(64.8)
    assert results["air_voids_at_optimum_pct"] == approx(35.2 / 3)  # n (1 − S), with n = 1/3


@pytest.mark.parametrize(
    ("standard", "optimum", "text"),
    [("astm", 12.26, "12.3"), ("is", 4.73, "4.8"), ("is", 7.3, "7.5"), ("is", 12.4, "12"), ("bs", 9.44, "9.4")],
)
def test_the_peak_is_rounded_as_the_standard_says(standard, optimum, text):
    reported = run(standard, points=parabola(1.8127, optimum)).reported
    assert (reported[PEAK[0]], reported[PEAK[1]]) == ("1.813" if standard == "astm" else "1.81", text)


@pytest.mark.parametrize(
    ("standard", "effort", "method", "energy"),
    [
        ("astm", "standard", "A", 593),  # 12,375 ft·lbf/ft³
        ("astm", "modified", "C", 2681),  # 56,000 ft·lbf/ft³
        ("aashto", "standard", "B", 591),
        ("is", "modified", None, 2703),
        ("bs", "standard", None, 596),
        ("iso", "modified", None, 2681),
    ],
)
def test_energy(standard, effort, method, energy):
    assert run(standard, effort=effort, method=method).results["energy_kj_m3"] == approx(energy, abs=1)


def test_method_letters_differ_between_astm_and_aashto():
    assert "mould_volume" not in codes(run("astm", method="B", mould_volume_cm3=944))
    assert "mould_volume" in codes(run("aashto", method="B", mould_volume_cm3=944))
    assert run("aashto", method="d", effort="modified").method == "AASHTO T 180-22 Method D"
    assert refused(run("astm", method="D")) == {"readings.method"}


def test_another_rammer_is_a_departure():
    done = run("bs", blows=54)
    assert done.results["energy_kj_m3"] == approx(2 * 595.75, abs=0.1)
    assert "departure" in codes(done)


@pytest.mark.parametrize(
    ("densities", "side", "water"),
    [((1.63, 1.69, 1.75, 1.8), "wet", 16), ((1.8, 1.75, 1.69, 1.63), "dry", 6), ((1.8, 1.7, 1.75, 1.72), "dry", 6)],
)
def test_no_peak_is_invented_and_the_next_point_is_named(densities, side, water):
    done = run(points=points(*zip((8, 10, 12, 14), densities, strict=True)), batch_g=2100, batch_water_content_pct=5)
    assert peak(done) == (None, None)
    assert "no_peak" in codes(done)
    assert (done.results["next_point_side"], done.results["next_water_content_pct"]) == (side, water)
    assert done.results["water_to_add_g"] == approx(2000 * (water - 5) / 100)


def test_a_flat_line_has_no_peak_but_a_flat_top_has():
    assert peak(run(points=points((8, 1.7), (10, 1.7), (12, 1.7)))) == (None, None)
    assert peak(run(points=points((8, 1.7), (10, 1.8), (12, 1.8), (14, 1.7)), fit="pchip")) == approx((1.8, 11))


def test_too_few_points_are_incomplete_and_a_short_side_is_named():
    assert "incomplete" in codes(run(points=parabola(offsets=(-2, 0))))
    done = run(points=parabola(offsets=(-5, -3, -1, 2)), fit="quadratic")
    assert "few_points" in codes(done)
    assert done.results["next_point_side"] == "wet"


def test_repeats_are_averaged_and_do_not_swing_the_curve():
    rows = parabola(offsets=(-4, -2, 2, 4)) + points((11.99, 1.79), (12.01, 1.81))
    assert peak(run(points=rows, fit="spline")) == approx((1.8, 12))


def test_row_order_and_blank_rows_do_not_matter():
    rows = LIGHT["points"]
    shuffled = run(**LIGHT | {"points": [rows[3], {}, *rows[:3][::-1], rows[5], rows[4]]})
    assert peak(shuffled) == peak(run(**LIGHT))
    assert shuffled.results["points"][2]["water_content_pct"] == 13.75


def test_impossible_readings_are_refused_and_the_rest_still_counts():
    done = run(**LIGHT | {"mould_g": 1850, "mould_volume_cm3": 100})
    assert "readings.points.0.mould_and_soil_g" in refused(done)
    assert len(run(**LIGHT | {"mould_volume_cm3": 100, "specific_gravity": None}).errors) == 6
    done = run(points=parabola() + points((18, 2.8)), specific_gravity=2.7)
    assert refused(done) == {"readings.points.5.dry_density_mg_m3"}
    assert peak(done) == approx((1.8, 12))


def test_points_beyond_saturation_are_flagged_with_or_without_gs():
    assert "above_zero_air_voids" in codes(run(points=parabola(2.0, 14), specific_gravity=2.65))
    assert "above_zero_air_voids" in codes(run(points=parabola(2.0, 20)))
    assert "above_zero_air_voids" not in codes(run(specific_gravity=2.65))


def test_a_typed_density_that_contradicts_the_masses_is_flagged():
    row = {"mould_and_soil_g": 1800, "water_content_pct": 8.5, "dry_density_mg_m3": 1.8}
    assert "inconsistent" in codes(run(**LIGHT | {"points": [row]}))


def test_oversize_correction():
    done = run(oversize={"retained_pct": 20, "specific_gravity": 2.7, "water_content_pct": 2})
    assert peak(done) == approx((1.8, 12))
    assert peak(done, "corrected_") == approx((27 / 14, 10))  # 1 / (0.8/1.8 + 0.2/2.7)


def test_only_aashto_assumes_the_properties_of_the_oversize():
    assumed = run("aashto", oversize={"retained_pct": 20})
    assert assumed.inputs["oversize.specific_gravity"]["origin"] == "assumed"
    assert peak(assumed, "corrected_") == approx((1.9180, 10), abs=1e-4)
    lacking = run("astm", oversize={"retained_pct": 20})
    assert peak(lacking, "corrected_") == (None, None)
    assert "incomplete" in codes(lacking)


def test_too_much_oversize_for_the_method():
    assert {"wrong_method", "too_much_oversize"} <= codes(run("aashto", method="C", oversize={"retained_pct": 35}))
    assert not {"wrong_method", "too_much_oversize"} & codes(run("aashto", method="A", oversize={"retained_pct": 35}))


def test_a_point_left_out_keeps_the_computed_peak_and_the_reason():
    spoilt = {"water_content_pct": 13, "dry_density_mg_m3": 1.9, "left_out_because": "Stone in the mould"}
    done = run(points=[*parabola(), spoilt], fit="pchip")
    assert (peak(done), peak(done, "computed_")) == (approx((1.8, 12)), approx((1.9, 13)))
    assert any("Stone in the mould" in finding["message"] for finding in done.findings)


def test_a_set_peak_needs_a_reason_and_must_lie_in_the_tested_range():
    chosen = {"set_max_dry_density_mg_m3": 1.81, "set_optimum_water_content_pct": 11.5}
    assert peak(run(**chosen)) == approx((1.8, 12))
    assert "incomplete" in codes(run(**chosen))
    done = run(**chosen, set_peak_because="Read by eye")
    assert (peak(done), peak(done, "computed_")) == ((1.81, 11.5), approx((1.8, 12)))
    assert done.results["peak_from"] == "Set by the engineer"
    outside = run(**chosen | {"set_optimum_water_content_pct": 17}, set_peak_because="Read by eye")
    assert refused(outside) == {"readings.set_optimum_water_content_pct"}


def one_point(water, dry, peaks=((1.7, 14), (1.8, 13), (1.9, 12)), **readings):
    curves = [run(points=parabola(*each), fit="quadratic") for each in peaks]
    family = [Source(str(n), f"Curve {n}", "astm", each.results, each.readings) for n, each in enumerate(curves)]
    return evaluate(PROCTOR, {"one_point": True, "points": points((water, dry))} | readings, family=lambda: family)


def test_one_point_between_two_curves():
    # At 11 % the upper two curves stand at 1.780 and 1.895.
    done = one_point(11, 1.8375)
    assert peak(done) == approx((1.85, 12.5))
    assert done.findings == []
    assert max(PROCTOR.charts(done, "mg_m3")[0].series[0].y) == approx(1.85, abs=1e-3)


def test_one_point_against_a_single_curve():
    assert peak(one_point(11, 1.80, peaks=[(1.8, 13)])) == approx((1.8, 13))
    assert peak(one_point(11, 1.82, peaks=[(1.8, 13)])) == (None, None)


@pytest.mark.parametrize(
    ("water", "dry", "readings"), [(14, 1.8, {}), (10, 1.755, {}), (11, 2.0, {}), (11, 1.8, {"effort": "modified"})]
)
def test_one_point_too_wet_too_dry_too_far_or_by_another_effort_gives_no_peak(water, dry, readings):
    done = one_point(water, dry, **readings)
    assert peak(done) == (None, None)
    assert "no_peak" in codes(done)


def test_the_chart_is_in_the_projects_units_and_its_lines_differ():
    done = run(specific_gravity=2.7, air_voids_lines_pct=[10], saturation_lines_pct=[90])
    (chart,) = PROCTOR.charts(done, "pcf")
    lines = {series.name: series for series in chart.series}
    assert (chart.y.title, chart.marks[0].label) == ("Dry density (pcf)", "112.4 pcf at 12.0 %")
    names = ("Zero air voids, Gs 2.70", "10 % air voids", "90 % saturation")
    assert {lines[name].x[0] for name in names} == {7}
    expected = [62.428 * dry for dry in (2.7 / 1.189, 0.9 * 2.7 / 1.189, 2.7 / 1.21)]
    assert [lines[name].y[0] for name in names] == approx(expected, abs=0.01)
    assert lines[names[0]].x[-1] == chart.x.high
    assert lines[names[0]].y[-1] < 112.4  # so the line comes into view


@pytest.mark.skipif(not os.environ.get("GEOLAB_REAL_DATA"), reason="GEOLAB_REAL_DATA is not set")
def test_the_default_fit_agrees_with_real_laboratories():
    tests = json.loads((Path(os.environ["GEOLAB_REAL_DATA"]) / "compaction.json").read_text())["tests"]
    agreeing = []
    for test in (each for each in tests if not each["excluded"]):
        most, optimum = peak(run("bs", points=points(*test["points"])))
        near = round(abs(most - test["reported_mdd"]), 6) <= 0.02
        agreeing.append(near and round(abs(optimum - test["reported_omc"]), 6) <= 1)
    assert sum(agreeing) / len(agreeing) >= 0.9


def curve_of(*points, **more):
    typed = {"points": rows("water_content_pct dry_density_mg_m3", *points), **more}
    return evaluate(KINDS["proctor"], typed)


SOUND = [(8, 1.80), (10, 1.87), (12, 1.90), (14, 1.86), (16, 1.79)]


@pytest.mark.parametrize(
    ("points", "cell", "words"),
    [
        ([(water / 10, dry) for water, dry in SOUND], "points", "under 25 % saturated"),
        ([(6, 1.72), *SOUND[:2], (12, 1.70), *SOUND[3:]], "points.3.dry_density_mg_m3", "0.160 Mg/m³ below"),
        ([*SOUND[:2], (1.2, 1.90), *SOUND[3:]], "points.2.water_content_pct", "12 % would fit"),
        ([*SOUND[:3], (11.3, 1.86), SOUND[4]], "points.3.water_content_pct", "transposed? 13.1 % would fit"),
    ],
)
def test_a_point_that_a_slip_has_moved(points, cell, words):
    [doubt] = [each for each in curve_of(*points).findings if each["code"] == "unusual"]
    assert (doubt["field"], words in doubt["message"]) == (f"readings.{cell}", True)


def test_points_may_be_compacted_in_any_order():
    assert "unusual" not in codes(curve_of(*SOUND[1:], SOUND[0])) | codes(curve_of(*SOUND[::-1]))


def test_one_tin_unlike_the_others():
    tins = rows(
        "dry_density_mg_m3 tare_g wet_g dry_g", (1.8, 14, 122, 114), (1.9, 1.42, 126, 114), (1.8, 14.3, 130, 114)
    )
    [doubt] = [each for each in evaluate(KINDS["proctor"], {"points": tins}).findings if each["code"] == "unusual"]
    assert (doubt["field"], "14.2 g would fit" in doubt["message"]) == ("readings.points.1.tare_g", True)


def test_soil_weighed_without_its_mould():
    typed = {"points": [{"soil_g": 1980, "water_content_pct": 10}]}
    assert "readings.mould_volume_cm3" in {each["field"] for each in evaluate(KINDS["proctor"], typed, "is").findings}
    done = evaluate(KINDS["proctor"], typed | {"mould_volume_cm3": 1000}, "is")
    assert done.results["points"][0]["dry_density_mg_m3"] == pytest.approx(1.8)


def test_oversize_from_masses():
    """2 kg of stones beside 8.8 kg of soil at 10 % water, which is 8 kg dry."""
    masses = {"retained_g": 2000, "passing_g": 8800, "specific_gravity": 2.5, "water_content_pct": 2}
    assert not curve_of(*SOUND, oversize=masses).is_finished
    done = curve_of(*SOUND, oversize=masses | {"passing_water_content_pct": 10, "retained_pct": 25})
    assert (done.results["oversize_pct"], "inconsistent" in codes(done)) == (pytest.approx(20), True)


@pytest.mark.parametrize(("method", "gravity"), [("A", 2.7), ("C", 2.6)])
def test_soil_without_its_gravel_takes_the_specific_gravity_of_that_part(method, gravity):
    tested = Source("1", "Gs", "astm", {"specific_gravity": 2.6, "tested_specific_gravity": 2.7})
    done = evaluate(KINDS["proctor"], {"method": method}, sources={"specific_gravity": tested})
    assert done.results["specific_gravity"] == gravity


def test_a_second_hump_near_the_optimum_is_queried_but_a_sands_dry_dip_is_not():
    humped = run(points=points((8, 1.75), (10, 1.84), (12, 1.80), (14, 1.835), (16, 1.76)))
    assert [each["field"] for each in humped.findings if each["code"] == "unusual"] == [
        "readings.points.2.dry_density_mg_m3"
    ]
    assert "unusual" not in codes(run(points=points((1, 1.70), (4, 1.66), (8, 1.71), (12, 1.76), (15, 1.72))))
