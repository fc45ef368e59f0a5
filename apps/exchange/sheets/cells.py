"""One cell as the value of its field: text, a number, a date, a time, a choice or a tick."""

import re
from collections.abc import Iterable
from typing import Any

from apps.domain.measures.position import read_length

from .dates import Dates
from .field import Field
from .grid import Cell, as_text, folded
from .numbers import NumberReader
from .report import quoted, some

_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "✓", "np"), True),
    **dict.fromkeys(("no", "n", "false", "0"), False),
}
_SURVEYED = re.compile(r"\d ?(\+|(l|r|lt|rt|left|right)$)", re.IGNORECASE)  # 1+250, 3.5 L
_DEPTH = r"([\d.,]{1,18}) *([^\W\d]{1,6}\.?|['\"]|)"
_SPAN = re.compile(rf"{_DEPTH} *(?:[-–]|to) *{_DEPTH}")


def read_cell(cell: Cell, field: Field, unit: str, place: str, numbers: NumberReader, dates: Dates) -> Any:
    """Return the value as it would be typed. `unit` is that of a bare number. Raises ValueError, with the cause."""
    if field.type == "text":
        return as_text(cell)
    if field.type == "date":
        return dates.day(cell, place)
    if field.type == "time":
        return dates.moment(cell, place)
    if field.type != "number":
        return read_choice(cell, field)
    if field.path in ("@station_m", "@offset_m") and _SURVEYED.search(as_text(cell)):
        return as_text(read_length(as_text(cell), field.name, "pcf" if unit == "ft" else "mg_m3"))
    if field.path == "@depth_top_m" and (span := depth_span(cell)):
        cell = span[0]
    return numbers.read(cell, field, unit, place)


def depth_span(cell: Cell) -> tuple[str, str] | None:
    """Return "1.5 m" and "2.0 m" for a sample taken at 1.5 - 2.0 m."""
    if not (span := _SPAN.fullmatch(as_text(cell))):
        return None
    top, top_unit, base, base_unit = span.groups()
    return f"{top} {top_unit or base_unit}".strip(), f"{base} {base_unit or top_unit}".strip()


def read_choice(cell: Cell, field: Field, means: Iterable[tuple[str, Any]] = ()) -> Any:
    """`means` gives a form's own words, folded, with the choice that each stands for."""
    words: dict[str, Any] = dict(_FLAGS) if field.type == "flag" else {}
    for word, label in field.choices.items():
        words |= dict.fromkeys((folded(word), folded(label), folded(f"{word} {field.label}")), word)
    words |= dict(means)
    short = folded(cell).rstrip(".")
    for text in (folded(cell), short, re.sub(r"^method | proctor$", "", short)):
        if text in words:
            return words[text]
    wanted = some([str(word) for word in field.choices]) or "yes and no"
    raise ValueError(f"{quoted(as_text(cell))} is none of the choices ({wanted}), and was not read.")
