"""Reading specimens that each hold a table."""

import csv
import io

import pytest

from apps.exchange.sheets.report import Options
from apps.exchange.tables.blank_tables import template_headings
from apps.exchange.tables.reading.drafts import read_tests
from apps.exchange.tables.reading.fields import kind_fields
from apps.exchange.tables.reading.one_test import as_numbers, read_one_test
from apps.exchange.tables.reading.table import read_table
from tests.support.specimens import TWO, specimen
from tests.support.tables import attempt, read, workbook

pytestmark = pytest.mark.usefixtures("box")

HEAD = "Specimen,Normal stress (kPa),Width (mm),Displacement (mm),Load (N)\n"
COLUMNS = "Displacement (mm),Load (N)\n"
FIRST, SECOND = "1,60\n2,100\n3,90\n", "1,110\n2,180\n"
LAYOUTS = {
    "long": HEAD + "1,50,50,1,60\n1,50,50,2,100\n1,50,50,3,90\n2,100,50,1,110\n2,100,50,2,180",
    "said once": HEAD + "1,50,50,1,60\n,,,2,100\n,,,3,90\n2,100,50,1,110\n,,,2,180",
    "a line of its own": HEAD + "1,50,50,,\n,,,1,60\n,,,2,100\n,,,3,90\n2,,,,\n,100,50,1,110\n,,,2,180",
    "out of order": HEAD + "2,100,50,1,110\n1,50,50,1,60\n1,50,50,2,100\n2,100,50,2,180\n1,50,50,3,90",
    "lettered": HEAD + "A,50,50,1,60\na,50,50,2,100\nA,50,50,3,90\nB,100,50,1,110\nB,100,50,2,180",
    "other words": "Width: 50 mm\nSpecimen No.,normal stress [MPa],displacement,Force (kN)\n"
    "1,0.05,1,0.06\n1,0.05,2,0.1\n1,0.05,3,0.09\n2,0.1,1,0.11\n2,0.1,2,0.18",
    "notes": f"Width,50\nSpecimen,1\nNormal stress,50\n{COLUMNS}{FIRST}\n"
    f"Specimen,2\nNormal stress,100\n{COLUMNS}{SECOND}",
    "titles": f"Width: 50\nSpecimen 1\nNormal stress: 50\n{COLUMNS}{FIRST}"
    f"Specimen 2\nNormal stress: 100\n{COLUMNS}{SECOND}",
    "lettered titles": f"Width,50\nSpecimen A\nNormal stress,50\n{COLUMNS}{FIRST}\n"
    f"Specimen B\nNormal stress,100\n{COLUMNS}{SECOND}",
    "two tables": "Specimen,Normal stress,Width\n1,50,50\n2,100,50\n\n"
    "Specimen,Displacement,Load\n1,1,60\n1,2,100\n1,3,90\n2,1,110\n2,2,180",
    "on its side": "Specimen,1,2\nNormal stress,50,100\nWidth,50,50\n\n"
    "Specimen,Displacement,Load\n1,1,60\n1,2,100\n1,3,90\n2,1,110\n2,2,180",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_specimens(layout):
    assert read("toy_box", LAYOUTS[layout]) == {"specimens": TWO["specimens"]}


def test_a_sheet_named_for_each_specimen_is_read_once_the_user_says_that_they_are_one_test():
    head = ["Displacement", "Load"]
    book = workbook(**{"Specimen 2": [head, [1, 110]], "Specimen 1": [head, [1, 60]]})
    found = read("toy_box", book, answers={"sheet": "*", "test": "*"})["specimens"]
    assert [each["rows"][0]["load_n"] for each in found] == [60, 110]


def test_the_template_filled_in_is_read_back():
    headings = template_headings("toy_box", "mg_m3")
    assert headings == [
        *("Sample", "Tested on", "Water content (%)", "Specimen", "Normal stress (kPa)", "Width (mm)"),
        *("Specimen displacement (mm)", "Displacement (mm)", "Load (N)", "Remarks"),
    ]
    rows = [
        ["B1", "", 18, 1, 50, 50, 7, 1, 60],
        ["B1", "", 18, 1, 50, 50, 7, 2, 100],
        ["", "", "", 2, 100, 50, "", 1, 9],
    ]
    wanted = [specimen(50, 60, 100, displacement_mm=7), specimen(100, 9)]
    assert read("toy_box", workbook(Box=[headings, *rows])) == {"water_content_pct": 18, "specimens": wanted}


def test_a_second_table_and_a_group_of_a_specimen_have_columns_of_their_own():
    head = "Specimen,Empty ring (g),Displacement,Load,Residual displacement,Residual force (N)\n"
    assert read("toy_box", head + "1,80,1,60,5,30\n1,,2,70,,")["specimens"] == [
        {
            "ring": {"empty_g": 80},
            "rows": [{"displacement_mm": 1, "load_n": 60}, {"displacement_mm": 2, "load_n": 70}],
            "residual_rows": [{"displacement_mm": 5, "load_n": 30}],
        }
    ]


def test_without_a_specimen_column_readings_are_one_specimen_and_end_values_one_each():
    assert read("toy_box", f"Normal stress,50\nWidth,50\n{COLUMNS}{FIRST}") == {"specimens": TWO["specimens"][:1]}
    ends = read("toy_box", "Normal stress,Displacement\n50,4\n100,6")["specimens"]
    assert ends == [{"normal_kpa": 50, "displacement_mm": 4}, {"normal_kpa": 100, "displacement_mm": 6}]


def test_specimens_that_get_other_numbers_are_named():
    report, readings = attempt("toy_box", HEAD + "10,100,50,1,9\n4,50,50,1,8")
    assert readings["specimens"] == [specimen(50, 8), specimen(100, 9)]
    assert report.findings[0]["message"] == 'The sheet numbers each specimen from 1: "4" as 1 and "10" as 2.'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Normal stress,Displacement,Load\n50,1,60\n100,1,110", 'Does a column "Specimen" say which specimen'),
        (HEAD + "1,50,50,1,60\n1,100,50,2,70", "Row 3: Normal stress is 100 here but 50 before, and a specimen has"),
        (HEAD + ",50,50,1,60\n2,100,50,1,110", "Row 2 names no specimen, though other rows do."),
        (f"{COLUMNS}{FIRST}\nSecond run\n{COLUMNS}{SECOND}", "Row 8 starts a second table for one specimen."),
        (
            f"Normal stress,50\nSpecimen,1\n{COLUMNS}{FIRST}\nNormal stress,100\nSpecimen,2\n{COLUMNS}{SECOND}",
            "Normal stress is 100 here but 50 before",
        ),
        ("Specimen 1,,Specimen 2,\nDisplacement,Load,Displacement,Load\n1,60,1,110", "both look like Load"),
        (HEAD + "".join(f"{n},50,50,1,60\n" for n in range(1, 202)), "201 specimens, and may have 200"),
        (HEAD + "".join(f"1,50,50,{n},60\n" for n in range(201)), "201 rows, and may have 200"),
    ],
    ids=["no column", "differs", "unnamed", "second table", "note above its name", "side by side", "specimens", "rows"],
)
def test_rows_that_cannot_be_placed_are_refused_with_the_cause(text, cause):
    assert cause in " ".join(each["message"] for each in attempt("toy_box", text)[0].errors)


@pytest.mark.parametrize(
    ("heading", "newtons"),
    [("Load (N)", 2), ("load_n", 2), ("Load, N", 2), ("Load (kN)", 2000), ("Load (MN)", 2e6), ("Load", 8.896443)],
)
def test_a_loads_unit_is_its_headings_also_in_a_us_project(box, heading, newtons):
    file = io.StringIO()
    csv.writer(file).writerows([["Displacement", heading], [1, 2]])
    typed = read_one_test(file.getvalue().encode(), box, Options(), "pcf")[1]
    assert as_numbers(box, typed)["specimens"][0]["rows"][0]["load_n"] == pytest.approx(newtons)


def test_each_sample_of_a_list_has_its_own_specimens(box):
    text = f"Sample,{HEAD}B1,1,50,50,1,60\n,2,100,50,1,110\nB2,,70,50,1,80\n,,,,2,85"
    table = read_table(text.encode(), kind_fields(box.name, "mg_m3"), Options(), holds="tests")
    found = {each.name: as_numbers(box, each.readings)["specimens"] for each in read_tests(table, box, None)}
    assert found == {"B1": [specimen(50, 60), specimen(100, 110)], "B2": [specimen(70, 80, 85)]}
    assert table.report.errors == []


def test_a_table_is_read_up_to_the_rows_that_its_kind_declares():
    def cone(rows):
        return "Blows,Scale reading (mm)\n" + "".join(f"{min(n, 1)},{2 * n}\n" for n in range(rows))

    assert len(read("dcp", cone(500))["rows"]) == 500
    assert "501 rows, and may have 500" in attempt("dcp", cone(501))[0].errors[0]["message"]
    logged = "Displacement (mm),Load (N)\n" + "".join(f"{n / 500},{n / 50}\n" for n in range(5001))
    assert read("unconfined", logged)["specimens"][0]["rows"][-1] == {"displacement_mm": 10, "load_n": 100}
    many = "Specimen,Displacement (mm),Load (N)\n" + "".join(f"{n},1,60\n" for n in range(1, 26))
    assert "25 specimens, and may have 24" in attempt("unconfined", many)[0].errors[0]["message"]


def test_a_gauge_with_no_times_gives_each_stage_its_end_reading():
    stages = read("oedometer", "Pressure (kPa),Dial reading (mm)\n50,0.1\n100,0.3")["stages"]
    assert stages == [{"stress_kpa": 50, "displacement_mm": 0.1}, {"stress_kpa": 100, "displacement_mm": 0.3}]
