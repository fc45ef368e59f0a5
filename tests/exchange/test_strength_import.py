"""Another laboratory's strength tests, from small made-up AGS files."""

import pytest
from playwright.sync_api import expect

from apps.domain.calculation.formats import named_by
from apps.exchange.ags.reader import read
from apps.exchange.ags.schedules import _ASKED_AS
from apps.exchange.findings import Findings
from apps.exchange.services import confirm_import
from tests.support import ags
from tests.support.ags import imported, lines_of, results
from tests.support.ags_strength import BOX, BOX_HEADINGS, CBR, DCP, EFFECTIVE, GROUPS, QUICK, ROCK, VANE

NOTHING = {"locations": 0, "samples": 0, "tests": {}}
EVERYTHING = ags.file(*GROUPS)


def taken(bench, *groups, **options):
    job = imported(bench.engineer, ags.file(*groups), **options)
    return [test.calculation for test in sorted(job.project.tests.all(), key=lambda test: test.external["line"])]


def column(calculation, name, table="specimens"):
    return [row[name] for row in calculation.reported[table]]


def codes(calculation):
    return {each["code"] for each in calculation.findings}


def test_trig_holds_both_quick_and_unconfined_tests(bench):
    quick, unconfined = taken(bench, *QUICK)
    assert column(quick, "cell_pressure_kpa") == ["100", "200"]
    assert column(quick, "undrained_strength_kpa") == ["220", "260"]  # not the 215.5 and 261.5 that halving gives
    assert (column(quick, "diameter_mm"), column(quick, "failure_mode")) == (["104.70", None], ["Brittle", None])
    assert (quick.reported["undrained_strength_kpa"], quick.reported["friction_angle_deg"]) == ("240", None)
    assert (quick.readings, codes(quick)) == ({"preparation": "undisturbed", "multistage": True}, {"worked_out"})
    assert (unconfined.reported["unconfined_strength_kpa"], unconfined.results["undrained_strength_kpa"]) == (
        "61",
        30.5,
    )


def test_effective_stresses_follow_from_the_pore_pressure_or_the_consolidation(bench):
    undrained, drained = taken(bench, *EFFECTIVE)
    assert (column(undrained, "effective_minor_kpa"), column(undrained, "a_value")) == (["60", "120"], ["0.33"] * 2)
    assert (column(drained, "effective_minor_kpa"), drained.readings["drainage"]) == (["50"], "drained")
    # σ1′/σ3′ is 3 in both, which means 30°.
    assert ("inconsistent" in codes(undrained), "inconsistent" in codes(drained)) == (False, True)
    assert drained.reported["friction_angle_deg"] == "15"


def test_shear_box_rows_with_one_envelope_are_one_test(bench):
    first, second = taken(bench, *BOX)
    assert (column(first, "peak_shear_kpa"), first.reported["cohesion_kpa"]) == (["35.0", "65.1", "125"], "5.0")
    assert (column(second, "normal_kpa"), codes(first)) == (["50"], set())


def test_a_file_that_revises_one_specimen_keeps_the_others(bench):
    project = imported(bench.engineer, ags.file(*BOX)).project
    revised = ags.file(results("SHBG", BOX_HEADINGS[0], "2,5.0,31.0"), results("SHBT", BOX_HEADINGS[1], "2,2,100,66.0"))
    (change,) = imported(bench.engineer, revised).changes
    assert [(each["before"], each["after"]) for each in change["fields"]] == [("65.1", "66.0")]
    assert column(project.tests.get(pk=change["test"]).calculation, "peak_shear_kpa") == ["35.0", "66.0", "125"]
    again = imported(bench.engineer, revised)
    assert (again.counts, again.changes) == (NOTHING, [])


def test_cbr_ends_are_averaged_only_when_they_agree(bench):
    near, apart, one_end = taken(bench, *CBR)
    assert [near.reported[name] for name in ("cbr_pct", "soaked_cbr_pct", "swell_pct")] == ["4.2", "4.2", "1.25"]
    assert [apart.reported[name] for name in ("cbr_pct", "top_cbr_pct", "base_cbr_pct")] == [None, "2.0", "3.0"]
    assert (apart.results["condition"], one_end.results["condition"]) == ("Unsoaked", None)
    assert (one_end.reported["cbr_pct"], "zero_figure" in codes(one_end)) == ("120", True)


def test_a_vane_beyond_its_range_has_no_figure_and_says_so(bench):
    measured, beyond = taken(bench, VANE)
    assert (measured.reported["sensitivity"], beyond.results["undrained_strength_kpa"]) == ("2.5", None)
    assert "only as above 130 kPa" in beyond.findings[0]["message"]


def test_the_pieces_of_a_core_make_one_point_load_test(bench):
    (test,) = taken(bench, ROCK)
    assert (test.reported["is50_mpa"], column(test, "is50_mpa")[-1]) == ("2.00", "9.9")
    assert (column(test, "test_type")[0], test.readings["direction"]) == ("Axial", "perpendicular")


def test_soundings_are_put_in_order_and_get_their_layers(bench):
    totals, advances = taken(bench, *DCP, soundings=True)
    assert (column(totals, "total_blows", "rows"), totals.reported["depth_reached_mm"]) == (
        ["0", "1", "2", "10"],
        "300",
    )
    layers = [(row["top_mm"], row["bottom_mm"], row["cbr_pct"]) for row in totals.reported["layers"]]
    assert (layers, totals.reported["lowest_cbr_pct"]) == ([("0", "70", "7.0"), ("70", "300", "8.7")], "7.0")
    assert (column(advances, "depth_mm", "rows"), "advances" in codes(advances)) == (["0", "70", "120", "150"], True)


def test_soundings_add_samples_only_on_request(bench):
    job = imported(bench.engineer, ags.file(*DCP))
    assert (job.counts["samples"], job.counts["tests"], bool(lines_of(job, "soundings_left"))) == (1, {}, True)
    assert {each["group"]: each["rows"] for each in job.unread_groups} == {"DCPG": 2, "DCPT": 7, "ICBR": 3}
    preview = imported(bench.engineer, ags.file(*DCP), soundings=True, dry_run=True)
    job = ags.finish(confirm_import(preview_id=preview.pk, actor=bench.engineer))
    assert (job.counts["samples"], job.counts["tests"]) == (2, {"dcp": 2})
    assert [(each["group"], each["rows"]) for each in job.unread_groups] == [("ICBR", 1)]


def test_they_are_gained_by_a_later_import_and_go_out_as_they_came(bench, client, tmp_path):
    project = imported(bench.engineer, ags.file()).project  # all that an earlier release took from the file
    first = imported(bench.engineer, EVERYTHING, soundings=True)
    assert (first.counts["samples"], len(first.counts["tests"])) == (2, 8)
    content, _ = ags.exported(bench.engineer, project)
    assert ags.format_errors(content, tmp_path) == {}
    assert [row["LVAN_VNPK"] for row in read(content, ["LVAN"], Findings()).rows["LVAN"]] == ["30", ">130"]
    for file in (EVERYTHING, content):
        again = imported(bench.engineer, file, soundings=True)
        assert (again.counts, again.changes) == (NOTHING, [])
    assert ags.figures_in(imported(bench.engineer, content, ags.empty_project()).project) == ags.figures_in(project)
    content, findings = ags.exported(bench.engineer, project, "diggs")
    assert ags.diggs_errors(content, tmp_path) == []
    assert b">1,40 1,30 8,230<" in content
    assert any(each["code"] == "as_parameters" for each in findings)
    client.force_login(bench.engineer)
    for test in project.tests.all():
        assert client.get(f"/tests/{test.pk}/").status_code == 200
        drawn = [chart.title for chart in test.declaration.charts(test.calculation, "pcf")]
        assert drawn or test.kind in ("unconfined", "cbr", "lab_vane")


def test_the_page_shows_each_specimen_and_every_row_of_the_file(bench, browse):
    test = imported(bench.engineer, ags.file(*BOX)).project.tests.earliest("external__line")
    page = browse(bench.engineer, f"/tests/{test.pk}/")
    expect(page.get_by_role("cell", name="65.1", exact=True)).to_be_visible()
    page.get_by_text("As it stands in the file").click()
    expect(page.get_by_text("SHBT_PEAK")).to_have_count(3)


def test_edition_3_sorts_its_triaxial_rows_and_finds_point_loads_among_the_rock(bench):
    def table(name, headings, *rows):
        lines = [f"**{name}", ",".join(f"*{each}" for each in f"HOLE_ID,SAMP_TOP,SPEC_REF,{headings}".split(","))]
        lines += [f"BH1,2.0,{row}" for row in rows]
        return "".join('"' + line.replace(",", '","') + '"\n' for line in lines)

    content = (
        table("TRIG", "TRIG_TYPE,TRIG_CU,TRIG_COH,TRIG_PHI", "1,UU,58,,", "2,CUM,,0,30", "3,,,0,30.5")
        + table("TRIX", "TRIX_CELL,TRIX_DEVF,TRIX_PWPF", "1,50,0,0.00", "2,400,120,340", "3,400,120,340")
        + table("ROCK", "ROCK_PLSI,ROCK_UCS", "1,1.610,", "2,,49.3")
        + table("CBRT", "CBRT_TOP,CBRT_BOT", "1,1.8,2.4")
        + table("CLSS", "CLSS_VNPK", "1,0.000", "2,17")
    )
    job = imported(bench.engineer, content.encode())
    assert job.counts["tests"] == {"triaxial_uu": 1, "triaxial_effective": 2, "point_load": 1, "cbr": 1, "lab_vane": 1}
    said = {test.kind: test.calculation.reported for test in job.project.tests.all()}
    assert (said["triaxial_uu"]["undrained_strength_kpa"], said["cbr"]["base_cbr_pct"]) == ("58", "2.4")
    assert (said["point_load"]["is50_mpa"], said["lab_vane"]["undrained_strength_kpa"]) == ("1.610", "17")
    assert [(each["group"], each["rows"]) for each in job.unread_groups] == [("ROCK", 1)]


@pytest.mark.parametrize(
    ("words", "kind"),
    [
        ("Unconfined compressive strength", "unconfined"),
        ("UCS of rock core", ""),
        ("Quick undrained triaxial, multistage", "triaxial_uu"),
        ("Unconsolidated undrained triaxial", "triaxial_uu"),
        ("Consolidated undrained triaxial with pore pressure", "triaxial_effective"),
        ("CD triaxial", "triaxial_effective"),
        ("Metals: Cd, Cu", None),
        ("Triaxial permeability", ""),
        ("Consolidated drained shearbox", "direct_shear"),
        ("Ring shear", ""),
        ("BS 1377 - CBR at natural moisture content", "cbr"),
        ("ISRM - Point load", "point_load"),
        ("Laboratory vane shear", "lab_vane"),
    ],
)
def test_a_schedule_names_them(words, kind):
    assert named_by(_ASKED_AS, [words]) == kind


def test_a_schedule_asks_only_for_what_the_file_does_not_report(bench):
    asked = results("LBST", "LBSG_REF,LBST_TEST", "1,Unconfined compression", "1,Small shearbox")
    tests = imported(bench.engineer, ags.file(asked, *QUICK)).project.tests
    assert list(tests.filter(status="scheduled").values_list("kind", flat=True)) == ["direct_shear"]
