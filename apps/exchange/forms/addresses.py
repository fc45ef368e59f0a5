"""Cells and ranges as Excel writes them."""

import re

from apps.core.xlsx import column_number

from ..sheets.grid import MOST_COLUMNS, MOST_ROWS, Area
from ..sheets.report import quoted

_CELL = r"\$?([A-Za-z]{1,3})\$?(\d{1,7})"
_ADDRESS = re.compile(rf"=?(?:(.+)!)?{_CELL}(?::{_CELL})?", re.ASCII)


def parse_address(text: str) -> tuple[str, Area]:
    """Return the sheet, which may be unnamed, and the area of "B4:B9" or "'Sheet 2'!$C$3". Raises ValueError."""
    if not (parts := _ADDRESS.fullmatch(text.strip()[:200])):
        raise ValueError(f'{quoted(text)} is no cell or range. Write "B4:B9" or "Sheet2!C3", or {{"value": …}}.')
    sheet = parts[1] or ""
    if len(sheet) > 1 and sheet[0] == sheet[-1] == "'":
        sheet = sheet[1:-1].replace("''", "'")
    top, bottom = sorted((int(parts[3]), int(parts[5] or parts[3])))
    left, right = sorted((column_number(parts[2]), column_number(parts[4] or parts[2])))
    if top < 1 or bottom > MOST_ROWS or right > MOST_COLUMNS:
        raise ValueError(f"{quoted(text)} lies outside the {MOST_ROWS:,} rows and {MOST_COLUMNS} columns of a sheet.")
    return sheet, Area(top, left, bottom, right)
