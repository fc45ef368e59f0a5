"""What stands outside the tables that run down: titles, notes, and tables on their side, with a column to a trial."""

import re
from collections import Counter
from itertools import pairwise

from apps.exchange.sheets.field import Field
from apps.exchange.sheets.grid import as_text, column_letter, folded
from apps.exchange.sheets.report import quoted
from apps.exchange.sheets.units import as_unit

from .blocks import Block, Column
from .headings import table_named
from .lines import Line
from .matching import Matcher
from .notes import block_of_notes, has_several_notes, label_after_value
from .signs import counts, is_total, is_value, present


def blocks_of_lines(lines: list[Line], matcher: Matcher, at: str, title: str) -> tuple[list[Block], str]:
    """Return the blocks that these lines make, and the last title. A title, or a label seen before, starts a block."""
    blocks: list[Block] = []
    run: list[Line] = []
    labels: set[str] = set()
    for line in lines:
        if not (cells := present(line.cells)):
            continue
        label = folded(line.label[1])
        is_title = len(cells) == 1 and not is_value(cells[0][1]) and not block_of_notes(line, matcher, at, title)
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


def blocks_beside(lines: list[Line], matcher: Matcher, at: str) -> list[Block]:
    """Return the notes in a panel beside a table. Its bare numbers are working, or the list behind a drop-down."""
    if bare := [line.number for line in lines if present(line.cells) and not line.label[1]]:
        matcher.report.say("info", "unread_row", f"{at} {bare[0]}: numbers that stand beside the table were not read.")
    return blocks_of_lines([line for line in lines if line.label[1]], matcher, at, "")[0]


def _edge_of_trials(run: list[Line], matcher: Matcher, at: str) -> int:
    """Return the column where a panel begins, past an empty one to the right of trials that run across; else 0."""
    named = [(line, start) for line in run for start, label in [line.label] if matcher.names_a_number(label)]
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
    """Return a block for each line of notes, and one for the lines that give a reading of every trial."""
    if edge := _edge_of_trials(run, matcher, at):
        own, beside = zip(*(line.parted(edge) for line in run), strict=True)
        if any(present(line.cells) for line in beside):
            matcher.effort.spend(len(run))
            return blocks_of_lines(list(own), matcher, at, title)[0] + blocks_beside(list(beside), matcher, at)
    across = _value_columns(run, matcher)
    blocks, columns, titles = list[Block](), list[Column](), [title] * len(across)
    for line in run:
        start, label = line.label
        cells = [line.at(index) if index > start else "" for index in across]
        named, filled = matcher.named(label), present(cells)
        is_reading = len(filled) > 1 or (filled and named and all(map(_of_a_trial, named)))
        spots = [(line.number, index + 1) for index in across]
        spans = present([line.at(index) for index in across])
        if spans and all(table_named(as_text(cell)) and len(as_text(cell)) > 3 for _, cell in spans):
            for index, cell in spans:  # "Liquid limit" over some trials and "Plastic limit" over the others
                titles[index:] = [as_text(cell)] * (len(across) - index)
        elif len(spans) > 1 and not named and present(line.cells)[0][0] >= across[0] and not columns:
            names = [line.at(index) for index in across]  # over the trials, with no label of their own
            columns.append(Column(f"Row {line.number}", names, spots=spots))
        elif label and is_reading and not has_several_notes(line, matcher):
            units = [as_text(cell) for cell in line.cells[start + 1 : across[0]] if as_unit(as_text(cell))]
            heading = " ".join([*label.rstrip(" :=").split(), *(f"({unit.strip('()[]')})" for unit in units[-1:])])
            columns.append(Column(heading, cells, heading, spots=spots))
        elif counts(line.cells[start + 1 :]):
            continue
        elif late := label_after_value(line, matcher):
            cause = f"{at} {line.number} was not read, as its value stands before {quoted(late)}."
            matcher.report.say("warning", "unread_row", f"{cause} Put each label before its value.")
        elif notes := block_of_notes(line, matcher, at, title):
            blocks.append(notes)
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


def _of_a_trial(field: Field) -> bool:
    """Whether a lone value belongs to the trial that it stands under. A temperature holds for them all."""
    return bool(field.table) and field.name != "temperature_c"


def _value_columns(run: list[Line], matcher: Matcher) -> list[int]:
    """Return the columns of the trials, if these lines are a table on its side."""
    found: set[int] = set()
    for line in run:
        start, label = line.label
        if matcher.names_a_number(label):
            rest = [(index, cell) for index, cell in present(line.cells) if index > start]
            values = [index for index, cell in rest if is_value(cell)]
            if len(values) > 1 and not has_several_notes(line, matcher):
                found |= {index for index, _ in rest if values[0] <= index <= values[-1]}
    return list(range(min(found), max(found) + 1)) if found else []
