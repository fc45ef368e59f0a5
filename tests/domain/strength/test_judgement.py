"""What an engineer sets by hand: it counts, the computed value stays, and the certificate tells."""

import math
from dataclasses import replace

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.fields import reading_specs
from apps.domain.calculation.shapes import owner_of
from apps.domain.measures.shown_units import UNIT_SYSTEMS
from apps.domain.presentation.entries import apply_entries
from apps.domain.registry import KINDS
from apps.reports.pdf.notes import remarks_on
from apps.reports.pdf.records import LabTestRecord
from tests.reports.full_sized import SAMPLE
from tests.support.strength import boxed, cylinder, dropped_at, found, run, undrained

SHEETS = {
    "unconfined": [cylinder(), cylinder(1.1)],
    "triaxial_uu": [cylinder(scale, cell_pressure_kpa=cell) for scale, cell in ((1, 50), (1.2, 100), (1.6, 200))],
    "triaxial_effective": [undrained(scale) for scale in (1, 2, 4)],
    "direct_shear": [boxed(normal, residual_shear_kpa=normal / 4) for normal in (50, 100, 200)],
}


def test_a_failure_point_set_by_hand_is_read_off_the_curve():
    done = run("unconfined", cylinder(set_failure_strain_pct=2, set_failure_because="First crack"))
    # 2 % is 1.52 mm, where the load is 86 + 0.52 × 46 = 109.92 N.
    assert done.results["unconfined_strength_kpa"] == pytest.approx(109.92 * 0.98 / 1.134115)
    assert done.results["computed_unconfined_strength_kpa"] == pytest.approx(139.50, abs=0.01)
    assert found(done) == [("departure", "specimens.0.set_failure_because")]


def test_the_envelope_follows_a_moved_point_and_the_computed_one_stays():
    moved = boxed(200, set_peak_displacement_mm=6, set_failure_because="Stone on the plane")
    results = run("direct_shear", boxed(50), boxed(100), moved).results
    assert results["specimens"][2]["peak_shear_kpa"] == pytest.approx(0.85 * 110)
    assert results["friction_angle_deg"] == pytest.approx(math.degrees(math.atan(0.382143)), abs=0.001)
    assert (results["computed_cohesion_kpa"], results["computed_friction_angle_deg"]) == pytest.approx(
        (10, 26.565), abs=0.001
    )


def test_a_specimen_left_out_need_not_be_finished_and_does_not_count():
    spoilt = {"normal_kpa": 150, "peak_shear_kpa": 150, "left_out_because": "The box jammed"}
    done = run("direct_shear", *SHEETS["direct_shear"], spoilt, {"normal_kpa": 400, "left_out_because": "Lost"})
    assert done.results["cohesion_kpa"] == pytest.approx(10)
    assert done.results["computed_friction_angle_deg"] > 30
    assert [code for code, _ in found(done)] == ["departure", "departure"]


@pytest.mark.parametrize(
    ("specimen", "readings", "missing"),
    [
        ({"set_peak_displacement_mm": 2}, {}, "specimens.0.set_failure_because"),
        ({}, {"set_cohesion_kpa": 0, "set_friction_angle_deg": 30}, "set_envelope_because"),
        ({}, {"set_cohesion_kpa": 0, "set_envelope_because": "Sand"}, "set_friction_angle_deg"),
    ],
)
def test_nothing_is_set_without_all_its_values_and_a_reason(specimen, readings, missing):
    done = run("direct_shear", boxed(50, **specimen), boxed(100), boxed(200), **readings)
    assert (done.results["cohesion_kpa"], found(done)) == (pytest.approx(10), [("incomplete", missing)])


@pytest.mark.parametrize("units", UNIT_SYSTEMS)
@pytest.mark.parametrize("name", SHEETS)
def test_each_handle_ends_where_it_was_dropped_and_its_note_cannot_be_hidden(name, units):
    kind, typed = KINDS[name], {"specimens": SHEETS[name]}

    def handles(calculation):
        return {each.label: each for chart in kind.charts(calculation, units) for each in chart.handles}

    before = handles(evaluate(kind, typed))
    assert len(before) == {"unconfined": 2, "triaxial_uu": 5}.get(name, 7)
    for label, handle in before.items():
        position = handle.stops[0] + 0.3 * (handle.stops[-1] - handle.stops[0])
        cells = dropped_at(handle, position) | {handle.reason: "By eye"}
        assert all(
            reading_specs(owner)[key].engineer for owner, key in (owner_of(kind.readings, path) for path in cells)
        )
        done = evaluate(kind, apply_entries(kind.readings, typed, cells, units))
        after = handles(done)[label]
        assert (handle.is_set, after.is_set) == (False, True)
        assert getattr(after, handle.along) == pytest.approx(position, rel=0.006)
        record = replace(LabTestRecord(name, name, SAMPLE, typed, done), chosen_notes={})
        assert any("set by hand" in words and "By eye" in words for _, words in remarks_on(record, units))


@pytest.mark.parametrize("name", SHEETS)
def test_a_failure_handle_can_be_dropped_at_either_end(name):
    kind, typed = KINDS[name], {"specimens": SHEETS[name]}
    handle = kind.charts(evaluate(kind, typed), "pcf")[0].handles[0]
    for end in (handle.stops[0], handle.stops[-1]):
        cells = dropped_at(handle, end) | {handle.reason: "By eye"}
        assert not evaluate(kind, apply_entries(kind.readings, typed, cells, "pcf")).errors


def test_circles_are_to_scale_and_touch_their_envelope():
    kind = KINDS["triaxial_effective"]
    charts = {each.title: each for each in kind.charts(run(kind.name, *SHEETS[kind.name]), "pcf")}
    assert [title for title, each in charts.items() if each.y.to_scale] == [
        *("Mohr circles, effective stress", "Stress paths", "Mohr circles, total stress")
    ]
    first, *_, line = charts["Mohr circles, effective stress"].series
    assert (first.x[0], first.x[-1]) == pytest.approx((62 / 6.89476, 253.32 / 6.89476), abs=0.01)
    assert max(y / x for x, y in zip(first.x, first.y, strict=True)) == pytest.approx(line.y[1] / line.x[1], rel=0.005)
    failure = charts["Stress against strain"].series[-1]
    assert (failure.x[0], failure.y[0]) == pytest.approx((9 / 0.98642, 191.32 / 6.89476), abs=0.01)
