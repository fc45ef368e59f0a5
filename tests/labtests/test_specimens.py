"""A kind whose specimens each hold a table, on every surface. Its spreadsheets have tests of their own."""

import csv
import io

import openpyxl
import pytest
from django.test import Client

from apps.core.jobs.runner import execute
from apps.domain.calculation.engine import evaluate
from apps.domain.presentation.layout import layout
from apps.domain.presentation.paper import paper_sheet
from apps.domain.presentation.setup import setup_of
from apps.domain.presentation.transcript import Table, Transcript
from apps.domain.specifications.verdicts import judge, rules_in_words
from apps.labtests.history.differences import changed_values
from apps.labtests.models import LabTest
from apps.labtests.worksheet.imported import only_reported
from apps.projects.models import Project, Specification
from apps.samples.figures import with_figures
from apps.samples.models import Sample
from tests.reports.reading_back import text_of
from tests.support.ags import exported
from tests.support.specimens import TWO, specimen
from tests.support.tables import send

pytestmark = pytest.mark.usefixtures("box")

PEAK = {"kind": "toy_box", "result": "specimens.peak_kpa"}


def signed_in(caller):
    client = Client()
    client.force_login(caller.user)
    return client


def test_the_api_calculates_stores_and_points_at_a_specimens_cell(day):
    answer = day.client(200, "post", "calculate/toy_box/", standard="astm", readings=TWO)
    assert [each["peak_kpa"] for each in answer["results"]["specimens"]] == [40, 72]
    assert answer["reported"]["specimens"][1]["curve"][0] == {"displacement_mm": "1.0", "shear_kpa": "44.0"}
    stored = day.engineer.read(day.draft("toy_box", TWO))
    assert (stored["readings"], stored["results"]) == (TWO, answer["results"])
    refused = day.draft("toy_box", {"specimens": [specimen(50, 60), specimen(100, 110, -1)]}, 400)
    assert [each["attr"] for each in refused["errors"]] == ["readings.specimens.1.rows.1.load_n"]
    assert LabTest.objects.count() == 1


def test_its_property_reaches_the_sample_in_the_projects_unit_and_narrows_a_list(day):
    Project.objects.update(units="pcf")
    sample = day.draft("toy_box", TWO)["sample"]
    assert day.engineer(200, "get", f"samples/{sample}/")["properties"]["highest_kpa"] == 72
    assert "10.4 psi" in signed_in(day.engineer).get(f"/samples/{sample}/").text
    for records in (Sample.objects.all(), LabTest.objects.all()):
        kept = [with_figures(records, {"highest_kpa__gt": limit}, day.engineer.user) for limit in ("10 psi", "11 psi")]
        assert [each.count() for each in kept] == [1, 0]


def test_a_registered_kinds_property_is_a_filter_of_the_api_with_no_edit_there(day):
    sample = day.draft("free_swell", {"trials": [{"water_cm3": 15, "kerosene_cm3": 10}]})["sample"]
    for limit, found in ((49, [sample]), (51, [])):
        listed = day.engineer(200, "get", f"samples/?free_swell_index_pct__gt={limit}")["results"]
        assert [each["id"] for each in listed] == found


def test_the_schema_describes_a_specimens_table(day):
    [schema] = [each["schema"] for each in day.client(200, "get", "kinds/")["results"] if each["name"] == "toy_box"]
    assert schema["properties"]["specimens"]["items"] == {"$ref": "#/$defs/Specimen"}
    rows = schema["$defs"]["Specimen"]["properties"]["rows"]
    assert (rows["items"], rows["maxItems"]) == ({"$ref": "#/$defs/Row"}, 200)
    assert schema["$defs"]["Row"]["properties"]["load_n"]["title"] == "Load"


def test_the_api_reads_a_long_table_and_hands_out_its_template(day):
    answer = send(day.technician, 200, "read/toy_box/", "Specimen,Displacement,Load (kN)\n1,1,0.06\n2,1,0.11")
    assert [each["rows"][0]["load_n"] for each in answer["readings"]["specimens"]] == [60, 110]
    assert answer["columns"][2]["units"] == ["N", "kN", "kgf", "lbf"]
    assert b",Specimen,Normal stress (kPa)," in b"".join(day.technician.reply("get", "table-templates/toy_box/csv/"))


def test_the_bench_sheet_gives_each_specimen_its_boxes_and_table(box, day):
    blocks = paper_sheet(box, TWO, "astm", "mg_m3")
    titles = ["", "Specimen 1", "Specimen 1, Readings", "Specimen 2", "Specimen 2, Readings"]
    assert [block.title for block in blocks] == titles
    assert (blocks[3].boxes[0].heading, blocks[3].boxes[0].text) == ("Normal stress (kPa)", "100")
    assert blocks[4].rows[:3] == [["1", "110"], ["2", "180"], ["", ""]]
    page = signed_in(day.technician).get("/bench-sheets/", {"kind": "toy_box", "units": "pcf"}).text
    assert all(words in page for words in ("Specimen 2, Readings", "Normal stress (psi)", "Load (lbf)"))


def test_the_set_up_of_specimens_is_copied_without_their_readings(box):
    assert setup_of(box.readings, TWO) == {"specimens": [{"width_mm": 50}, {"width_mm": 50}]}


def test_an_outside_laboratorys_sheet_keeps_what_any_specimen_has(box):
    readings = {"specimens": [{"normal_kpa": 50}, {"ring": {"code": "R1"}, "rows": [{"load_n": 9}]}]}
    [specimens] = only_reported(layout(box.readings, "mg_m3"), readings)
    kept = {field["name"]: [inner["name"] for inner in field["fields"]] for field in specimens["fields"]}
    assert kept == {"normal_kpa": [], "ring": ["code"], "rows": ["load_n"]}


def test_a_review_numbers_specimens_as_the_sheet_does_past_a_blank_one(box):
    typed = {"specimens": [{}, specimen(100, 110)]}
    _, (specimens, rows) = Transcript(box, typed, evaluate(box, typed), "mg_m3").contents()
    assert (specimens.heads[:2], specimens.rows) == ([("Specimen", ""), ("Normal stress", "kPa")], [["2", "100", "50"]])
    assert (rows.title, rows.rows) == ("Specimen 2: Readings", [["1", "110", "44.0"]])


def test_few_specimens_with_many_readings_get_a_column_each():
    heads = [("Specimen", ""), *((letter, "mm") for letter in "ABCDEFG")]
    turned = Table("Specimens", heads, [["1", *"abcdef", ""], ["3", *"uvwxyz", ""]], [0]).fitted()
    assert turned.heads[1:] == [("Specimen 1", ""), ("Specimen 3", "")]
    assert (turned.rows[0], turned.rows[-1]) == (["A (mm)", "a", "u"], ["F (mm)", "f", "z"])


@pytest.mark.parametrize(
    ("units", "figures"),
    [
        ("mg_m3", ["Peak stress kPa 1 50 40.0 2 100 72.0", "1.0 44.0 2.0 72.0", "1 110 44.0 2 180 72.0"]),
        ("pcf", ["Peak stress psi 1 7.3 5.8 2 14.5 10.4", "1.0 6.4 2.0 10.4"]),
    ],
)
def test_the_pdf_has_a_table_of_specimens_and_the_tables_of_each(day, units, figures):
    Project.objects.update(units=units)
    test = day.approve(day.draft("toy_box", TWO))
    report = day.engineer(202, "post", "reports/", tests=[test["id"]], weighings=True)
    execute("reports.Report", report["id"])
    pdf = day.engineer.reply("get", f"reports/{report['id']}/pdf/").content
    text = text_of(pdf)
    assert [each for each in figures if each not in text] == []
    assert all(title in text.lower() for title in ("specimen 2: curve", "specimen 2: readings"))
    assert "[" not in text
    assert "Side" not in text


@pytest.mark.parametrize(
    ("units", "load", "peak"),
    [
        ("mg_m3", ("180 N", "200 N"), ("Result: Peak stress (kPa), specimen 2", "72.0", "80.0")),
        ("pcf", ("40.466 lbf", "44.962 lbf"), ("Result: Peak stress, specimen 2", "10.4 psi", "11.6 psi")),
    ],
)
def test_the_history_names_the_specimen_of_a_reading_and_of_a_result(day, units, load, peak):
    Project.objects.update(units=units)
    changed = TWO | {"specimens": [TWO["specimens"][0], specimen(100, 110, 200)]}
    day.technician.edit(day.draft("toy_box", TWO), readings=changed)
    test = LabTest.objects.get()
    rows = changed_values(test, test.changes.latest("pk"))
    assert ("Load (specimen 2, readings row 2)", *load) in rows
    assert peak in rows
    assert len(rows) == 3  # with the highest stress, and none of the curve's points


def checks_of(box, readings, **limit):
    verdict = judge({"limits": [PEAK | limit]}, box.name, evaluate(box, readings))
    return verdict["outcome"], [tuple(check.values()) for check in verdict["checks"]]


def test_a_limit_holds_for_every_specimen(box):
    assert checks_of(box, TWO, least="40")[0] == "pass"
    assert checks_of(box, TWO, least="6.0", unit="psi") == (
        "fail",
        [
            ("Peak stress of specimen 1 at least 6.0 psi", "5.8 psi", "fail"),
            ("Peak stress of specimen 2 at least 6.0 psi", "10.4 psi", "pass"),
        ],
    )
    assert rules_in_words({"limits": [PEAK | {"most": "70"}]}) == [("Peak stress of every specimen", "at most 70 kPa")]


def test_a_specimen_without_the_result_is_no_pass_but_a_blank_one_is_no_specimen(box):
    assert checks_of(box, {"specimens": [specimen(50, 100), specimen(100)]}, least="40")[0] == "cannot_tell"
    assert checks_of(box, {"specimens": [{}, specimen(50, 100)]}, least="40")[0] == "pass"
    none = ("Peak stress of every specimen at least 40 kPa", "not determined", "cannot_tell")
    assert checks_of(box, {}, least="40") == ("cannot_tell", [none])


@pytest.mark.parametrize(
    "result", ["specimens", "specimens.0.peak_kpa", "specimens.side_mm", "specimens.curve.shear_kpa"]
)
def test_only_a_single_result_of_every_specimen_can_be_limited(day, result):
    rules = {"limits": [PEAK | {"result": result, "least": "1"}]}
    answer = day.engineer(400, "post", "specifications/", project=day.project["id"], material="Fill", rules=rules)
    assert "numerical result" in answer["errors"][0]["detail"]
    assert not Specification.objects.exists()


def test_the_form_offers_the_limit_in_the_projects_unit_and_a_test_is_judged_by_it(day):
    Project.objects.update(units="pcf")
    client, path = signed_in(day.engineer), f"/projects/{day.project['id']}/specifications/new/"
    assert '"toy_box:specimens.peak_kpa:psi">Peak stress of every specimen (psi)<' in client.get(path).text
    limit = {"rules.limits.0.result": "toy_box:specimens.peak_kpa:psi", "rules.limits.0.most": "10"}
    assert client.post(path, {"material": "Fill", "default": "on", "version": 1, **limit}).status_code == 302
    assert day.draft("toy_box", TWO)["verdict"] == "pass"  # 10.4 psi is 10 to the limit's last place
    assert day.draft("toy_box", {"specimens": [specimen(50, 100), specimen(100, 200)]})["verdict"] == "fail"


def test_the_workbook_has_a_sheet_of_specimens_and_one_of_all_their_points(bench):
    bench.new("toy_box", readings=TWO)
    book = openpyxl.load_workbook(io.BytesIO(exported(bench.engineer, bench.project, "xlsx")[0]))
    specimens, points = ([row[4:7] for row in sheet.values] for sheet in book.worksheets[3:])
    assert specimens == [("Specimen", "Normal stress (kPa)", "Peak stress (kPa)"), (1, 50, 40), (2, 100, 72)]
    assert points[0] == ("Specimen", "Displacement (mm)", "Shear stress (kPa)")
    assert points[1:] == [(1, 1, 24), (1, 2, 40), (1, 3, 36), (2, 1, 44), (2, 2, 72)]


def test_the_csv_has_a_column_for_each_result_of_each_specimen(bench):
    bench.new("toy_box", readings=TWO)
    [row] = csv.DictReader(io.StringIO(exported(bench.engineer, bench.project, "csv")[0].decode("utf-8-sig")))
    assert (row["Specimen 1: Peak stress (kPa)"], row["Specimen 2: Peak stress (kPa)"]) == ("40.0", "72.0")
    assert row["Specimen 2: Curve"] == "1.0 mm 44.0 kPa; 2.0 mm 72.0 kPa"


@pytest.mark.parametrize("format", ["ags4", "diggs"])
def test_ags_and_diggs_say_that_they_leave_it_out(day, format):
    day.approve(day.draft("toy_box", TWO))
    _, findings = exported(day.engineer.user, Project.objects.get(), format)
    assert [each["message"][:25] for each in findings if each["code"] == "kind_left_out"] == [
        "Toy shear box is left out"
    ]
