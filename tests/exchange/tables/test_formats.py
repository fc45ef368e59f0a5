"""XLS, ODS and XLSM give the same cells as XLSX, and a file that breaks their parsers harms nothing."""

import io
import os
import random
from contextlib import suppress
from datetime import date, datetime, time, timedelta

import psutil
import pytest
import xlsxwriter

from apps.core.errors import InvalidError, RefusalError, TooLargeError
from apps.exchange.sheets import child
from apps.exchange.sheets.opening import open_grids
from apps.exchange.sheets.report import Report
from tests.support.tables import attempt, read
from tests.support.workbooks import FAILED, WRITERS, Formula, Percent, ods, parts_of, xls, xlsx, zipped

SIEVE = {"Data": [["Sieve (mm)", "Retained"], [2, 10.5], [0.075, 20]]}
READINGS = {"sieves": [{"size_mm": 2, "retained_g": 10.5}, {"size_mm": 0.075, "retained_g": 20}]}
MOMENTS = [date(2025, 4, 3), datetime(2025, 4, 3, 10, 30), time(10, 32), timedelta(hours=25, seconds=30)]
ROUNDS = int(os.environ.get("GEOLAB_FUZZ_ROUNDS", "25"))


def changed(content, name, old, new):
    parts = parts_of(content)
    assert old in parts[name]
    return zipped(parts | {name: parts[name].replace(old, new)})


def parsers():
    return [each for each in psutil.Process().children() if any(str(child._PROGRAM) == arg for arg in each.cmdline())]


@pytest.mark.parametrize("format_", WRITERS)
def test_every_format_gives_the_same_cells(format_):
    rows = [[], [], ["", "Größe µm"], ["", 12, Percent(0.125), True, FAILED], ["", *MOMENTS], ["", Formula("B4*2")]]
    content, report = WRITERS[format_]({"Prüfung": rows, "Lists": [[1]]}, ["B3:D3"], hidden=["Lists"]), Report()
    [grid] = open_grids(content, report)
    assert (grid.name, grid.at(3, 2), [str(each) for each in grid.merged]) == ("Prüfung", "Größe µm", ["B3:D3"])
    assert grid.rows[3:5] == [["", 12, "12.5 %", "yes", "#ERROR!"], ["", *MOMENTS]]
    assert grid.at(6, 2) == "#UNCALCULATED!"
    assert report.findings[0]["message"] == 'The hidden sheet "Lists" was not read.'


def test_dates_of_an_old_mac_workbook():
    assert open_grids(xls({"A": [[date(2025, 4, 3)]]}, from_1904=True), Report())[0].rows == [[date(2025, 4, 3)]]


def test_repeated_cells_and_rows_of_an_ods_keep_their_places():
    content = ods({"A": [[], [Percent(0.5), "x"], [], [7]]})
    content = changed(content, "content.xml", b"<table:table-row>", b'<table:table-row table:number-rows-repeated="2">')
    content = changed(content, "content.xml", b'"percentage"', b'"percentage" table:number-columns-repeated="2"')
    blank, full, last = ["", "", ""], ["50 %", "50 %", "x"], [7, "", ""]
    assert open_grids(content, Report())[0].rows == [blank, blank, full, full, blank, blank, last, last]


@pytest.mark.parametrize("format_", WRITERS)
def test_a_formula_with_no_stored_value_is_named_by_its_cell(format_):
    content = WRITERS[format_]({"Data": [*SIEVE["Data"], [0.063, Formula("B2+1")]]})
    [error] = attempt("sieve", content)[0].errors
    assert error["message"].startswith('Cell B4 of "Data", "Retained", holds a formula with no stored value')


def test_a_zero_that_stands_in_for_a_formulas_value_is_not_a_reading():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([*SIEVE["Data"], [0.063, "=B2+1"]]):
            sheet.write_row(index, 0, row)
    assert "Cell B4" in attempt("sieve", file.getvalue())[0].errors[0]["message"]


def test_an_xls_formula_may_give_empty_text():
    assert read("sieve", xls({"Data": [*SIEVE["Data"], ["", Formula('IF(A4="";"";1)')]]})) == READINGS


def test_a_workbook_with_macros_and_their_sheets_is_read_without_them():
    old = (
        b'<sheet xmlns:r="urn:r" name="Module1" state="veryHidden" r:id=""/><sheet xmlns:r="urn:r" name="M" r:id="m"/>'
    )
    content = changed(xlsx(SIEVE), "xl/workbook.xml", b"<sheets>", b"<sheets>" + old)
    link = b'<Relationship Id="m" Type="urn:x/xlMacrosheet" Target="macrosheets/sheet1.xml"/></Relationships>'
    content = changed(content, "xl/_rels/workbook.xml.rels", b"</Relationships>", link)
    macro = '<macrosheet><sheetData><row r="2"><c r="B2" t="e"><f>HALT()</f></c></row></sheetData></macrosheet>'
    parts = parts_of(content) | {"xl/vbaProject.bin": b"\xd0\xcf\x11\xe0", "xl/macrosheets/sheet1.xml": macro}
    assert read("sieve", zipped(parts)) == READINGS


def in_ods(old, new):
    return changed(ods(SIEVE), "content.xml", old, new)


REFUSED = {
    "xlsx password": (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), InvalidError, "password"),
    "xls password": (lambda: xls(SIEVE).replace(b"\xe1\x00\x02\x00", b"\x2f\x00\x02\x00", 1), InvalidError, "password"),
    "ods password": (
        lambda: changed(ods(SIEVE), "META-INF/manifest.xml", b"<manifest/>", b"<manifest:encryption-data/>"),
        InvalidError,
        "password",
    ),
    "xls cut short": (lambda: xls(SIEVE)[:1500], InvalidError, "damaged"),
    "xls far row": (lambda: xls({"A": [[]] * 60_000 + [[1]]}), TooLargeError, "50,000 rows"),
    "xls far corner": (lambda: xls({"A": [[]] * 40_000 + [[""] * 200 + [1]]}), TooLargeError, "cells"),
    "ods repeats": (
        lambda: in_ods(b"<table:table-row>", b'<table:table-row table:number-rows-repeated="999999999">'),
        TooLargeError,
        "50,000 rows",
    ),
    "ods spaces": (lambda: in_ods(b"Retained", b'<text:s text:c="2000000000"/>'), RefusalError, "damaged"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_its_cause_and_the_next_file_is_read(name):
    make, refusal, words = REFUSED[name]
    with pytest.raises(refusal, match=words):
        open_grids(make(), Report())
    assert read("sieve", xls(SIEVE)) == READINGS


@pytest.mark.parametrize(
    ("program", "cap", "words"),
    [
        ("import os; os.abort()", {}, "damaged"),
        ("import time; time.sleep(60)", {"MOST_SECONDS": 0.2}, "over 0.2 seconds"),
        ("import time; held = b'x' * 60 * 2**20; time.sleep(60)", {"MOST_MEMORY_MB": 40}, "over 40 MB of memory"),
    ],
    ids=["aborts", "hangs", "swells"],
)
def test_a_parser_that_runs_wild_is_ended(monkeypatch, tmp_path, program, cap, words):
    child.end_child()
    (tmp_path / "parser.py").write_text(program)
    monkeypatch.chdir(tmp_path)
    for name, value in (cap | {"_PROGRAM": tmp_path / "parser.py"}).items():
        monkeypatch.setattr(child, name, value)
    with pytest.raises(RefusalError, match=words):
        open_grids(xls(SIEVE), Report())
    assert parsers() == []


def test_one_child_serves_many_files_and_is_replaced_if_it_dies():
    read("sieve", xls(SIEVE))
    [first] = parsers()
    assert (read("sieve", ods(SIEVE)), parsers()) == (READINGS, [first])
    first.kill()
    first.wait()
    assert read("sieve", xls(SIEVE)) == READINGS


@pytest.mark.parametrize("format_", ["xls", "ods"])
def test_fuzzed_workbooks(format_):
    chance, opened = random.Random(format_), 0
    whole = WRITERS[format_]({"Data": [*SIEVE["Data"], [Percent(0.5), FAILED, *MOMENTS]]}, ["A1:A2"])
    for _ in range(ROUNDS):
        data = bytearray(whole if format_ == "xls" else parts_of(whole)["content.xml"])
        places = [at for at, byte in enumerate(data) if (byte if format_ == "xls" else chr(byte).isdigit())]
        for at in chance.sample(places, chance.randint(1, 3)):
            data[at : at + 1] = chance.randbytes(1) if format_ == "xls" else chance.choice([b"0", b"9999", b"-", b"e"])
        with suppress(RefusalError):
            report, readings = attempt(
                "sieve", bytes(data) if format_ == "xls" else zipped(parts_of(whole) | {"content.xml": data})
            )
            assert readings or report.errors or report.open_questions
            opened += 1
    assert opened
