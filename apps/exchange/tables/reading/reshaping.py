"""Tables that give a reading in several columns, turned into ones that give it in one."""

from itertools import pairwise

from apps.exchange.sheets.field import Field
from apps.exchange.sheets.grid import Cell, Grid, as_text, is_missing
from apps.exchange.sheets.numbers import loose_number, number_in
from apps.exchange.sheets.report import quoted

from .blocks import Block, Column
from .headings import heading_key, nearest_fields, read_heading
from .lines import Line
from .matching import Matcher
from .signs import is_value, present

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
    return number_in({"size_mm": as_text(cell)}, "size_mm") if is_value(cell) else None


def _curves(head: Line, sizes: list[tuple[int, Cell]], lines: list[Line], matcher: Matcher, at: str) -> Block | None:
    labels = [as_text(cell) for cell in head.cells[: sizes[0][0]]]
    if any(each.is_measured for label in labels for each in matcher.named(label)):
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


def samples_across(block: Block, grid: Grid, matcher: Matcher) -> Block:
    """Return a table of sizes that has a column of percentages for each sample, with a row for each of those."""
    named = [matcher.named(each.title) or nearest_fields(each.title, matcher.fields) for each in block.columns]
    names = [{each.name for each in fields if each.table} for fields in named]
    sizes = [column for column, name in zip(block.columns, names, strict=True) if name == {"size_mm"}]
    if block.is_notes or not sizes or names.count({"passing_pct"}) == 1 or {"cumulative_pct"} in names:
        return block
    curves = [
        column
        for column, name in zip(block.columns, names, strict=True)
        if name <= {"passing_pct"} and matcher.said(column.heading) is None and _is_curve(column, sizes[0])
    ]
    if len(curves) < 2:
        return block
    labels = [column.heading for column in curves]
    if len({column.title for column in curves}) < len(curves) and curves[0].spots:  # the samples are named further up
        for row in range(curves[0].spots[0][0] - 1, 0, -1)[:4]:
            above = [as_text(grid.at(row, column.spots[0][1])) for column in curves]
            labels = above if all(above) and len(set(above)) == len(curves) else labels
    points = [
        (label, column, at) for label, column in zip(labels, curves, strict=True) for at in range(len(block.places))
    ]
    points = [(label, column, at) for label, column, at in points if not is_missing(column.cells[at])]
    columns = [Column(each.heading, [each.cells[at] for *_, at in points], each.title) for each in sizes]
    columns.append(Column("Sample", [label for label, *_ in points], "Sample"))
    columns.append(Column("Passing", [column.cells[at] for _, column, at in points], "Passing"))
    return Block(columns, [block.places[at] for *_, at in points], [""] * len(points))


def _is_curve(column: Column, sizes: Column) -> bool:
    """Whether these could be percentages passing: they lie within 100, and on the whole fall with the size."""
    heading, pairs = read_heading(column.title), zip(sizes.cells, column.cells, strict=True)
    points = [(_size(size), share) for size, cell in pairs if (share := loose_number(cell)) is not None]
    if (
        heading.weighed
        or heading.unit not in ("", "%")
        or len(points) < 2
        or all(size == share for size, share in points)
    ):
        return False
    rises = [below - above for (_, above), (_, below) in pairwise(points)]
    ends = [size or 0 for size, _ in (points[0], points[-1])]
    if ends[0] < ends[1] and ends[0] < 1:  # the finest comes first; bare sieve numbers also rise, but from 4
        rises = [-each for each in rises]
    return max(share for _, share in points) <= 100.5 and max(rises) <= 2 and sum(rises) < 0


def last_weighings(blocks: list[Block], matcher: Matcher) -> None:
    """Soil dried to constant mass is weighed again and again, each time a little lighter. The last weighing counts."""
    if not any(each.name == "dry_g" and not each.specimens for each in matcher.fields):
        return
    notes = [column for block in blocks if block.is_notes for column in block.columns]
    for columns in (notes, *(block.columns for block in blocks if not block.is_notes)):
        series, before = list[Column](), list[Field]()
        for column in (each for each in columns if each.filled and matcher.said(each.heading) is None):
            names, words = {each.name for each in matcher.named(column.title)}, read_heading(column.title).bags[0]
            is_dry = "dry_g" in names or (not names and {"dry", "tin"} <= words)
            if "wet_g" in names and series and any(each.name == "wet_g" for each in before):
                break  # another tin
            before += matcher.named(column.title)
            if series and (is_dry or not names) and _is_lighter(column, series[-1], columns, 0.8 if is_dry else 0.97):
                series.append(column)
            elif len(series) < 2 and is_dry:
                series = [column]
        if len(series) > 1:
            last, unit = series[-1], read_heading(series[0].title).unit
            last.title = f"Dry + tin ({unit})" if unit else "Dry + tin"
            for column in reversed(series[:-1]):
                last.cells = [
                    old if is_missing(new) else new for old, new in zip(column.cells, last.cells, strict=True)
                ]
                column.chosen, column.title = True, ""
            matcher.report.say("info", "worked_out", f"The last dry weighing counts: {quoted(last.heading)}.")


def _is_lighter(later: Column, earlier: Column, others: list[Column], least: float) -> bool:
    weighings = zip(map(loose_number, earlier.cells), map(loose_number, later.cells), strict=True)
    pairs = [(index, old, new) for index, (old, new) in enumerate(weighings) if old and new]
    if not pairs or not all(least * old <= new <= 1.002 * old for _, old, new in pairs):
        return False
    tares = [[loose_number(each.cells[index]) or 0 for index, *_ in pairs] for each in others]
    losses = [old - new for _, old, new in pairs]  # if these are the tares, it is the dry soil without its tin
    return not any(
        all(tare and abs(tare - loss) < 0.011 for tare, loss in zip(each, losses, strict=True)) for each in tares
    )
