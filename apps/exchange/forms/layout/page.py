"""A sheet with its texts indexed, which can be looked at down or across."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ...sheets.grid import Cell, Grid, address, column_letter
from .texts import LONGEST_LABEL, is_filled, is_text, key_of, split_own_label

Place = tuple[int, int]  # a row and a column, from 1


class Page:
    def __init__(self, grid: Grid, *, named: bool) -> None:
        """`named` is for a sheet among several, whose addresses must say which."""
        self.grid, self.name, self.named = grid, grid.name, named
        self.height, self.width = len(grid.rows), max(map(len, grid.rows), default=0)

    def at(self, place: Place) -> Cell:
        return self.grid.at(*place)

    def address(self, place: Place) -> str:
        return f"{self.name}!{address(*place)}" if self.named else address(*place)

    @cached_property
    def texts(self) -> dict[Place, str]:
        return {
            (row, column): str(cell)[:LONGEST_LABEL]
            for row, cells in enumerate(self.grid.rows, 1)
            for column, cell in enumerate(cells, 1)
            if is_text(cell)
        }

    @cached_property
    def places(self) -> dict[str, list[Place]]:
        """Where each text stands, by `key_of`, in reading order."""
        found = defaultdict(list)
        for place, text in self.texts.items():
            found[key_of(text)].append(place)
        return dict(found)

    @cached_property
    def own_labels(self) -> dict[str, list[Place]]:
        """Where each label stands that shares its cell with its value."""
        found = defaultdict(list)
        for place, text in self.texts.items():
            if parts := split_own_label(text):
                found[key_of(parts[0])].append(place)
        return dict(found)

    def has(self, text: str) -> bool:
        return key_of(text) in self.places or key_of(text) in self.own_labels


def pages_of(grids: list[Grid]) -> list[Page]:
    return [Page(grid, named=len(grids) > 1) for grid in grids]


@dataclass(frozen=True)
class View:
    """Trials are lines, and readings are slots. Where trials run down, a line is a row and a slot a column."""

    page: Page
    down: bool

    @property
    def lines(self) -> int:
        return self.page.height if self.down else self.page.width

    @property
    def slots(self) -> int:
        return self.page.width if self.down else self.page.height

    @property
    def turned(self) -> "View":
        return View(self.page, not self.down)

    def place(self, line: int, slot: int) -> Place:
        return (line, slot) if self.down else (slot, line)

    def split(self, place: Place) -> tuple[int, int]:
        """Return the line and the slot of a place."""
        return self.place(*place)

    def at(self, line: int, slot: int) -> Cell:
        return self.page.grid.at(line, slot) if self.down else self.page.grid.at(slot, line)

    def address(self, line: int, slot: int) -> str:
        return self.page.address(self.place(line, slot))

    def line_name(self, line: int) -> str:
        return f"row {line}" if self.down else f"column {column_letter(line - 1)}"

    def before(self, line: int, slot: int) -> Iterator[int]:
        """Yield the earlier lines that are filled in this slot, the nearest first."""
        return (each for each in range(line - 1, 0, -1) if is_filled(self.at(each, slot)))
