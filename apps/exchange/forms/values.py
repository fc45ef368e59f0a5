"""A taught cell's value, as its reading's type. Numbers and dates are read as in any spreadsheet."""

import re
from collections.abc import Mapping
from datetime import date, datetime, time
from typing import Any

from apps.domain.measures.position import read_length
from apps.domain.measures.quantities import parse_quantity, split_unit
from apps.domain.measures.units import unit_of

from ..tables.reading.dates import Dates
from ..tables.reading.grid import UNCALCULATED, Cell, as_text, folded
from ..tables.reading.headings import FRACTION, SIEVE_NUMBER, as_unit, fits
from ..tables.reading.numbers import Numbers
from ..tables.reading.report import Report, quoted, some
from .layout.page import Page, Place
from .layout.pattern import Pattern, Placement
from .layout.texts import is_error, is_filled, split_own_label
from .outcomes import Answer
from .targets import Target

_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "x", "✓", "np"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
_SURVEYED = re.compile(r"\d ?(\+|(l|r|lt|rt|left|right)$)", re.IGNORECASE)  # 1+250, 3.5 L
_LONGEST_TEXT = 4000


class Values:
    """Reads the cells of one copy of a form. What cannot be read raises ValueError, with the cause."""

    def __init__(self, placement: Placement, targets: Mapping[str, Target], pattern: Pattern, report: Report) -> None:
        self.placement, self.report = placement, report
        cells = [(targets[key], self.cell(key, page, place)) for key, page, place in placement.cells()]
        separator = next((page.grid.separator for _, page, _ in placement.cells()), "")
        self.numbers = Numbers((cell for each, cell in cells if each.field.type == "number"), separator, report)
        self.dates = Dates((cell for each, cell in cells if each.field.type in ("date", "time")), report)
        # Where this file does not show its decimal mark or its order of day and month, the example's holds.
        said = {each.unit for each in targets.values() if each.field.type in ("date", "time")} - {""}
        self.numbers.shown = self.numbers.shown or {pattern.decimal_mark} - {""}
        self.dates.shown = self.dates.shown or said or {pattern.date_order} - {""}

    def cell(self, key: str, page: Page, place: Place) -> Cell:
        cell = page.at(place)
        return own[1] if key in self.placement.inside and (own := split_own_label(cell)) else cell

    def read(self, target: Target, cell: Cell, at: str) -> Any:
        """Return the value as it would be typed, or None for a blank."""
        field = target.field
        if not is_filled(cell):
            return None
        if cell == UNCALCULATED:
            raise ValueError("This formula has no stored value. Open the file in Excel, and save it.")
        if is_error(cell):
            raise ValueError("This holds an error, not a value.")
        if field.type == "text":
            return as_text(cell)[:_LONGEST_TEXT]
        if field.type == "date":
            return self.dates.day(cell, at)
        if field.type == "time":
            return self.dates.moment(cell, at)
        if field.type != "number":
            return _choice(target, cell)
        if field.path in ("@station_m", "@offset_m") and _SURVEYED.search(as_text(cell)):
            return as_text(read_length(as_text(cell), field.name, "pcf" if target.unit == "ft" else "mg_m3"))
        if field.path == "@depth_top_m" and isinstance(cell, str) and not cell.startswith("-"):
            cell = _top_of_span(cell)
        return self.numbers.read(cell, field, target.unit, at)

    def fixed(self, target: Target, value: Any) -> Any:
        if isinstance(value, bool):
            value = "yes" if value else "no"
        return self.read(target, value if isinstance(value, str) else float(value), "The fixed value")

    def check_unit_after(self, target: Target, page: Page, place: Place) -> None:
        """A unit may have been written beside a number where the example had none."""
        after = page.texts.get((place[0], place[1] + 1), "")
        name, unit = target.field.name, as_unit(after)
        if not (unit_of(name) and fits(unit, target.field)) or (len(unit) == 1 and unit != "g"):
            return
        if size_of(unit, target) != size_of(target.unit, target):
            taught = target.unit or unit_of(name)
            raise ValueError(f"It is followed by {quoted(after)}, but the form was taught in {taught}.")

    def answer(self, target: Target, path: str, cell: Cell, at: str, beside: dict[str, float]) -> Answer | None:
        """The sheet's answer is only compared, so one that cannot be read is no reason to refuse the file."""
        if not is_filled(cell):
            return None
        known = (target.key, path, target.field.label, at)
        try:
            if target.field.type != "number" or is_error(cell):
                raise ValueError
            typed = self.numbers.read(cell, target.field, "" if target.unit == FRACTION else target.unit, at)
            digits, unit = split_unit(typed) or ("", "")
            size = parse_quantity(f"1 {unit}", target.field.name) if unit else 1.0
            if target.unit == FRACTION and not as_text(cell).endswith("%"):
                return Answer(*known, digits, float(digits), "", 100.0, beside)
            return Answer(*known, digits, float(digits), unit or unit_of(target.field.name), size, beside)
        except ValueError:
            return Answer(*known, as_text(cell)[:60], beside=beside)


def size_of(unit: str, target: Target) -> float:
    """Return a number by which two spellings of one unit can be told from two units."""
    if unit in (FRACTION, SIEVE_NUMBER):
        return 100 if unit == FRACTION else 0
    return parse_quantity(f"1 {unit}", target.field.name) if unit and unit_of(target.field.name) else 1


def with_its_day(moment: datetime | time, day: date | None) -> str:
    if isinstance(moment, time):
        if not day:
            raise ValueError(f"{moment:%H:%M} needs its date. Point at the date tested too.")
        moment = datetime.combine(day, moment)
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")


def _top_of_span(cell: str) -> str:
    """Return 1.5 m for a sample taken at 1.5 - 2.0 m."""
    top, dash, base = cell.replace("–", "-").partition("-")
    parts = split_unit(base.strip())
    return f"{top.strip()} {parts[1]}".strip() if dash and parts and top.strip()[-1:].isdigit() else top.strip()


def _choice(target: Target, cell: Cell) -> Any:
    words: dict[str, Any] = dict(_FLAGS) if target.field.type == "flag" else {}
    for word, label in target.field.choices.items():
        words |= {folded(str(word)): word, folded(label): word}
    words |= dict(target.means)
    if folded(cell) not in words:
        wanted = some([str(word) for word in target.field.choices]) or "yes and no"
        raise ValueError(f"{quoted(as_text(cell))} is none of the choices, which are {wanted}.")
    return words[folded(cell)]
