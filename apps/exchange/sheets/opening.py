"""From a file's bytes to its sheets. The content says what type it is, whatever its name."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta
from typing import Any

from apps.core.errors import InvalidError, TooLargeError

from . import child
from .grid import ERROR, MOST_CELLS, MOST_COLUMNS, MOST_ROWS, UNCALCULATED, Area, Grid, require_size, tidy
from .report import Report
from .text import read_text
from .workbook import DAMAGED, PERCENT, as_cell, put_marks, read_workbook, require_sheets, tell_of_hidden

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_BARE_XLS = re.compile(rb"\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00")  # as Excel 4 and some instruments write it
_PASSWORD = "This workbook is protected by a password. Open it, and save a copy without one."
_SAVE_AGAIN = "Open it and save it again as XLSX or CSV."
_MARKS = {"percent": PERCENT, "error": ERROR, "uncalculated": UNCALCULATED}
_MOMENTS: dict[str, Any] = {
    "date": date.fromisoformat,
    "datetime": datetime.fromisoformat,
    "time": time.fromisoformat,
    "timedelta": lambda seconds: timedelta(seconds=seconds),
}


def open_grids(content: bytes, report: Report, most_cells: int = MOST_CELLS) -> list[Grid]:
    """Return the visible sheets that hold anything, or raise a refusal that says why there are none."""
    format_ = _format_of(content)
    if format_ == "text":
        grids = [read_text(content, report, most_cells)]
    elif format_ == "xlsx":
        grids = read_workbook(content, report, most_cells)
    else:
        grids = _read_in_child(content, format_, report, most_cells)
    grids = [grid for grid in grids if any(cell != "" for row in grid.rows for cell in row)]
    if not grids:
        raise InvalidError.at("file", "This file is empty.")
    return grids


def _format_of(content: bytes) -> str:
    if content.startswith(_COMPOUND_FILE) and "EncryptedPackage".encode("utf-16-le") in content:
        raise InvalidError.at("file", _PASSWORD)
    if content.startswith(_COMPOUND_FILE) or _BARE_XLS.match(content):
        return "xls"
    if not content.startswith(b"PK\x03\x04"):
        return "text"
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = {name.lower() for name in archive.namelist()}
            is_locked = "encrypted-package" in names
            if "meta-inf/manifest.xml" in names:
                with archive.open("META-INF/manifest.xml") as manifest:
                    is_locked |= b"encryption-data" in manifest.read(2**20)
    except Exception:  # zipfile has a dozen ways to fail
        raise InvalidError.at("file", DAMAGED) from None
    if is_locked:
        raise InvalidError.at("file", _PASSWORD)
    if "xl/workbook.bin" in names:
        raise InvalidError.at("file", f"This is a binary workbook (XLSB), which is not read. {_SAVE_AGAIN}")
    return "ods" if "content.xml" in names else "xlsx"


def _read_in_child(content: bytes, format_: str, report: Report, most_cells: int) -> list[Grid]:
    reply = child.parse(content, format_, (MOST_ROWS, MOST_COLUMNS, most_cells))
    if "size" in reply:
        rows, columns, cells = reply["size"]
        require_size(rows, columns, cells, most_cells)
    if fault := reply.get("fault"):
        caps = {"memory": f"{child.MOST_MEMORY_MB} MB of memory", "time": f"{child.MOST_SECONDS} seconds"}
        if fault in caps:
            raise TooLargeError(f"This workbook takes over {caps[fault]} to open, and may be damaged. {_SAVE_AGAIN}")
        raise InvalidError.at("file", _PASSWORD if fault == "password" else DAMAGED)
    require_sheets(len(reply["sheets"]))
    grids, cells = [], 0
    for sheet in reply["sheets"]:
        if sheet["hidden"]:
            tell_of_hidden(sheet["name"], report)
            continue
        places = [each[:2] for each in (*sheet["cells"], *sheet["marks"], (0, 0))]
        height, width = max(row for row, _ in places), max(column for _, column in places)
        require_size(height, width, cells := cells + height * width)
        grid = Grid(tidy(sheet["name"]), [[""] * width for _ in range(height)])
        for row, column, value in sheet["cells"]:
            grid.rows[row - 1][column - 1] = _MOMENTS[value[0]](value[1]) if isinstance(value, list) else as_cell(value)
        put_marks(grid, {(row, column): _MARKS[mark] for row, column, mark in sheet["marks"]})
        grid.merge(Area(*each) for each in sheet["merged"])
        grids.append(grid)
    return grids
