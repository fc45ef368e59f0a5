"""A kind's declaration as a sheet to fill in by hand."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..calculation.declaration import Kind
from .entries import show_entries
from .layout import applies, layout

SPARE_ROWS = 2
_LEAST_ROWS = 2
_NUMBERS_BOXES = 3
_WIDEST_ACROSS = 7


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

    @property
    def upright(self) -> list[tuple[str, list[str]]]:
        """The table turned on its side, with a line for each reading, where it is too wide for the page."""
        if len(self.columns) <= _WIDEST_ACROSS or len(self.rows) > len(self.columns):
            return []
        return [(column, [row[index] for row in self.rows]) for index, column in enumerate(self.columns)]


def paper_sheet(kind: Kind, typed: Mapping[str, Any], standard: str, units: str, *, rare: bool = False) -> list[Block]:
    """Return the sheet of the method that `typed` names, with its entries. `rare` adds the rarer readings."""
    entries = show_entries(kind.readings, typed, units)
    filled = {".".join(keys[:end]) for keys in (path.split(".") for path in entries) for end in range(1, len(keys) + 1)}

    def wanted(reading: dict[str, Any], *paths: str) -> bool:
        if reading["type"] == "derived" or reading["engineer"]:
            return False
        asked = (rare or not reading["more"]) and applies(reading["when"], kind.readings, typed, standard)
        return asked or not filled.isdisjoint(paths)

    def blocks_of(readings: list[dict[str, Any]], at: str, title: str) -> list[Block]:
        blocks: list[Block] = []
        sections: dict[str, Block] = {}
        for reading in (each for each in readings if wanted(each, at + each["name"])):
            path, heading = at + reading["name"], ", ".join(filter(None, (title, reading["label"])))
            if reading["type"] == "group":
                blocks += blocks_of(reading["fields"], f"{path}.", heading)
            elif reading["type"] == "table":
                blocks += table_of(reading, path, heading)
                sections.pop("", None)
            else:
                if (section := reading["section"]) not in sections:
                    sections[section] = Block(", ".join(filter(None, (title, section))))
                    blocks.append(sections[section])
                paths = [f"{path}.{n}" for n in range(max(reading["rows"], _NUMBERS_BOXES))]
                for each in paths if reading["type"] == "numbers" else [path]:
                    sections[section].boxes.append(_box(reading, entries.get(each, "")))
        return blocks

    def table_of(table: dict[str, Any], path: str, title: str) -> list[Block]:
        used = max(
            (int(each[len(path) + 1 :].split(".")[0]) + 1 for each in filled if each.startswith(f"{path}.")), default=0
        )
        if any(each["type"] in ("table", "numbers") for each in table["fields"]):
            panels = range(max(used, table["rows"], 1))
            return [
                block for row in panels for block in blocks_of(table["fields"], f"{path}.{row}.", f"{title} {row + 1}")
            ]
        longest = max(map(len, table["presets"].values()), default=0)
        rows = range(max(used, table["rows"], _LEAST_ROWS, 0 if used else longest - SPARE_ROWS) + SPARE_ROWS)
        columns = [
            column
            for column in _columns(table["fields"])
            if wanted(column, *(f"{path}.{row}.{column['name']}" for row in rows))
        ]
        texts = [[entries.get(f"{path}.{row}.{column['name']}", "") for column in columns] for row in rows]
        return [Block(title, columns=list(map(_heading, columns)), rows=texts)]

    return blocks_of(layout(kind.readings, units), "", "")


def _heading(reading: dict[str, Any]) -> str:
    return f"{reading['label']} ({reading['unit']})" if reading["unit"] else str(reading["label"])


def _box(reading: dict[str, Any], text: str) -> Box:
    words = {str(value): label for value, label in reading["choices"]}
    options = {"choice": list(words.values()), "flag": ["Yes"]}.get(reading["type"], [])
    return Box(_heading(reading), words.get(text, text), [] if text else options)


def _columns(readings: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A group inside a row becomes more columns."""
    columns = []
    for reading in readings:
        if reading["type"] != "group":
            columns.append(reading)
            continue
        for inner in _columns(reading["fields"]):
            columns.append(
                inner | {"name": f"{reading['name']}.{inner['name']}", "more": reading["more"] or inner.get("more")}
            )
    return columns
