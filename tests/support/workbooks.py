"""The same rows as XLSX, XLS and ODS. A cell is a value, a `Percent`, a `Formula` with no stored value, or `FAILED`."""

import io
import zipfile
from datetime import date, datetime, time, timedelta
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import xlwt
from openpyxl.utils import range_boundaries

FAILED = "#DIV/0!"


class Percent(float):
    pass


class Formula(str):
    pass


_FORMATS = {Percent: "0.0%", date: "dd/mm/yyyy", datetime: "dd/mm/yyyy hh:mm", time: "hh:mm", timedelta: "[h]:mm:ss"}
_ODS = "application/vnd.oasis.opendocument.spreadsheet"
_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text", "style")
)


def _cells(rows):
    return ((r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row) if value not in (None, ""))


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return file.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def xlsx(sheets, merged=(), hidden=()):
    """`merged` holds ranges of the first sheet."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row, column, value in _cells(rows):
            cell = sheet.cell(row + 1, column + 1, f"={value}" if isinstance(value, Formula) else value)
            cell.number_format = _FORMATS.get(type(value), "General")
    for area in merged:
        book.worksheets[0].merge_cells(area)
    book.save(file)
    return file.getvalue()


def xls(sheets, merged=(), hidden=(), from_1904=False):
    book, file = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = from_1904
    styles = {kind: xlwt.easyxf(num_format_str=code) for kind, code in (_FORMATS | {None: "General"}).items()}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = name in hidden
        for left, top, right, bottom in map(range_boundaries, merged if name == next(iter(sheets)) else ()):
            sheet.merge(top - 1, bottom - 1, left - 1, right - 1)
        for row, column, value in _cells(rows):
            style = styles.get(type(value), styles[None])
            if value == FAILED:
                sheet.row(row).set_cell_error(column, FAILED)
            elif isinstance(value, timedelta):
                sheet.write(row, column, value / timedelta(days=1), style)
            else:
                sheet.write(row, column, xlwt.Formula(value) if isinstance(value, Formula) else value, style)
    book.save(file)
    return file.getvalue()


def _ods_cell(value, span):
    if value in (None, ""):
        return f"<table:table-cell {span}/>"
    if isinstance(value, Formula):
        return f"<table:table-cell table:formula={quoteattr(f'of:={value}')}/>"
    if value == FAILED:
        holds = '"string" office:string-value="" calcext:value-type="error" table:formula="of:=1/0"'
    elif isinstance(value, bool):
        holds = f'"boolean" office:boolean-value="{str(value).lower()}"'
    elif isinstance(value, date):
        holds = f'"date" office:date-value="{value.isoformat()}"'
    elif isinstance(value, time):
        holds = f'"time" office:time-value="PT{value:%HH%MM%SS}"'
    elif isinstance(value, timedelta):
        hours, seconds = divmod(int(value.total_seconds()), 3600)
        holds = f'"time" office:time-value="PT{hours:02}H{seconds // 60:02}M{seconds % 60:02}S"'
    elif isinstance(value, str):
        holds = '"string"'
    else:
        holds = f'"{"percentage" if isinstance(value, Percent) else "float"}" office:value="{value}"'
    return (
        f"<table:table-cell {span} office:value-type={holds}><text:p>{escape(str(value))}</text:p></table:table-cell>"
    )


def ods(sheets, merged=(), hidden=()):
    """Like LibreOffice, it pads every row and sheet with repeated empty cells."""
    spans = {
        (top, left): f'table:number-rows-spanned="{bottom - top + 1}" table:number-columns-spanned="{right - left + 1}"'
        for left, top, right, bottom in map(range_boundaries, merged)
    }
    padding, tables = '<table:table-cell table:number-columns-repeated="1000"/></table:table-row>', ""
    for name, rows in sheets.items():
        tables += f'<table:table table:name={quoteattr(name)} table:style-name="{"hid" if name in hidden else "ta"}">'
        for r, row in enumerate(rows, 1):
            cells = "".join(_ods_cell(value, spans.get((r, c), "")) for c, value in enumerate(row, 1))
            tables += f"<table:table-row>{cells}{padding}"
        tables += f'<table:table-row table:number-rows-repeated="1048000">{padding}</table:table>'
        spans = {}
    style = '<style:style style:name="hid" style:family="table"><style:table-properties table:display="false"/>'
    content = (
        f'<office:document-content {_SPACES} xmlns:calcext="urn:calcext"><office:automatic-styles>{style}</style:style>'
        f"</office:automatic-styles><office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
        "</office:document-content>"
    )
    return zipped({"mimetype": _ODS, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


WRITERS = {"xlsx": xlsx, "xls": xls, "ods": ods}
