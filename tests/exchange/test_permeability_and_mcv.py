"""Permeability and moisture condition tests in AGS files, and a permeability in lists and spreadsheets."""

import io

import openpyxl
import pytest

from apps.exchange.ags.reader import read
from apps.exchange.findings import Findings
from apps.labtests.models import LabTest
from apps.samples.figures import with_figures
from tests.support import ags, story
from tests.support.ags import exported, imported, results
from tests.support.calculations import codes
from tests.support.seepage import CLAY, SAND
from tests.support.tables import read as read_table

PTST = results(
    "PTST",
    "SPEC_REF,SPEC_DPTH,PTST_TESN,PTST_COND,PTST_K,PTST_TSTR,PTST_PDEN,PTST_TYPE,PTST_CELL,PTST_METH",
    "1,1.50,1,UNDISTURBED,1.0E-010,120,#2.65,Constant Head,TRIAXIAL CELL,BS 1377 : Part 6 : 1990: Clause 6",
    "2,1.50,1,REMOULDED,4.25E-13,,,Falling Head,FHP,",
    "3,1.50,1,,<1E-11,,,FALLING HEAD,,",
    units={"PTST_K": "m/s"},
)
MCV = results("MCVG", "SPEC_REF,SPEC_DPTH,MCVG_200,MCVG_NMC", "1,1.50,4,21") + results(
    "MCVT",
    "SPEC_REF,SPEC_DPTH,MCVT_TESN,MCVT_MC,MCVT_CURV,MCVT_RELK,MCVT_REM",
    "1,1.50,,,Best fit line,,",
    *(
        f"1,1.50,{n},{water},Best fit line,{mcv},"
        for n, water, mcv in ((1, "21.00", 9.0), (2, 19, 11), (3, 17, 13), (4, 23, 7))
    ),
    "1,1.50,5,29,Best fit line,,too wet",
)


def in_order(project):
    return sorted(project.tests.all(), key=lambda test: test.external["line"])


def test_another_laboratorys_figures_and_method_stay_and_go_out_again(bench, tmp_path):
    project = imported(bench.engineer, ags.file(PTST, MCV)).project
    tests = in_order(project)
    assert [test.kind for test in tests] == ["constant_head", "falling_head", "falling_head", "mcv"]
    triaxial, falling, bounded, mcv = (test.calculation for test in tests)
    assert (triaxial.method, falling.method) == ("BS 1377 : Part 6 : 1990: Clause 6", "Method not stated")
    said = [
        triaxial.reported[name] for name in ("k_m_s", "apparatus", "effective_stress_kpa", "reference_temperature_c")
    ]
    assert said == ["1.0e-10", "Triaxial cell", "120", None]
    assert (falling.reported["k_m_s"], bounded.results["k_m_s"]) == ("4.25e-13", None)
    assert "only_a_limit" in codes(bounded)
    assert [mcv.reported[name] for name in ("mcv", "water_content_pct", "slope_pct")] == ["9.0", "21.00", "-1.00"]
    assert [row["no_value"] for row in mcv.results["points"]] == [None] * 4 + ["Too wet"]

    content, _ = exported(bench.engineer, project)
    assert ags.format_errors(content, tmp_path) == {}
    assert ags.diggs_errors(exported(bench.engineer, project, "diggs")[0], tmp_path) == []
    sent = read(content, ["PTST"], Findings()).rows["PTST"]
    assert sorted(row["PTST_K"].upper() for row in sent) == ["1.0E-10", "4.25E-13", "<1E-11"]


def test_edition_3_names_the_diameter_otherwise(bench):
    lines = (
        '"**HOLE"\n"*HOLE_ID"\n"BH1"\n\n"**PTST"\n'
        '"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*PTST_TESN","*PTST_REM","*PTST_DIA","*PTST_K"\n'
        '"<UNITS>","m","","","","","mm","cm/s"\n"BH1","2.00","1","U","1","Falling head","102","4E-6"\n'
    )
    (test,) = imported(bench.engineer, lines.encode(), bench.project).project.tests.all()
    reported = test.calculation.reported
    assert (test.kind, reported["k_m_s"], reported["diameter_mm"]) == ("falling_head", "4e-8", "102")


@pytest.mark.parametrize(
    ("asked", "kinds"),
    [
        ("Falling head permeability,,", ["falling_head"]),
        ("Permeability,Falling head,", ["falling_head"]),
        ("Permeability,,", ["constant_head"]),
        ("Permeability,Constant head,BS1377 Part 6", []),
        ("Constant head permeability in a triaxial cell,,", []),
        ("MCV at natural moisture content,,", ["mcv"]),
    ],
)
def test_a_clients_schedule_asks_for_them(bench, asked, kinds):
    job = imported(bench.engineer, ags.file(results("LBST", "LBST_TEST,LBST_TTYP,LBST_METH", asked)))
    assert [test.kind for test in job.project.tests.all()] == kinds


def test_our_own_k_is_filtered_and_exported_as_a_number(bench):
    clay = story.approve(bench, bench.new("falling_head", readings=CLAY))
    bench.new("constant_head", readings=SAND)
    assert list(with_figures(LabTest.objects.all(), {"k_m_s__lt": "1e-7 cm/s"}, bench.engineer)) == [clay]
    book = openpyxl.load_workbook(io.BytesIO(exported(bench.engineer, bench.project, "xlsx")[0]))
    heads, row = book["Falling head permeability"].rows
    (cell,) = (cell for head, cell in zip(heads, row, strict=True) if head.value == "Permeability k (m/s)")
    assert (cell.value, cell.number_format) == (8.4e-10, "0.0E+00")
    assert b'"1SCI"' in exported(bench.engineer, bench.project)[0]
    assert b">8.4e-10<" in exported(bench.engineer, bench.project, "diggs")[0]


def test_a_summary_is_filtered_in_the_projects_unit(bench, client):
    bench.project.units = "pcf"
    bench.project.save()
    number = bench.new("falling_head", readings=CLAY).sample.lab_number
    client.force_login(bench.engineer)
    for most, is_listed in (("8.4e-8", True), ("8.3e-8", False)):
        page = client.get(f"/projects/{bench.project.pk}/summary/", {"result": "k_m_s", "most": most})
        assert (number in page.content.decode()) == is_listed


def test_a_spreadsheet_keeps_the_sizes_written_above_its_trials():
    sheet = "Diameter (cm),10\nLength (cm),20\nWater content (%),12\n\nh1 (cm),h2 (cm),t (s),T (°C)\n150,120,600,21\n"
    trial = {"start_head_mm": 1500, "end_head_mm": 1200, "elapsed_min": 10, "temperature_c": 21}
    sizes = {"diameter_mm": 100, "height_mm": 200}
    assert read_table("falling_head", sheet) == sizes | {"water_content_pct": 12, "trials": [trial]}
