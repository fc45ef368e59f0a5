"""Oedometer tests in AGS and DIGGS, both ways."""

import pytest

from apps.accounts.services import create_user
from apps.domain.calculation.formats import named_by
from apps.domain.presentation.display import show_results
from apps.domain.registry import KINDS
from apps.exchange.ags.reader import read
from apps.exchange.ags.schedules import _ASKED_AS
from apps.exchange.findings import Findings
from apps.labtests.services import update_test
from apps.labtests.workflow import take_step
from tests.support import ags
from tests.support.ags import group_of_3, imported, results
from tests.support.ags_oedometer import CONG, CONS, typed

NOTHING = {"locations": 0, "samples": 0, "tests": {}}


def taken(bench, *groups):
    return imported(bench.engineer, ags.file(*groups)).project.tests.get().calculation


def column(calculation, name):
    return [row[name] for row in calculation.reported["stages"]]


def warnings(calculation):
    return {each["code"] for each in calculation.findings if each["level"] != "info"}


def curve(*points):
    rows = (f"1,{number},{point}" for number, point in enumerate(points, 1))
    return results("CONS", "SPEC_REF,CONS_INCN,CONS_INCF,CONS_INCE", *rows)


def test_their_mv_and_cv_stand_and_what_the_curve_gives_is_marked_as_ours(bench):
    test = taken(bench, CONG, CONS)
    assert column(test, "mv_m2_mn") == ["0.21", "0.25", "0.13", "0.47", "0.25", "0.14", "0.025"]
    assert column(test, "cv_root_m2_yr") == ["12", "9.1", "7.4", "2.1", "1.8", None, None]
    assert column(test, "cv_log_m2_yr") == [None, "5.0", "4.2", "1.3", "1.1", "0.95", None]
    assert column(test, "void_ratio") == ["0.990", "0.978", "0.966", "0.876", "0.786", "0.696", "0.72"]
    names = ("compression_index", "recompression_index", "preconsolidation_kpa")
    assert [test.results[name] for name in names] == pytest.approx([0.29897, 0.03986, 100], rel=1e-3)
    ours = {each.key for each in show_results(KINDS["oedometer"], test, "mg_m3") if "worked out here" in each.label}
    assert ours >= set(names)
    assert "initial_void_ratio" not in ours
    assert (test.reported["test_type"], test.reported["specific_gravity"]) == ("1D Oedometer", "2.70 (assumed)")
    assert (test.reported["typical_cv_m2_yr"], test.reported["typical_stress_kpa"]) == ("0.95", "800")
    assert warnings(test) == {"zero_figure"}


@pytest.mark.parametrize(
    ("points", "has_cc", "because"),
    [
        (("25,0.950", "50,0.900", "100,0.845", "200,0.785"), True, "The curve has no clear bend"),
        (("25,0.99", "50,0.98", "100,0.97", "200,0.95", "400,0.92"), True, "The void ratios have too few digits"),
        (("25,0.41", "50,0.41", "100,0.40", "200,0.40"), False, "The void ratios have too few digits"),
        (("25,1.010", "50,1.020", "100,1.040", "200,1.090"), False, None),
    ],
)
def test_no_preconsolidation_stress_is_made_up(bench, points, has_cc, because):
    test = taken(bench, CONG, curve(*points))
    assert (test.results["preconsolidation_kpa"], test.results["bend"]) == (None, None)
    assert (bool(test.results["compression_index"]), test.results["no_preconsolidation_because"]) == (has_cc, because)


def test_a_start_that_is_not_the_last_end_is_not_taken_for_it(bench):
    rows = results("CONS", "SPEC_REF,CONS_INCN,CONS_IVR,CONS_INCF,CONS_INCE", "1,1,1.000,50,0.95", "1,2,1.000,100,0.90")
    test = taken(bench, CONG, rows)
    assert (column(test, "void_ratio"), warnings(test)) == (["0.95", "0.90"], {"inconsistent"})


def test_their_own_preconsolidation_stress_stands(bench):
    test = taken(bench, results("CONG", "SPEC_REF,CONG_IVR,CONG_PCP", "1,1.000,0.135", units={"CONG_PCP": "MPa"}), CONS)
    assert (test.reported["preconsolidation_kpa"], test.results["preconsolidation_casagrande_kpa"]) == ("135", None)
    assert test.results["worked_out_here"] == ["compression_index", "recompression_index"]


def test_a_swelling_pressure_test_is_no_repeat_of_its_samples_oedometer_test(bench):
    swelling = results("CONG", "SPEC_REF,CONG_TYPE,CONG_SPRS", "2,Swelling Pressure Test,89")
    content = ags.file(CONG, swelling, CONS, results("CONS", "SPEC_REF,CONS_INCN,CONS_REM", "2,,BS 1377"))
    lines = imported(bench.engineer, content).project.samples.get().summary["strengths"]
    assert [line["reported"].get("swelling_pressure_kpa") for line in lines] == [None, "89"]


def test_edition_3_comes_in_goes_out_valid_and_comes_back(bench, tmp_path):
    keys, at = "HOLE_ID,SAMP_TOP,SAMP_REF,SAMP_TYPE", "B1,4.30,16,U"
    stages = (f"{at},1,0.73,12.5,0.67,3.14,1.13", f"{at},2,0.67,25,0.65,0.95,soft")
    content = group_of_3("CONG", f"{keys},CONG_TYPE,CONG_DIA,CONG_PDEN", f"{at},Oed,74.80,2.65#")
    content += group_of_3("CONS", f"{keys},CONS_INCN,CONS_IVR,CONS_INCF,CONS_INCE,CONS_INMV,CONS_INCV", *stages)
    job = imported(bench.engineer, content.encode())
    test = job.project.tests.get().calculation
    assert (test.reported["diameter_mm"], test.reported["initial_void_ratio"]) == ("74.80", "0.73")
    assert (column(test, "cv_m2_yr"), column(test, "cv_root_m2_yr")) == (["1.13", None], [None, None])
    assert any('CONS_INCV holds "soft"' in each["message"] for each in job.findings)
    sent, _ = ags.exported(bench.engineer, job.project)
    assert ags.format_errors(sent, tmp_path) == {}
    assert imported(bench.engineer, sent, ags.empty_project()).project.tests.get().calculation.results == test.results


def test_a_project_filled_without_these_groups_gains_only_them_and_only_once(bench):
    others = results("LNMC", "LNMC_MC", "37")
    imported(bench.engineer, ags.file(others))
    job = imported(bench.engineer, ags.file(others, CONG, CONS))
    assert (job.counts, job.changes, job.unread_groups) == (NOTHING | {"tests": {"oedometer": 1}}, [], [])
    again = imported(bench.engineer, ags.file(others, CONG, CONS))
    assert (again.counts, again.changes) == (NOTHING, [])


def test_our_own_test_goes_out_with_its_figures_and_none_is_worked_out_again(bench, tmp_path):
    judged = {"set_preconsolidation_kpa": 120, "set_preconsolidation_because": "As on the site's other tests"}
    readings = typed(specific_gravity=2.7, specific_gravity_assumed=True, **judged)
    own = bench.new("oedometer", standard="astm")
    own = update_test(test_id=own.pk, version=own.version, actor=bench.engineer, readings=readings)
    manager = create_user(username="head", role="manager", password=None, actor=None)
    for step, actor in (("submit", bench.technician), ("approve", manager)):
        own = take_step(step, test_id=own.pk, version=own.version, actor=actor)
    sent, _ = ags.exported(bench.engineer, bench.project)
    assert ags.format_errors(sent, tmp_path) == {}
    rows = read(sent, ["CONG", "CONS"], Findings()).rows
    [test], fourth = rows["CONG"], rows["CONS"][3]
    assert [test[f"CONG_{each}"] for each in ("TYPE", "IVR", "PDEN", "XCC")] == ["OEDOMETER", "1.000", "#2.70", "0.299"]
    assert "As on the site's other tests." in test["CONG_DEV"]
    said = [fourth[f"CONS_{each}"] for each in ("INCN", "IVR", "INCF", "INCE", "INMV")]
    assert said == ["4", "0.966", "200", "0.876", "0.458"]  # mv = 0.090 / 1.966 / 0.1
    assert float(fourth["CONS_CVRT"]) == pytest.approx(4, rel=0.04)
    back = imported(bench.engineer, sent, ags.empty_project()).project.tests.get().calculation
    assert (back.reported["preconsolidation_kpa"], back.reported["ocr"]) == ("120", "2.4")
    assert not back.results["worked_out_here"]

    document, _ = ags.exported(bench.engineer, bench.project, "diggs")
    assert ags.diggs_errors(document, tmp_path) == []
    assert b">0.299,0.0399,120<" in document
    assert document.count(b"<diggs_geo:loadingIncrement>") == 7
    stage = f"1.240</diggs_geo:finalaxialDeformation><diggs_geo:coefficientOfConsolidation>{fourth['CONS_CVRT']}<"
    assert stage.encode() in document


@pytest.mark.parametrize(
    ("words", "kind"),
    [
        *((each, "oedometer") for each in ("Oedometer", "1D consolidation, 5 stages", "Swelling pressure", "CONS")),
        ("Consolidated undrained triaxial", "triaxial_effective"),
        ("Shear box with consolidation", "direct_shear"),
        ("Rowe cell consolidation", ""),
    ],
)
def test_a_schedules_words(words, kind):
    assert named_by(_ASKED_AS, [words]) == kind
