"""What a cell can be read as."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, eq=False)
class Field:
    """`path` is a reading's, without a row's number. One that starts with @ is about the record, not a reading."""

    path: str
    label: str
    names: tuple[str, ...] = ()  # what else its column may be called
    type: str = "text"  # or number, choice, flag, date or time
    unit: str = ""  # of a bare number
    table: str = ""
    table_label: str = ""
    choices: Mapping[Any, str] = field(default_factory=dict)
    rare: bool = False  # left out of templates
    rare_table: bool = False
    derived: bool = False  # the sheet can work it out from other readings
    equipment: str = ""
    stands_for: tuple[str, ...] = ()  # it is read only from a table that has none of these
    specimens: str = ""  # the table of specimens that it lies in, or in one of whose own tables
    row_label: str = ""  # what one of those specimens is called

    @property
    def name(self) -> str:
        return self.path.rpartition(".")[2].removeprefix("@")

    @property
    def column(self) -> str:
        """Its path within a row of its table."""
        return self.path.removeprefix(f"{self.table}.")

    @property
    def is_detail(self) -> bool:
        """Whether it is about the record, as the sample and the date are."""
        return self.path.startswith("@")

    @property
    def is_measured(self) -> bool:
        """Whether it is a number that each row of a table has."""
        return bool(self.table) and self.type == "number"

    @property
    def every_name(self) -> tuple[str, ...]:
        return (self.path.removeprefix("@"), self.label, self.heading, *self.names)

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


Fields = tuple[Field, ...]
