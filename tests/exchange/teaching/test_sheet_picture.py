"""A sheet as the teaching page draws it."""

import io
import zipfile
from datetime import date, datetime, time

import pytest

from apps.exchange.teaching.examples import grids_of
from apps.exchange.teaching.looks import Looks, looks_of
from apps.exchange.teaching.number_formats import formatted
from apps.exchange.teaching.picture import picture_of
from tests.support.own_forms import sieve_form
from tests.support.workbooks import ods, xls


@pytest.mark.parametrize(
    ("cell", "code", "shown"),
    [
        (12.0, "", "12"),
        (0.1 + 0.2, "General", "0.3"),
        (2.675, "0.00", "2.68"),
        (1234.5, '#,##0.0 "g";[Red]-0', "1,234.5 g"),
        (-3.0, "0.0_)", "-3.0"),
        (1.5, "0.0##", "1.5"),
        (7.0, "000", "007"),
        (0.00012, "0.0E+00", "1.2E-04"),
        (1.5, "# ?/?", "1 1/2"),
        (0.375, "# ?/?", "3/8"),
        ("12.345 %", "0.0%", "12.3%"),
        (12.3, '0.0"%"', "12.3%"),
        (1e300, "0.00", "1e+300"),
        ("No. 200", "0.00", "No. 200"),
        (date(2025, 3, 4), "", "4 Mar 2025"),
        (date(2025, 3, 4), "[$-40B]dd\\.mm\\.yy;@", "04.03.25"),
        (datetime(2025, 3, 4, 15, 7), "m/d/yyyy h:mm AM/PM", "3/4/2025 3:07 PM"),
        (time(0, 2, 30), "mm:ss", "02:30"),
    ],
)
def test_a_cell_is_shown_as_excel_formats_it(cell, code, shown):
    assert formatted(cell, code) == shown


def drawn(content):
    return picture_of(grids_of(content)[0], content)


def test_a_workbook_keeps_its_merged_cells_widths_and_styles():
    picture = drawn(sieve_form())
    styles = [[picture["styles"][number] for _, number in row] for row in picture["cells"]]
    assert picture["merged"] == [{"top": 0, "left": 0, "bottom": 0, "right": 5}]
    assert styles[0][0] == {"classes": ["bold", "large", "center"], "fill": "#1f3864"}
    assert {"right", "line-top", "line-left"} <= set(styles[8][1]["classes"])
    assert [text for text, _ in picture["cells"][8][:3]] == ["9.5", "100.0", "10.0%"]
    assert picture["cells"][3][1][0] == "14.3.2025"
    assert picture["widths"][0] > picture["widths"][2] > picture["widths"][3]


@pytest.mark.parametrize("write", [xls, ods])
def test_other_workbooks_are_drawn_plain_with_their_merged_cells(write):
    picture = drawn(write({"Koe": [["Otsikko"], [12.5, date(2025, 3, 4)]]}, merged=["A1:C1"]))
    assert [text for text, _ in picture["cells"][1][:2]] == ["12.5", "4 Mar 2025"]
    assert picture["merged"] == [{"top": 0, "left": 0, "bottom": 0, "right": 2}]


def test_a_large_sheet_is_cut_and_says_so():
    picture = drawn(b"1,2\n" * 3000)
    assert len(picture["cells"]) == 500
    assert "500 of its 3,000 rows" in picture["note"]


@pytest.mark.parametrize(
    ("old", "new"), [(b"<styleSheet", b"<!DOCTYPE a><styleSheet"), (b'fontId="1"', b'fontId="99"')], ids=["dtd", "font"]
)
def test_odd_styles_leave_the_sheet_plain(old, new):
    book, changed = zipfile.ZipFile(io.BytesIO(sieve_form())), io.BytesIO()
    with zipfile.ZipFile(changed, "w") as copy:
        for name in book.namelist():
            copy.writestr(name, book.read(name).replace(old, new))
    assert looks_of(changed.getvalue(), "Seulonta", 20, 10) == Looks()
