"""Other laboratories' workbooks, taught. The expected figures are the workbooks' own."""

import os
from datetime import date
from pathlib import Path

import pytest

from apps.exchange.forms.reading import calculate_alone, open_pages, report_with
from tests.support.forms import attempt, numbers, taught

FOLDER = Path(os.environ.get("GEOLAB_REAL_DATA", "")) / "raw"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="GEOLAB_REAL_DATA is not set")


def sheets_of(content):
    return {page.name: [list(row) for row in page.grid.rows] for page in open_pages(content, report_with({}))}


def only_test(form, file):
    reading = attempt(form, file)
    assert reading.obstacles == []
    [test] = reading.tests
    calculate_alone(test, "astm")
    return test


def test_a_liquid_limit_worked_by_hand():
    content = (FOLDER / "atterberg/LL-excel-by-hand.xlsx").read_bytes()
    columns = {"tin": "C", "blows": "D", "wet_g": "E", "dry_g": "F", "tare_g": "I"}
    cells = {f"liquid_limit_trials.{name}": f"{letter}2:{letter}9" for name, letter in columns.items()}
    cells["results.liquid_limit"] = {"at": "F17", "unit": "fraction"}
    cells["results.liquid_limit_trials.water_content_pct"] = {"at": "J2:J5", "unit": "fraction"}
    form = taught("atterberg", content, cells)
    test = only_test(form, content)
    assert (len(test.comparisons), test.differences) == (5, [])
    sheets = sheets_of(content)
    sheets["Sheet1"].insert(5, ["LL", 1, 5, 16, 17.2, 15.8, "2020-05-24", "", 7.2])
    assert len(only_test(form, sheets).readings["liquid_limit_trials"]) == 5


def test_a_hydrometer_workbook_of_four_sheets():
    content = (FOLDER / "hydrometer/old-excel-hydrometer-spreadsheet.xlsx").read_bytes()
    cells = {
        "@sample": "E5",
        "@tested_on": "E3",
        "dry_mass_g": "E24",
        "specific_gravity": "E7",
        "meniscus": "E14",
        "rows.elapsed_min": "B32:B33",
        "rows.temperature_c": "C32:C33",
        "rows.reading": "D32:D33",
        "rows.blank": "E32:E33",
        "sieves.size_mm": "C39:C41",
        "sieves.retained_g": "D39:D41",
    }
    form, sheets = taught("hydrometer", content, cells), sheets_of(content)
    test = only_test(form, content)
    assert test.details == {"sample": "replication1", "tested_on": date(2021, 3, 30)}
    sheets["Data Sheet"].insert(41, ["", 400, 38, 1.5])
    sheets["Data Sheet"].insert(31, ["", 30, 21.5, 20, 6.25])
    [readings] = numbers(attempt(form, dict(reversed(sheets.items()))))
    assert [row["elapsed_min"] for row in readings["rows"]] == [30, 259, 1252]
    assert [row["size_mm"] for row in readings["sieves"]] == [4, 2, 0.053, 0.038]


def test_a_long_table_of_compaction_tests():
    content = (FOLDER / "proctor/pro_inf_mix1.csv").read_bytes()
    columns = {"@sample": "A", "@test": "C", "effort": "C", "mould_volume_cm3": "E", "mould_g": "H"}
    columns |= {"points.mould_and_soil_g": "I", "points.tare_g": "J", "points.wet_g": "K", "points.dry_g": "L"}
    cells = {name: f"{letter}2:{letter}40" for name, letter in columns.items()}
    cells["results.points.water_content_pct"] = {"at": "M2:M40", "unit": "fraction"}
    tests = attempt(taught("proctor", content, cells), content).tests
    assert [each.readings["effort"] for each in tests] == ["standard", "modified"]
    for test in tests:
        calculate_alone(test, "astm")
        assert (len(test.comparisons), test.differences) == (len(test.readings["points"]), [])
