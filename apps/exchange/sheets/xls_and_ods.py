"""The program that parses XLS and ODS, in a process of its own. `child.py` starts it and holds it to its caps.

It imports nothing of GeoLab, so that it starts at once. A request is a line of JSON and then the file's bytes. The
reply is a line of JSON: the `sheets`, or a `fault`, or the `size` that is over a limit.
"""

import faulthandler
import io
import json
import re
import struct
import sys
import zipfile
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import product
from typing import Any
from xml.parsers import expat

_FORMULA, _END_OF_SHEET, _START_OF_SHEET = 0x06, 0x0A, 0x0809  # records of an XLS file
_EMPTY_RESULT = re.compile(rb"\x03.{5}\xff\xff", re.DOTALL)
_EMPTY_TEXT = b"\x17\x00"  # "" in a formula


class OverLimitError(Exception):
    """Its arguments are the rows, the columns and the filled cells."""


@dataclass
class Sheet:
    """Rows and columns count from 1."""

    name: str
    hidden: bool = False
    cells: list[tuple[int, int, Any]] = field(default_factory=list)
    marks: list[tuple[int, int, str]] = field(default_factory=list)  # "percent", "error" or "uncalculated"
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)


@dataclass
class Limits:
    rows: int
    columns: int
    cells: int
    counted: int = 0

    def count(self, row: int, column: int, cells: int = 1) -> None:
        self.counted += cells
        if row > self.rows or column > self.columns or self.counted > self.cells:
            raise OverLimitError(row, column, self.counted)


def read_xls(content: bytes, limits: Limits) -> list[Sheet]:
    import xlrd

    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    book, sheets = xlrd.open_workbook(file_contents=content, **options), []
    formats = [getattr(book.format_map.get(style.format_key), "format_str", "") for style in book.xf_list]
    formats = [re.sub(r'"[^"]*"|[\\_*].', "", each) for each in formats]  # without what is printed as it stands
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        sheets.append(sheet := Sheet(source.name, hidden=bool(source.visibility)))
        if sheet.hidden:
            continue
        sheet.merged = [(top + 1, left + 1, bottom, right) for top, bottom, left, right in source.merged_cells]
        for row in range(1, source.nrows + 1):
            for column, cell in enumerate(source.row(row - 1), 1):
                if cell.value == "":
                    continue
                limits.count(row, column)
                shown_as, value = formats[cell.xf_index], cell.value
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    sheet.marks.append((row, column, "error"))
                    continue
                if cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    value = bool(value)
                elif cell.ctype == xlrd.XL_CELL_DATE or (isinstance(value, float) and "[h]" in shown_as):
                    value = _moment(value, shown_as, book.datemode)
                elif "%" in shown_as:
                    sheet.marks.append((row, column, "percent"))
                sheet.cells.append((row, column, value))
        if book.biff_version >= 50:
            sheet.marks += _uncalculated(book.mem, book._sh_abs_posn[index])
    return sheets


def _moment(days: float, shown_as: str, from_1904: int) -> date | time | timedelta | float:
    if not 0 <= days < 2_900_000:
        return days
    elapsed = timedelta(seconds=round(days * 86_400))
    if re.search(r"(?i)\[(h+|m+|s+)\]", shown_as):
        return elapsed
    moment = (datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)) + elapsed
    if days < 1:
        return moment.time()
    return moment if elapsed.seconds else moment.date()


def _uncalculated(stream: bytes, position: int) -> list[tuple[int, int, str]]:
    """Return the formulas of a sheet that was never calculated.

    XLS has no mark for that: their results are all empty text, though none of them could give that.
    """
    formulas, depth = [], 0
    while position + 4 <= len(stream):
        record, length = struct.unpack_from("<HH", stream, position)
        data, position = stream[position + 4 : position + 4 + length], position + 4 + length
        depth += (record == _START_OF_SHEET) - (record == _END_OF_SHEET)  # a chart is a sheet within the sheet
        if not depth:
            break
        if record == _FORMULA:
            if not _EMPTY_RESULT.match(data, 6):
                return []
            if _EMPTY_TEXT not in data[22:]:
                row, column = struct.unpack_from("<HH", data)
                formulas.append((row + 1, column + 1, "uncalculated"))
    return formulas


def read_ods(content: bytes, limits: Limits) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    survey = _OdsSurvey(limits)
    with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("content.xml") as file:
        survey.read(file)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for sheet, about in zip(survey.sheets, book.sheets_metadata, strict=True):
        sheet.hidden = about.visible != SheetVisibleEnum.Visible
        rows = [] if sheet.hidden else book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
        for row, values in enumerate(rows, 1):
            sheet.cells += [(row, column, _timed(value)) for column, value in enumerate(values, 1) if value != ""]
    return survey.sheets


def _timed(value: Any) -> Any:
    """Calamine leaves a duration of a day or more as text."""
    if isinstance(value, str) and (parts := re.fullmatch(r"PT(\d{1,6})H(\d\d)M(\d\d(?:\.\d+)?)S", value)):
        return timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=float(parts[3]))
    return value


class _OdsSurvey:
    """Bounds each sheet before calamine unrolls its repeats, and notes its percentages, failed formulas and merges."""

    def __init__(self, limits: Limits) -> None:
        self.limits, self.sheets, self.cell = limits, list[Sheet](), dict[str, str]()
        self.row = self.column = self.row_repeats = 1
        self.has_text = False

    def read(self, file: Any) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.StartDoctypeDeclHandler = self._doctype
        parser.ParseFile(file)

    def _doctype(self, *_: object) -> None:
        raise ValueError

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table" and "table:name" in attributes:
            self.sheets.append(Sheet(attributes["table:name"]))
            self.row = 1
        elif tag == "table:table-row":
            self.column, self.row_repeats = 1, int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.cell, self.has_text = attributes, False
        elif tag == "text:p":
            self.has_text = True

    def _end(self, tag: str) -> None:
        if tag == "table:table-row":
            self.row += self.row_repeats
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            repeats = int(self.cell.get("table:number-columns-repeated", 1))
            self._note(range(self.row, self.row + self.row_repeats), range(self.column, self.column + repeats))
            self.column += repeats

    def _note(self, rows: range, columns: range) -> None:
        cell, sheet = self.cell, self.sheets[-1]
        down, across = (int(cell.get(f"table:number-{each}-spanned", 1)) for each in ("rows", "columns"))
        is_merged, holds = down * across > 1, cell.get("office:value-type")
        if not (holds or is_merged or "table:formula" in cell):
            return
        self.limits.count(rows[-1], columns[-1], len(rows) * len(columns))
        for row, column in product(rows, columns):
            if is_merged:
                sheet.merged.append((row, column, row + down - 1, column + across - 1))
            if cell.get("calcext:value-type") == "error":
                sheet.marks.append((row, column, "error"))
            elif holds == "percentage":
                sheet.marks.append((row, column, "percent"))
            elif "table:formula" in cell and not holds and not self.has_text:
                sheet.marks.append((row, column, "uncalculated"))


def _as_json(value: date | time | timedelta) -> list[Any]:
    return [type(value).__name__, value.total_seconds() if isinstance(value, timedelta) else value.isoformat()]


def _answer(request: dict[str, Any], content: bytes) -> str:
    try:
        sheets = (read_xls if request["format"] == "xls" else read_ods)(content, Limits(*request["limits"]))
        return json.dumps({"sheets": [vars(sheet) for sheet in sheets]}, default=_as_json)
    except OverLimitError as over:
        return json.dumps({"size": over.args})
    except MemoryError:
        return json.dumps({"fault": "memory"})
    except BaseException as problem:  # a panic in Rust is not an Exception
        return json.dumps({"fault": "password" if "is encrypted" in str(problem) else "damaged"})


def serve(most_bytes: int, most_seconds: float) -> None:
    if sys.platform == "linux":  # the parent watches on every system, but only this stops one sudden, huge claim
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (2 * most_bytes, 2 * most_bytes))
    while line := sys.stdin.buffer.readline():
        request = json.loads(line)
        faulthandler.dump_traceback_later(2 * most_seconds, exit=True)  # in case the parent has died meanwhile
        sys.stdout.buffer.write(_answer(request, sys.stdin.buffer.read(request["bytes"])).encode() + b"\n")
        sys.stdout.buffer.flush()
        faulthandler.cancel_dump_traceback_later()


if __name__ == "__main__":
    serve(int(sys.argv[1]), float(sys.argv[2]))
