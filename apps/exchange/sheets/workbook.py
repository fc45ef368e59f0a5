"""XLSX and XLSM. Calamine reads the values, once a survey has shown that doing so is safe. Macros are never opened."""

import io
import posixpath
import re
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from math import isfinite
from typing import Any

from apps.core.errors import InvalidError, TooLargeError
from apps.core.xlsx import DAMAGE, column_number, open_part, xml_parser

from .grid import ERROR, UNCALCULATED, Area, Cell, Grid, as_text, require_size, tidy
from .report import Report, quoted

MOST_UNPACKED_MB = 100
MOST_SHEETS = 100
_MOST_PARTS = 2000
_MARKS_OF_A_CELL = 8  # its tags and attributes
_PLACE = re.compile(r"([A-Za-z]{1,3})(\d{1,7})", re.ASCII)
_TOO_LARGE = f"A workbook may hold at most {MOST_UNPACKED_MB} MB once unpacked."
_SHEET_TAG = re.compile(rb"""<(?:\w+:)?sheet\s(?:[^<>"']|"[^"<]*"|'[^'<]*')*(?:/>|>\s*</(?:\w+:)?sheet>)""")
_INDEX = "xl/workbook.xml"
DAMAGED = "This file is damaged, or is not a workbook. Open it and save it again as XLSX or CSV."
PERCENT = "%"


def read_workbook(content: bytes, report: Report, most_cells: int) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    survey = _survey(content, most_cells)
    grids, characters = [], 0
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_with_worksheets_only(content, survey)))
        for sheet in book.sheets_metadata:
            if sheet.visible != SheetVisibleEnum.Visible:
                tell_of_hidden(sheet.name, report)
            elif sheet.typ == SheetTypeEnum.WorkSheet:
                rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                grids.append(Grid(tidy(sheet.name), [[as_cell(value) for value in row] for row in rows]))
                characters += sum(len(cell) for row in rows for cell in row if isinstance(cell, str))
                _require_text(characters)
                survey.mark(sheet.name, grids[-1])
                require_size(0, 0, sum(len(grid.rows) * len(grid.rows[0]) for grid in grids if grid.rows))
    except (TooLargeError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in Rust is not an Exception
        raise InvalidError.at("file", DAMAGED) from None
    return grids


def _require_text(characters: int) -> None:
    if characters > MOST_UNPACKED_MB * 2**20:
        raise TooLargeError(_TOO_LARGE)


def require_sheets(count: int) -> None:
    if count > MOST_SHEETS:
        raise TooLargeError(f"A workbook may hold at most {MOST_SHEETS} sheets.")


def tell_of_hidden(sheet: str, report: Report) -> None:
    report.say("info", "unread_sheet", f"The hidden sheet {quoted(tidy(sheet))} was not read.")


def put_marks(grid: Grid, marks: dict[tuple[int, int], str]) -> None:
    """Show each marked cell as a percentage, or as a formula that gave no value."""
    for (row, column), mark in marks.items():
        value = grid.at(row, column)
        if mark != PERCENT:
            grid.rows += [[] for _ in range(row - len(grid.rows))]
            grid.rows[row - 1] += [""] * (column - len(grid.rows[row - 1]))
            grid.rows[row - 1][column - 1] = mark
        elif isinstance(value, float):
            grid.rows[row - 1][column - 1] = f"{as_text(value * 100)} %"


def _with_worksheets_only(content: bytes, survey: "_Survey") -> bytes:
    """A workbook that was once an XLS file lists its macro modules among its sheets, and calamine then gives up."""
    if all(map(survey.part_of, survey.sheets)):
        return content
    kept, file = iter(map(survey.part_of, survey.sheets)), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
        for name in dict.fromkeys(old.namelist()):
            data = old.read(name)
            new.writestr(
                name, _SHEET_TAG.sub(lambda tag: tag[0] if next(kept) else b"", data) if name == _INDEX else data
            )
    return file.getvalue()


def as_cell(value: Any) -> Cell:
    if isinstance(value, float) and not isfinite(value):
        return ERROR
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
            for part in sorted(parts, key=lambda part: "styles" not in part.filename):
                with open_part(archive, part) as file:
                    data = file.read(part.file_size + 1)
                if part.filename.lower().endswith((".xml", ".rels")) or b"sheetData" in data:
                    marks += data.count(b"<") + data.count(b"=")
                    require_size(0, 0, max(data.count(b"</c>"), marks // _MARKS_OF_A_CELL), most_cells)
                    survey.read(part.filename, data)
        # Every cell that names a shared text gets its own copy.
        _require_text(sum(survey.lengths[int(index or 0)] for index in survey.shared))
    except DAMAGE:
        raise InvalidError.at("file", DAMAGED) from None
    return survey


@dataclass
class _Survey:
    """Bounds each sheet, which calamine holds as a full rectangle, and notes what calamine does not tell.

    That is percent formats, error values and formulas that were never calculated.
    """

    sheets: dict[str, str] = field(default_factory=dict)  # the id of each sheet's part
    parts: dict[str, str] = field(default_factory=dict)  # each worksheet's file name, by id
    marks: dict[str, dict[tuple[int, int], str]] = field(default_factory=dict)  # by file name
    merged: dict[str, list[Area]] = field(default_factory=dict)  # by file name
    formulas: dict[str, list[tuple[int, int]]] = field(default_factory=dict)  # those that give numbers, by file name
    awaits_calculation: bool = False
    percent_formats: set[str] = field(default_factory=lambda: {"9", "10"})
    percent_styles: list[bool] = field(default_factory=list)
    lengths: Counter[int] = field(default_factory=Counter)  # of the shared texts
    shared: list[str] = field(default_factory=list)  # the one that each cell names

    def read(self, name: str, data: bytes) -> None:
        self.in_styles, self.cell = False, dict[str, str]()
        self.row = self.column = self.height = self.width = 0
        self.marked = self.marks.setdefault(name.lower(), {})
        self.areas = self.merged.setdefault(name.lower(), [])
        self.calculated = self.formulas.setdefault(name.lower(), [])
        self.is_index = name.endswith("workbook.xml.rels")
        self.text_number, self.in_shared = -1, False
        xml_parser(self._element, self._text).Parse(data, True)

    def part_of(self, sheet: str) -> str:
        return self.parts.get(self.sheets.get(sheet, ""), "")

    def mark(self, sheet: str, grid: Grid) -> None:
        part = self.part_of(sheet)
        formulas = self.formulas.get(part, [])
        # Some programs store 0 for every formula, and leave the working to Excel.
        are_stand_ins = self.awaits_calculation and not any(grid.at(*place) for place in formulas)
        unworked = [place for place in formulas if are_stand_ins or grid.at(*place) == ""]
        put_marks(grid, self.marks.get(part, {}) | dict.fromkeys(unworked, UNCALCULATED))
        grid.merge(self.merged.get(part, []))

    def _text(self, text: str) -> None:
        if self.in_shared:
            self.shared[-1] += text.strip()[:10]
        if self.text_number >= 0:
            self.lengths[self.text_number] += len(text)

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
            self.areas.append(Area(*first, *last))
        elif tag in ("cellXfs", "cellStyleXfs"):
            self.in_styles = tag == "cellXfs"
        elif tag == "xf" and self.in_styles:
            self.percent_styles.append(attributes.get("numFmtId") in self.percent_formats)
        elif tag == "numFmt" and "%" in re.sub(r'"[^"]*"|\\.', "", attributes.get("formatCode", "")):
            self.percent_formats.add(attributes.get("numFmtId", ""))
        elif tag == "sheet" and "name" in attributes:
            self.sheets[attributes["name"]] = next((v for key, v in attributes.items() if key.endswith(":id")), "")
            require_sheets(len(self.sheets))
        elif tag == "calcPr":
            self.awaits_calculation = attributes.get("fullCalcOnLoad") in ("1", "true")
        elif tag == "Relationship" and self.is_index and attributes.get("Type", "").endswith("/worksheet"):
            target = attributes["Target"].lower()
            self.parts[attributes["Id"]] = posixpath.join("" if target.startswith("xl/") else "xl", target).lstrip("/")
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
            self.marked[place] = PERCENT
        elif tag == "f" and holds == "n":
            self.calculated.append(place)


def _place(address: str) -> tuple[int, int]:
    if not (parts := _PLACE.fullmatch(address)):
        raise ValueError
    return int(parts[2]), column_number(parts[1])
