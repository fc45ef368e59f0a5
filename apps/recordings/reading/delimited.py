"""Delimited text as rows, in any usual encoding and with any usual separator."""

import codecs
import csv
import io
import re
from collections import deque
from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from apps.core.encodings import marked_as_wide
from apps.core.errors import InvalidError
from apps.recordings.hints import Hints

from .rows import SAMPLE_ROWS, UNREADABLE, Row, Source, count_numbers, filled_width, refusal

SPACES = " "
LONGEST_ROW = 20_000  # in characters
_CHARACTERS_AHEAD = 2**19
_WORD_WITH_UNIT = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]])?)')
_NOT_TEXT = "This is neither delimited text nor XLSX, or it is damaged."


def open_rows(content: bytes, hints: Hints) -> Source:
    content = _narrowed(content).removeprefix(codecs.BOM_UTF8)
    if re.search(rb"[\x01-\x08]", content[:4096]):
        raise refusal(_NOT_TEXT)
    # A logger that loses power leaves NULs, and Excel may save a million empty rows below a table.
    content = content.replace(b"\0", b"")
    end = _end_of_rows(content)
    encoding, notes = _encoding(content, hints)
    separator = _separator(content, encoding)
    last_line = 1 + (content.count(b"\n", 0, end) or content.count(b"\r", 0, end))
    text = _Text(content, encoding, separator)
    return Source(text.rows(), separator, last_line, notes=notes, plain_rows=text.plain_rows)


def _end_of_rows(content: bytes) -> int:
    """Strip a piece at a time, so that the file is not copied."""
    for start in reversed(range(0, len(content), _CHARACTERS_AHEAD)):
        if kept := content[start : start + _CHARACTERS_AHEAD].rstrip(b"\x1a\r\n\t ,;"):
            return start + len(kept)
    return 0


def _narrowed(content: bytes) -> bytes:
    """Return UTF-16 and UTF-32 as UTF-8, so that lines can be counted in the bytes."""
    encoding = marked_as_wide(content)
    head = content[:400]
    if not encoding and head.rstrip(b"\0").count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding).encode() if encoding else content
    except UnicodeError:
        raise refusal(_NOT_TEXT) from None


def _encoding(content: bytes, hints: Hints) -> tuple[str, list[str]]:
    """Return the encoding, and a note if it is in doubt. Digits are the same in all of them."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), 2**20):
            decoder.decode(content[start : start + 2**20])
    except UnicodeDecodeError:
        # Western text has a lone accent here and there. In other scripts whole words lie outside ASCII.
        if not hints.encoding and re.search(rb"[\x80-\xff]{3}", content[:LONGEST_ROW]):
            return "cp1252", ["The file does not name its alphabet. If its headings look wrong, choose the encoding."]
        return hints.encoding or "cp1252", []
    return "utf-8", []


def _separator(content: bytes, encoding: str) -> str:
    """Return the separator that gives the first rows the most numbers."""
    rows_found, shares = {}, {}
    for separator in ("\t", ";", "|", ",", SPACES):
        try:
            sample = [cells for _, cells in islice(_Text(content, encoding, separator).rows(), SAMPLE_ROWS)]
        except InvalidError:
            sample = []
        sample = sample[:: 1 + len(sample) // 100]
        counts = [(count, cells) for cells in sample if (count := count_numbers(cells)) > 1]
        rows_found[separator] = len(counts)
        shares[separator] = sum(count / filled_width(cells) for count, cells in counts)
    # Commas and spaces also stand inside numbers and dates, so they only count where nothing else does.
    plain = max(("\t", ";", "|"), key=rows_found.__getitem__)
    if rows_found[plain] * 2 > max(rows_found.values()):
        return plain
    return max((",", SPACES), key=shares.__getitem__)


class _Text:
    """The rows of a text one by one or, where they are plain, many at a time."""

    def __init__(self, content: bytes, encoding: str, separator: str) -> None:
        # Some loggers end a line with two returns, which an editor shows as one line.
        newline = "\n" if b"\r\r\n" in content[:LONGEST_ROW] else None
        self.file = io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace", newline=newline)
        self.separator = separator
        self.ahead: deque[str] = deque()
        self.lines_read = 0
        self.start, self.length = 1, 0  # of the row being read, which quotation marks may carry over several lines

    def _look_ahead(self) -> bool:
        if not self.ahead:
            self.ahead.extend(self.file.readlines(_CHARACTERS_AHEAD))
        return bool(self.ahead)

    def _lines(self) -> Iterator[str]:
        while self.ahead or self._look_ahead():
            line = self.ahead.popleft()
            self.lines_read, self.length = self.lines_read + 1, self.length + len(line)
            if self.length > LONGEST_ROW:
                raise refusal(
                    f"Line {self.start} is too long to be a row, or has a quotation mark that is never closed."
                )
            yield line

    def rows(self) -> Iterator[Row]:
        reader: Iterator[list[str]] = map(_split_at_spaces, self._lines())
        if self.separator != SPACES:
            reader = csv.reader(self._lines(), delimiter=self.separator, skipinitialspace=True, strict=True)
        while True:
            self.start, self.length = self.lines_read + 1, 0
            try:
                cells = next(reader)
            except StopIteration:
                return
            except csv.Error:
                cells = [UNREADABLE]
            yield self.start, cells

    def plain_rows(self, after_line: int, width: int, mark: str) -> NDArray[np.float64] | None:
        if after_line != self.lines_read or not self._look_ahead() or max(map(len, self.ahead)) > LONGEST_ROW:
            return None
        numbers = _plain_numbers("".join(self.ahead).encode(), self.separator.encode(), mark.encode())
        if numbers is None or numbers.shape != (len(self.ahead), width):
            return None
        self.lines_read += len(self.ahead)
        self.ahead.clear()
        return numbers


def _plain_numbers(lines: bytes, separator: bytes, mark: bytes) -> NDArray[np.float64] | None:
    """Return lines that hold nothing but numbers with this decimal mark, each in quotation marks or none."""
    if lines.startswith(b'"') and lines.endswith(b'"\n') and (separator == b";" or b";" not in lines):
        lines, separator = lines[1:-2].replace(b'"%b"' % separator, b";").replace(b'"\n"', b"\n"), b";"
    if separator == mark or lines.translate(None, b"0123456789+-eE \n" + separator + mark) or not lines.strip():
        return None
    text = lines.translate(bytes.maketrans(separator + mark, b" ." if separator == b" " else b";.")).decode()
    try:
        numbers = np.loadtxt(text.split("\n"), delimiter=None if separator == b" " else ";", ndmin=2)
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() else None


def _split_at_spaces(line: str) -> list[str]:
    """Numbers are parted by any space. Headings hold spaces of their own, and are parted by wider ones if any."""
    line = line.strip()
    if line[:1].isdigit() or line[:1] in "-+.":
        return line.split()
    line = line.lstrip("# ") if not count_numbers(line.split()) else line
    if "  " in line and '"' not in line and count_numbers(line.split()) < len(line.split()) / 2:
        return re.split(r"\s{2,}", line)
    return [quoted or word for quoted, word in _WORD_WITH_UNIT.findall(line)]
