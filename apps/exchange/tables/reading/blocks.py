"""A table or a line of notes as columns of cells, whichever way it ran on the sheet."""

import dataclasses
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from apps.exchange.sheets.field import Field
from apps.exchange.sheets.grid import Cell, is_missing

from .headings import heading_key


@dataclass
class Column:
    heading: str  # unique in its block
    cells: list[Cell]
    title: str = ""  # the heading without what makes it unique; "" for a column that has none
    field: Field | None = None
    unit: str = ""  # "" until one is stated or worked out
    remembered: bool = False
    chosen: bool = False  # its field, or its having none, is settled and is not guessed
    spots: list[tuple[int, int]] = dataclasses.field(default_factory=list)  # each cell's row and column, if known

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if not is_missing(cell)]

    @property
    def is_unread(self) -> bool:
        """Whether it has no field, though nobody meant it to be left out."""
        return not self.field and not self.chosen

    def leave_out(self) -> None:
        self.field, self.chosen = None, True


@dataclass
class Block:
    """A table, whichever way it runs, or a run of notes such as "Dry mass: 500"."""

    columns: list[Column]
    places: list[str]  # such as "Row 5", for each entry of the columns
    titles: list[str]  # the title that each entry stands under
    is_notes: bool = False
    table: str = field(default="", init=False)  # the kind's table that it fills
    is_doubted: bool = field(default=False, init=False)  # whether its tins may be another test's

    def __post_init__(self) -> None:
        seen: Counter[str] = Counter()
        for column in self.columns:
            seen[key := heading_key(column.heading)] += 1
            column.heading += f" #{seen[key]}" if seen[key] > 1 else ""

    @property
    def matched(self) -> dict[Field, Column]:
        return {column.field: column for column in self.columns if column.field}

    @property
    def title(self) -> str:
        return self.titles[0] if self.titles else ""

    def column_of(self, name: str) -> Column | None:
        return next((column for each, column in self.matched.items() if each.name == name), None)

    def drop(self, entries: set[int]) -> None:
        lists: list[list[Any]] = [self.places, self.titles]
        lists += [each for column in self.columns for each in (column.cells, column.spots)]
        for values in lists:
            values[:] = [value for index, value in enumerate(values) if index not in entries]
