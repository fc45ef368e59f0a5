"""Reading, importing and exporting tables by REST."""

import csv
import io
from datetime import date, datetime

import openpyxl
import pytest

from apps.core.jobs.runner import execute
from apps.domain.registry import KINDS
from apps.equipment.models import Calibration, Item
from apps.exchange.tables.models import ColumnMatch
from apps.labtests.models import LabTest
from apps.projects.models import Location
from apps.samples.models import Sample
from tests.support.tables import send, workbook

SAMPLES = """Delivery note
Borehole:;BH1

Sample ID;From (ft);To (ft);Date sampled;Soil description;Bags
S-1;5;6,5;03/04/2025;Brown clay;2
002;10;NA;25/04/2025;=1+1;1

Signed by the driller
"""
TINS = "tin_number,tin_tare,date\n1,20.0,2025-01-05\n2,10 g,2025-01-05\n"
WATER = "Sample,Date,Tin,Wet + tin,Dry + tin\n007,2025-02-01,1,50,45\n,,2,40,35\nNew,2025-02-01,1,42,40\n"


def imported(day, holds, content, **fields):
    job = send(day.technician, 202, "table-imports/", content, holds=holds, project=day.project["id"], **fields)
    execute("tables.TableImport", job["id"])
    return day.technician(200, "get", f"table-imports/{job['id']}/")


def counts(added=0, changed=0, unchanged=0):
    return {"added": added, "changed": changed, "unchanged": unchanged}


def test_read_gives_numbers_that_calculate_takes(day):
    answer = send(day.client, 200, "read/water_content/", "Tare (kg);Wet;Dry;Colour\n0,02;50,0;45;red")
    assert answer["readings"] == {"trials": [{"tare_g": 20, "wet_g": 50, "dry_g": 45}]}
    assert [each["message"] for each in answer["findings"]] == ['Not read: "Colour".']
    calculated = day.client(200, "post", "calculate/water_content/", standard="astm", readings=answer["readings"])
    assert calculated["results"]["water_content_pct"] == 20


def test_read_refuses_with_the_question_or_the_cause(day):
    content = 'Sieve (mm),Retained\n2,"1,250"'
    [error] = send(day.technician, 400, "read/sieve/", content)["errors"]
    assert (error["attr"], error["code"]) == ("answers.decimal", "ambiguous")
    assert (
        send(day.technician, 200, "read/sieve/", content, answers={"decimal": "point"})["readings"]["sieves"][0][
            "retained_g"
        ]
        == 1250
    )
    assert send(day.technician, 400, "read/sieve/", "")["errors"][0]["detail"] == "This file is empty."
    for bad in ("[1]", "{", '{"a": 1}', '{"a": "\\u0000"}', "[" * 5000):
        assert send(day.technician, 400, "read/sieve/", content, columns=bad)["errors"][0]["attr"].startswith("columns")
    send(day.technician, 404, "read/tea/", content)
    send(day.technician, 413, "read/sieve/", "1\n" * 60_000)


def test_read_tells_one_question_or_one_cause(day):
    two_doubts = 'Sieve,Retained\n4,"1,250"\n10,2\n20,3'
    assert len(send(day.technician, 400, "read/sieve/", two_doubts)["errors"]) == 1
    junk = "Sieve (mm),Retained\n50,0\n" + "".join(f"{size},1 or 2\n" for size in range(25, 0, -1))
    [error] = send(day.technician, 400, "read/sieve/", junk)["errors"]
    assert (error["attr"], error["code"]) == ("file", "unsure")
    assert "Row 3" in error["detail"] and "can be taught" in error["detail"]


def test_a_list_asks_whether_groups_within_a_sample_are_tests(day):
    content, before = "Sample,Couche,w\n007,haut,12\n007,haut,13\n007,bas,21\n007,bas,22", LabTest.objects.count()
    asked = imported(day, "tests", content, kind="water_content")
    assert ([each["name"] for each in asked["questions"]], LabTest.objects.count()) == (["groups"], before)
    assert imported(day, "tests", content, kind="water_content", answers={"groups": "several"})["counts"] == counts(2)


def test_samples_are_previewed_then_imported_once(day):
    preview = imported(day, "samples", SAMPLES, dry_run=True)
    assert (preview["counts"], Sample.objects.count(), Location.objects.count()) == (counts(2), 1, 0)
    assert {each["code"] for each in preview["findings"]} == {"unread_row", "unread_column"}
    assert imported(day, "samples", SAMPLES)["counts"] == counts(2)
    names = ("reference", "location__name", "depth_top_m", "depth_base_m", "sampled_on", "description")
    assert list(Sample.objects.order_by("lab_number").values_list(*names))[1:] == [
        ("S-1", "BH1", 1.524, 1.9812, date(2025, 4, 3), "Brown clay"),
        ("002", "BH1", 3.048, None, date(2025, 4, 25), "=1+1"),
    ]
    again = imported(day, "samples", SAMPLES.replace("Brown", "Grey"))
    assert (again["counts"], Sample.objects.count()) == (counts(unchanged=2), 3)
    assert any("another description" in each["message"] for each in again["findings"])


@pytest.mark.parametrize(
    ("holds", "content", "words"),
    [
        ("samples", SAMPLES.replace("25/04", "05/04"), "day or the month"),
        ("samples", SAMPLES.replace("10;NA", "10;9"), "Row 6, base depth: The base is above the top"),
        ("samples", SAMPLES.replace("002;10", "s-1;5"), "same reference, location and depth as Row 5"),
        ("samples", SAMPLES.replace("002;10", "002;deep"), '"deep" is not a number'),
        ("samples", SAMPLES.replace("002", ""), "Row 6: Give the sample a reference"),
        ("samples", "Depth,Type\n1,B", 'No column was found for "Reference"'),
        ("samples", "", "empty"),
        ("tins", TINS + "3,-1,2025-01-05", "Row 4: Tare must be above zero"),
        ("tins", TINS + "1,21,2025-01-05", "also in Row 2"),
        ("tests", WATER, 'no sample "New"'),
        ("tests", WATER.replace("New", "007").replace("42,40", "42,44"), "Are they swapped?"),
        ("tests", "Wet,Dry\n5,4", "No sample is named"),
    ],
    ids=lambda each: each[:12],
)
def test_one_fault_stops_the_whole_list(day, holds, content, words):
    job = imported(day, holds, content, kind="water_content")
    assert (job["status"], job["counts"]) == ("failed", {})
    assert words in job["error"]
    assert [model.objects.count() for model in (Sample, Location, Item, LabTest)] == [1, 0, 0, 0]


def test_tins_fill_the_tares_of_imported_tests(day):
    assert imported(day, "tins", TINS)["counts"] == counts(2)
    assert imported(day, "tins", TINS)["counts"] == counts(unchanged=2)
    scheduled = day.draft(readings={})
    asked = {"kind": "water_content", "answers": {"samples": "add"}}
    assert imported(day, "tests", WATER, dry_run=True, **asked)["counts"] == counts(1, 1)
    assert (Sample.objects.count(), day.technician.read(scheduled)["status"]) == (1, "scheduled")
    assert imported(day, "tests", WATER, **asked)["counts"] == counts(1, 1)
    found = {each.sample.reference: each.calculation.results["water_content_pct"] for each in LabTest.objects.all()}
    assert found == {"007": 20, "New": 10}
    filled = day.technician.read(scheduled)
    assert (filled["status"], filled["tested_on"]) == ("draft", "2025-02-01")
    day.technician.edit(filled, readings={"trials": [{"water_content_pct": 5}]})
    assert imported(day, "tests", WATER, kind="water_content")["counts"] == counts(unchanged=2)
    assert imported(day, "tins", "Tin,Tare\n1,20.02")["counts"] == counts(changed=1)
    assert (LabTest.objects.count(), Calibration.objects.count()) == (2, 3)


def test_tins_of_two_sets_stay_apart(day):
    imported(day, "tins", "tin_tare_set,tin_number,tin_tare\n2020-05-24,1,7\n2021-03-04,1,1")
    imported(day, "tests", "Sample,tin_tare_set,tin_number,Wet,Dry\n007,2020-05-24,1,18,17", kind="water_content")
    assert LabTest.objects.get().calculation.results["water_content_pct"] == 10


def test_each_row_of_a_field_log_is_a_test(day):
    log = workbook(
        Log=[
            ["Sample", "Chainage", "Offset", "Wet density (kg/m3)", "Moisture (%)"],
            ["007", "1+250", "3.5 L", 2200, 10],
            ["007", 1300, 2, 1980, 10],
        ]
    )
    assert imported(day, "tests", log, kind="nuclear_gauge")["counts"] == counts(2)
    found = [
        (each.station_m, each.offset_m, each.calculation.results["dry_density_mg_m3"])
        for each in LabTest.objects.order_by("station_m")
    ]
    assert found == [(1250, -3.5, pytest.approx(2)), (1300, 2, pytest.approx(1.8))]


def test_a_corrected_match_is_remembered_once_it_is_imported(day):
    said = {"columns": {"Probe": "@reference", "Tiefe": "@depth_top_m"}, "units": {"Tiefe": "cm"}}
    imported(day, "samples", "Probe;Tiefe\nA;150", dry_run=True, **said)
    assert not ColumnMatch.objects.exists()
    imported(day, "samples", "Probe;Tiefe\nA;150", **said)
    assert imported(day, "samples", "TIEFE,PROBE\n250,B")["counts"] == counts(1)
    assert Sample.objects.get(reference="B").depth_top_m == 2.5


def test_a_depth_may_be_a_range(day):
    imported(day, "samples", "Sample,Depth\nA,1.5 - 2.0 m\nB,5-10 ft")
    depths = Sample.objects.exclude(reference="007").order_by("reference").values_list("depth_top_m", "depth_base_m")
    assert list(depths) == [(1.5, 2), (1.524, 3.048)]


def test_a_client_imports_nothing(day):
    send(day.client, 403, "table-imports/", TINS, holds="tins")
    assert send(day.technician, 400, "table-imports/", SAMPLES, holds="samples")["errors"][0]["attr"] == "project"


@pytest.mark.parametrize("file_type", ["csv", "xlsx"])
def test_each_template_has_the_headings_that_the_reader_knows(day, file_type):
    for subject in ("samples", "tins", *KINDS):
        assert day.technician.reply("get", f"table-templates/{subject}/{file_type}/").status_code == 200
    blank = day.technician.reply("get", f"table-templates/atterberg/{file_type}/").getvalue()
    headings = (
        next(openpyxl.load_workbook(io.BytesIO(blank)).active.values)
        if file_type == "xlsx"
        else next(csv.reader([blank.decode("utf-8-sig")]))
    )
    rows = [
        {"Sample": "007", "Limit (LL or PL)": part, "Blows": blows, "Water content (%)": water}
        for part, blows, water in (("LL", 25, 40), ("PL", None, 20))
    ]
    filled = workbook(Sheet=[headings, *([row.get(each) for each in headings] for row in rows)])
    assert send(day.technician, 200, "read/atterberg/", filled)["readings"] == {
        "liquid_limit_trials": [{"blows": 25, "water_content_pct": 40}],
        "plastic_limit_trials": [{"water_content_pct": 20}],
    }


def exported(caller, day, format):
    job = caller(202, "post", "exports/", project=day.project["id"], format=format)
    execute("exchange.Export", job["id"])
    content = caller.reply("get", f"exports/{job['id']}/file/").getvalue()
    if format == "csv":
        return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    return {
        sheet.title: [dict(zip(next(sheet.values), row, strict=True)) for row in list(sheet.values)[1:]]
        for sheet in book
    }


def test_an_export_holds_every_record_that_its_reader_may_see(day):
    imported(day, "samples", "Sample,Location,Depth,Date,Remarks\nUntested,BH1,1.5,2025-04-03,=HYPERLINK(1)")
    day.technician(201, "post", "locations/", project=day.project["id"], name="Unsampled")
    day.approve(day.draft("atterberg", {"liquid_limit": 40, "plastic_limit": "NP"}))
    day.draft("grading", {"passing": [{"size_mm": 4.75, "passing_pct": 100}, {"size_mm": 0.075, "passing_pct": 60}]})
    day.share_with_client()
    book = exported(day.engineer, day, "xlsx")
    assert [row["Location"] for row in book["Locations"]] == ["BH1", "Unsampled"]
    untested = book["Samples"][1]
    assert (untested["Remarks"], untested["Top depth (m)"], untested["Sampled on"]) == (
        "=HYPERLINK(1)",
        1.5,
        datetime(2025, 4, 3),
    )
    [limits] = book[KINDS["atterberg"].label]
    assert (limits["Reference"], limits["Liquid limit"], limits["Plastic limit"]) == ("007", 40, "NP")
    assert book[KINDS["grading"].label][0]["Status"] == "draft"
    assert list(exported(day.client, day, "xlsx")) == ["Samples", "Locations", KINDS["atterberg"].label]
    rows = [
        (row["Reference"], row["Location"], row["Status"], row["Remarks"]) for row in exported(day.client, day, "csv")
    ]
    assert rows == [("007", "", "approved", ""), ("Untested", "BH1", "", "'=HYPERLINK(1)"), ("", "Unsampled", "", "")]
    assert len(exported(day.engineer, day, "csv")) == 4


def test_a_list_of_specimens_gives_each_sample_once(day):
    job = imported(day, "samples", "sample_name,replication\nload,1\nload,2\npile,1\n")
    assert job["counts"] == counts(added=2)
    assert "repeated" in [each["code"] for each in job["findings"]]
