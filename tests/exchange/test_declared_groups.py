"""A kind's own declaration takes it into and out of AGS, onto its sample, and into the filters."""

from dataclasses import replace

import pytest

from apps.domain.across_tests.supplied import is_possible
from apps.domain.calculation.dimensions import Percent, Stress
from apps.domain.calculation.fields import Results, result
from apps.domain.calculation.formats import Ags, ChildRows
from apps.domain.measures.units import spelling, unit_of
from apps.domain.registry import KINDS
from apps.exchange.ags import groups
from apps.exchange.ags.dictionary import dictionary
from apps.exchange.ags.reader import read
from apps.exchange.ags.values import number
from apps.exchange.diggs.measurements import PROCEDURES
from apps.exchange.findings import Findings
from apps.samples.figures import with_figures
from apps.samples.models import Sample
from tests.support import ags, story
from tests.support.ags import imported, results
from tests.support.specimens import TWO

CHEMISTRY = "SPEC_REF,GCHM_CODE,GCHM_RESL,GCHM_UNIT"


def test_loss_on_ignition_is_taken_from_among_the_chemistry(bench, client):
    rows = results("GCHM", CHEMISTRY, "1,PH,8.1,pH", "1,LOI,12.4,%", "1,OGM,6.0,%", "2,LOI,124000,mg/kg")
    job = imported(bench.engineer, ags.file(rows))
    test, others = job.project.tests.order_by("kind")
    assert (test.kind, test.calculation.reported) == (
        "loss_on_ignition",
        {"loss_on_ignition_pct": "12.4", "ash_pct": "87.6"},
    )
    assert set(others.calculation.reported.values()) == {"8.1", "6.0", "124000"}
    client.force_login(bench.engineer)
    assert ("Loss on ignition", "12.4 %") in client.get(f"/samples/{test.sample_id}/").context["properties"]
    found = [with_figures(Sample.objects.all(), {"loss_on_ignition_pct__gt": n}, bench.engineer) for n in (12, 13)]
    assert [list(samples) for samples in found] == [[test.sample], []]


def test_a_schedule_asks_for_it_by_name(bench):
    asked = results("LBST", "LBSG_REF,LBST_TEST", "1,Organic content by loss on ignition", "1,Organic matter")
    job = imported(bench.engineer, ags.file(asked))
    assert list(job.project.tests.values_list("kind", "status")) == [("loss_on_ignition", "scheduled")]


@pytest.mark.parametrize("kind", [kind for kind in KINDS.values() if kind.ags], ids=lambda kind: kind.name)
def test_each_heading_has_the_unit_of_its_result(kind):
    declared = [(kind.ags.group, heading, name) for heading, name in kind.ags.figures.items()]
    declared += [(kind.ags.group, heading, added.result) for heading, added in kind.ags.added.items()]
    if kind.ags.rows:
        declared += [(kind.ags.rows.group, heading, name) for heading, name in kind.ags.rows.names.items()]
    for group, heading, name in declared:
        unit = dictionary().groups[group][heading].unit or kind.ags.marks.get(f"{group}_UNIT", "")
        if unit_of(name) and unit:  # limits are pure numbers here, and percentages in AGS
            assert spelling(unit.replace("deg", "°").replace("Deg", "°")) == spelling(unit_of(name)), heading


def test_a_declared_range_lets_in_zero_cohesion_and_more_than_a_hundred_percent():
    class Strength(Results):
        cohesion_kpa: Stress | None = result("Cohesion")
        bearing_pct: Percent | None = result("Bearing", possible=(0, 1000), usual=(0, 200))
        strain_pct: Percent | None = result("Strain")

    figures = [("cohesion_kpa", 0), ("bearing_pct", 140), ("cohesion_kpa", -1), ("strain_pct", 140)]
    assert [is_possible(name, value, Strength) for name, value in figures] == [True, True, False, False]
    assert is_possible("permeability_m_s", 1e-13)


@pytest.fixture
def box_in_files(box, monkeypatch):
    """Give the test-only kind a group whose child rows have three columns, where the registry is read only once."""
    columns = {"SHBT_NORM": "normal_kpa", "SHBT_PEAK": "peak_kpa", "SHBT_DIA1": "side_mm"}
    child = ChildRows("SHBT", "SHBT_NORM", "SHBT_PEAK", "specimens", columns, numbered_by="SHBT_TESN")
    kind = replace(box, ags=Ags("SHBG", {"SHBG_PCOH": "highest_kpa"}, rows=child))
    monkeypatch.setitem(KINDS, kind.name, kind)
    monkeypatch.setitem(groups.GROUPS, "SHBG", groups.groups_of([kind])["SHBG"])
    monkeypatch.setitem(groups.GROUP_OF_KIND, kind.name, "SHBG")
    monkeypatch.setitem(PROCEDURES, kind.name, ("diggs_geo:DirectShearTest", {"highest_kpa": "cohesion_peak"}))
    return kind


def specimens_of(test):
    return [(each["normal_kpa"], each["peak_kpa"], each["side_mm"]) for each in test.calculation.reported["specimens"]]


def test_specimens_go_out_as_child_rows_and_come_back(bench, box_in_files, tmp_path):
    story.approve(bench, bench.new(box_in_files.name, readings=TWO))
    content, _ = ags.exported(bench.engineer, bench.project)
    assert ags.format_errors(content, tmp_path) == {}
    copy = imported(bench.engineer, content, ags.empty_project("COPY")).project.tests.get()
    assert specimens_of(copy) == [("50", "40.0", "50"), ("100", "72.0", "50")]
    assert b"<uom>kPa</uom>" in ags.exported(bench.engineer, bench.project, "diggs")[0]


def test_child_rows_are_converted_and_checked_column_by_column(bench, box_in_files):
    rows = ("A,10,0.2,,60", "A,1,0.05,40,60", "A,3,0.1,72,-60")
    child = results("SHBT", "SPEC_REF,SHBT_TESN,SHBT_NORM,SHBT_PEAK,SHBT_DIA1", *rows, units={"SHBT_NORM": "MPa"})
    job = imported(bench.engineer, ags.file(results("SHBG", "SPEC_REF,SHBG_PCOH", "A,0"), child))
    test = job.project.tests.get()
    assert test.calculation.results["highest_kpa"] == 0
    assert specimens_of(test) == [("50", "40", "60"), ("100", "72", None), ("200", None, "60")]
    assert {"converted", "impossible"} <= {each["code"] for each in job.findings}
    assert "SHBT_TESN 1, 3, 10 in the file" in test.calculation.findings[0]["message"]
    assert numbers_in(ags.exported(bench.engineer, job.project)[0]) == ["1", "3", "10"]


def numbers_in(content):
    return [row["SHBT_TESN"] for row in read(content, ["SHBT"], Findings()).rows["SHBT"]]


def test_a_blank_specimen_keeps_the_others_numbers(bench, box_in_files):
    first, second = TWO["specimens"]
    story.approve(bench, bench.new(box_in_files.name, readings={"specimens": [first, {}, second]}))
    assert numbers_in(ags.exported(bench.engineer, bench.project)[0]) == ["1", "3"]


def test_a_stress_in_psi_gains_no_false_digits():
    assert number("10", "psi", "kPa") == "68.95"
