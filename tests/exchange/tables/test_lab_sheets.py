"""A laboratory's own sheet gives the results of the readings that it means."""

import csv
import io
import re
import tomllib
from pathlib import Path

import pytest

from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.paths import leaves
from apps.domain.registry import KINDS
from tests.support.tables import attempt, read, workbook


def sheets():
    for kind, sets in tomllib.loads(Path(__file__).with_name("lab_sheets.toml").read_text("utf-8")).items():
        for each in sets:
            headed = {heading: each["headed"].format(heading) for heading in each.get("headings", ())}
            for name, text in (each.get("sheets", {}) | headed).items():
                yield pytest.param(kind, text, each["readings"], id=f"{kind}: {name[:40]}")


def as_workbook(text):
    separator = ";" if ";" in text else ","
    rows = csv.reader(io.StringIO(text), delimiter=separator)
    number = re.compile(r"\d+([.,]\d+)?")
    return workbook(Data=[[float(c.replace(",", ".")) if number.fullmatch(c) else c for c in row] for row in rows])


def figures(kind, readings):
    readings = {"dry_mass_g": 438.9} | readings if kind == "sieve" else readings  # some sheets leave it to be typed
    return {path: value for path, value in leaves(evaluate(KINDS[kind], readings).results) if isinstance(value, float)}


@pytest.mark.parametrize(("kind", "text", "readings"), list(sheets()))
def test_a_sheet_gives_the_results_of_its_readings(kind, text, readings):
    wanted = figures(kind, readings)
    assert wanted
    for content in (text, as_workbook(text)):
        assert figures(kind, read(kind, content)) == pytest.approx(wanted, rel=2e-4)


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("water_content", "Tare,Wet,Dry,w\n20,50,45,31", "give 20.0 %, but the file says 31"),
        ("sieve", "Dry mass,100\nSize,Retained,% finer\n2,20,90\n0.5,60,60", "20.0 % passing 0.5 mm, but the file"),
        ("water_content", "Tare,Wet soil,Dry soil\n20,50,45", "taken to be without their tin"),
        ("water_content", "Sample no,w\n1,20\n2,21", "read as the trials of one test"),
        ("proctor", "w,Dry density\n10,110\n12,114", "by its size it is pcf"),
        ("water_content", "Tare,Tin + wet paste,Dry\n20,50,45", '"Tin + wet paste" was taken as Wet + tin'),
        ("water_content", "Tare,Wet,Dry\n20,45,50", "Are they swapped?"),
        ("water_content", "Wet soil,Tin + dry soil\n30,45", "without its tin needs the tare"),
        ("water_content", "Moisture content (wet basis) %\n20", "Not read"),
        ("sieve", "Dry mass,500\nSize,Retained\n2,20\n0.5,60\nPan,20", "100 g was recovered of 500 g"),
        ("hydrometer", "Time,Reading,Composite correction\n2,40,-5", "change its sign"),
        ("specific_gravity", "Dry soil,Tin + wet soil,Tin + dry soil\n100,20.2,20", "counts as oven-dry"),
        ("sand_cone", "Wet soil,2750\nBucket,50", "both its masses"),
    ],
)
def test_a_doubt_is_told(kind, text, words):
    findings = attempt(kind, text)[0].findings
    assert words in " ".join(each["message"] for each in findings if each["level"] == "warning")


@pytest.mark.parametrize(
    ("kind", "heading"),
    [
        ("water_content", "Volume of water"),
        ("sieve", "Split sample mass"),
        ("hydrometer", "Adjusted reading"),
        ("proctor", "Theoretical dry density"),
        ("specific_gravity", "Temperature coefficient"),
        ("sand_cone", "Wet soil from hole + liner"),
    ],
)
def test_a_known_name_among_words_that_change_it_is_not_read(kind, heading):
    assert attempt(kind, f"{heading}\n2.5")[1] == {}


def test_tins_of_no_stated_purpose_beside_the_limits_are_asked_about():
    text = "Blows,w\n32,40\n18,44\nMoisture content\nTare,Wet,Dry\n10,36,30"
    assert [question["name"] for question in attempt("atterberg", text)[0].open_questions] == ["tins"]
    assert read("atterberg", text, answers={"tins": "natural"})["natural_water_content_pct"] == 30


def test_the_sum_is_the_dry_mass_only_where_the_sheets_own_percentages_rest_on_it():
    assert read("sieve", "Size,Retained,% finer\n2,20,80\n0.5,60,20\nPan,20,")["dry_mass_g"] == 100
    assert "dry_mass_g" not in read("sieve", "Size,Retained,% finer\n2,20,90\n0.5,60,60\nPan,20,")  # it was washed


def test_an_index_beside_its_readings_is_left_out_and_alone_is_read():
    beside = "Type,Blows,w,PI,Flow index\nLL,16,42,20,-10.3\nLL,25,40,,\nLL,35,38.5,,\nPL,,20,,\nPL,,20.2,,"
    assert read("atterberg", beside).keys() == {"liquid_limit_trials", "plastic_limit_trials"}
    assert read("atterberg", "LL,PI\n40,25") == {"liquid_limit": 40, "plasticity_index": 25}


def test_titles_among_the_tins_part_samples_but_an_unused_tin_does_not():
    sheet = "Tin no,Tare,Wet,Dry\n{}\nCan 1,15,39,35\nCan 2,16,40.1,36\n{}\nCan 4,17,41.1,37"
    report, _ = attempt("water_content", sheet.format("Sample 1", "Sample 2"))
    assert [each["name"] for each in report.open_questions] == ["test"]
    assert len(read("water_content", sheet.format("Sample 1", "Sample 2"), answers={"test": "Sample 1"})["trials"]) == 2
    assert len(read("water_content", sheet.format("", "Can 3"))["trials"]) == 3


def test_a_ditto_mark_is_the_sample_above():
    sheet = "Sample,Tare,Wet,Dry\nA1,15,39,35\n〃,16,40.1,36\nB1,17,41.1,37\n〃,18,42.1,38"
    assert [row["tare_g"] for row in read("water_content", sheet, answers={"test": "B1"})["trials"]] == [17, 18]
