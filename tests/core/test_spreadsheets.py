import csv
import io
from datetime import date

import openpyxl
import pytest

from apps.core import spreadsheets
from apps.core.spreadsheets import as_number, unguarded, write_csv, write_xlsx

HOSTILE = ["=1+1", "+1", "-2+3", "@SUM(A1)", " =1", "\t=1", "a;=1", "{=1}", "<r></t><f>1</f></r>", "http://a.example"]


def test_a_workbook_holds_real_numbers_and_dates():
    rows = [
        ["Sample", "Density", "PL", "Taken", "w"],
        ["007", as_number("1.80"), as_number("NP"), date(2024, 2, 1), 1.5],
    ]
    cells = openpyxl.load_workbook(io.BytesIO(write_xlsx({"a/b": rows})))["a b"][2]
    assert [cell.data_type for cell in cells] == ["s", "n", "s", "d", "n"]
    assert (cells[0].value, cells[1].value, cells[1].number_format) == ("007", 1.8, "0.00")


@pytest.mark.parametrize("text", HOSTILE)
def test_text_never_becomes_a_formula(text):
    sheet = openpyxl.load_workbook(io.BytesIO(write_xlsx({"S": [[text], [text]]}))).active
    assert [(cell.data_type, cell.value.rstrip(), cell.hyperlink) for (cell,) in sheet] == [("s", text, None)] * 2
    [[cell, number]] = csv.reader(io.StringIO(write_csv([[text, -2.5]]).decode("utf-8-sig")))
    assert not any(part.strip().startswith(tuple("=+-@")) for part in cell.split(";"))
    assert (unguarded(cell), number) == (text, "-2.5")


def test_rows_past_the_limit_go_on_in_another_sheet(monkeypatch):
    monkeypatch.setattr(spreadsheets, "MOST_SHEET_ROWS", 3)
    book = openpyxl.load_workbook(io.BytesIO(write_xlsx({"S": [["n"], [1], [2], [3]]})))
    assert {sheet.title: list(sheet.values) for sheet in book} == {"S": [("n",), (1,), (2,)], "S 2": [("n",), (3,)]}
