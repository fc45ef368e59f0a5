"""Strengths and envelopes against arithmetic written out here, and what each kind refuses."""

import json
import math
from pathlib import Path
from random import Random

import numpy as np
import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.paths import set_at, value_at
from apps.domain.registry import KINDS
from tests.support.calculations import codes
from tests.support.strength import boxed, columns, cylinder, found, run, undrained

CASES = [
    case for path in sorted(Path(__file__).parent.glob("*cases.json")) for case in json.loads(path.read_text("utf-8"))
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_worked_cases(case):
    done = evaluate(KINDS[case["kind"]], case["readings"], case["standard"])
    for path, wanted in case.get("expect", {}).items():
        assert value_at(vars(done), path) == (
            pytest.approx(wanted[0], abs=wanted[1]) if isinstance(wanted, list) else wanted
        )
    assert codes(done) >= set(case.get("findings", ()))
    assert codes(done).isdisjoint(case.get("no_findings", ()))
    assert [each["field"].startswith(case["refused"]) for each in done.errors] == [True] * ("refused" in case)


def rising_and_falling(dice, height):
    """Return a curve that peaks anywhere, or not at all, and ends before or after any limit."""
    travel = sorted(dice.uniform(0.002, dice.choice((0.12, 0.25))) * height for _ in range(dice.randint(5, 25)))
    peak, size = dice.uniform(0.02, 0.4) * height, dice.uniform(300, 3000)
    return [0, *travel], [0, *(size * x / peak * math.exp(1 - x / peak) for x in travel)]


def candidates(limit, travel, *others):
    rows = [row for row in zip(travel, *others, strict=True) if row[0] <= limit]
    return rows + [(limit, *(np.interp(limit, travel, each) for each in others))] * (travel[-1] > limit)


@pytest.mark.parametrize("seed", range(25))
def test_a_drained_specimen_fails_at_its_highest_corrected_stress(seed):
    dice = Random(seed)
    diameter, standard = dice.uniform(38, 100), dice.choice(("astm", "bs"))
    height, volume = 2 * diameter, math.pi * diameter**3 / 2
    lost, membrane, drains = dice.uniform(0, 0.08) * volume, dice.uniform(0, 0.5), dice.choice((0, 50))
    travel, loads = rising_and_falling(dice, height)
    change = [volume * 0.1 * (x / height - 6 * (x / height) ** 2) for x in travel]
    hc = height * (1 - lost / volume / 3)
    ac = (volume - lost) / hc
    dc = math.sqrt(4 * ac / math.pi)

    def deviator(x, load, out):
        strain = x / hc
        stress = 1000 * load * (hc - x) / (volume - lost - out)
        return stress - 5600 * membrane * strain / dc - 1.9 * drains * math.pi * dc / ac * min(1, 50 * strain)

    wanted = max(deviator(*row) for row in candidates(hc * (0.2 if standard == "bs" else 0.15), travel, loads, change))
    rows = columns(displacement_mm=travel, load_n=loads, volume_change_cm3=[each / 1000 for each in change])
    specimen = undrained(diameter_mm=diameter, height_mm=height, consolidation_volume_cm3=lost / 1000, rows=rows)
    done = run(
        "triaxial_effective",
        specimen,
        standard=standard,
        drainage="drained",
        membrane_thickness_mm=membrane,
        side_drains_pct=drains,
    )
    [got] = done.results["specimens"]
    assert (got["deviator_kpa"], got["effective_major_kpa"]) == pytest.approx((wanted, wanted + 100))


@pytest.mark.parametrize("seed", range(15))
def test_a_round_box_corrects_both_stresses_by_the_overlap_of_two_circles(seed):
    dice = Random(seed)
    radius = dice.uniform(25, 50)
    travel, loads = rising_and_falling(dice, 2 * radius)
    moved, load = max(candidates(0.4 * radius, travel, loads), key=lambda row: row[1])
    angle = 2 * math.acos(moved / 2 / radius)
    overlap = radius**2 * (angle - math.sin(angle))  # two segments
    specimen = {"diameter_mm": 2 * radius, "normal_load_n": 2000, "rows": columns(displacement_mm=travel, load_n=loads)}
    [got] = run("direct_shear", specimen, standard="is").results["specimens"]
    assert (got["peak_shear_kpa"], got["normal_kpa"]) == pytest.approx((1000 * load / overlap, 2e6 / overlap))


@pytest.mark.parametrize("seed", range(15))
def test_circles_made_to_touch_an_envelope_give_it_back(seed):
    dice = Random(seed)
    cohesion, angle = dice.choice((0, dice.uniform(1, 60))), dice.uniform(5, 45)
    flow = math.tan(math.radians(45 + angle / 2))
    specimens = [
        {"cell_pressure_kpa": minor + 350, "back_pressure_kpa": 300, "pore_pressure_kpa": 350}
        | {"deviator_kpa": minor * flow**2 + 2 * cohesion * flow - minor}
        for minor in (dice.uniform(20, 60), dice.uniform(90, 150), dice.uniform(200, 400))
    ]
    results = run("triaxial_effective", *specimens).results
    assert (results["cohesion_kpa"], results["friction_angle_deg"]) == pytest.approx((cohesion, angle), abs=1e-6)


def peaks(*points):
    return [{"normal_kpa": normal, "peak_shear_kpa": shear} for normal, shear in points]


@pytest.mark.parametrize("points", [((50, 80), (100, 70), (200, 60)), ((100, 60), (100, 64), (101, 70))])
def test_points_that_fall_or_share_one_stress_give_no_envelope(points):
    done = run("direct_shear", *peaks(*points))
    assert (done.results["friction_angle_deg"], found(done)) == (None, [("inconsistent", "specimens")])


def test_a_point_far_from_the_envelope_is_queried():
    assert found(run("direct_shear", *peaks((50, 35), (100, 96), (200, 110)))) == [("off_line", "specimens")]


def test_circles_within_each_other_give_no_angle():
    given = ((340, 100), (350, 300), (360, 500))
    done = run(
        "triaxial_effective", *({"cell_pressure_kpa": 400, "pore_pressure_kpa": u, "deviator_kpa": q} for u, q in given)
    )
    assert done.results["friction_angle_deg"] is None
    assert any("sin φ" in each["message"] for each in done.findings)


def test_a_saturated_clay_whose_line_falls_has_no_friction():
    done = run(
        "triaxial_uu", *({"cell_pressure_kpa": p, "deviator_kpa": q} for p, q in ((50, 104), (100, 100), (200, 96)))
    )
    assert (done.results["cohesion_kpa"], done.results["friction_angle_deg"], found(done)) == (50, 0, [])


def test_a_later_stage_keeps_the_first_ones_size_and_zero():
    later = {"cell_pressure_kpa": 200, "rows": columns(displacement_mm=(8, 9.5), load_n=(138, 210))}
    done = run("triaxial_uu", cylinder(cell_pressure_kpa=100, zero_load_n=10), later, multistage=True)
    assert done.results["specimens"][1]["deviator_kpa"] == pytest.approx(200 * 0.875 / 1.134115)
    assert found(done) == []


def test_failure_at_a_strain_is_never_extrapolated():
    short = run("triaxial_effective", undrained(), failure_criterion="at_strain")
    assert (short.results["specimens"][0]["deviator_kpa"], short.is_finished) == (None, False)
    [got] = run("triaxial_effective", undrained(), failure_criterion="at_strain", strain_limit_pct=5).results[
        "specimens"
    ]
    # 5 % of 98.642 mm is 4.932 mm, where the load is 360.38 N and the pore pressure 351.74 kPa.
    assert (got["deviator_kpa"], got["effective_minor_kpa"]) == pytest.approx(
        (360.38 * 0.95 / 1.90943, 48.26), abs=0.01
    )


def test_consolidation_readings_give_the_volume_and_a_chart():
    rows = columns(elapsed_min=(0, 4, 25, 100), volume_change_cm3=(0, 3, 6.5, 8))
    done = run("triaxial_effective", undrained(consolidation_volume_cm3=None, consolidation_rows=rows))
    assert done.results["specimens"][0]["deviator_kpa"] == pytest.approx(191.32, abs=0.01)
    assert KINDS["triaxial_effective"].charts(done, "mg_m3")[-1].series[0].x == [0, 2, 5, 10]
    unmeasured = run("triaxial_effective", undrained(consolidation_volume_cm3=None))
    assert unmeasured.inputs["specimens.0.consolidation_volume_cm3"]["origin"] == "assumed"


def test_excess_pore_pressures_given_for_total_ones_are_queried():
    specimen = undrained()
    specimen["rows"] = [row | {"pore_pressure_kpa": row["pore_pressure_kpa"] - 300} for row in specimen["rows"]]
    assert ("inconsistent", "specimens.0.rows.0.pore_pressure_kpa") in found(run("triaxial_effective", specimen))


def test_a_pore_pressure_just_above_the_cells_is_only_queried():
    set_at(specimen := undrained(), "rows.8.pore_pressure_kpa", 410)
    done = run("triaxial_effective", specimen)
    assert not done.errors
    assert ("inconsistent", "specimens.0.rows.8.pore_pressure_kpa") in found(done)


def drained():
    return undrained(
        rows=columns(displacement_mm=(0, 2, 5, 9), load_n=(0, 300, 390, 350), volume_change_cm3=(0, 1, 0, -2))
    )


@pytest.mark.parametrize(
    ("kind", "make", "path", "value"),
    [
        ("unconfined", cylinder, "diameter_mm", 0),
        ("unconfined", cylinder, "rows.9.displacement_mm", 76),
        ("unconfined", cylinder, "set_failure_strain_pct", 11),
        ("triaxial_uu", cylinder, "cell_pressure_kpa", -1),
        ("triaxial_effective", undrained, "back_pressure_kpa", 401),
        ("triaxial_effective", undrained, "rows.3.pore_pressure_kpa", 411),
        ("triaxial_effective", undrained, "consolidation_volume_cm3", 197),
        ("triaxial_effective", undrained, "consolidation_mm", 100),
        ("triaxial_effective", drained, "rows.2.volume_change_cm3", 189),
        ("direct_shear", lambda: boxed(50), "normal_kpa", -50),
        ("direct_shear", lambda: boxed(50), "rows.7.displacement_mm", 60),
        ("direct_shear", lambda: boxed(50), "set_peak_displacement_mm", 9),
    ],
)
def test_what_cannot_be_is_refused_at_its_cell(kind, make, path, value):
    set_at(specimen := make(), path, value)
    done = run(kind, specimen, **({"drainage": "drained"} if make is drained else {}))
    assert [each["field"] for each in done.errors] == [f"readings.specimens.0.{path}"]


def test_corrections_that_leave_no_stress_are_refused():
    done = run("triaxial_uu", cylinder(cell_pressure_kpa=50, membrane_correction_kpa=140))
    assert (done.results["undrained_strength_kpa"], len(done.errors)) == (None, 1)


def test_a_remoulded_specimen_never_stands_for_an_intact_one():
    soft = cylinder(0.25, remoulded=True)
    assert run("unconfined", cylinder(), soft).results["sensitivity"] == pytest.approx(4)
    assert run("unconfined", soft).results["unconfined_strength_kpa"] == pytest.approx(139.50 / 4, abs=0.01)
    for intact in (cylinder(rows=[]), cylinder(left_out_because="Cracked")):
        done = run("unconfined", intact, soft)
        assert (done.results["unconfined_strength_kpa"], done.is_finished) == (None, False)
