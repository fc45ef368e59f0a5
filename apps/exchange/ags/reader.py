"""Reading the groups of an AGS file of edition 3 or 4, whatever rules it breaks."""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, islice

from apps.core.jobs import JobError

from ..findings import Findings, quoted
from .text import LONGEST_ROW, lines_of, not_ags, split

MOST_GROUPS = 1000
MOST_HEADINGS = 500
_FIRST_GROUP = re.compile(
    r'\s*(?:" *)?(?:GROUP *(?:" *)?([,;\t]) *(?:" *)?\w|\*\*\??[A-Z]\w{3}"?([,;\t])?)', re.IGNORECASE
)
_HEADINGS_OF_3 = re.compile(r'\s*"?\*\??\w+"?([,;\t])')
_ROW_OF_4 = re.compile(r'\s*(?:" *)?(?:DATA|GROUP|HEADING|UNIT|TYPE) *(?:" *)?[,;\t]', re.IGNORECASE)
_QUOTED_ROW_OF_3 = re.compile(r'\s*"[^,]')  # not the closing quote of a field that ends in a line break


@dataclass
class Table:
    """One group, as it stands at one place in the file."""

    name: str
    line: int
    columns: dict[str, int] = field(default_factory=dict)
    width: int = 0
    units: list[str] = field(default_factory=list)
    units_line: int = 0
    headings: list[str] = field(default_factory=list)  # as the file has them, whatever `columns` calls them

    def unit(self, heading: str) -> str:
        index = self.columns.get(heading, len(self.units))
        return self.units[index].strip() if index < len(self.units) else ""


def renamed(table: Table, names: Mapping[str, str]) -> Table:
    """Return the table under other headings. A column keeps its heading where the table has the new one already."""
    free = {old: new for old, new in names.items() if new not in table.columns}
    return replace(table, columns={free.get(heading, heading): index for heading, index in table.columns.items()})


@dataclass(slots=True)
class Row:
    table: Table
    line: int
    values: list[str]
    doubt: str = ""  # why its values may stand under the wrong headings

    def __getitem__(self, heading: str) -> str:
        index = self.table.columns.get(heading)
        return "" if index is None else self.values[index].strip()


@dataclass
class Document:
    edition: int
    rows: defaultdict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))  # of the groups wanted
    tables: list[Table] = field(default_factory=list)
    row_counts: Counter[str] = field(default_factory=Counter)


def read(content: bytes, wanted: Container[str], findings: Findings) -> Document:
    lines = lines_of(content, findings)
    for number, line in lines:
        if first := _FIRST_GROUP.match(line):
            break
        if line.strip():
            findings.warn("stray_line", "Text before the first group was not read.", number)
    else:
        raise not_ags('no line starts a group, as "GROUP","PROJ" does, or "**PROJ" in edition 3')
    head = [(number, line), *islice(lines, 1)]
    headings = _HEADINGS_OF_3.match(head[-1][1])  # a group's name stands alone, and shows no separator
    separator = first[1] or first[2] or (headings[1] if headings else ",")
    reader = _Reader(Document(4 if first[1] else 3), separator, wanted, findings)
    for start, run in _runs(chain(head, lines), reader.document.edition, '"' in first[0]):
        reader.take(start, run)
    return reader.document


def _runs(lines: Iterable[tuple[int, str]], edition: int, has_quotes: bool) -> Iterator[tuple[int, list[str]]]:
    """Yield each line that starts a row, with the lines after it that start none."""
    start, run, in_quotes = 0, list[str](), False
    for number, line in lines:
        if edition == 4:
            starts = bool(_ROW_OF_4.match(line))
        elif has_quotes:
            starts = bool(_QUOTED_ROW_OF_3.match(line))
        else:
            starts, in_quotes = not in_quotes and bool(line.strip()), in_quotes ^ bool(line.count('"') % 2)
        if starts and run:
            yield start, run
            run = []
        if not run:
            start = number
        run.append(line)
    yield start, run


@dataclass
class _Reader:
    document: Document
    separator: str
    wanted: Container[str]
    findings: Findings
    last: Row | None = None

    @property
    def table(self) -> Table:
        return self.document.tables[-1]

    def take(self, line: int, run: list[str]) -> None:
        while len(run) > 1 and not run[-1].strip(" \t,;"):
            run.pop()
        if sum(map(len, run)) > LONGEST_ROW:
            raise JobError(f"Line {line}: a row may hold at most {LONGEST_ROW:,} characters.")
        text = run[0].lstrip().rstrip(" " if self.separator == "\t" else None)
        width = self.table.width if self.document.tables else 0
        width += bool(width) and self.document.edition == 4  # whose rows start with a word of their own
        fields, in_order = split(text, self.separator, width)
        if len(run) > 1 and not (in_order and len(fields) >= width) and not self._is_group(fields):
            text = "\n".join(run).strip()
            fields, in_order = split(text, self.separator, width)
            self._note("line_break", "A field holds a line break. All its text was kept.", line)
        else:
            for number, stray in enumerate(run[1:], line + 1):
                if stray.strip(' \t,;"'):
                    self.findings.warn("stray_line", "This line belongs to no row, and was not read.", number)
        if not in_order and not text.rstrip(self.separator).endswith('"') and len(fields) > 1 and '"' not in fields[-1]:
            message = f"The row breaks off in {quoted(fields.pop())}, which was left out. Is the file cut short?"
            self.findings.warn("cut_short", message, line)
        elif not in_order and self.document.tables:
            self._note("bare_quote", "A quote inside a field is not doubled, or one around it is missing.", line)
        if self._is_group(fields):
            self._begin(fields[self.document.edition == 4], line)
        elif not self.document.tables:
            raise not_ags(f"line {line} looks like the start of a group, but is none")
        elif self.document.edition == 4:
            self._take_of_4(fields, line)
        else:
            self._take_of_3(fields, line)

    def _is_group(self, fields: list[str]) -> bool:
        if self.document.edition == 3:
            return fields[0].startswith("**")
        return fields[0].strip().upper() == "GROUP" and len(fields) > 1

    def _take_of_4(self, fields: list[str], line: int) -> None:
        descriptor = fields.pop(0).strip().upper()
        if descriptor == "DATA":
            self._add(fields, line)
        elif descriptor == "HEADING":
            if self.table.width:
                self.findings.warn("no_group", f"New headings with no GROUP line: taken as {self.table.name}.", line)
                self._begin(self.table.name, line)
            self._name_columns(fields, line)
        elif descriptor == "UNIT":
            self.table.units, self.table.units_line = fields, line
        elif descriptor != "TYPE":
            self.findings.warn("stray_line", "This line belongs to no row, and was not read.", line)

    def _take_of_3(self, fields: list[str], line: int) -> None:
        table, first = self.table, fields[0].strip().upper()
        if first.startswith("*") and not self.last and not table.units:
            self._name_columns(fields, line)
        elif first == "<UNITS>":
            table.units, table.units_line = ["", *fields[1:]], line
        elif table.units and not self.last and len(table.units) - 1 + len(fields) <= table.width:
            table.units[-1:] = fields  # a long line of units goes on after a comma
        elif first != "<CONT>":
            self._add(fields, line)
        elif self.last:
            for index, more in enumerate(self._fitted(fields, line)[0][1:], 1):
                self.last.values[index] += more
                if len(self.last.values[index]) > LONGEST_ROW:
                    raise JobError(f"Line {line}: a field may hold at most {LONGEST_ROW:,} characters.")
        else:
            self.findings.warn("stray_line", "<CONT> has no row to continue, and was not read.", line)

    def _begin(self, name: str, line: int) -> None:
        if len(self.document.tables) >= MOST_GROUPS:
            raise JobError(f"An AGS file may hold at most {MOST_GROUPS:,} groups.")
        self.document.tables.append(Table(_bare(name), line))
        self.last = None

    def _name_columns(self, headings: list[str], line: int) -> None:
        table = self.table
        while headings and not headings[-1].strip():
            headings.pop()
        if table.width + len(headings) > MOST_HEADINGS:
            raise JobError(f"Line {line}: a group may have at most {MOST_HEADINGS} headings.")
        for index, heading in enumerate(map(_bare, headings), table.width):
            if table.columns.setdefault(heading, index) != index:
                self._note("repeated_heading", f"{heading} heads two columns. The first was read.", line, grave=True)
        table.headings += map(_bare, headings)
        table.width += len(headings)

    def _add(self, fields: list[str], line: int) -> None:
        table = self.table
        if not any(fields):
            return
        self.document.row_counts[table.name] += 1
        if not table.width:
            self.findings.warn("no_headings", f"{table.name} has no headings, so its rows were not read.", line)
            return
        self.last = Row(table, line, *self._fitted(fields, line))
        if table.name in self.wanted:
            self.last.values = list(map(sys.intern, self.last.values))  # keys repeat in row after row
            self.document.rows[table.name].append(self.last)

    def _fitted(self, fields: list[str], line: int) -> tuple[list[str], str]:
        width, doubt = self.table.width, ""
        if len(fields) < width or any(fields[width:]):
            doubt = f"The row has {len(fields)} fields for {width} headings, so values may be under the wrong ones."
            self._note("field_count", doubt, line, grave=True)
        return fields[:width] + [""] * (width - len(fields)), doubt

    def _note(self, code: str, message: str, line: int, *, grave: bool = False) -> None:
        level = "warning" if grave and self.table.name in self.wanted else "info"
        self.findings.add(level, code, f"{self.table.name}: {message}" if self.document.tables else message, line)


def _bare(name: str) -> str:
    """Edition 3 marks names with stars, and those that users add with a question mark."""
    return name.strip().lstrip("*?").upper()[:40]
