"""An untidy sheet is read rightly, gets one question, or is refused with one cause. It is never misread."""

import csv
import io
import re
import tomllib
from pathlib import Path

import pytest

from apps.domain.calculation.paths import leaves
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
