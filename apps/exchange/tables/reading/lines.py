"""One row of a sheet, with its number."""

import re
from dataclasses import dataclass

from apps.exchange.sheets.grid import Cell, as_text

from .signs import is_value, present


@dataclass(frozen=True)
class Line:
    number: int
    cells: list[Cell]

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def label(self) -> tuple[int, str]:
        """The column of its first words, and those words. A serial number or letter may stand before them."""
        words = [(index, as_text(cell)) for index, cell in present(self.cells)[:2] if not is_value(cell)]
        lettered = len(words) == 2 and re.fullmatch(r"[A-Z][.)]?", words[0][1]) and " " in words[1][1]
        return words[bool(lettered)] if words else (-1, "")

    def parted(self, edge: int) -> tuple["Line", "Line"]:
        """Return what stands before this column, and the rest. A label keeps a value that stands far from it."""
        own, rest = present(self.cells[:edge]), present(self.cells[edge:])
        if own and rest and is_value(rest[0][1]) and len(own) == 1 and not is_value(own[0][1]):
            return self, Line(self.number, [])
        return Line(self.number, self.cells[:edge]), Line(self.number, [*[""] * edge, *self.cells[edge:]])
