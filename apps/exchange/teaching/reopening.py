"""A saved form as the teaching page holds it, on its own example or on another file."""

import re
from collections import Counter
from typing import Any

from apps.core.files import read_file
from apps.domain.presentation.tree import readings_tree, walk
from apps.domain.registry import KINDS

from ..forms.addresses import parse_address
from ..forms.models import TaughtForm
from ..sheets.grid import Area, Grid, folded
from ..tables.reading.signs import is_value
from .examples import Example, grids_of

Spot = tuple[int, int]


def entries_of(form: TaughtForm, example: Example) -> list[dict[str, Any]]:
    """Return each of the form's tests with its `kind`, its `cells` in full, and how many `specimens` it numbers."""
    own = {name: spec for name, spec in form.cells.items() if name != "more"}
    tests = [(form.kind, own), *((each.get("kind", form.kind), each["cells"]) for each in form.cells.get("more", []))]
    entries: list[dict[str, Any]] = [
        {
            "kind": kind,
            "cells": {name: _in_full(spec) for name, spec in cells.items()},
            "specimens": _specimens(kind, cells),
        }
        for kind, cells in tests
    ]
    if example.file != form.file:
        move = _Move(grids_of(read_file(form.file)), example.grids)
        for spec in (spec for entry in entries for spec in entry["cells"].values()):
            spec |= {option: move.of(spec[option]) for option in ("at", "label") if spec.get(option)}
    return entries


def _in_full(spec: Any) -> dict[str, Any]:
    if isinstance(spec, dict):
        return dict(spec)
    return {"at": spec} if isinstance(spec, str) else {"value": spec}


def _specimens(kind: str, cells: dict[str, Any]) -> int:
    tables = {each.path for each in walk(readings_tree(KINDS[kind].readings), into=None) if each.holds_specimens}
    numbered = (re.match(r"(\w+)\.(\d+)\.", name) for name in cells)
    return max((int(each[2]) + 1 for each in numbered if each and each[1] in tables), default=0)


def _landmarks(grid: Grid) -> dict[str, Spot]:
    """Return the texts that stand only once on a sheet."""
    texts = [
        (folded(cell), (row, column))
        for row, cells in enumerate(grid.rows, 1)
        for column, cell in enumerate(cells, 1)
        if cell and not is_value(cell)
    ]
    counts = Counter(text for text, _ in texts)
    return {text: spot for text, spot in texts if counts[text] == 1}


class _Move:
    """Proposes where taught cells lie in another file: they move as the nearest text before them has moved."""

    def __init__(self, old: list[Grid], new: list[Grid]) -> None:
        self.old = {grid.name: _landmarks(grid) for grid in old}
        self.new = {grid.name: _landmarks(grid) for grid in new}

    def of(self, address: str) -> str:
        sheet, area = parse_address(address)
        before = self.old.get(sheet) or next(iter(self.old.values()))
        name = max(self.new, key=lambda each: (len(before.keys() & self.new[each].keys()), each == sheet))
        after = self.new[name]

        def distance(text: str) -> tuple[bool, int]:
            down, across = area.first_row - before[text][0], area.first_column - before[text][1]
            return min(down, across) < 0, abs(down) + abs(across)

        if nearest := min((text for text in before if text in after), key=distance, default=""):
            down = max(after[nearest][0] - before[nearest][0], 1 - area.first_row)
            across = max(after[nearest][1] - before[nearest][1], 1 - area.first_column)
            area = Area(
                area.first_row + down, area.first_column + across, area.last_row + down, area.last_column + across
            )
        return "'{}'!{}".format(name.replace("'", "''"), area) if len(self.new) > 1 else str(area)
