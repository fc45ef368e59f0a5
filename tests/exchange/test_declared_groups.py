"""A kind's own declaration takes it into and out of AGS, onto its sample, and into the filters."""

import pytest

from apps.domain.across_tests.supplied import is_possible
from apps.domain.calculation.dimensions import Percent, Stress
from apps.domain.calculation.fields import Results, result
from apps.domain.measures.units import spelling, unit_of
from apps.domain.registry import KINDS
from apps.exchange.ags.dictionary import dictionary
from apps.samples.figures import with_figures
from apps.samples.models import Sample
from tests.support import ags
from tests.support.ags import imported, results

CHEMISTRY = "SPEC_REF,GCHM_CODE,GCHM_RESL,GCHM_UNIT"


def test_loss_on_ignition_is_taken_from_among_the_chemistry(bench, client):
    rows = results("GCHM", CHEMISTRY, "1,PH,8.1,pH", "1,LOI,12.4,%", "1,OGM,6.0,%", "2,LOI,124000,mg/kg")
    job = imported(bench.engineer, ags.file(rows))
    (test,) = job.project.tests.all()
    assert (test.kind, test.calculation.reported) == (
        "loss_on_ignition",
        {"loss_on_ignition_pct": "12.4", "ash_pct": "87.6"},
    )
    assert [(each["group"], each["rows"]) for each in job.unread_groups] == [("GCHM", 3)]
    client.force_login(bench.engineer)
    assert "12.4 %" in client.get(f"/samples/{test.sample_id}/").text.split("Loss on ignition", 1)[1][:80]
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
        declared += [(kind.ags.rows.group, heading, name) for heading, name in kind.ags.rows.columns.items()]
    for group, heading, name in declared:
        unit = dictionary().groups[group][heading].unit or kind.ags.marks.get(f"{group}_UNIT", "")
        if unit_of(name) and unit:  # limits are pure numbers here, and percentages in AGS
            assert spelling(unit) == spelling(unit_of(name)), heading


def test_a_declared_range_lets_in_zero_cohesion_and_more_than_a_hundred_percent():
    class Strength(Results):
        cohesion_kpa: Stress | None = result("Cohesion")
        bearing_pct: Percent | None = result("Bearing", possible=(0, 1000), usual=(0, 200))
        strain_pct: Percent | None = result("Strain")

    figures = [("cohesion_kpa", 0), ("bearing_pct", 140), ("cohesion_kpa", -1), ("strain_pct", 140)]
    assert [is_possible(name, value, Strength) for name, value in figures] == [True, True, False, False]
    assert is_possible("permeability_m_s", 1e-13)
