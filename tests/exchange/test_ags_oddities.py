"""What files from Hong Kong do that the rules do not foresee, in small made-up files."""

import re

import pytest

from apps.exchange.ags import contents
from apps.exchange.ags.microns import read_microns
from apps.exchange.ags.reader import read
from apps.exchange.ags.sample_types import is_same_type
from apps.exchange.findings import Findings
from tests.support import ags, story
from tests.support.ags import group, group_of_3, imported, results

NOTHING = {"locations": 0, "samples": 0, "tests": {}}
OLD_KEYS = "HOLE_ID,SAMP_TOP,SAMP_REF,SAMP_TYPE"
HOLE = group_of_3("PROJ", "PROJ_ID", "HK1") + group_of_3("HOLE", "HOLE_ID", "B1")
SAMPLE = group_of_3("SAMP", OLD_KEYS, "B1,1.00,1,U")


def old(name, headings, *rows):
    return group_of_3(name, f"{OLD_KEYS},{headings}", *(f"B1,1.00,1,U,{row}" for row in rows))


def said(job, code):
    return [each["message"] for each in job.findings if each["code"] == code]


def test_a_dash_in_edition_3_makes_no_test(bench):
    classes = old(
        "CLSS",
        "SPEC_REF,CLSS_NMC,CLSS_LL,CLSS_PL,CLSS_BDEN,CLSS_PD,CLSS_VNPK,CLSS_VNRM,CLSS_REM",
        *("a,24,51,23,-,--,-,0,", "b,N/A,NT,n.t.,-,2.66,,,", "c,-,-,NP,-,-,-,-,", "d,-,-,-,-,-,-,-,Non-plastic"),
    )
    quick = old("TRIG", "TRIG_TYPE", "-") + old("TRIX", "TRIX_TESN,TRIX_CELL,TRIX_DEVF,TRIX_PWPF", "1,100,240,-")
    job = imported(
        bench.engineer, (HOLE + SAMPLE + classes + quick + old("ROCK", "ROCK_PLS,ROCK_PLSI", "-,-")).encode()
    )
    assert job.counts["tests"] == {"water_content": 1, "atterberg": 3, "specific_gravity": 1, "triaxial_uu": 1}
    limits = job.project.tests.filter(kind="atterberg")
    assert sorted(bool(each.calculation.results["non_plastic"]) for each in limits) == [False, True, True]
    assert not said(job, "unreadable")


def test_a_dash_in_any_group_makes_no_test_and_leaves_the_schedule_open(bench):
    content = ags.file(
        results("LNMC", "LNMC_MC", "–"),
        results("LLPL", "LLPL_LL,LLPL_PL,LLPL_425", "-,-,85"),
        results("LDEN", "LDEN_MC,LDEN_BDEN", "24,Not tested"),
        results("GRAG", "SPEC_REF,GRAG_FINE", "1,", "2,-"),
        results("GRAT", "SPEC_REF,GRAT_SIZE,GRAT_PERP", "1,2,-", "1,0.063,-", "2,2,90", "2,0.063,35", "2,0.002,-"),
        results("CMPG", "CMPG_PDEN,CMPG_MAXD,CMPG_MCOP", "#2.65,N/A,N/A"),
        results("TRIG", "TRIG_TYPE", "UU"),
        results("TRIT", "TRIT_TESN,TRIT_CELL,TRIT_DEVF,TRIT_CU", "1,100,-,-"),
        results("RPLT", "RPLT_PLS,RPLT_PLSI", "-,-"),
        group("IDEN", "LOCA_ID,IDEN_DPTH,IDEN_IDEN,IDEN_MC", "BH1,0.30,-,-"),
        results("LBST", "LBST_TEST,LBST_DONE", "Atterberg limits,-"),
    )
    job = imported(bench.engineer, content)
    assert job.counts == {"locations": 1, "samples": 1, "tests": {"grading": 1, "atterberg": 1}}
    assert job.project.tests.get(kind="atterberg").status == "scheduled"
    assert job.project.tests.get(kind="grading").calculation.results["fines_pct"] == 35
    assert len(ags.lines_of(job, "no_result")) == 8
    assert not said(job, "unreadable") + said(job, "point_left_out")


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        *((code, spelt, True) for code, spelt in (("P", "Piston"), ("M", "MAZIER"), ("D", "Small disturbed"))),
        *((code, spelt, True) for code, spelt in (("LB", "Large bulk"), ("U", "U76"), ("u", "U"), ("X", "Vibrocore"))),
        *((code, other, False) for code, other in (("U", "UT"), ("B", "BLK"), ("D", "Undisturbed"), ("", "Bulk"))),
        *((code, other, False) for code, other in (("U76", "U100"), ("SPT", "SPTLS"), ("A", "AMAL"), ("U1", "U10"))),
    ],
)
def test_which_types_are_one(first, second, same):
    assert (
        is_same_type(first, second, {"X": "Vibrocore sample"})
        == is_same_type(second, first, {"X": "Vibrocore"})
        == same
    )


SPELT = group_of_3("SAMP", OLD_KEYS, "B1,2.0,,Piston", "B1,2.0,,Bulk", "B1,4.0,,Bulk", "B1,4.0,,Block")
SHORT = group_of_3("CLSS", f"{OLD_KEYS},CLSS_NMC", "B1,2.00,,P,66", "B1,4.0,,B,31")


def test_a_type_spelt_out_does_not_double_the_only_sample_that_fits(bench):
    job = imported(bench.engineer, (HOLE + SPELT + SHORT).encode())
    assert job.counts["samples"] == 5  # B could be either of two
    assert sorted(job.project.tests.values_list("sample__type", flat=True)) == ["B", "Piston"]
    [message] = said(job, "sample_matched")
    assert '"P" was taken for "Piston"' in message
    assert imported(bench.engineer, (HOLE + SPELT + SHORT).encode()).counts == NOTHING


def test_nor_does_a_later_file_of_results(bench):
    imported(bench.engineer, (HOLE + SPELT).encode())
    assert imported(bench.engineer, (HOLE + SHORT).encode()).counts["samples"] == 1
    assert imported(bench.engineer, (HOLE + SHORT).encode()).counts == NOTHING


def test_a_sample_that_an_earlier_release_doubled_gets_no_second_result(bench, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(contents, "is_same_type", lambda *_: False)
        assert imported(bench.engineer, (HOLE + SPELT + SHORT).encode()).counts["samples"] == 6
    assert imported(bench.engineer, (HOLE + SPELT + SHORT).encode()).counts == NOTHING


CURVE = "63:100 20:100 2:90 1.18:84 600:72 300:58 150:46 63:35 0.02:22"
IN_MM = [63, 20, 2, 1.18, 0.6, 0.3, 0.15, 0.063, 0.02]


@pytest.mark.parametrize(
    ("points", "sizes"),
    [
        (CURVE, IN_MM),
        (" ".join(CURVE.split()[::-1]), IN_MM[::-1]),
        (f"{CURVE} {CURVE}", IN_MM * 2),
        ("600:72 300:58 150:46 63:100 63:35 2:90 1.18:84", [0.6, 0.3, 0.15, 63, 0.063, 2, 1.18]),
        ("2:100 0.425:80 0.063:40 45:42 20:30 2:11", [2, 0.425, 0.063, 0.045, 0.02, 0.002]),
        ("300:100 200:90 63:70 2:30 0.063:5", None),  # boulders
        ("2:90 1.18:84 6.3:72 0.425:60 0.3:58", None),  # a slip for 0.63
        ("63:10 20:95 2:60 0.15:20", None),  # a slip for 100
        ("2:90 0.063:35 63:100 2:80 0.063:20", None),  # two curves
    ],
)
def test_sizes_are_microns_only_where_the_curve_shows_it(points, sizes):
    pairs = [each.split(":") for each in points.split()]
    text = group("GRAT", "GRAT_SIZE,GRAT_PERP", *map(",".join, pairs), units={"GRAT_SIZE": "mm"})
    rows = read(text.encode(), ["GRAT"], Findings()).rows["GRAT"]
    assert bool(read_microns(rows)) == bool(sizes)
    assert [float(row["GRAT_SIZE"]) for row in rows] == (sizes or [float(size) for size, _ in pairs])


def test_microns_are_told_on_the_import_and_on_the_test(bench):
    curve = old("GRAD", "GRAD_SIZE,GRAD_PERP", *CURVE.replace(":", ",").split())
    job = imported(bench.engineer, (HOLE + SAMPLE + curve).encode())
    calculation = job.project.tests.get().calculation
    assert calculation.results["fines_pct"] == 35
    for findings in (job.findings, calculation.findings):
        [warning] = [each["message"] for each in findings if each["level"] == "warning"]
        assert "GRAD_SIZE runs on in microns" in warning


def test_sizes_that_print_alike_all_come_back(bench, tmp_path):
    sizes = [2, 0.425, 0.15004, 0.15, 0.14996, 0.075]
    passing = [{"size_mm": size, "passing_pct": 85 - 10 * at} for at, size in enumerate(sizes)]
    story.approve(bench, bench.new("grading", readings={"passing": passing}))
    content, _ = ags.exported(bench.engineer, bench.project)
    assert ags.format_errors(content, tmp_path) == {}
    back = imported(bench.engineer, content, ags.empty_project()).project.tests.get()
    assert back.calculation.results["passing"] == passing


def test_findings_on_edition_3_name_its_own_groups_and_headings(bench):
    groups = (
        group_of_3("PROJ", "PROJ_ID", "HK1"),
        group_of_3("HOLE", "HOLE_ID,HOLE_GL,HOLE_INCL", "B1,LOCA_GL,90"),
        group_of_3("SAMP", f"{OLD_KEYS},SAMP_DATE", "B1,1.00,1,U,soon"),
        old("CLSS", "CLSS_NMC,CLSS_LL,CLSS_PL,CLSS_PI,CLSS_PD", "wet,50,20,12,27"),
        old("GRAD", "GRAD_SIZE,GRAD_PERP", "2,50", "1,160", "0.5,70"),
        old("TRIX", "TRIX_TESN,TRIX_MC,TRIX_DEVF", "1,x,100"),
        old("ROCK", "ROCK_PLS,ROCK_PLSI", "1.2,y"),
    )
    job = imported(bench.engineer, "".join(groups).encode())
    on_tests = [each for test in job.project.tests.all() for each in test.calculation.findings]
    words = " ".join(each["message"] for each in job.findings + on_tests)
    assert 'HOLE_GL holds "LOCA_GL"' in words  # what is quoted stays
    named = set(re.findall(r"(?<!\")\b[A-Z]{4}(?:_[A-Z]+)?\b", words))
    assert named >= {
        "HOLE_INCL",
        "SAMP_DATE",
        "CLSS",
        "CLSS_NMC",
        "CLSS_PD",
        "GRAD",
        "GRAD_PERP",
        "TRIX_MC",
        "ROCK_PLSI",
    }
    assert {name[:4] for name in named} == {"HOLE", "SAMP", "CLSS", "GRAD", "TRIG", "TRIX", "ROCK"}
