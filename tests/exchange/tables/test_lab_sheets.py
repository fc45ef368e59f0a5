"""A laboratory's own sheet gives the results of the readings that it means."""

import csv
import io
import re
import tomllib
from pathlib import Path

import pytest

from apps.domain.engine import evaluate
from apps.domain.paths import leaves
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
    ],
)
def test_a_doubt_is_told(kind, text, words):
    findings = attempt(kind, text)[0].findings
    assert words in " ".join(each["message"] for each in findings if each["level"] == "warning")


def test_the_sum_is_the_dry_mass_only_where_the_sheets_own_percentages_rest_on_it():
    assert read("sieve", "Size,Retained,% finer\n2,20,80\n0.5,60,20\nPan,20,")["dry_mass_g"] == 100
    assert "dry_mass_g" not in read("sieve", "Size,Retained,% finer\n2,20,90\n0.5,60,60\nPan,20,")  # it was washed
