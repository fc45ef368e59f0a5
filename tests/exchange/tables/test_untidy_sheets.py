"""An untidy sheet is read rightly, gets one question, or is refused with one cause. It is never misread."""

import csv
import io
import os
import random
import re
import tomllib
from contextlib import suppress
from pathlib import Path

import pytest

from apps.core.errors import RefusalError
from apps.domain.calculation.paths import leaves
from apps.domain.registry import KINDS
from apps.exchange.tables.reading.sure import sure_cells
from tests.support.tables import attempt
from tests.support.workbooks import WRITERS

CASES = tomllib.loads(Path(__file__).with_name("untidy_sheets.toml").read_text("utf-8"))


def as_workbook(case, format_):
    def rows(text):
        lines = csv.reader(io.StringIO(text), delimiter=";" if ";" in text else ",")
        return [[float(c.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", c) else c for c in row] for row in lines]

    sheets = re.findall(r"## (.+)\n([^#]+)", case["sheet"]) or [("Data", case["sheet"])]
    return WRITERS[format_]({name: rows(text) for name, text in sheets}, case.get("merged", ()))


def numbers(readings):
    found = {}
    for path, value in leaves(readings):
        if not isinstance(value, str):
            found.setdefault(re.sub(r"\.\d+", "", path), []).append(value)
    return found


@pytest.mark.parametrize("name", CASES)
def test_an_untidy_sheet(name):
    case = CASES[name]
    files = [as_workbook(case, list(WRITERS)[len(name) % 3])]
    if "## " not in case["sheet"]:
        files.append(case["sheet"].replace(",", ".") if ";" in case["sheet"] and "asks" in case else case["sheet"])
    for content in files:
        report, readings = attempt(case["kind"], content)
        assert [each["name"] for each in report.open_questions] == list(case.get("asks", ()))
        if "asks" in case:
            assert readings == {}
            report, readings = attempt(case["kind"], content, answers=case["asks"])
        if "unsure" in case:
            [error] = report.errors
            assert error["code"] == case.get("code", "unsure")
            assert case["unsure"] in error["message"] and "can be taught" in error["message"]
        else:
            assert (report.errors, report.open_questions, numbers(readings)) == ([], [], case["means"])
            assert case.get("tells", "") in " ".join(each["message"] for each in report.findings)


def test_a_damaged_untidy_sheet_is_read_or_told_of():
    chance, cases = random.Random(1), [case for case in CASES.values() if "## " not in case["sheet"]]
    for _ in range(int(os.environ.get("GEOLAB_FUZZ_ROUNDS", "25")) * 4):
        case = chance.choice(cases)
        cells = re.split(r"([,;\n])", case["sheet"])
        for at in chance.choices(range(0, len(cells), 2), k=3):
            cells[at] = chance.choice(["", "0", "Pan", "Suma final", "#ERROR!", ",,", "\n", chance.choice(cells)])
        with suppress(RefusalError):
            report, readings = attempt(case["kind"], "".join(cells), answers=case.get("asks", {}))
            assert readings or report.errors or report.open_questions
        sure_cells("".join(cells).encode(), KINDS[case["kind"]])  # which never raises


@pytest.mark.parametrize("heading", ["Blows", "No. of blows", "Penetration (mm)"])
def test_the_tins_of_a_liquid_limit_are_not_taken_for_a_water_content_unasked(heading):
    sheet = f"Tin,{heading},Tare (g),Wet + tin (g),Dry + tin (g)\nA,16,10,40,30\nB,24,10,39,30\nC,33,10,38,30\n"
    report, readings = attempt("water_content", sheet)
    assert ([each["name"] for each in report.open_questions], readings) == (["unread"], {})
    assert len(attempt("water_content", sheet, answers={"unread": "skip"})[1]["trials"]) == 3


@pytest.mark.parametrize(
    ("note", "label"),
    [
        ("500,g,Dry mass", "Dry mass"),
        ("500,Dry mass (g)", "Dry mass (g)"),
        ("B1,Sample", "Sample"),
        ("B1,Sample,,500,Dry mass (g)", "Dry mass (g)"),
        ("500,Dry mass (g),300,Pan (g)", "Pan (g)"),
    ],
)
def test_a_note_with_its_value_first_is_told_of(note, label):
    report, readings = attempt("sieve", f"{note}\n\nSieve (mm),Retained (g)\n4.75,25\n2,25\n0.425,50\n0.075,100\n")
    assert (len(readings["sieves"]), readings.get("dry_mass_g")) == (4, None)
    [warning] = [each["message"] for each in report.findings if each["level"] == "warning"]
    assert f'Row 1 was not read, as its value stands before "{label}".' in warning
