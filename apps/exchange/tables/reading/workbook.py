"""XLSX. Calamine reads the values, once a survey has shown that doing so is safe."""

import io
import re
import zipfile
import zlib
from collections import Counter
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any
from xml.parsers import expat

from apps.core.errors import InvalidError, TooLargeError

from .grid import ERROR, MOST_COLUMNS, MOST_ROWS, UNCALCULATED, Area, Cell, Grid, as_text, require_size, tidy
from .report import Report, quoted

MOST_UNPACKED_MB = 100
MOST_SHEETS = 100
_MOST_PARTS = 2000
_MARKS_OF_A_CELL = 8  # its tags and attributes
_PLACE = re.compile(r"([A-Za-z]{1,3})(\d{1,7})", re.ASCII)
_TOO_LARGE = f"A workbook may hold at most {MOST_UNPACKED_MB} MB once unpacked."
_DAMAGED = "This workbook is damaged, or is not an XLSX file. Open it and save it again as XLSX or CSV."


def read_workbook(content: bytes, report: Report, most_cells: int) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    survey = _survey(content, most_cells)
    grids, characters = [], 0
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for sheet in book.sheets_metadata:
            if sheet.visible != SheetVisibleEnum.Visible:
                report.say("info", "unread_sheet", f"The hidden sheet {quoted(tidy(sheet.name))} was not read.")
            elif sheet.typ == SheetTypeEnum.WorkSheet:
                rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                grids.append(Grid(tidy(sheet.name), [[_cell(value) for value in row] for row in rows]))
                characters += sum(len(cell) for row in rows for cell in row if isinstance(cell, str))
                _require_text(characters)
                survey.mark(sheet.name, grids[-1].rows)
                grids[-1].merged = survey.merged.get(survey.part_of(sheet.name), [])
                require_size(0, 0, sum(len(grid.rows) * len(grid.rows[0]) for grid in grids if grid.rows))
    except (TooLargeError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in Rust is not an Exception
        raise InvalidError.at("file", _DAMAGED) from None
    return grids


def _require_text(characters: int) -> None:
    if characters > MOST_UNPACKED_MB * 2**20:
        raise TooLargeError(_TOO_LARGE)


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return tidy(value) if isinstance(value, str) else float(value) if isinstance(value, int) else value


def _survey(content: bytes, most_cells: int) -> "_Survey":
    survey, marks = _Survey(), 0
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = archive.infolist()
            if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > MOST_UNPACKED_MB * 2**20:
                raise TooLargeError(_TOO_LARGE)
            if any(part.filename.lower().endswith(("content.xml", "workbook.bin")) for part in parts):
                raise InvalidError.at("file", "This is an ODS or XLSB workbook. Save it as XLSX or CSV.")
            for part in sorted(parts, key=lambda part: "styles" not in part.filename):
                if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise ValueError
                with archive.open(part) as file:
                    data = file.read(part.file_size + 1)
                if part.filename.lower().endswith((".xml", ".rels")) or b"sheetData" in data:
                    marks += data.count(b"<") + data.count(b"=")
                    require_size(0, 0, max(data.count(b"</c>"), marks // _MARKS_OF_A_CELL), most_cells)
                    survey.read(part.filename, data)
        # Every cell that names a shared text gets its own copy.
        _require_text(sum(survey.lengths[int(index or 0)] for index in survey.shared))
    except (zipfile.BadZipFile, zlib.error, expat.ExpatError, ValueError, LookupError, RuntimeError, EOFError, OSError):
        raise InvalidError.at("file", _DAMAGED) from None
    return survey


@dataclass
class _Survey:
    """Bounds each sheet, which calamine holds as a full rectangle, and notes what calamine does not tell.

    That is percent formats, error values and formulas that were never calculated.
    """

    sheets: dict[str, str] = field(default_factory=dict)  # the id of each sheet's part
    parts: dict[str, str] = field(default_factory=dict)  # each part's file name, by id
    marks: dict[str, dict[tuple[int, int], str]] = field(default_factory=dict)  # by file name
    merged: dict[str, list[Area]] = field(default_factory=dict)  # by file name
    percent_formats: set[str] = field(default_factory=lambda: {"9", "10"})
    percent_styles: list[bool] = field(default_factory=list)
    lengths: Counter[int] = field(default_factory=Counter)  # of the shared texts
    shared: list[str] = field(default_factory=list)  # the one that each cell names

    def read(self, name: str, data: bytes) -> None:
        self.in_styles, self.cell = False, dict[str, str]()
        self.row = self.column = self.height = self.width = 0
        self.marked = self.marks.setdefault(PurePosixPath(name).name, {})
        self.areas = self.merged.setdefault(PurePosixPath(name).name, [])
        self.is_index = name.endswith("workbook.xml.rels")
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.StartDoctypeDeclHandler = self._element, self._doctype
        self.text_number, self.in_shared = -1, False
        parser.buffer_text, parser.CharacterDataHandler = True, self._text
        parser.Parse(data, True)

    def part_of(self, sheet: str) -> str:
        return self.parts.get(self.sheets.get(sheet, ""), "")

    def mark(self, sheet: str, rows: list[list[Cell]]) -> None:
        for (row, column), mark in self.marks.get(self.part_of(sheet), {}).items():
            if row <= len(rows) and column <= len(rows[row - 1]):
                value = rows[row - 1][column - 1]
                if mark == "%" and isinstance(value, float):
                    rows[row - 1][column - 1] = f"{as_text(value * 100)} %"
                elif mark != "%" and value == "":
                    rows[row - 1][column - 1] = mark

    def _text(self, text: str) -> None:
        if self.in_shared:
            self.shared[-1] += text.strip()[:10]
        if self.text_number >= 0:
            self.lengths[self.text_number] += len(text)

    def _doctype(self, *_: object) -> None:
        raise ValueError

    def _element(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self.in_shared = tag == "v" and self.cell.get("t") == "s"
        if self.in_shared:
            self.shared.append("")
        if tag == "si":
            self.text_number += 1
        elif tag == "c":
            self.cell, self.column = attributes, self.column + 1
            if "r" in attributes:
                self.row, self.column = _place(attributes["r"])
        elif tag in ("v", "is", "f"):
            self._value(tag)
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "mergeCell" and ":" in attributes.get("ref", ""):
            first, last = map(_place, attributes["ref"].split(":"))
            self.areas.append(Area(*first, min(last[0], MOST_ROWS), min(last[1], MOST_COLUMNS)))
        elif tag in ("cellXfs", "cellStyleXfs"):
            self.in_styles = tag == "cellXfs"
        elif tag == "xf" and self.in_styles:
            self.percent_styles.append(attributes.get("numFmtId") in self.percent_formats)
        elif tag == "numFmt" and "%" in re.sub(r'"[^"]*"|\\.', "", attributes.get("formatCode", "")):
            self.percent_formats.add(attributes.get("numFmtId", ""))
        elif tag == "sheet" and "name" in attributes:
            self.sheets[attributes["name"]] = next((v for key, v in attributes.items() if key.endswith(":id")), "")
            if len(self.sheets) > MOST_SHEETS:
                raise TooLargeError(f"A workbook may hold at most {MOST_SHEETS} sheets.")
        elif tag == "Relationship" and self.is_index:
            self.parts[attributes["Id"]] = PurePosixPath(attributes["Target"]).name
        elif tag in ("sst", "mergeCells"):  # calamine reserves room for as many as these claim
            require_size(0, 0, int(attributes.get("uniqueCount" if tag == "sst" else "count", 0)))

    def _value(self, tag: str) -> None:
        if self.row < 1 or self.column < 1:
            return
        if self.row > self.height or self.column > self.width:
            self.height, self.width = max(self.height, self.row), max(self.width, self.column)
            require_size(self.height, self.width, self.height * self.width)
        place, style, holds = (self.row, self.column), int(self.cell.get("s", 0)), self.cell.get("t", "n")
        if holds == "e":
            self.marked[place] = ERROR
        elif tag == "v" and style < len(self.percent_styles) and self.percent_styles[style]:
            self.marked[place] = "%"
        elif tag == "f" and holds == "n":
            self.marked[place] = UNCALCULATED


def _place(address: str) -> tuple[int, int]:
    if not (parts := _PLACE.fullmatch(address)):
        raise ValueError
    column = 0
    for letter in parts[1].upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(parts[2]), column
