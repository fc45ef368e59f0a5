"""A sheet as the teaching page draws it: each cell's text and style, the columns' widths and the merged cells."""

from dataclasses import replace
from typing import TypedDict

from ..sheets.grid import Grid
from .looks import Style, looks_of
from .number_formats import formatted, is_figure

MOST_ROWS_SHOWN, MOST_COLUMNS_SHOWN, _MOST_CELLS_SHOWN = 500, 100, 15_000
_LEAST_ROWS, _LEAST_COLUMNS = 30, 10  # so that a small form still looks like a sheet
_LONGEST_TEXT = 200
_NARROWEST, _USUAL, _WIDEST = 24, 72, 420  # pixels


class Picture(TypedDict):
    name: str
    cells: list[list[tuple[str, int]]]  # each with the number of its style
    styles: list[dict[str, object]]
    widths: list[int]
    merged: list[dict[str, int]]
    note: str


def picture_of(grid: Grid, content: bytes) -> Picture:
    """`content` is the file that holds the sheet. Of a large sheet only the top left is drawn, and the note says so."""
    height = max((number for number, row in enumerate(grid.rows, 1) if any(cell != "" for cell in row)), default=0)
    width = max((number for row in grid.rows for number, cell in enumerate(row, 1) if cell != ""), default=0)
    columns = min(max(width + 1, _LEAST_COLUMNS), MOST_COLUMNS_SHOWN)
    rows = min(max(height + 3, _LEAST_ROWS), MOST_ROWS_SHOWN, _MOST_CELLS_SHOWN // columns)
    looks = looks_of(content, grid.name, rows, columns)
    numbers: dict[Style, int] = {}

    def drawn(row: int, column: int) -> tuple[str, int]:
        cell, style = grid.at(row + 1, column + 1), looks.styles.get((row, column), Style())
        text = formatted(cell, style.number_format)[:_LONGEST_TEXT]
        style = replace(style, align=style.align or ("right" if is_figure(cell) else ""), number_format="")
        return text, numbers.setdefault(style, len(numbers))

    cells = [[drawn(row, column) for column in range(columns)] for row in range(rows)]
    widths = [looks.widths.get(column) or _fitting_width(cells, column) for column in range(columns)]
    return {
        "name": grid.name,
        "cells": cells,
        "styles": [{"classes": _classes(style), "fill": style.fill} for style in numbers],
        "widths": [min(max(each, _NARROWEST), _WIDEST) for each in widths],
        "merged": _merged(grid, rows, columns),
        "note": _note(height, width, rows, columns),
    }


def _classes(style: Style) -> list[str]:
    flags = {"bold": style.bold, "italic": style.italic, "large": style.large, "wrap": style.wrap}
    names = [*(name for name, is_set in flags.items() if is_set), style.align]
    return [name for name in names if name] + [f"line-{side}" for side in style.borders]


def _fitting_width(cells: list[list[tuple[str, int]]], column: int) -> int:
    """A title with nothing to its right runs on over its neighbours, and needs no room of its own."""
    hemmed_in = [row[column][0] for row in cells if any(text for text, _ in row[column + 1 : column + 2])]
    lengths = [*(len(text) for text in hemmed_in), *(min(len(row[column][0]), 12) for row in cells)]
    return max(_USUAL, min(max(lengths), 30) * 7 + 12)


def _merged(grid: Grid, rows: int, columns: int) -> list[dict[str, int]]:
    """Return the merged cells as far as they are drawn. Of two that overlap, as only a damaged file's do, the first."""
    blocks: list[dict[str, int]] = []
    covered: set[tuple[int, int]] = set()
    for area in grid.merged[:_MOST_CELLS_SHOWN]:
        part = area._replace(last_row=min(area.last_row, rows), last_column=min(area.last_column, columns))
        top, left, bottom, right = (each - 1 for each in part)
        if 0 <= top <= bottom and 0 <= left <= right and covered.isdisjoint(part.places()):
            covered.update(part.places())
            blocks.append({"top": top, "left": left, "bottom": bottom, "right": right})
    return blocks


def _note(height: int, width: int, rows: int, columns: int) -> str:
    sizes = (("rows", rows, height), ("columns", columns, width))
    cut = [f"{shown:,} of its {held:,} {what}" for what, shown, held in sizes if held > shown]
    if not cut:
        return ""
    return f"This sheet is large, so only the first {' and '.join(cut)} are shown. Type a range to go further."
