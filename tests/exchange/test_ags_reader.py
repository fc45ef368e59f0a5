"""Reading AGS text that breaks the rules."""

import pytest

from apps.core.jobs import JobError
from apps.exchange.ags import text as ags_text
from apps.exchange.ags.reader import read
from apps.exchange.ags.values import day, number
from apps.exchange.findings import MOST_OF_A_CODE, Findings
from tests.support.ags import group

PLAIN = group("LOCA", "LOCA_ID,LOCA_REM,LOCA_GL", 'BH1,"Moved 2°, 3"" casing",1.20', "BH2,,3.40")
ROWS = [["BH1", 'Moved 2°, 3" casing', "1.20"], ["BH2", "", "3.40"]]
HEAD = group("LOCA", "LOCA_ID,LOCA_REM,LOCA_GL").removesuffix("\r\n")


def rows_of(content, name="LOCA"):
    findings = Findings()
    document = read(content if isinstance(content, bytes) else content.encode(), [name], findings)
    told = {each["code"]: each["lines"] for each in findings.as_list()}
    return [row.values for row in document.rows[name]], told


@pytest.mark.parametrize("end", ["\r\n", "\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"])
def test_any_encoding_and_line_end_reads_the_same(encoding, end):
    rows, told = rows_of(PLAIN.replace("\r\n", end).encode(encoding))
    assert rows == ROWS
    assert told == ({} if encoding == "utf-8" else {"encoding": [4 if encoding == "cp1252" else 1]})


@pytest.mark.parametrize("mark", [",", ";", "\t"])
def test_a_file_saved_by_a_spreadsheet_reads_the_same(mark):
    lines = ["GROUP|LOCA|||", "HEADING|LOCA_ID|LOCA_REM|LOCA_GL|", 'DATA|BH1|"Moved 2°, 3"" casing"|1.20|', "||||"]
    assert rows_of("\n".join([*lines, "DATA|BH2||3.40|"]).replace("|", mark)) == (ROWS, {})
    of_3 = ["**LOCA", "*LOCA_ID|*LOCA_REM|*LOCA_GL", lines[2].removeprefix("DATA|"), "BH2||3.40"]
    assert rows_of("\n".join(of_3).replace("|", mark)) == (ROWS, {})


@pytest.mark.parametrize(
    ("row", "values", "code"),
    [
        ('"BH1","Soft\r\n\r\n"grey" clay","1"', ["BH1", 'Soft\n\n"grey" clay', "1"], "line_break"),
        ('"BH1","3" casing, 4"","1"', ["BH1", '3" casing, 4"', "1"], "bare_quote"),
        ('"BH1"."x",1.5"', ["BH1", "x", "1.5"], "bare_quote"),
        ('"BH1","x"', ["BH1", "x", ""], "field_count"),
        ('"BH1","x","1","2"', ["BH1", "x", "1"], "field_count"),
        ('"BH1","x","12', ["BH1", "x", ""], "cut_short"),
        ('"BH\x001","x","1"', ["BH1", "x", "1"], "control_character"),
    ],
)
def test_a_broken_row_is_read_and_told_with_its_line(row, values, code):
    rows, told = rows_of(f'{HEAD}"DATA",{row}\r\n"DATA","BH2","","3.40"\r\n')
    assert rows == [values, ROWS[1]]
    assert told[code] == [4]


def test_lines_of_no_row_are_told():
    assert rows_of(f"Site 4\r\n{PLAIN}") == (ROWS, {"stray_line": [1]})
    assert rows_of(f"{PLAIN}See also the logs\r\n") == (ROWS, {"stray_line": [7]})


def test_two_lines_of_headings_of_one_length_are_both_whole():
    assert rows_of('"**HOLE"\n"*A","*B",\n"*C","*D",\n"*E"\n"1","2","3","4","5"', "HOLE") == ([list("12345")], {})


def test_edition_3_continues_headings_units_and_rows():
    text = '"**HOLE"\n"*HOLE_ID","*HOLE_REM",\n"*?HOLE_GL"\n"<UNITS>","",\n"ft"\n"BH1","Hand d",""\n"<CONT>","ug","7"\n'
    [row] = read(text.encode(), ["HOLE"], Findings()).rows["HOLE"]
    assert (row["HOLE_REM"], row["HOLE_GL"], row.table.unit("HOLE_GL"), row.line) == ("Hand dug", "7", "ft", 6)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b"%PDF-1.7", "a PDF"),
        (b"PK\x03\x04", "ZIP"),
        (b"depth,blows\n1,2\n", "no line starts a group"),
        (b'"GROUP","A"\n' * 1001, "at most 1,000 groups"),
        (b'"GROUP","A"\n"HEADING"' + b',"B"' * 501, "at most 500 headings"),
        (b'"GROUP","A"\n"DATA","' + b"x\n" * 100_001, "Line 2: a row may hold"),
        (b"x" + b"\n" * (ags_text.MOST_LINES + 1), "at most 1,500,000 lines"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_an_empty_foreign_or_endless_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(JobError, match=cause):
        rows_of(content)


@pytest.mark.parametrize(
    ("text", "given", "wanted", "digits"),
    [
        ("1.50", "", "m", "1.50"),
        ("1,5", "m", "m", "1.5"),
        ("10", "ft", "m", "3.048"),
        ("63", "µm", "mm", "0.063"),
        ("6.3E-02", "mm", "mm", "0.063"),
        ("1850", "kg/m3", "Mg/m3", "1.850"),
        ("19.62", "kN/m3", "Mg/m3", "2.000"),
        ("124.9", "pcf", "Mg/m3", "2.001"),
        ("1.85", "g/cm³", "Mg/m3", "1.85"),
    ],
)
def test_numbers_keep_their_digits_and_take_the_dictionarys_unit(text, given, wanted, digits):
    assert number(text, given, wanted) == digits


@pytest.mark.parametrize(("text", "unit"), [("#DIV/0!", ""), ("nan", ""), ("<1", ""), ("1,250", ""), ("2", "kPa")])
def test_what_is_no_sure_number_is_not_guessed(text, unit):
    with pytest.raises(ValueError, match=r"not a number|comma|cannot be converted"):
        number(text, unit, "Mg/m3")


def test_dates_follow_their_unit():
    assert day("03/04/2020", "dd/mm/yyyy") == day("04/03/2020", "mm/dd/yyyy") == day("2020-04-03T09:00", "")
    with pytest.raises(ValueError, match="not a date"):
        day("03/04/20", "dd/mm/yyyy")


def test_endless_findings_are_gathered_without_losing_their_lines():
    findings = Findings()
    for line in range(1, 301):
        findings.warn("unreadable", f"Value {line}", line)
    told = findings.as_list()
    assert len(told) == MOST_OF_A_CODE + 1
    assert [line for each in told for line in each["lines"]] == list(range(1, 301))
