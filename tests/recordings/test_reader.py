"""Loggers' files as they are written, and those that must be refused."""

import io
import os
import random
import zipfile
from datetime import timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from apps.core.errors import InvalidError, RefusalError, TooLargeError
from apps.recordings.hints import Hints
from apps.recordings.reading import read_recording
from apps.recordings.reading.headings import named_columns

ROWS = [(0, 0, 0), (30, 0.25, 0.125), (60, 0.5, -0.002), (90, 0.75, 1.25), (120, 1, 1.5)]
HEADINGS = ["Time (s)", "Travel (µm)", "Load (kN)"]
PREAMBLE = [["Frame 7"], ["Height (mm)", "76", "Diameter (mm)", "38"], ["Operator", "Zoë"], []]


def written(rows=ROWS, above=(*PREAMBLE, HEADINGS), separator=",", mark=".", quote="", end="\n"):
    cells = [*above, *([str(cell).replace(".", mark) for cell in row] for row in rows)]
    return "".join(separator.join(f"{quote}{cell}{quote}" for cell in row) + end for row in cells)


def read(text, **hints):
    return read_recording(text if isinstance(text, bytes) else text.encode(), Hints(**hints))


def rows_of(table):
    return list(zip(*(column.numbers.tolist() for column in table.columns.values()), strict=True))


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def with_sheet(xml):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(Data=ROWS))) as old, zipfile.ZipFile(file, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, xml if name.endswith("sheet1.xml") else old.read(name))
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        written().encode(),
        written(end="\r\n").encode("utf-8-sig"),
        written(end="\r").encode("cp1252"),
        written(end="\r\r\n").encode(),
        written(separator="\t").encode("utf-16"),
        written(separator="\t", mark=",").encode("utf-16-be"),
        written(separator=";", mark=",").encode("cp1252"),
        written(mark=",", quote='"').encode("latin-1"),
        written(separator=", ").encode(),
        written(separator="|", end="|\n").encode(),
        written(separator=" ").encode(),
        written(separator="    ", mark=",").encode(),
        (written() + ",,\n,,\n\x1a").encode() + bytes(500),
        workbook(Notes=[["Nothing here"]], Data=[*PREAMBLE, HEADINGS, *ROWS]),
    ],
    ids=lambda content: "",  # numbered, since a workbook's bytes change with the clock
)
def test_the_same_table_is_found_however_it_is_written(content):
    table = read(content)
    assert list(table.units.items())[:3] == [("Time (s)", "s"), ("Travel (µm)", "µm"), ("Load (kN)", "kN")]
    assert [row[:3] for row in rows_of(table)] == ROWS
    assert (table.lines.tolist(), table.notes) == ([6, 7, 8, 9, 10], [])


@pytest.mark.parametrize(
    ("above", "units"),
    [
        ([["Time", "Travel", "Load"], ["s", "mm", "N"]], {"Time": "s", "Travel": "mm", "Load": "N"}),
        ([["Time", "Travel", "Load"], ["", "[mm]", "(daN)"]], {"Time": "", "Travel": "mm", "Load": "daN"}),
        ([["t", "d", "F"], ["s", "mm", "kN"], ["Smp", "Avg", "Avg"]], {"t": "s", "d": "mm", "F": "kN"}),
        ([["Height", "Width", "Mass"], ["76.0", "38", "170"], ["t", "d", "F"]], {"t": "", "d": "", "F": ""}),
        ([["Time", "Dial", "Dial"], ["-----"]], {"Time": "", "Dial": "", "Dial, column 3": ""}),
        ([], {"Column 1": "", "Column 2": "", "Column 3": ""}),
    ],
)
def test_headings_and_their_units(above, units):
    table = read(written(above=above))
    assert (table.units, rows_of(table)) == (units, ROWS)


@pytest.mark.parametrize(
    ("heading", "below", "unit"),
    [
        ("Load [kN]", "", "kN"),
        ("Load, kN", "", "kN"),
        ("Load / kN", "", "kN"),
        ("load_n", "", "N"),
        ("Load N", "", "N"),
        ("Load (ring 2) (lbf)", "", "lbf"),
        ("Load (kN)", "kN", "kN"),
        ("Load (kN)", "-", "kN"),
        ("Load （kN）", "", "kN"),
        ("Volume in", "", ""),
        ("Rate mm/min", "", "mm/min"),
        ("Load (kN)", "N", "kN or N"),
        ("Dial x 0.01 (mm)", "", "mm with a multiplier"),
    ],
)
def test_a_unit_in_doubt_is_not_taken_at_its_word(heading, below, unit):
    assert named_columns([heading], [below], 1) == [(heading, unit)]


@pytest.mark.parametrize("row", range(5))
@pytest.mark.parametrize("fault", [("ERR", "ERR", "ERR"), (5, "OVER", 1), (5, "1e999", 1), (5, "1_0", 1)])
def test_text_in_a_row_is_named_and_costs_no_other_row(row, fault):
    rows = [*ROWS[:row], fault, *ROWS[row:], *ROWS]
    table = read(written(rows))
    assert len(table.lines) == len(rows)
    assert f'Line {6 + row} has "{fault[1]}" under "Travel (µm)", not a number.' in table.notes


@pytest.mark.parametrize("row", [0, 1, 4])
@pytest.mark.parametrize(
    ("fault", "said"),
    [((5, 1), "has 2 cells"), ((5, 1, 2, 3), "has 4 cells"), (("5 1 2",), "has 1 cell,"), ((5, '"1', 2), "cannot be")],
)
def test_a_row_whose_cells_may_have_moved_is_refused_by_its_line(row, fault, said):
    with pytest.raises(InvalidError, match=f"Line {6 + row} {said}"):
        read(written([*ROWS[:row], fault, *ROWS[row:], *ROWS]))


@pytest.mark.parametrize(
    "how", [{}, {"separator": ";", "mark": ","}, {"mark": ",", "quote": '"'}, {"separator": "  ", "end": "\r\n"}]
)
def test_a_long_file_is_read_as_strictly_as_a_short_one(how, monkeypatch):
    monkeypatch.setattr("apps.recordings.reading.delimited._CHARACTERS_AHEAD", 10_000)
    rows = [(number, number / 8, -number / 4) for number in range(30_000)]
    table = read(written(rows, **how))
    assert (rows_of(table), table.lines.tolist()) == (rows, list(range(6, 30_006)))
    table = read(written([*rows[:15_000], [], *rows[15_000:25_000], (1, "1e999", 1), *rows[25_000:]], **how))
    assert table.notes == ['Line 25007 has "1e999" under "Travel (µm)", not a number.']
    with pytest.raises(InvalidError, match="Line 20006 has 2 cells"):
        read(written([*rows[:20_000], (1, 2), *rows[20_000:]], **how))


def test_unquoted_decimal_commas_between_commas_are_refused():
    with pytest.raises(InvalidError, match="2 headings, but line 3 has 4 cells"):
        read("Travel (mm),Load (kN)\n0,1,0,2\n0,2,0,4\n0,3,0,5\n")


@pytest.mark.parametrize("last", ["End of test", "Maximum,1,1.5", "150,1."])
def test_a_footer_or_a_row_that_was_cut_off_is_left_out_with_a_note(last):
    table = read(written() + last)
    assert rows_of(table) == ROWS
    assert table.notes[0].startswith("The table ends before line 11")


def test_repeated_headings_and_remarks_are_stepped_over():
    table = read(written([*ROWS[:2], ["Paused"], HEADINGS, *ROWS[2:]]))
    assert (rows_of(table), table.lines.tolist()) == (ROWS, [6, 7, 10, 11, 12])
    assert table.notes == ["Line 8 is a remark and was left out."]


def test_a_second_table_is_never_read_under_the_first_one_s_headings():
    text = written([*ROWS, ["Time (min)", "Travel (in)", "Load (lbf)"], *ROWS, *ROWS])
    with pytest.raises(InvalidError, match="Line 11 has no numbers"):
        read(text)
    assert read(text, heading_line=11).units["Load (lbf)"] == "lbf"


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [("a\tb\n0.5\t980\n1.5\t1,250\n", 1250, 1.25), ("a;b\n0,5;980\n1,5;1.250\n", 1.25, 1250)],
)
def test_a_mark_that_may_part_thousands_is_asked_about(text, point, comma):
    with pytest.raises(InvalidError, match=r'Line 3 has 1.250 under "b", which could be 1250 or 1\.25\.'):
        read(text)
    assert [read(text, decimal=mark).columns["b"].numbers[1] for mark in ("point", "comma")] == [point, comma]


def test_text_in_a_workbook_may_part_thousands_too():
    with pytest.raises(InvalidError, match=r"Line 3 has 1\.200"):
        read(workbook(Data=[["a", "b"], ["0,5", 980], ["1,5", "1.200"]]))


def test_other_ways_to_write_a_number():
    table = read("t;a\n0:00:30;1 250,5\n0:01:00;1.250,5\n1:00:00,5;−2,5E-1\n25:00:00;NaN\n")
    assert (table.units["t"], table.columns["t"].numbers.tolist()) == ("s", [30, 60, 3600.5, 90_000])
    np.testing.assert_equal(table.columns["a"].numbers, [1250.5, 1250.5, -0.25, np.nan])


def test_a_workbook_s_times_gaps_and_formulas():
    rows = [[timedelta(seconds=30 * n), None, 1.125 * n, n] for n in range(4)]
    rows[2][3] = "=A1"
    content = workbook(Short=[["a", "b"], *([n, n] for n in range(3))], Long=[["t (min)", None, "x", "y"], *rows])
    table = read(content, decimal="comma")
    assert (table.units["t (min)"], table.columns["t (min)"].numbers.tolist()) == ("s", [0, 30, 60, 90])
    assert table.columns["x"].numbers.tolist() == [0, 1.125, 2.25, 3.375]
    assert "also in: Short" in table.notes[0]
    assert table.notes[1].startswith('Line 4 has "a formula that was never calculated"')
    assert list(read(content, sheet="Short").units) == ["a", "b"]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b" \n", "empty"),
        (b"%PDF-1.7", "neither"),
        (bytes(range(256)) * 9, "neither"),
        (b"Dear Sir,\nno table, no numbers\n", "No table"),
        (b"PK\x03\x04 broken", "damaged"),
        (b"1,2\n" * 2000 + b"," * 30_000, "Line 2001 is too long"),
        (b"a,b\n" + b"1,2\n" * 1_000_001, "at most 1,000,000 rows"),
        (b"1," * 300 + b"\n", "at most 256 columns"),
        (with_sheet('<!DOCTYPE a [<!ENTITY b "c">]><worksheet/>'), "damaged"),
        (with_sheet("<worksheet>" + "<a>" * 2_000_000), "damaged"),
        (with_sheet('<sheetData><row r="1"><c r="XFD1"><v>1</v></c></row></sheetData>'), "at most 256 columns"),
        (with_sheet('<sheetData><row r="999999999"/></sheetData>'), "at most 1,000,000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_recording_is_refused_with_the_reason(content, said):
    with pytest.raises(RefusalError, match=said):
        read(content)


def test_a_workbook_that_unpacks_too_large_is_refused(monkeypatch):
    monkeypatch.setattr("apps.recordings.reading.workbook.MOST_UNPACKED_MB", 1)
    with pytest.raises(TooLargeError, match="once unpacked"):
        read(with_sheet(" " * 2**21))


@pytest.mark.parametrize("content", [written().encode(), workbook(Data=[HEADINGS, *ROWS])], ids=["text", "xlsx"])
def test_damage_gives_a_table_or_a_refusal(content):
    dice, refused = random.Random(19), 0
    for _ in range(300):
        damaged = bytearray(content)
        for _ in range(dice.randint(1, 6)):
            damaged[dice.randrange(len(damaged))] = dice.choice(b'",;\t\n\r .-e:09x\0\xff')
        try:
            table = read(bytes(damaged))
        except RefusalError:
            refused += 1
        else:
            assert {len(column.numbers) for column in table.columns.values()} == {len(table.lines)}
    assert 0 < refused < 300


@pytest.mark.skipif(not os.environ.get("GEOLAB_REAL_DATA"), reason="needs other laboratories' files")
@pytest.mark.parametrize(
    ("name", "rows", "columns"),
    [
        ("strength/gds/2023-1-1.gds", 3849, 57),
        ("strength/gds/2023-1-2.gds", 4501, 57),
        ("strength/cismid-cu/100kpa.csv", None, 3),
        ("strength/cismid-cd/400kpa.csv", None, 3),
        ("consolidation/oedometerdata.csv", None, 2),
    ],
)
def test_real_files(name, rows, columns):
    content = (Path(os.environ["GEOLAB_REAL_DATA"]) / "raw" / name).read_bytes()
    table = read(content)
    lines = len(content.strip().splitlines())
    assert (len(table.columns), table.lines[-1], table.notes) == (columns, lines, [])
    assert len(table.lines) == (rows or lines - ("oedometer" in name))
