"""The lines outside tables with headings: titles, notes such as "Dry mass: 500", and tables that run across."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from .fields import Field
from .grid import UNCALCULATED, Cell, as_text, column_letter, folded, is_missing
from .headings import as_unit, table_named
from .matching import Block, Column, Matcher

_VALUE = re.compile(r"[-+−<>~]? ?[.,]?\d(?!(st|nd|rd|th)\b)|(no\.?|#|n[°o]) ?\d|[¼½¾⅜⅝]|n\.?p\.?$|[a-z]{3}-\d\d$")
# "2. Tare", "2e pesée"
_NUMBERED_LABEL = re.compile(r"\d{1,2}([.)]|[.]?[a-zè]{0,2}[aeo]|er) [^\W\d]{3}")
_TOTAL = re.compile(
    r"((grand|sub)[ -]?)?(totals?|sum|σ|averages?|avg|mean|summe|mittelwert|moyenne|suma|promedio)"
    r"( (mass |weight |wt\.? )?retained)?\W*(g\W*)?"
)
_PAN = re.compile(
    r"((bottom|base|in|sieve) )?(pan|receiver)\b.{0,20}|(auffang)?schale|fondo?"
    r"|(<|passing |minus ) ?(no\.? ?|#)?[\d.,]+ ?(mm|.m)?"
)
# The sheet's own answers, written under or beside its table.
_RESULT = re.compile(
    r"(optimum|peak|max(imum)?|mdd|omc|loss|error|d ?[1-9]0|c[uc]|(% )?(gravel|sand|silt|clay|fines))\W*"
)
_PAIR = re.compile(r"(.*?[^\W\d].*?)\s*[:=]\s*(.+)|(.*[^\W\d]\)?) (\d[\d.,]*(?: ?\S{1,6})?)", re.DOTALL)


@dataclass(frozen=True)
class Line:
    number: int
    cells: list[Cell]

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    def parted(self, edge: int) -> tuple["Line", "Line"]:
        """Return what stands before this column, and the rest. A label keeps a value that stands far from it."""
        own, rest = present(self.cells[:edge]), present(self.cells[edge:])
        if own and rest and is_value(rest[0][1]) and len(own) == 1 and not is_value(own[0][1]):
            return self, Line(self.number, [])
        return Line(self.number, self.cells[:edge]), Line(self.number, [*[""] * edge, *self.cells[edge:]])


def present(cells: list[Cell]) -> list[tuple[int, Cell]]:
    return [(index, cell) for index, cell in enumerate(cells) if not is_missing(cell)]


@lru_cache(maxsize=4096)
def is_value(cell: Cell) -> bool:
    """Whether a cell looks like a number, a sieve, a date or a time rather than words."""
    if not isinstance(cell, str) or cell == UNCALCULATED:
        return True
    return bool(_VALUE.match(text := folded(cell[:40]))) and not _NUMBERED_LABEL.match(text)


@lru_cache(maxsize=4096)
def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 40 and bool(_TOTAL.fullmatch(folded(cell)))


@lru_cache(maxsize=4096)
def is_pan(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 40 and bool(_PAN.fullmatch(folded(cell)))


def is_result(cell: Cell) -> bool:
    return bool(_RESULT.fullmatch(re.sub(r"(?<=d\d0) ?[(\[].m[)\]]", "", folded(cell))))


def counts(cells: list[Cell]) -> bool:
    """Whether these cells only number the trials."""
    numbers = [as_text(cell) for _, cell in present(cells) if not is_total(cell)]
    return len(numbers) > 1 and numbers == [str(each) for each in range(1, len(numbers) + 1)]


def blocks_of_lines(lines: list[Line], matcher: Matcher, at: str, title: str) -> tuple[list[Block], str]:
    """Return the blocks that these lines make, and the last title. A title, or a label seen before, starts a block."""
    blocks: list[Block] = []
    run: list[Line] = []
    labels: set[str] = set()
    for line in lines:
        if not (cells := present(line.cells)):
            continue
        label = folded(_label(line)[1])
        is_title = len(cells) == 1 and not is_value(cells[0][1]) and not _pairs(line, matcher)
        is_title |= bool(table_named(label)) and counts(line.cells[cells[0][0] + 1 :])  # "Plastic limit test no., 1, 2"
        if is_title or (label and label in labels):
            blocks += _blocks_of_run(run, matcher, at, title)
            run, labels = [], set()
        if is_title:
            title = as_text(cells[0][1]) if table_named(label) or not table_named(title) else title
            run += [Line(line.number, ["", *line.cells[1:]])] if len(cells) > 1 else []  # it may head a column of means
        else:
            run.append(line)
            labels.add(label)
    return blocks + _blocks_of_run(run, matcher, at, title), title


def _label(line: Line) -> tuple[int, str]:
    """Return a line's first words and their column. A serial number or letter may stand before them."""
    words = [(index, as_text(cell)) for index, cell in present(line.cells)[:2] if not is_value(cell)]
    lettered = len(words) == 2 and re.fullmatch(r"[A-Z][.)]?", words[0][1]) and " " in words[1][1]
    return words[bool(lettered)] if words else (-1, "")


def blocks_beside(lines: list[Line], matcher: Matcher, at: str) -> list[Block]:
    """Return the notes in a panel beside a table. Its bare numbers are working, or the list behind a drop-down."""
    if bare := [line.number for line in lines if present(line.cells) and not _label(line)[1]]:
        matcher.report.say("info", "unread_row", f"{at} {bare[0]}: numbers that stand beside the table were not read.")
    return blocks_of_lines([line for line in lines if _label(line)[1]], matcher, at, "")[0]


def _edge_of_trials(run: list[Line], matcher: Matcher, at: str) -> int:
    """Return the column where a panel begins, past an empty one to the right of trials that run across; else 0."""
    named = [(line, start) for line in run for start, label in [_label(line)] if matcher.names_a_number(label)]
    values = Counter(
        index for line, start in named for index, cell in present(line.cells) if index > start and is_value(cell)
    )
    first = min((index for index in values if values[index] > 1 or index + 1 in values), default=0)
    rows = [line for line, _ in named if is_value(line.at(first))]
    filled = sorted({index for line in run for index, cell in enumerate(line.cells) if index >= first and cell != ""})
    widest = 0
    for left, right in pairwise(filled if first else ()):
        cells = [cell for _, cell in present([line.at(right) for line in rows])]
        if right - left > 1 and not (cells and all(as_unit(as_text(cell)) for cell in cells)):
            if len(cells) * 2 < len(rows) or not all(map(is_value, cells)):
                return right
            heads = [(as_text(line.at(first)), as_text(line.at(right))) for line in run if line not in rows]
            if any(table_named(head) for _, head in heads):
                continue
            if any(re.search(r"\d", own) and head.isalpha() for own, head in heads):  # "K4", but then "Oven"
                return right
            if right - left > (2 * widest if widest else 4):
                place = f"{at} {rows[0].number}, column {column_letter(right)}"
                matcher.report.doubt(f"{place} stands apart from the trials. It may be one, or a list beside them.")
        widest = max(widest, right - left)
    return 0


def _blocks_of_run(run: list[Line], matcher: Matcher, at: str, title: str) -> list[Block]:
    if edge := _edge_of_trials(run, matcher, at):
        own, beside = zip(*(line.parted(edge) for line in run), strict=True)
        if any(present(line.cells) for line in beside):
            matcher.effort.spend(len(run))
            return blocks_of_lines(list(own), matcher, at, title)[0] + blocks_beside(list(beside), matcher, at)
    across = _value_columns(run, matcher)
    blocks, columns, titles = list[Block](), list[Column](), [title] * len(across)
    for line in run:
        start, label = _label(line)
        cells = [line.at(index) if index > start else "" for index in across]
        named, filled = matcher.named(label), present(cells)
        has_notes = _has_notes(line, matcher)
        spans = present([line.at(index) for index in across])
        if spans and all(table_named(as_text(cell)) and len(as_text(cell)) > 3 for _, cell in spans):
            for index, cell in spans:  # "Liquid limit" over some trials and "Plastic limit" over the others
                titles[index:] = [as_text(cell)] * (len(across) - index)
        elif len(spans) > 1 and not named and present(line.cells)[0][0] >= across[0] and not columns:
            names = [line.at(index) for index in across]  # over the trials, with no label of their own
            columns.append(Column(f"Row {line.number}", names, spots=[(line.number, index + 1) for index in across]))
        elif label and not has_notes and (len(filled) > 1 or (filled and named and all(map(_of_a_trial, named)))):
            units = [as_text(cell) for cell in line.cells[start + 1 : across[0]] if as_unit(as_text(cell))]
            heading = " ".join([*label.rstrip(" :=").split(), *(f"({unit.strip('()[]')})" for unit in units[-1:])])
            columns.append(Column(heading, cells, heading, spots=[(line.number, index + 1) for index in across]))
        elif counts(line.cells[start + 1 :]):
            continue
        elif pairs := _pairs(line, matcher):
            notes = [Column(key, [cell], key, spots=_spot_of(line, cell, index)) for key, cell, index in pairs]
            blocks.append(Block(notes, [f"{at} {line.number}"], [title], True))
        elif any(map(is_value, (cell for _, cell in present(line.cells)))):
            matcher.report.say("warning", "unread_row", f"{at} {line.number} stands in no table, and was not read.")
    if columns:
        where = [f"{at}s {run[0].number} to {run[-1].number}, column {column_letter(index)}" for index in across]
        totals = {i for i, index in enumerate(across) if any(is_total(line.at(index)) for line in run)}
        for index in sorted(totals):
            matcher.report.say("info", "unread_row", f"{where[index]} holds totals or means, and was not read.")
        blocks.append(Block(columns, where, titles))
        blocks[-1].drop(totals)
    return blocks


def _spot_of(line: Line, cell: Cell, index: int) -> list[tuple[int, int]]:
    """A value that shares a cell with its label has no cell of its own."""
    return [(line.number, index + 1)] if line.cells[index] == cell else []


def _of_a_trial(field: Field) -> bool:
    """Whether a lone value belongs to the trial that it stands under. A temperature holds for them all."""
    return bool(field.table) and field.name != "temperature_c"


def _value_columns(run: list[Line], matcher: Matcher) -> list[int]:
    """Return the columns of the trials, if these lines are a table on its side."""
    found: set[int] = set()
    for line in run:
        start, label = _label(line)
        if matcher.names_a_number(label):
            rest = [(index, cell) for index, cell in present(line.cells) if index > start]
            values = [index for index, cell in rest if is_value(cell)]
            if len(values) > 1 and not _has_notes(line, matcher):
                found |= {index for index, _ in rest if values[0] <= index <= values[-1]}
    return list(range(min(found), max(found) + 1)) if found else []


def _has_notes(line: Line, matcher: Matcher) -> bool:
    """Whether another label follows the first. "blows" after "Number of blows" is only its unit."""
    start, label = _label(line)
    cells = [label, *(cell for _, cell in present(line.cells[start + 1 :]))]
    for gap, text, value in zip(
        line.cells[start + 2 :], line.cells[start + 3 :], line.cells[start + 4 :], strict=False
    ):
        if gap == "" and " " in as_text(text) and not is_value(text) and is_value(value) and not is_pan(text):
            return True
    # Before the first value, two letters are the label's own symbol. Between values, "Gs" is another label.
    flanked = zip(cells, cells[1:], [*cells[2:], ""], strict=False)
    words = (cell for left, cell, right in flanked if len(as_text(cell)) > 2 - (is_value(left) and is_value(right)))
    rest = (cell for cell in words if _starts_pair(cell, matcher))
    return any(not matcher.named(cell) or matcher.named(cell) != matcher.named(label) for cell in rest)


def _starts_pair(cell: Cell, matcher: Matcher) -> bool:
    if is_value(cell) or as_unit(text := as_text(cell)) or is_pan(cell) or is_total(cell):
        return False
    return ":" in text or bool(matcher.named(text))


def _pairs(line: Line, matcher: Matcher) -> list[tuple[str, Cell, int]]:
    """Return each label on a line, with its value and column. A unit may stand before or after its value."""
    pairs: list[tuple[str, Cell, int]] = []
    start, label = _label(line)[0], ""
    cells = [(index, cell) for index, cell in present(line.cells) if index >= start >= 0]
    for (index, cell), (_, following) in pairwise([*cells, (0, "")]):
        text = as_text(cell)
        wants_number = bool(named := matcher.named(label)) and named[0].type == "number"
        if label and as_unit(text) and following and is_value(following):
            label = f"{label} ({text.strip('()[]')})"
        elif label and wants_number and not is_value(cell) and len(text) < 5 and following and is_value(following):
            continue  # its symbol, or an equals sign
        elif label and text not in (":", "=") and (is_value(cell) or not text.endswith(":")):
            pairs.append((label, cell, index))
            label = ""
        elif pairs and not label and as_unit(text) and is_value(pairs[-1][1]):
            pairs[-1] = (f"{pairs[-1][0]} ({text.strip('()[]')})", *pairs[-1][1:])
        elif is_value(cell):
            pairs += [(pairs[-1][0], cell, index)] if pairs else []
        elif "=" in text and following and is_value(following) and not is_value(text.rpartition("=")[2].strip()):
            label = " ".join(text.rstrip(" :=").split())  # a formula, with its answer beside it
        elif (pair := _PAIR.fullmatch(text[:200])) and (pair[1] or (not following and matcher.named(pair[3]))):
            label = ""
            pairs.append(((pair[1] or pair[3]).strip("# "), text[pair.start(2 if pair[1] else 4) :], index))
        elif text not in (":", "="):
            label = " ".join(text.rstrip(" :=").split())
    return pairs
