"""The one writer of CSV and XLSX. Numbers stay numbers, and a user's text never becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING

from django.http import FileResponse
from django.utils import timezone

from apps.domain.measures.scientific import figures_in, is_scientific, with_exponent

from .uploads import download

if TYPE_CHECKING:
    from xlsxwriter.workbook import Workbook
    from xlsxwriter.worksheet import Worksheet

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
MOST_SHEET_ROWS = 1_048_576  # Excel's own limit
# A spreadsheet may split a line at a semicolon or tab rather than at our comma, so those start a cell too.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[ \"]*[=+\-@＝＋－＠])")
_GUARDED = re.compile(r"(^|[;\t\r\n])'(?=[ \"]*[=+\-@＝＋－＠])")
_NUMBER = re.compile(r"-?\d+(\.\d+)?", re.ASCII)

# The headings, then the rows. A cell is text, a number, a date, a time, a bool or None.
# A Decimal is shown with the places that it has, so a reported 1.80 keeps its zero.
Rows = Iterable[Sequence[object]]


class _Scientific(Decimal):
    """A number that is shown with its exponent, as a permeability is."""


def as_number(reported: str | None) -> Decimal | str | None:
    """Return a reported value such as "1.80" as a number, and one such as "NP" as it is."""
    if reported and is_scientific(reported):
        return _Scientific(reported)
    return Decimal(reported) if reported and _NUMBER.fullmatch(reported) else reported


def write_csv(rows: Rows) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs to see it."""
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(_plain(cell)) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def unguarded(text: str) -> str:
    """Return a CSV cell as it was before `write_csv` guarded it."""
    return _GUARDED.sub(r"\1", text)


def write_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    """A workbook of these sheets, by name. Rows past Excel's limit go on in a further sheet."""
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        heading = book.add_format({"bold": True, "bg_color": "#E8EEF2", "bottom": 1, "text_wrap": True})
        formats: dict[str, object] = {}
        for name, rows in sheets.items():
            rest = iter(rows)
            headings = [str(each) for each in next(rest, ())]
            sheet, number = _add_sheet(book, name, headings, heading), 0
            for row in rest:
                if (number := number + 1) == MOST_SHEET_ROWS:
                    sheet, number = _add_sheet(book, name, headings, heading), 1
                for column, cell in enumerate(map(_plain, row)):
                    if isinstance(cell, str):
                        sheet.write_string(number, column, _inert(cell))
                    elif cell is not None:
                        if (code := _number_format(cell)) not in formats:
                            formats[code] = book.add_format({"num_format": code})
                        sheet.write(number, column, cell, formats[code])
    return file.getvalue()


def download_table(rows: Rows, *, name: str, format: str) -> FileResponse:
    """Hand out one table as `name`.csv or `name`.xlsx."""
    content = write_csv(rows) if format == "csv" else write_xlsx({name: rows})
    return download(content, name=f"{name}.{format}", content_type=CONTENT_TYPES[format])


def _plain(cell: object) -> str | int | float | Decimal | date | None:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, datetime):
        return (timezone.make_naive(cell) if cell.tzinfo else cell).replace(microsecond=0)
    if isinstance(cell, int | float | Decimal):
        return cell if math.isfinite(cell) else None
    return cell if cell is None or isinstance(cell, date) else str(cell)


def _csv_cell(cell: object) -> object:
    if isinstance(cell, str):
        return _FORMULA.sub(r"\1'", cell)
    if isinstance(cell, _Scientific):
        return with_exponent(cell)
    return format(cell, "f") if isinstance(cell, Decimal) else cell


def _inert(text: str) -> str:
    """XlsxWriter takes text between these tags for its own markup, and writes it unescaped."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _number_format(cell: object) -> str:
    if isinstance(cell, date):
        return "yyyy-mm-dd hh:mm" if isinstance(cell, datetime) else "yyyy-mm-dd"
    if isinstance(cell, _Scientific):
        return f"0.{'0' * (figures_in(str(cell)) - 1)}".rstrip(".") + "E+00"
    places = -int(cell.as_tuple().exponent) if isinstance(cell, Decimal) else 0
    return "0." + "0" * places if places > 0 else "General"


def _add_sheet(book: "Workbook", name: str, headings: list[str], style: object) -> "Worksheet":
    stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", name)[:27].strip() or "Sheet"
    taken = {sheet.name.lower() for sheet in book.worksheets()}
    names = (stem, *(f"{stem} {number}" for number in range(2, len(taken) + 2)))
    sheet = book.add_worksheet(next(each for each in names if each.lower() not in taken))
    sheet.freeze_panes(1, 0)
    for column, text in enumerate(headings):
        sheet.set_column(column, column, min(max(len(text) + 2, 16), 30))
        sheet.write_string(0, column, _inert(text), style)
    return sheet
