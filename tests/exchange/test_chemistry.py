"""Chemical results in AGS files, and defined tests in AGS and DIGGS."""

from xml.etree import ElementTree

from apps.exchange.ags import chemistry_merging
from apps.exchange.ags.reader import read
from apps.exchange.findings import Findings
from apps.labtests.specifications.services import save_specification
from apps.projects.models import Specification
from tests.support import ags, story
from tests.support.ags import empty_project, exported, imported, results
from tests.support.defined import EXTRACT, PH, SALTS, define

HEADINGS = "SPEC_REF,GCHM_CODE,GCHM_METH,GCHM_TTYP,GCHM_RESL,GCHM_UNIT,GCHM_NAME,GCHM_LAB,GCHM_RTXT"
ROWS = (
    "1,PH,Probe,,8.10,-,pH,Acme,",
    f"2,WS,ICP,{EXTRACT},< 0.010,g/l,Sulfate,Acme,",
    "3,CL,ICP,SOLID_TOTAL,0.01,%,Chloride,Acme,<0.01",
    "4,ASB,Microscope,SOLID_TOTAL,ND,,Asbestos,Acme,",
    "5,LOI,,SOLID_TOTAL,<0.1,%,,Acme,",
)
NOTHING = {"locations": 0, "samples": 0, "tests": {}}
OF_3 = b"""\
"**PROJ"
"*PROJ_ID"
"J3"

"**SAMP"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE"
"BH1","1.00","1","D"

"**CNMT"
"*HOLE_ID","*SAMP_TOP","*SAMP_REF","*SAMP_TYPE","*CNMT_TYPE","*CNMT_TTYP","*CNMT_RESL","*CNMT_UNIT","*CNMT_METH"
"BH1","1.00","1","D","SULS","SOLID_21WAT","<0.01","g/l","Clause 5.5"
"BH1","1.00","1","D","SULS","SOLID_ACID","0.12","%","Clause 5.2"
"BH1","1.00","1","D","LOI","SOLID","4.2","%",""

"**CODE"
"*CODE_CODE","*CODE_DESC"
"SULS","Sulphate"
"""


def chemistry(*rows):
    return ags.file(results("GCHM", HEADINGS, *rows))


def said(test):
    test.refresh_from_db()
    reported = test.calculation.reported
    return [(each.label, reported[each.key], each.unit) for each in test.declaration.definition.results]


def rows_of(content, *headings):
    return [tuple(row[each] for each in headings) for row in read(content, ["GCHM"], Findings()).rows["GCHM"]]


def test_a_samples_rows_are_one_test_that_goes_out_as_it_came(bench, tmp_path, client):
    content = chemistry(*ROWS, "6,LOI,,SOLID_TOTAL,12.4,%,,Acme,", "7,TS,,,,%,,Acme,", "8,,,,5,%,,Acme,")
    job = imported(bench.engineer, content)
    assert (job.counts["tests"], job.unread_groups) == ({"loss_on_ignition": 1, "other": 1}, [])
    assert [len(ags.lines_of(job, code)) for code in ("no_result", "no_key")] == [1, 1]
    test = job.project.tests.get(kind="other")
    assert (test.kind_label, test.outside_lab, test.calculation.method) == (
        "Chemical tests",
        "Acme",
        "Probe; ICP; Microscope",
    )
    assert said(test) == [
        ("pH", "8.10", ""),
        ("Sulfate", "<0.010", "g/l"),
        ("Chloride", "<0.01", "%"),
        ("Asbestos", "ND", ""),
        ("Loss on ignition (as %)", "<0.1", "%"),
    ]
    assert set(test.calculation.results.values()) == {8.1, "<0.010", "<0.01", "ND", "<0.1"}
    client.force_login(bench.engineer)
    for address in (f"/tests/{test.pk}/", f"/projects/{job.project_id}/schedule/", "/search/?q=chemical"):
        assert "Chemical tests" in client.get(address).text
    out, _ = exported(bench.engineer, job.project)
    assert ags.format_errors(out, tmp_path) == {}
    assert ("WS", "ICP", EXTRACT, "< 0.010", "g/l") in rows_of(out, *HEADINGS.split(",")[1:6])
    for again in (content, out):
        repeat = imported(bench.engineer, again, job.project)
        assert (repeat.counts, repeat.changes) == (NOTHING, [])
    assert said(imported(bench.engineer, out, empty_project()).project.tests.get(kind="other")) == said(test)


def test_edition_3_names_its_determinands_by_its_own_codes(bench, tmp_path):
    job = imported(bench.engineer, OF_3)
    assert (job.counts["tests"], job.unread_groups) == ({"loss_on_ignition": 1, "other": 1}, [])
    wanted = [("Sulphate, solid_21wat", "<0.01", "g/l"), ("Sulphate, solid_acid", "0.12", "%")]
    assert said(job.project.tests.get(kind="other")) == wanted
    out, _ = exported(bench.engineer, job.project)
    assert ags.format_errors(out, tmp_path) == {}
    back = imported(bench.engineer, out, empty_project()).project.tests.get(kind="other")
    assert (said(back), back.standard) == (wanted, "bs")


def test_a_later_file_revises_adds_and_keeps_and_another_laboratory_has_its_own_test(bench):
    project = imported(bench.engineer, chemistry(*ROWS[:2])).project
    test = project.tests.get()
    later = chemistry(f"2,WS,ICP,{EXTRACT},20,mg/l,Sulfate,Acme,", ROWS[2], "1,PH,Probe,,6.5,-,pH,Rival,")
    assert len(imported(bench.engineer, later, project, dry_run=True).changes) == 1
    assert (project.tests.count(), len(said(test))) == (1, 2)
    assert imported(bench.engineer, later, project).counts["tests"] == {"other": 1}
    assert said(test) == [("pH", "8.10", ""), ("Sulfate", "20", "mg/l"), ("Chloride", "<0.01", "%")]
    assert [each.definition["results"][1]["unit"] for each in test.revisions.order_by("number")] == ["g/l", "mg/l"]
    story.step("void", test, bench.engineer, "Wrong sample")
    again = imported(bench.engineer, later, project)
    assert (again.counts, len(ags.lines_of(again, "void"))) == (NOTHING, 1)


def test_a_suite_for_each_determinand_makes_no_test_for_each_and_too_many_sets_are_refused(bench, monkeypatch):
    rows = [f"C{number},{number},mg/kg,Suite {number}" for number in range(60)]
    content = ags.file(results("GCHM", "GCHM_CODE,GCHM_RESL,GCHM_UNIT,GCHM_TEST", *rows))
    with monkeypatch.context() as patch:
        patch.setattr(chemistry_merging, "MOST_IN_DIFFERENT_SETS", 59)
        assert "at most 59 determinands" in imported(bench.engineer, content, bench.project, status="failed").error
    assert not bench.project.tests.exists()
    assert len(said(imported(bench.engineer, content).project.tests.get())) == 60


def test_a_limit_on_a_defined_result_judges_imported_ones_of_its_code(bench, manager):
    limit = {"kind": "other", "definition": str(define(manager, SALTS).pk), "result": "sulfate_value", "most": "500"}
    save_specification(
        Specification(), actor=manager, project=bench.project, material="Fill", rules={"limits": [limit]}
    )
    rows = {
        "pass": f"WS,,{EXTRACT},<10,mg/l",
        "fail": f"WS,,{EXTRACT},640,mg/L",
        "cannot_tell in grams": f"WS,,{EXTRACT},0.64,g/l",
        "cannot_tell of water": "WS,,WATER,10,mg/l",
        " no verdict": "PH,,,7,-",
    }
    imported(
        bench.engineer,
        chemistry(*(f"1,{row},,{lab}," for lab, row in zip("ABCDE", rows.values(), strict=True))),
        bench.project,
    )
    verdicts = bench.project.tests.order_by("outside_lab").values_list("verdict", flat=True)
    assert list(verdicts) == [name.partition(" ")[0] for name in rows]


def test_defined_tests_go_out_by_their_codes_and_come_back_under_their_names(bench, manager, tmp_path):
    ph, salts = (define(manager, each).defined for each in (PH, SALTS))
    story.approve(bench, bench.new("other", definition=ph, readings={"ph_value": "7.85"}))
    found = {
        "sulfate_value": 644,
        "chloride_value": "<0.01",
        "colour_of_extract_value": "Clear",
        "subcontractor": "Acme",
    }
    story.approve(bench, bench.new("other", definition=salts, readings=found))
    out, findings = exported(bench.engineer, bench.project)
    assert ags.format_errors(out, tmp_path) == {}
    wanted = [("PH", "7.8", "-"), ("WS", "640", "mg/l"), ("WCL", "<0.01", "%")]
    assert rows_of(out, "GCHM_CODE", "GCHM_RESL", "GCHM_UNIT") == wanted
    assert rows_of(out, "GCHM_LAB")[-1] == ("Acme",)
    assert any("Colour of extract is left out" in each["message"] for each in findings)
    assert imported(bench.engineer, out, bench.project).counts == NOTHING
    back = imported(bench.engineer, out, empty_project()).project
    assert sorted(each.kind_label for each in back.tests.all()) == ["Water-soluble salts", "pH"]
    diggs, _ = exported(bench.engineer, bench.project, "diggs")
    assert ags.diggs_errors(diggs, tmp_path) == []
    document = ElementTree.fromstring(diggs)
    assert [each.text for each in document.findall(".//{*}dataValues")] == ["7.8", "missing"]
    parameters = [tuple(part.text for part in each) for each in document.findall(".//{*}Test//{*}Parameter")]
    assert {("Chloride (%)", "<0.01"), ("Sulfate (mg/l)", "640")} <= set(parameters)


def test_a_schedule_gets_the_defined_tests_that_it_asks_for(bench, manager):
    define(manager, PH)
    define(manager, SALTS, name="Sulfate")
    define(manager, SALTS, name="Acid-soluble sulfate", retired=True)
    define(manager, SALTS, name="Organic matter")
    names = ("pH value and sulphate", "Organic Matter", "Phosphate", "Moisture content")
    asked = results("LBST", "LBSG_REF,LBST_TEST", *(f"1,{name}" for name in names))
    job = imported(bench.engineer, ags.file(asked))
    scheduled = sorted(each.declaration.label for each in job.project.tests.filter(status="scheduled"))
    assert (scheduled, len(ags.lines_of(job, "schedule_unknown"))) == (
        ["Organic matter", "Sulfate", "Water content", "pH"],
        1,
    )
    assert imported(bench.engineer, ags.file(asked), job.project).counts == NOTHING
    done = ags.file(results("LBST", "LBSG_REF,LBST_TEST", "1,PH"), results("GCHM", HEADINGS, ROWS[0]))
    assert not imported(bench.engineer, done, empty_project()).project.tests.filter(status="scheduled").exists()
