"""The oedometer's charts, and what an engineer sets with their handles."""

import math
from copy import deepcopy

import pytest

from apps.domain.calculation.engine import evaluate, report
from apps.domain.calculation.outcome import Calculation
from apps.domain.presentation.entries import apply_entries
from apps.domain.registry import KINDS
from tests.support.consolidation import DOUBLING, SPECIMEN, ends, oedometer, terzaghi, timed, timed_stages
from tests.support.strength import dropped_at, found

KIND = KINDS["oedometer"]
TYPED = {**SPECIMEN, "in_situ_stress_kpa": 80, "stages": timed_stages()}


def charts_of(calculation, units="mg_m3"):
    return {chart.title: chart for chart in KIND.charts(calculation, units)}


def handle_of(calculation, label, units="mg_m3"):
    return next(each for chart in KIND.charts(calculation, units) for each in chart.handles if each.label == label)


def dragged(label, position, units="mg_m3", typed=TYPED):
    handle = handle_of(evaluate(KIND, typed), label, units)
    entries = dropped_at(handle, position) | {handle.reason: "By eye"}
    return evaluate(KIND, apply_entries(KIND.readings, typed, entries, units))


def test_each_line_of_a_construction_passes_where_its_rule_says():
    calculation = evaluate(KIND, TYPED)
    charts, stage = charts_of(calculation), calculation.results["stages"][5]

    def on(chart, name, x):
        series = next(each for each in chart.series if each.name.startswith(name))
        scale = math.log if chart.x.log else float
        (x0, x1), (y0, y1) = map(scale, series.x), series.y
        return y0 + (y1 - y0) * (scale(x) - x0) / (x1 - x0)

    root = charts["Stage 6, 400 kPa: root time"]
    t90 = root.marks[0]
    assert t90.x**2 == pytest.approx(stage["t90_min"], rel=0.001)
    assert [on(root, "1.15", t90.x), on(root, "Straight", t90.x / 1.15)] == pytest.approx([t90.y] * 2, abs=0.002)
    log = charts["Stage 6, 400 kPa: log time"]
    t50, d0, d100 = log.marks
    t100 = stage["log_time"]["t100_min"]
    assert t50.y == pytest.approx((d0.y + d100.y) / 2, abs=0.001)
    assert [on(log, "Steepest", t100), on(log, "Tail", t100)] == pytest.approx([d100.y] * 2, abs=0.002)
    curve, stress = charts["Void ratio"], calculation.results["preconsolidation_kpa"]
    assert on(curve, "Casagrande", stress) == pytest.approx(on(curve, "Virgin", stress), abs=0.0002)
    work, stress = charts["Work"], calculation.results["preconsolidation_work_kpa"]
    assert on(work, "Before", stress) == pytest.approx(on(work, "After", stress), abs=0.01)


@pytest.mark.parametrize(("time", "cv", "position"), [("t90", "root", 6), ("t50", "log", 9)])
def test_a_time_set_by_hand_gives_cv_and_keeps_the_computed_one(time, cv, position):
    before, after = evaluate(KIND, TYPED).results["stages"][5], dragged(f"Stage 6: {time}", position)
    stage, minutes = after.results["stages"][5], position**2 if time == "t90" else position
    assert stage[f"{time}_min"] == pytest.approx(minutes, rel=0.005)
    factor = 0.848 if time == "t90" else 0.197
    assert stage[f"cv_{cv}_m2_yr"] == pytest.approx(0.52596 * factor * 8.936**2 / minutes, rel=0.005)
    assert stage[f"computed_{time}_min"] == before[f"{time}_min"]
    assert stage[f"computed_cv_{cv}_m2_yr"] == pytest.approx(before[f"cv_{cv}_m2_yr"])
    assert found(after) == [("departure", f"stages.5.set_{time}_because")]
    assert handle_of(after, f"Stage 6: {time}").is_set


def test_a_stage_with_no_construction_says_why_and_can_be_set_by_hand():
    typed = {**SPECIMEN, "stages": [timed(100, DOUBLING, terzaghi(DOUBLING, 0.01))]}
    chart = charts_of(evaluate(KIND, typed))["Stage 1, 100 kPa: log time"]
    assert [mark.label for mark in chart.marks] == ["No t50: primary unfinished"]
    stage = dragged("Stage 1: t50", 900, typed=typed).results["stages"][0]
    assert (stage["t50_min"], stage["computed_t50_min"]) == (900, None)


def test_the_virgin_line_set_by_hand_moves_cc_and_the_constructions():
    before, after = evaluate(KIND, TYPED).results, dragged("Virgin line: its start", 100.7).results
    # By least squares through 100 to 1600 kPa, the gauge moves 1.165 mm for each doubling.
    assert after["compression_index"] == pytest.approx(1.165 / 9.34 / math.log10(2), rel=0.001)
    assert after["computed_compression_index"] == before["compression_index"]
    assert after["preconsolidation_kpa"] < after["computed_preconsolidation_kpa"] == before["preconsolidation_kpa"]


def test_a_stress_set_by_hand_in_a_us_project_gives_the_ocr():
    results = dragged("Preconsolidation stress", 2, "pcf_tsf").results
    assert results["ocr"] == pytest.approx(2 * 95.7605 / 80, rel=1e-4)
    assert results["preconsolidation_method"] == "Set by hand"
    assert results["computed_preconsolidation_kpa"] == results["preconsolidation_casagrande_kpa"]


@pytest.mark.parametrize("units", ["mg_m3", "pcf"])
def test_no_handle_can_be_dragged_to_where_it_is_refused(units):
    typed = {**SPECIMEN, "stages": [timed_stages()[0], *ends()[1:]]}
    handles = [each for chart in KIND.charts(evaluate(KIND, typed), units) for each in chart.handles]
    assert len(handles) == 5
    for handle in handles:
        for position in (handle.stops[0], handle.stops[-1]):
            assert not dragged(handle.label, position, units, typed).errors


@pytest.mark.parametrize("name", ["set_preconsolidation_kpa", "set_virgin_from_kpa", "set_t50_min"])
def test_nothing_is_set_without_its_reason(name):
    typed = deepcopy(TYPED)
    (typed["stages"][0] if name == "set_t50_min" else typed)[name] = 100
    calculation = evaluate(KIND, typed)
    assert not calculation.is_finished
    assert calculation.results == evaluate(KIND, TYPED).results


def test_reported_figures_alone_are_drawn_without_handles():
    rows = [
        {"stress_kpa": s, "void_ratio": e, "mv_m2_mn": 0.2, "cv_log_m2_yr": 3.0} for s, e in ((50.0, 0.8), (100.0, 0.7))
    ]
    results = {"initial_void_ratio": 0.85, "stages": [*rows, {}, {"stress_kpa": 0.0, "void_ratio": 0.75}]}
    charts = charts_of(Calculation("bs", {}, results, report(KIND.results, results, "bs")))
    assert list(charts) == ["Void ratio", "mv", "cv"]
    assert charts["Void ratio"].series[0].y == [0.8, 0.7]
    assert not any(chart.handles for chart in charts.values())


def test_without_a_void_ratio_the_strain_is_drawn():
    assert list(charts_of(oedometer(ends(), specific_gravity=None))) == ["Strain", "mv"]
