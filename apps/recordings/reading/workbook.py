"""A sheet of an XLSX workbook as rows. It is unpacked and parsed a piece at a time, so no file can fill the memory."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import chain, islice
from pathlib import PurePosixPath
from string import ascii_uppercase

from apps.core.errors import TooLargeError
from apps.core.xlsx import DAMAGE, column_number, open_part, xml_parser
from apps.domain.calculation.recording import MOST_COLUMNS
from apps.recordings.hints import MOST_ROWS, Hints

from .rows import SAMPLE_ROWS, Row, Source, count_numbers, refusal, tidy, too_many_rows

MOST_UNPACKED_MB = 300  # of the sheet that is read
MOST_OTHER_MB = 20  # of each other part, such as the shared texts
MOST_SHEETS = 50
_PIECE = 2**16
_LONGEST_STRETCH = 2**22  # of a sheet in which no row ends
_TIME_FORMATS = {"18", "19", "20", "21", "22", "45", "46", "47"}
_DAMAGED = "This workbook is damaged, or is not an XLSX file. Open it and save it again as XLSX or CSV."
_NUMBER_CELL = re.compile(rb'<c r="([A-Z]{1,2})\d{1,7}"(?: s="(\d{1,9})")?(?: t="n")?><v>([-+.\deE]{1,40})</v></c>')
_THREE_DECIMALS = re.compile(r"\.\d{3}(?![^ ])")
_LETTERS = [f"{first}{second}".encode() for first in ("", *ascii_uppercase) for second in ascii_uppercase]

Attributes = dict[str, str]


def open_rows(content: bytes, hints: Hints) -> Source:
    """Open the sheet that was asked for, or else the one that starts with the most rows of numbers."""
    try:
        book = _Workbook(content)
    except DAMAGE:
        raise refusal(_DAMAGED) from None
    if hints.sheet and hints.sheet not in book.sheets:
        raise refusal(f'There is no sheet called "{hints.sheet}". There are: {", ".join(book.sheets)}.')
    found, best = {}, Source(iter(()))
    for name in [hints.sheet] if hints.sheet else book.sheets:
        rows = book.rows(name)
        sample = list(islice(rows, SAMPLE_ROWS))
        found[name] = sum(count_numbers(cells[:20]) > 1 for _, cells in sample)
        if max(found, key=found.__getitem__) == name:
            best = Source(chain(sample, rows), last_line=book.last_line, sheet=name)
    if others := [name for name, count in found.items() if count > 2 and name != best.sheet]:
        best.notes.append(f'The sheet "{best.sheet}" was read. There are numbers also in: {", ".join(others)}.')
    return best


class _Workbook:
    def __init__(self, content: bytes) -> None:
        self.archive = zipfile.ZipFile(io.BytesIO(content))
        self.parts = {PurePosixPath(part.filename).name: part for part in self.archive.infolist()}
        self.last_line = 0  # that the sheet opened last says it has
        files = {
            each["Id"]: PurePosixPath(each["Target"]).name
            for _, each in self._elements("workbook.xml.rels", "Relationship")
            if each["Type"].endswith("/worksheet")
        }
        self.sheets: dict[str, str] = {}  # the part of each visible sheet, by its name
        for _, sheet in self._elements("workbook.xml", "sheet"):
            part = files.get(next(value for key, value in sheet.items() if key.endswith(":id")))
            if part and sheet.get("state", "visible") == "visible":
                self.sheets[tidy(sheet["name"])] = part
        if len(self.sheets) > MOST_SHEETS:
            raise TooLargeError(f"A workbook may hold at most {MOST_SHEETS} sheets.")
        self.texts = self._shared_texts() if "sharedStrings.xml" in self.parts else []
        self.time_styles = self._time_styles() if "styles.xml" in self.parts else set()

    def _parse(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        text: list[str] | None,
        most_mb: int,
        shortened: Callable[[bytes], bytes] = bytes,
    ) -> Iterator[None]:
        """Call `start` for each element and gather the text, pausing after each piece."""
        part = self.parts[name]
        if part.file_size > most_mb * 2**20:  # zipfile reads no more than this claims
            raise TooLargeError(f"A part of this workbook holds more than {most_mb} MB once unpacked. Save it as CSV.")
        parser = xml_parser(start, None if text is None else text.append)
        with open_part(self.archive, part) as file:
            while piece := file.read(_PIECE):
                parser.Parse(shortened(piece))
                yield
        parser.Parse(b"", True)

    def _elements(self, name: str, *tags: str) -> list[tuple[str, Attributes]]:
        found = []

        def start(tag: str, attributes: Attributes) -> None:
            if (tag := tag.rpartition(":")[2]) in tags:
                found.append((tag, attributes))

        for _ in self._parse(name, start, None, MOST_OTHER_MB):
            if len(found) > 100_000:
                raise ValueError
        return found

    def _shared_texts(self) -> list[str]:
        texts: list[str] = []
        pieces: list[str] = []

        def start(tag: str, _: Attributes) -> None:
            if tag.rpartition(":")[2] == "si":
                texts.append("".join(pieces)[:200])
                pieces.clear()

        for _ in self._parse("sharedStrings.xml", start, pieces, MOST_OTHER_MB):
            pass
        return [*texts[1:], "".join(pieces)[:200]]

    def _time_styles(self) -> set[str]:
        """Return the styles that show a number of days as a time."""
        formats, styles, in_cell_styles = set(_TIME_FORMATS), [], False
        for tag, each in self._elements("styles.xml", "numFmt", "cellXfs", "cellStyleXfs", "xf"):
            if tag == "numFmt" and re.search(r"[hm]\]?:[ms]", each.get("formatCode", "").lower()):
                formats.add(each["numFmtId"])
            elif tag in ("cellXfs", "cellStyleXfs"):
                in_cell_styles = tag == "cellXfs"
            elif tag == "xf" and in_cell_styles:
                styles.append(each.get("numFmtId"))
        return {str(index) for index, code in enumerate(styles) if code in formats}

    def rows(self, name: str) -> Iterator[Row]:
        sheet, stretch = _Sheet(self.texts, self.time_styles), 0
        try:
            for _ in self._parse(self.sheets[name], sheet.start, sheet.text, MOST_UNPACKED_MB, sheet.shortened):
                self.last_line, stretch = sheet.last_line, 0 if sheet.rows else stretch + _PIECE
                if stretch > _LONGEST_STRETCH:
                    raise ValueError
                yield from sheet.rows
                sheet.rows.clear()
            sheet.end_row()
        except DAMAGE:
            raise refusal(_DAMAGED) from None
        yield from sheet.rows


class _Sheet:
    """Gathers rows from the starts of elements alone: a cell ends where the next begins, which halves the calls."""

    def __init__(self, texts: list[str], time_styles: set[str]) -> None:
        self.texts, self.time_styles = texts, time_styles
        self.rows: list[Row] = []
        self.text: list[str] = []
        self.cells: list[str] = []
        self.cell: Attributes | None = None
        self.line = self.last_line = 0
        self.has_formula = self.in_formula = False

    def shortened(self, piece: bytes) -> bytes:
        """Make one element of each row of plain numbers, which saves the parser three calls a cell."""
        first, *rows = piece.split(b"<row ")
        return b"<row ".join([first, *map(self._as_one_element, rows)])

    def _as_one_element(self, row: bytes) -> bytes:
        parts = _NUMBER_CELL.split(row)
        letters, styles, values = parts[1::4], parts[2::4], parts[3::4]
        if b"".join(parts[4::4]) != b"</row>" or letters != _LETTERS[: min(len(letters), MOST_COLUMNS)]:
            return row
        if self.time_styles and any(style and style.decode() in self.time_styles for style in styles):
            return row
        return b'%b<numbers all="%b"/></row>' % (parts[0], b" ".join(values))

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            if self.cell is not None:
                self._end_cell(self.cell)
            self.cell = attributes
        elif tag == "numbers":
            if self.cells or self.cell is not None:
                raise ValueError
            self.cells = _unlike_thousands(attributes["all"]).split()[:MOST_COLUMNS]
        elif tag == "v" or tag == "is":
            self.text.clear()
            self.in_formula = False
        elif tag == "row":
            self.end_row()
            self.line = int(attributes.get("r", self.line + 1))
            if not 0 < self.line <= 2 * MOST_ROWS:
                raise too_many_rows()
        elif tag == "f":
            self.has_formula = self.in_formula = True
        elif ":" in tag:
            self.start(tag.rpartition(":")[2], attributes)
        elif tag == "dimension":
            self.last_line = int(re.sub(r".*\D", "", attributes.get("ref", "")) or 0)
        elif tag in ("headerFooter", "conditionalFormatting", "dataValidations", "extLst", "autoFilter"):
            self.end_row()  # these follow the last cell, and hold text that is not its own

    def end_row(self) -> None:
        if self.cell is not None:
            self._end_cell(self.cell)
        if self.line:
            self.rows.append((self.line, self.cells))
        self.cell, self.cells = None, []
        self.text.clear()

    def _end_cell(self, cell: Attributes) -> None:
        value, holds = "".join(self.text), cell.get("t", "n")
        self.text.clear()
        if self.has_formula:
            if self.in_formula or (holds == "n" and not value.strip()):
                value, holds = "a formula that was never calculated", "str"
            self.has_formula = self.in_formula = False
        if holds == "n":
            if self.time_styles and cell.get("s") in self.time_styles and value.strip():
                value = _as_clock(float(value))
            else:
                value = _unlike_thousands(value)
        elif holds == "s":
            value = self.texts[int(value)] if value.strip() else ""
        elif holds == "b":
            value = "TRUE" if value.strip() == "1" else "FALSE"
        column = _column(cell["r"].rstrip("0123456789")) if "r" in cell else len(self.cells)
        if column == len(self.cells) < MOST_COLUMNS:
            self.cells.append(value[:200])
        elif column < len(self.cells):
            raise ValueError
        elif column < MOST_COLUMNS:
            self.cells += [*[""] * (column - len(self.cells)), value[:200]]
        elif value.strip():
            raise TooLargeError(f"A recording may have at most {MOST_COLUMNS} columns.")


def _unlike_thousands(numbers: str) -> str:
    """A stored 1.125 must not look like thousands, as the same in a cell of text may."""
    return _THREE_DECIMALS.sub(lambda decimals: f"{decimals[0]}0", numbers)


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError
    return column_number(letters) - 1


def _as_clock(days: float) -> str:
    if not 0 <= days < 100_000:
        return "a time that cannot be"
    minutes, milliseconds = divmod(round(days * 86_400_000), 60_000)
    return f"{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"
