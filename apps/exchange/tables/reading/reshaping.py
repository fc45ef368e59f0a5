"""Gradings laid out otherwise than as one column of sizes, turned into that."""

from itertools import pairwise

from apps.domain.measures.quantities import parse_quantity

from .grid import Cell, as_text, is_missing
from .headings import heading_key
from .lines import Line, is_value, present
from .matching import Block, Column, Matcher

_FEWEST_SIZES = 4


def sizes_across(lines: list[Line], matcher: Matcher, at: str) -> Block | None:
    """Return the curves of a sheet that has a column for each size and a row for each sample."""
    for index, line in enumerate(lines[:20]):
        sizes = [(column, cell, size) for column, cell in present(line.cells) if (size := _size(cell))]
        steps = {coarse[2] > fine[2] for coarse, fine in pairwise(sizes) if coarse[2] != fine[2]}
        if len(sizes) >= _FEWEST_SIZES and len(steps) == 1:
            return _curves(line, [each[:2] for each in sizes], lines[index + 1 :], matcher, at)
    return None


def _size(cell: Cell) -> float | None:
    try:
        return parse_quantity(as_text(cell), "size_mm") if is_value(cell) else None
    except ValueError:
        return None


def _curves(head: Line, sizes: list[tuple[int, Cell]], lines: list[Line], matcher: Matcher, at: str) -> Block | None:
    labels = [as_text(cell) for cell in head.cells[: sizes[0][0]]]
    if any(each.type == "number" and each.table for label in labels for each in matcher.named(label)):
        return None  # a table on its side
    points: list[tuple[Line, Cell, Cell]] = []
    for line in lines:
        found = [(size, line.at(column)) for column, size in sizes if not is_missing(line.at(column))]
        if len(found) > 1 and all(is_value(value) for _, value in found):
            points += [(line, size, value) for size, value in found]
            matcher.effort.spend(len(found))
        elif present(line.cells):
            matcher.report.say("warning", "unread_row", f"{at} {line.number} holds no curve, and was not read.")
    if not points:
        return None
    if len(labels) == 1 and not matcher.named(labels[0]):
        labels = ["Sample"]
    columns = [
        Column(label, [line.at(index) for line, _, _ in points], label) for index, label in enumerate(labels) if label
    ]
    columns.append(Column("Size", [size for _, size, _ in points], "Size"))
    columns.append(Column("Passing", [share for _, _, share in points], "Passing"))
    return Block(columns, [f"{at} {line.number}" for line, _, _ in points], [""] * len(points))


def stacked(block: Block, matcher: Matcher) -> Block:
    """Return a report's sieving and sedimentation, which stand side by side with their own sizes, as one table."""
    pairs = [
        pair
        for pair in pairwise(block.columns)
        if [each.name for column in pair for each in matcher.named(column.title)] == ["size_mm", "passing_pct"]
    ]
    if len(pairs) != 2 or len(block.columns) != 4 or set(pairs[0][0].filled) & set(pairs[1][0].filled):
        return block
    if heading_key(pairs[0][0].title).split()[-1] != heading_key(pairs[1][0].title).split()[-1]:
        return block  # their units differ
    columns = [Column(left.title, left.cells + right.cells, left.title) for left, right in zip(*pairs, strict=True)]
    return Block(columns, block.places * 2, block.titles * 2)
