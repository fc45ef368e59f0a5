"""Importing: figures as reported, nothing dropped silently, nothing doubled."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.core.errors import ConflictError, ForbiddenError, StaleVersionError
from apps.exchange.ags import contents
from apps.exchange.models import Import
from apps.exchange.services import request_import
from apps.labtests.imported import Intake
from apps.labtests.models import LabTest
from apps.labtests.services import create_test
from apps.projects.models import Location, Project
from apps.projects.services import save_location
from apps.samples.models import Sample
from apps.samples.services import save_sample
from tests.support import story
from tests.support.ags import KEYS, file, group, imported, lines_of, results

NOTHING = {"locations": 0, "samples": 0, "tests": {}}
CURVE = results("GRAT", "GRAT_SIZE,GRAT_PERP", "63,100", "2,90", "0.063,60", "0.002,20")
POINTS = results("CMPT", "CMPT_TESN,CMPT_MC,CMPT_DDEN", "1,8,1.80", "2,10,1.87", "3,12,1.90", "4,14,1.87", "5,16,1.80")


def limits(*rows):
    return results("LLPL", "LLPL_LL,LLPL_PL,LLPL_PI", *rows)


def only_test(bench, *groups):
    job = imported(bench.engineer, file(*groups))
    return job.project.tests.get(), job


def codes(test):
    return {each["code"] for each in test.calculation.findings}


def test_a_file_makes_its_project_and_its_results_classify_the_sample(bench):
    job = imported(bench.engineer, file(CURVE, limits("45,20,25"), group("GEOL", "LOCA_ID", "BH1")))
    assert (job.project.code, job.project.name, job.project.client) == ("J42", "Bypass", None)
    assert job.counts == {"locations": 1, "samples": 1, "tests": {"grading": 1, "atterberg": 1}}
    assert job.unread_groups == [{"group": "GEOL", "rows": 1, "line": 29}]
    sample = job.project.samples.get()
    assert (sample.reference, sample.depth_top_m, sample.location.ground_level_m) == ("007", 1.5, 12.3)
    assert (sample.description, sample.remarks) == ("Firm brown CLAY", "Bag split")
    assert sample.approved_summary["classification"]["uscs"]["symbol"] == "CL"
    for test in sample.tests.all():
        assert (test.status, test.standing.calculated) == ("imported", test.calculated)
        assert [(each.action, each.who) for each in test.changes.all()] == [("imported", bench.engineer)]


@pytest.mark.parametrize(
    ("groups", "name", "reported"),
    [
        ([limits("45,20,30")], "plasticity_index", "30"),
        ([results("GRAG", "GRAG_FINE", "50.0"), CURVE], "fines_pct", "50.0"),
        ([results("CMPG", "CMPG_MAXD,CMPG_MCOP", "1.99,12"), POINTS], "max_dry_density_mg_m3", "1.99"),
        ([results("LDEN", "LDEN_MC,LDEN_BDEN,LDEN_DDEN", "25,2.00,1.70")], "dry_density_mg_m3", "1.70"),
    ],
)
def test_a_figure_that_we_would_read_otherwise_stands_with_a_finding(bench, groups, name, reported):
    test, job = only_test(bench, *groups)
    assert (test.calculation.results[name], test.calculation.reported[name]) == (float(reported), reported)
    assert "inconsistent" in codes(test)
    assert lines_of(job, "inconsistent") == [19]


@pytest.mark.parametrize(
    ("row", "expected", "code"),
    [
        ("30,NP,", (30, None, None, True), None),
        ("NP,NP,NP", (None, None, None, True), None),
        ("30,0,0.0", (30, None, None, False), "zero_limit"),
        ("30,,", (30, None, None, False), None),
        ("30,#VALUE!,", (30, None, None, False), "unreadable"),
        ("-5,20,", (None, 20, None, False), "impossible"),
        ("30,20,", (30, 20, 10, False), "worked_out"),
        (",,", (None, None, None, False), "incomplete"),
    ],
)
def test_not_tested_non_plastic_and_zero_are_told_apart(bench, row, expected, code):
    test, _ = only_test(bench, limits(row))
    names = ("liquid_limit", "plastic_limit", "plasticity_index", "non_plastic")
    assert tuple(test.calculation.results[name] for name in names) == expected
    assert codes(test) == {code} - {None}
    assert (test.calculation.reported["plastic_limit"] == "NP") == expected[3]


def test_an_assumed_density_says_so_and_a_peak_that_agrees_raises_nothing(bench):
    test, _ = only_test(
        bench, results("CMPG", "CMPG_TYPE,CMPG_PDEN,CMPG_MAXD,CMPG_MCOP", "4.5KG,#2.65,1.90,12"), POINTS
    )
    assert test.calculation.inputs["specific_gravity"]["origin"] == "assumed"
    assert (codes(test), test.readings["effort"], len(test.readings["points"])) == ({"assumed"}, "modified", 5)


def test_units_are_converted_and_an_unknown_one_leaves_its_figure_out(bench):
    units = {"LDEN_BDEN": "kN/m3", "LDEN_DDEN": "stone"}
    test, job = only_test(bench, results("LDEN", "LDEN_BDEN,LDEN_DDEN", "19.62,1.6", units=units))
    assert [test.calculation.results[f"{each}_density_mg_m3"] for each in ("bulk", "dry")] == [2.0, None]
    assert (lines_of(job, "converted"), lines_of(job, "unreadable")) == ([18], [19])


def test_a_unit_that_slipped_a_column_is_told_and_loses_no_percentage(bench):
    test, job = only_test(bench, results("LNMC", "LNMC_MC", "9", units={"LNMC_MC": "m"}))
    assert (test.calculation.results["water_content_pct"], lines_of(job, "unit_taken")) == (9, [18])


def test_results_find_their_sample_by_value_and_orphans_get_one(bench):
    rows = ("BH1,001.5,007,B,,10", "BH1,1.50,007,B,X9,11", "BH1,1.50,007,D,,12", "BH9,2,,,,13")
    job = imported(bench.engineer, file(group("LNMC", f"{KEYS},LNMC_MC", *rows)))
    assert job.counts == {"locations": 2, "samples": 3, "tests": {"water_content": 4}}
    told = [lines_of(job, code) for code in ("sample_matched", "no_sample_row", "no_location_row", "repeated_key")]
    assert told == [[20], [21, 22], [22], [19, 20]]


def test_bad_points_are_left_out_by_line_and_a_second_curve_is_a_second_test(bench):
    test, job = only_test(
        bench, results("GRAT", "GRAT_SIZE,GRAT_PERP", "2,90", "0,", "1,", "2.0,80", "0.5,140", "0.1,9")
    )
    assert [tuple(point.values()) for point in test.readings["passing"]] == [(2, 90), (0.1, 9)]
    assert lines_of(job, "point_left_out") == [20, 21, 22, 23]
    twice = results("GRAT", "GRAT_SIZE,GRAT_PERP", "2,90", "1,50", "0.1,9", "2,70", "1,40", "0.1,5")
    assert imported(bench.engineer, file(twice), bench.project).counts["tests"] == {"grading": 2}


def test_edition_3_parts_a_classification_row_into_its_tests(bench):
    keys, at = '"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE"', '"BH1","004.00","1","U"'
    headings = ",".join(f'"*CLSS_{each}"' for each in ("NMC", "LL", "PL", "BDEN", "PD", "SLIM", "LS"))
    text = f"""
        "**HOLE"\n"*HOLE_ID"\n"BH1"\n"**SAMP"\n{keys},"*SAMP_DATE"\n"BH1","4.00","1","U","03/04/2020"
        "**CLSS"\n{keys},{headings}\n{at},"25","50","20","2.00","2.70#","12","9"
        "**RELD"\n{keys},"*RELD_DMAX","*RELD_DMIN"\n{at},"1.80","1.40"
        "**IDEN"\n"*HOLE_ID","*IDEN_DPTH","*IDEN_REM","*IDEN_IDEN","*IDEN_MC"\n"BH1","0.2","Core cutter","2.20","10"
    """
    project = imported(bench.engineer, text.encode()).project
    found = {test.kind: test.calculation.results for test in project.tests.all()}
    assert {kind: found[kind][name] for kind, name in EDITION_3} == {
        kind: value for (kind, _), value in EDITION_3.items()
    }
    assert str(project.samples.get(type="U").sampled_on) == "2020-04-03"


EDITION_3 = {
    ("water_content", "water_content_pct"): 25,
    ("atterberg", "plasticity_index"): 30,
    ("wax_density", "dry_density_mg_m3"): 1.6,
    ("specific_gravity", "specific_gravity"): 2.7,
    ("shrinkage_limit", "shrinkage_limit"): 12,
    ("linear_shrinkage", "linear_shrinkage_pct"): 9,
    ("relative_density", "min_dry_density_mg_m3"): 1.4,
    ("core_cutter", "dry_density_mg_m3"): 2.0,
}


def test_a_schedule_gives_the_tests_still_to_do_once(bench):
    rows = (
        "S1,PSD with hydrometer,,",
        "S1,Moisture Content,COMPLETED,",
        "S1,Sulfate,,",
        "S1,Atterberg Limits,,2027-01-09",
    )
    content = file(
        results("LBST", "LBSG_REF,LBST_TEST,LBST_STAT,LBST_DUE", *rows),
        group("LBSG", "LBSG_REF,LBSG_DUE", "S1,2027-02-01"),
    )
    job = imported(bench.engineer, content)
    due = {test.kind: str(test.due_on) for test in job.project.tests.filter(status="scheduled")}
    assert due == {"sieve": "2027-02-01", "hydrometer": "2027-02-01", "atterberg": "2027-01-09"}
    assert (lines_of(job, "schedule_closed"), lines_of(job, "schedule_unknown")) == ([20], [21])
    assert imported(bench.engineer, content).counts == NOTHING


def test_a_revised_file_previews_its_changes_and_makes_a_revision(bench):
    test, _ = only_test(bench, limits("45,20,25"))
    revised = file(limits("55,20,35"), sample="Stiff brown CLAY,")
    preview = imported(bench.engineer, revised, dry_run=True)
    assert [(f["field"], f["before"], f["after"]) for change in preview.changes for f in change["fields"]] == [
        ("SAMP_DESC", "Firm brown CLAY", "Stiff brown CLAY"),
        ("LLPL_LL", "45", "55"),
        ("LLPL_PI", "25", "35"),
    ]
    assert (story.fresh(test).version, Sample.objects.get(pk=test.sample_id).description) == (1, "Firm brown CLAY")
    job = imported(bench.engineer, revised)
    assert (job.counts, job.changes) == (NOTHING, preview.changes)
    test = story.fresh(test)
    assert [each.calculation.results["liquid_limit"] for each in test.revisions.order_by("number")] == [45, 55]
    assert (test.standing.number, test.sample.summary["properties"]["liquid_limit"]) == (2, 55)
    assert (test.sample.remarks, test.changes.latest("pk").before["reported.liquid_limit"]) == ("Bag split", "45")


def test_another_laboratorys_result_with_the_same_keys_is_no_revision(bench):
    for row in ("20,North Lab", "23,South Lab"):
        job = imported(bench.engineer, file(results("LNMC", "LNMC_MC,LNMC_LAB", row)))
    assert (job.counts["tests"], job.changes, lines_of(job, "not_in_file")) == ({"water_content": 1}, [], [14])


def test_a_sample_typed_in_is_matched_and_what_was_typed_stands(bench):
    place = Location.objects.create(project=bench.project, name="BH1")
    typed = {"location": place, "reference": "007", "type": "B", "depth_top_m": 1.5, "description": "Peat"}
    sample = save_sample(Sample(), actor=bench.technician, project=bench.project, **typed)
    job = imported(bench.engineer, file(limits("45,20,25")), bench.project)
    sample.refresh_from_db()
    assert (job.counts["samples"], sample.description, sample.remarks) == (0, "Peat", "Bag split")
    assert (lines_of(job, "edited_here"), sample.summary["properties"]["liquid_limit"]) == ([14], 45)


def test_an_edit_begun_before_an_import_cannot_overwrite_it(bench):
    project = imported(bench.engineer, file()).project
    sample, place = project.samples.get(), project.locations.get()
    imported(bench.engineer, file(sample="Stiff grey CLAY,Bag split").replace(b"12.30", b"12.80"))
    for save, record in ((save_sample, sample), (save_location, place)):
        with pytest.raises(StaleVersionError):
            save(record, actor=bench.technician, description="Typed meanwhile")
    assert (story.fresh(sample).description, story.fresh(place).ground_level_m) == ("Stiff grey CLAY", 12.8)


def test_an_imported_proctor_feeds_our_tests_and_nothing_feeds_it(bench):
    def proctor(peak):
        return file(results("CMPG", "CMPG_MAXD,CMPG_MCOP", f"{peak},12"))

    test = imported(bench.engineer, proctor("2.00")).project.tests.get()
    new = {"sample": test.sample, "actor": bench.technician}
    cone = story.approve(bench, create_test(kind="sand_cone", readings=story.CONE, uses={"proctor": test.pk}, **new))
    assert cone.calculation.results["relative_compaction_pct"] == pytest.approx(90)
    create_test(kind="specific_gravity", readings={"specific_gravity": 2.7}, **new)
    assert story.fresh(test).calculated == test.calculated
    imported(bench.engineer, proctor("1.90"))
    assert story.fresh(cone).stale


def test_only_an_engineer_voids_one_and_importing_again_does_not_bring_it_back(bench):
    test, _ = only_test(bench, limits("45,20,25"))
    with pytest.raises(ConflictError):
        story.edit(test, bench.engineer, remarks="Mine now")
    with pytest.raises(ForbiddenError):
        story.step("void", test, bench.technician, "Wrong sample")
    story.step("void", test, bench.engineer, "Wrong sample")
    assert imported(bench.engineer, file(limits("45,20,25"))).counts == NOTHING
    assert story.fresh(test).sample.approved_summary["properties"]["liquid_limit"] is None


def test_a_preview_a_refusal_and_a_failure_part_way_store_nothing(bench, monkeypatch):
    content = file(limits("45,20,25"))
    with pytest.raises(ForbiddenError):
        request_import(actor=bench.technician, name="a.ags", content=content)
    assert not Import.objects.exists()
    assert imported(bench.technician, content, dry_run=True).counts["tests"] == {"atterberg": 1}
    assert "Its groups are: GEOL" in imported(bench.engineer, group("GEOL", "A", "1").encode(), status="failed").error
    monkeypatch.setattr(Intake, "_first_entry", lambda *_: 1 / 0)
    assert imported(bench.engineer, content, status="failed").project is None
    monkeypatch.setattr(contents, "MOST_RECORDS", 2)
    assert "at most 2 locations" in imported(bench.engineer, content, status="failed").error
    assert [model.objects.count() for model in (Project, Location, Sample, LabTest)] == [1, 0, 1, 0]


def test_queries_do_not_grow_with_the_rows(bench):
    def queries(count):
        rows = [f"BH{count},{depth},1,B,,20" for depth in range(count)]
        with CaptureQueriesContext(connection) as made:
            imported(bench.engineer, group("LNMC", f"{KEYS},LNMC_MC", *rows).encode(), bench.project)
        return len(made)

    queries(1)
    assert queries(2) == queries(60)
