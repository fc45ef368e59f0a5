"""The limits of a logger's file, and what a user may say about one that leaves room for doubt."""

from dataclasses import dataclass

MOST_ROWS = 1_000_000
MOST_CELLS = 15_000_000  # which are 120 MB as numbers
DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Hints:
    decimal: str = ""  # a key of DECIMAL_MARKS
    heading_line: int | None = None  # 0 where the table has no headings
    sheet: str = ""
    encoding: str = ""  # of a file that is not Unicode
