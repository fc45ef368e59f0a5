"""The limits of a logger's file, and what a user may say about one that leaves room for doubt."""

from dataclasses import dataclass

MOST_ROWS = 1_000_000
MOST_CELLS = 15_000_000  # which are 120 MB as numbers
DECIMAL_MARKS = {"point": ".", "comma": ","}
ENCODINGS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp850": "Western European (DOS)",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
}


@dataclass(frozen=True)
class Hints:
    decimal: str = ""  # a key of DECIMAL_MARKS
    heading_line: int | None = None  # 0 where the table has no headings
    sheet: str = ""
    encoding: str = ""  # of a file that is not Unicode
