"""A logger's file as a reading: which file, which of its rows, and what its columns mean.

The rows themselves never enter the readings. `series` fetches them when a test is calculated.
"""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, Protocol

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat

from ..measures.rounding import plain
from .fields import LONGEST_NOTE, MOST_ROWS, Readings, reading_specs
from .shapes import shape_of

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MOST_COLUMNS = 256
_ROW_NUMBERS = frozenset(map(str, range(MOST_ROWS)))


class Recording(BaseModel):
    """Stands in for a table of typed rows: `recording` for `rows`, `base_recording` for `base_rows`.

    It is one value, which is set and removed whole, and not a group of cells to type in.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, str_max_length=LONGEST_NOTE)

    id: str = Field(description="What `POST recordings/` answered.")
    columns: dict[str, str] = Field(max_length=MOST_COLUMNS, description="The heading that holds each reading.")
    where: dict[str, FiniteFloat | str] = Field(
        default={}, max_length=MOST_COLUMNS, description="Only the rows with these values are used, such as one stage."
    )
    units: dict[str, str] = Field(
        default={}, max_length=MOST_COLUMNS, description="By heading, where the file gives no unit or a wrong one."
    )
    first_line: int | None = Field(default=None, ge=1, description="Rows above this line of the file are left out.")
    last_line: int | None = Field(default=None, ge=1, description="Rows below this line of the file are left out.")
    zeroed: list[str] = Field(
        default=[], max_length=MOST_COLUMNS, description="The readings that count from the first row used."
    )
    starts_at: dict[str, FiniteFloat] = Field(
        default={}, max_length=MOST_COLUMNS, description="What a zeroed reading is in the first row used, if not 0."
    )
    reversed: list[str] = Field(
        default=[], max_length=MOST_COLUMNS, description="The readings that the logger writes with the opposite sign."
    )

    @property
    def rows_in_words(self) -> list[str]:
        """Such as "Stage 5" and "from line 40"."""
        words = [f"{name} {value if isinstance(value, str) else plain(value)}" for name, value in self.where.items()]
        ends = (("from", self.first_line), ("to", self.last_line))
        return words + [f"{word} line {line}" for word, line in ends if line]


@dataclass(frozen=True)
class RecordedColumn:
    numbers: "NDArray[np.float64]"  # NaN where a cell is blank or holds text
    words: tuple[str, ...] = ()  # the different texts in it
    word_at: "NDArray[np.int16] | None" = None  # for each row, its place in `words`, or -1


class RecordedTable(Protocol):
    """The table in a logger's file."""

    @property
    def key(self) -> str:
        """The same for two tables only if they hold the same."""

    @property
    def name(self) -> str: ...

    @property
    def checksum(self) -> str:
        """The file's SHA-256."""

    @property
    def units(self) -> Mapping[str, str]:
        """Each heading with the unit that the file gives it, or ""."""

    def lines(self) -> "NDArray[np.int32]":
        """Return the line of the file that each row stands on."""

    def column(self, heading: str) -> RecordedColumn: ...


Recordings = Callable[[str], RecordedTable | None]  # takes an id; None when there is none that may be read


def recording_name(rows: str) -> str:
    """Return the name or path of the recording that stands in for this table."""
    return rows.removesuffix("rows") + "recording"


def rows_name(recording: str) -> str:
    return recording.removesuffix("recording") + "rows"


def is_recording(model: type[BaseModel], name: str) -> bool:
    return Recording in shape_of(model, name).types


@cache
def takes_recordings(model: type[Readings]) -> bool:
    nested = (shape_of(model, name).model for name in model.model_fields)
    return any(is_recording(model, name) for name in model.model_fields) or any(
        takes_recordings(each) for each in nested if each
    )


def named_recordings(model: type[Readings], typed: Any, at: str = "") -> Iterator[tuple[str, str]]:
    """Yield the path and the id of each recording that the readings name, however faulty they are otherwise."""
    if not isinstance(typed, dict) or not takes_recordings(model):
        return
    for name in model.model_fields:
        held, nested = typed.get(name), shape_of(model, name).model
        if is_recording(model, name):
            if isinstance(held, dict) and isinstance(held.get("id"), str):
                yield at + name, held["id"]
        elif nested and isinstance(held, list):
            for index, row in enumerate(held[:MOST_ROWS]):
                yield from named_recordings(nested, row, f"{at}{name}.{index}.")
        elif nested:
            yield from named_recordings(nested, held, f"{at}{name}.")


def number_names(row_model: type[Readings]) -> list[str]:
    """Return the readings of a row that a logger's column can hold."""
    shapes = {name: shape_of(row_model, name) for name in reading_specs(row_model)}
    return [name for name, shape in shapes.items() if shape.number and not shape.many and not shape.words]


def row_model_at(model: type[Readings], path: str) -> type[Readings] | None:
    """Return the rows that a recording at `path` stands in for, or None where no sheet can have a recording."""
    *keys, name = path.split(".")
    while keys:
        key = keys.pop(0)
        if key not in model.model_fields or not (shape := shape_of(model, key)).model:
            return None
        if shape.many and not (keys and keys.pop(0) in _ROW_NUMBERS):
            return None
        model = shape.model
    if name not in model.model_fields or not is_recording(model, name):
        return None
    rows: type[Readings] = shape_of(model, rows_name(name)).model
    return rows


def as_entry(recording: object) -> str:
    """Return a recording as the text of one cell, which is how the worksheet keeps, sends and undoes it."""
    return json.dumps(recording, ensure_ascii=False, sort_keys=True, separators=(",", ":"))
