"""CSV and its kin, in any usual encoding and with any usual separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from apps.core.encodings import ENCODINGS, marked_as_wide
from apps.core.errors import InvalidError
from apps.core.spreadsheets import unguarded

from .grid import Cell, Grid, require_size, tidy
from .report import Report

_SEPARATORS = "\t;|,"  # a tie goes to the earlier: commas may be decimal ones
_RULE = re.compile(r"[-=_*~]{4,}|```\w*")  # a line drawn around pasted text
_SAMPLE = 65_536


def read_text(content: bytes, report: Report, most_cells: int) -> Grid:
    # Excel may save a million empty rows below a table.
    text = _decode(content, report).lstrip("\ufeff").rstrip("\x1a\0").rstrip(",;\t\r\n ")
    text = re.sub(r"(?<!\0)\0+(?=[,;\t|\"\r\n])", "", text)  # fixed-width exports pad their cells so
    if re.match(r"(?i)\s*(<[?!]|<[a-z]+[ >]|MIME-Version:)", text[:100]):
        cause = "This is a web page or XML, though its name may end in .xls. Open it and save it as XLSX or CSV."
        raise InvalidError.at("file", cause)
    if re.search("[\0-\x08]", text[:_SAMPLE]) or re.match(r"\s*(%PDF|\{\s*\")", text[:100]):
        raise InvalidError.at("file", "This is neither a CSV file nor a workbook. Save the table as CSV or XLSX.")
    if named := re.match(r'"?sep=([^\r\n"])"?[^\r\n]*\r?\n?', text[:300], re.IGNORECASE):
        separator, text = named[1], text[named.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _evenness(text[:_SAMPLE], each))
    require_size(0, 0, text.count(separator) // 8)  # before the parser makes a list of an endless line
    rows: list[list[Cell]] = []
    cells = 0
    try:
        for row in _rows(text, separator):
            while row and (not row[-1] or (len(row) == 1 and _RULE.fullmatch(row[0]))):
                row.pop()
            cells += len(row)
            require_size(len(rows) + 1 if row else 0, len(row), max(cells, len(rows)), most_cells)
            rows.append([tidy(unguarded(cell) if "'" in cell else cell) for cell in row])
    except csv.Error:
        cause = f"Row {len(rows) + 1} cannot be read: a quotation mark there is out of place or never closed."
        raise InvalidError.at("file", cause) from None
    while rows and not rows[-1]:
        rows.pop()
    return Grid("", rows, separator)


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True, strict=True)


def _evenness(text: str, separator: str) -> int:
    """Return how many rows this separator splits into the same number of cells."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        for row in islice(_rows(text, separator), 200):
            widths[len(row)] += len(row) > 1
    return max(widths.values(), default=0)


def _decode(content: bytes, report: Report) -> str:
    encoding = "utf-8" if content.startswith(codecs.BOM_UTF8) else marked_as_wide(content)
    head = content[:400]
    if not encoding and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as fault:
        if encoding or b"\0" in head:
            cause = f"This is not a CSV file or a workbook, or it is damaged: byte {fault.start} is not text."
            raise InvalidError.at("file", cause) from None
    mixed = content.decode("utf-8", "surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", mixed[:_SAMPLE]))
    if len(re.findall("[\xa0-\ud7ff]", mixed[:_SAMPLE])) > 2 * strays and "encoding" not in report.options.answers:
        report.say("warning", "encoding", "The file is UTF-8 but for a few bytes, which were read as Western European.")
        return mixed.translate({0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)})
    # Western text has a lone accent here and there. In other scripts whole words lie outside ASCII.
    western = not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", content)
    message = "The file does not name its encoding. Which alphabet is it in?"
    encoding = report.ask("encoding", message, ENCODINGS, "cp1252" if western else "") or "latin-1"
    if western and "encoding" not in report.options.answers:
        report.say("info", "encoding", "The file is not UTF-8, and was read as Western European. Check its accents.")
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as fault:
        row = content.count(b"\n", 0, fault.start) + 1
        report.say("error", "encoding", f"Row {row} is not {ENCODINGS[encoding]} text. Choose another encoding.")
        return content.decode("latin-1")
