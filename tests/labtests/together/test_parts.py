"""A test that was made on two sheets is judged and exported whole."""

import pytest

from apps.exchange.ags.reader import read
from apps.exchange.findings import Findings
from apps.projects.models import Project
from tests.support.ags import exported
from tests.support.together import codes, curve, govern, message, sample_of

# 40 % passes 4.75 mm, and a quarter of that passes 75 µm: 10 % of the sample.
COARSE, FINE = curve((37.5, 100), (19, 70), (4.75, 40)), curve((4.75, 100), (0.425, 60), (0.075, 25))
LIQUID, PLASTIC = {"liquid_limit": 45, "only": "liquid_limit"}, {"plastic_limit": 20, "only": "plastic_limit"}


def specify(day, **rules):
    day.engineer(201, "post", "specifications/", project=day.project["id"], material="Base", rules=rules)


def verdicts(day, *tests):
    return [day.technician.read(test)["verdict"] for test in tests]


@pytest.mark.parametrize("order", [(COARSE, FINE), (FINE, COARSE)])
def test_both_sievings_are_judged_on_the_whole_curve(day, order):
    specify(day, grading=[{"size_mm": 0.075, "most_pct": "12"}])
    tests = [day.draft("grading", readings) for readings in order]
    assert verdicts(day, *tests) == ["pass", "pass"]
    assert "one part of the test" in message(day.technician.read(tests[0]), "joined")


def test_an_approved_part_turns_stale_when_the_other_changes_its_verdict(day):
    specify(day, grading=[{"size_mm": 0.075, "most_pct": "12"}])
    fine = day.approve(day.draft("grading", FINE))
    assert fine["verdict"] == "fail"
    day.approve(day.draft("grading", COARSE))
    fine = day.technician.read(fine)
    assert (fine["verdict"], fine["stale"]) == ("fail", True)


def test_limits_on_two_sheets_fail_on_their_index(day):
    specify(day, limits=[{"result": "plasticity_index", "most": "20"}])
    assert verdicts(day, day.draft("atterberg", LIQUID), day.draft("atterberg", PLASTIC)) == ["fail", "fail"]


def test_a_whole_repeat_is_judged_by_itself(day):
    specify(day, limits=[{"result": "plasticity_index", "most": "20"}])
    tests = [day.draft("atterberg", {"liquid_limit": liquid, "plastic_limit": 20}) for liquid in (40, 42)]
    assert verdicts(day, *tests) == ["pass", "fail"]


def test_ags_gets_each_test_once_and_whole(day):
    for kind, readings in (("grading", FINE), ("grading", COARSE), ("atterberg", PLASTIC), ("atterberg", LIQUID)):
        day.approve(day.draft(kind, readings))
    content, _ = exported(day.engineer.user, Project.objects.get())
    rows = read(content, ["GRAG", "GRAT", "LLPL"], Findings()).rows
    assert len(rows["GRAG"]) == 1
    assert [float(row["GRAT_PERP"]) for row in rows["GRAT"]] == [100, 70, 40, 24, 10]
    assert [(row["LLPL_LL"], row["LLPL_PL"], row["LLPL_PI"]) for row in rows["LLPL"]] == [("45", "20", "25")]


def test_a_finished_curve_and_a_hydrometer_that_disagree_on_the_clay_are_a_conflict(day):
    finished = day.draft("grading", curve((2, 100), (0.075, 90), (0.02, 60), (0.002, 45), (0.001, 40)))
    rows = [{"elapsed_min": minutes, "reading": r, "temperature_c": 20} for minutes, r in ((2, 30), (1440, 10))]
    settled = {"dry_mass_g": 50, "specific_gravity": 2.65, "hydrometer": "152H", "zero_correction": 0, "rows": rows}
    hydrometer = day.draft("hydrometer", settled)
    assert hydrometer["results"]["clay_pct"] < 30
    assert "conflict" in codes(sample_of(day))
    for chosen, clay in (({"grading": finished}, 45), ({"grading": None, "hydrometer": hydrometer}, None)):
        govern(day, **chosen)
        sample = sample_of(day)
        assert ("conflict" in codes(sample), "set_aside" in codes(sample)) == (False, True)
        assert sample["properties"]["clay_pct"] == pytest.approx(clay or hydrometer["results"]["clay_pct"])
