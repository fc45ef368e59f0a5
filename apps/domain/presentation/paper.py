"""A kind's declaration as a sheet to fill in by hand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil
from typing import Any

from ..calculation.declaration import Kind
from ..calculation.fields import MOST_ROWS, ReadingSpec
from ..calculation.loading import STAGES
from ..calculation.paths import set_at
from ..calculation.specimens import STAGE
from ..measures.spelling import spelt
from .entries import show_entries
from .layout import applies
from .paper_stages import STAGES_ACROSS, stage_columns
from .tree import Cell, DerivedCell, Place, Table, readings_tree, walk

SPARE_ROWS = 2
_LEAST_ROWS = 2
_NUMBERS_BOXES = 3
_USUAL_STAGES = 3
_WIDEST_ACROSS = 7
_LONGEST_RUN = 8  # rows, past which a narrow table goes on in another beside it
_COLUMNS_SIDE_BY_SIDE = 9


@dataclass(frozen=True)
class Box:
    heading: str
    text: str
    options: list[str]  # to tick, while nothing is filled in


@dataclass
class Block:
    """Boxes under a heading, or a table with the same columns in each row."""

    title: str
    boxes: list[Box] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    is_series: bool = False  # a gauge's many readings
    first_stage: int = 0  # the number of its first row, where the rows are stages. Such a table is always upright

    @property
    def upright(self) -> list[tuple[str, list[str]]]:
        """The table turned on its side, with a line for each reading, where it is too wide for the page."""
        if not self.first_stage and (len(self.columns) <= _WIDEST_ACROSS or len(self.rows) > len(self.columns)):
            return []
        return [(column, [row[index] for row in self.rows]) for index, column in enumerate(self.columns)]

    @property
    def row_names(self) -> list[str]:
        if self.first_stage:
            return [f"{STAGE} {number}" for number, _ in enumerate(self.rows, self.first_stage)]
        return [str(number) for number, _ in enumerate(self.rows, 1)]

    @property
    def runs(self) -> list[list[tuple[int, list[str]]]]:
        """The rows with their numbers: in one run, or in several side by side where a series is long and narrow."""
        count = min(ceil(len(self.rows) / _LONGEST_RUN), _COLUMNS_SIDE_BY_SIDE // max(len(self.columns), 1))
        length = ceil(len(self.rows) / max(count if self.is_series else 1, 1))
        numbered = list(enumerate(self.rows, 1))
        return [numbered[start : start + length] for start in range(0, len(numbered), length or 1)]


def paper_sheet(kind: Kind, typed: Mapping[str, Any], standard: str, units: str, *, rare: bool = False) -> list[Block]:
    """Return the sheet of the method that `typed` names, with its entries. `rare` adds the rarer readings."""
    return _Paper(kind, typed, standard, units, rare).blocks_of(readings_tree(kind.readings), "")


class _Paper:
    def __init__(self, kind: Kind, typed: Mapping[str, Any], standard: str, units: str, rare: bool) -> None:
        self.model, self.typed, self.standard, self.units, self.rare = kind.readings, typed, standard, units, rare
        self.schedule = kind.schedules.get(standard, ()) if kind.loading else None
        self.entries = show_entries(kind.readings, typed, units)
        # The cells that hold something, and the rows, tables and groups around them.
        paths = [path.split(".") for path in self.entries]
        self.filled = {".".join(keys[:end]) for keys in paths for end in range(1, len(keys) + 1)}

    def blocks_of(self, start: Place[ReadingSpec], title: str, without: Sequence[str] = ()) -> list[Block]:
        """Single cells gather under their section's heading; each table or group stands alone."""
        blocks: list[Block] = []
        sections: dict[str, Block] = {}
        for place in walk(start, into=None):
            node = place.node
            if not self._is_wanted([place], folded_away=node.spec.more, needless=node.name in without):
                continue
            if isinstance(node, Cell):
                if (section := node.spec.section) not in sections:
                    sections[section] = Block(_joined(title, section))
                    blocks.append(sections[section])
                sections[section].boxes += self._boxes(place, node)
            elif self.schedule is not None and place.path == STAGES:
                blocks += self._stages(place, self.schedule)
            elif isinstance(node, Table):
                blocks += self._panels(place, title) if node.holds_lists else [self._table(place, title)]
                sections.pop("", None)
            else:
                blocks += self.blocks_of(place, _joined(title, node.label))
        return blocks

    def _is_wanted(self, places: Sequence[Place[ReadingSpec]], *, folded_away: bool, needless: bool = False) -> bool:
        """Whether to print one reading, or one column: `places` are its cells."""
        node = places[0].node
        if isinstance(node, DerivedCell) or node.spec.engineer:
            return False
        if any(place.path in self.filled for place in places):
            return True
        if needless:
            return False
        return (self.rare or not folded_away) and applies(node.spec.when, self.model, self.typed, self.standard)

    def _boxes(self, place: Place[ReadingSpec], cell: Cell[ReadingSpec]) -> list[Box]:
        count = max(cell.spec.rows, _NUMBERS_BOXES)
        places = [place.at_row(row) for row in range(count)] if place.is_list else [place]
        words = {str(word): spelt(label, self.standard) for word, label in cell.choices.items()}
        options = {"choice": list(words.values()), "flag": ["Yes"]}.get(cell.type, [])
        texts = (self.entries.get(each.path, "") for each in places)
        return [Box(cell.heading(self.units), words.get(text, text), [] if text else options) for text in texts]

    def _rows_used(self, table: Place[ReadingSpec]) -> int:
        rows = enumerate(table.rows_in(self.typed), 1)
        return max((number for number, row in rows if row.path in self.filled), default=0)

    def _stages(self, table: Place[ReadingSpec], schedule: Sequence[float]) -> list[Block]:
        laid = stage_columns(table, self._rows_used(table), self.entries, schedule, self.units)
        return [
            Block(table.node.label, [], laid.headings, laid.stages[start:][:STAGES_ACROSS], first_stage=start + 1)
            for start in range(0, len(laid.stages), STAGES_ACROSS)
        ]

    def _panels(self, table: Place[ReadingSpec], title: str) -> list[Block]:
        """Give each specimen its own boxes and tables."""
        spec = table.node.spec
        is_staged = self.entries.get(spec.staged_by) == "yes"
        blocks = []
        for row in map(table.at_row, range(max(self._rows_used(table), spec.rows, _USUAL_STAGES if is_staged else 1))):
            name = f"{STAGE} {row.number}" if is_staged else row.row_name
            blocks += self.blocks_of(row, _joined(title, name), spec.first_stage_only if is_staged and row.row else ())
        return blocks

    def _table(self, table: Place[ReadingSpec], title: str) -> Block:
        spec, used = table.node.spec, self._rows_used(table)
        printed = () if used else spec.presets.get(spec.printed_preset.get(self.standard, ""), ())
        longest_preset = 0 if used else len(printed) or max(map(len, spec.presets.values()), default=0)
        count = max(used + SPARE_ROWS, spec.rows + SPARE_ROWS, _LEAST_ROWS + SPARE_ROWS, longest_preset)
        # A group inside a row becomes more columns.
        rows = [[each for each in walk(table.at_row(row)) if not each.is_group] for row in range(count)]
        columns = [
            cells
            for cells in zip(*rows, strict=True)
            if self._is_wanted(cells, folded_away=any(each.node.spec.more for each in cells[0].trail_from(table)))
        ]
        entries = self.entries | self._preset_entries(table, printed)
        return Block(
            _joined(title, spec.label),
            columns=[cells[0].node.heading(self.units) for cells in columns],
            rows=[[entries.get(cells[row].path, "") for cells in columns] for row in range(count)],
            is_series=spec.most_rows > MOST_ROWS,
        )

    def _preset_entries(self, table: Place[ReadingSpec], preset: Sequence[Mapping[str, object]]) -> dict[str, str]:
        typed: dict[str, Any] = {}
        for number, row in enumerate(preset):
            for name, value in row.items():
                set_at(typed, f"{table.path}.{number}.{name}", value)
        return show_entries(self.model, typed, self.units)


def _joined(title: str, words: str) -> str:
    return ", ".join(filter(None, (title, words)))
