"""A recording in words, for those who review it, and as the text of a worksheet's cell."""

import json
from collections.abc import Mapping
from typing import Any

from ..calculation.fields import Readings, reading_specs
from ..calculation.recording import row_model_at
from ..measures.units import unit_of

FILE = "Logger's file"
LONGEST_ENTRY = 10_000
_PARTS = {
    "columns": "column for {}",
    "units": "unit of {}",
    "where": "{}",
    "first_line": "first line",
    "last_line": "last line",
    "zeroed": "counted from its first row",
    "starts_at": "first value of {}",
    "reversed": "sign reversed",
}


def from_entry(text: str) -> object:
    """Return the recording in a worksheet's cell. Raises ValueError for text that no worksheet can have sent."""
    if not text.strip():
        return None
    if len(text) > LONGEST_ENTRY or text.count("[") + text.count("{") > 100:
        raise ValueError("This is too long to be a recording.")
    recording = json.loads(text, parse_constant=str)
    if not isinstance(recording, dict):
        raise ValueError("A recording is a JSON object.")
    return recording


def _label(rows: type[Readings], name: str) -> str:
    spec = reading_specs(rows).get(name)
    return spec.label if spec else name


def columns_in_words(model: type[Readings], path: str, recording: Mapping[str, Any]) -> list[list[str]]:
    """Return the label of each reading that a sound recording gives, and how it was taken from the file."""
    rows = row_model_at(model, path)
    lines = []
    for name in reading_specs(rows) if rows else ():
        if rows and (heading := recording["columns"].get(name)):
            unit = recording.get("units", {}).get(heading)
            changes = [_PARTS[part] for part in ("zeroed", "reversed") if name in recording.get(part, ())]
            if start := recording.get("starts_at", {}).get(name):
                changes.append(f"starting at {start:g} {unit_of(name)}".strip())
            lines.append([_label(rows, name), ", ".join([heading, *([f"in {unit}"] if unit else []), *changes])])
    return lines


def split_at_recording(model: type[Readings], path: str) -> tuple[str, str] | None:
    """Split a path that leads into a recording into the recording's own path and the rest."""
    start, found, rest = path.partition("recording.")
    own = f"{start}recording"
    return (own, rest) if found and row_model_at(model, own) else None


def part_in_words(model: type[Readings], own: str, part: str, value: object = "") -> tuple[str, str]:
    """Return the name of one value inside a recording, such as "Logger's file, column for load", and its text."""
    name, _, key = part.partition(".")
    rows = row_model_at(model, own)
    if rows and name in ("columns", "starts_at"):
        key = _label(rows, key).lower()
    text = f"{value:g}" if isinstance(value, float) else str(value)
    if rows and name in ("zeroed", "reversed"):
        text = _label(rows, text)
    return f"{FILE}, {_PARTS[name].format(key)}" if name in _PARTS else FILE, text
