"""A taught cell's value, as its reading's type. Numbers and dates are read as in any spreadsheet."""

from collections.abc import Mapping
from datetime import date, datetime, time
from typing import Any

from apps.domain.measures.quantities import parse_quantity, split_unit
from apps.domain.measures.units import unit_of

from ..sheets.cells import read_cell, read_choice
from ..sheets.dates import Dates
from ..sheets.grid import LONGEST_CELL, UNCALCULATED, Cell, as_text
from ..sheets.numbers import NumberReader
from ..sheets.report import Report, quoted
from ..sheets.units import FRACTION, SIEVE_NUMBER, as_unit, fits
from .layout.page import Page, Place
from .layout.pattern import Pattern, Placement
from .layout.texts import is_error, is_filled, split_own_label
from .outcomes import Answer
from .targets import Target


class Values:
    """Reads the cells of one copy of a form. What cannot be read raises ValueError, with the cause."""

    def __init__(self, placement: Placement, targets: Mapping[str, Target], pattern: Pattern, report: Report) -> None:
        self.placement, self.report = placement, report
        cells = [(targets[key], self.cell(key, page, place)) for key, page, place in placement.cells()]
        separator = next((page.grid.separator for _, page, _ in placement.cells()), "")
        self.numbers = NumberReader((cell for each, cell in cells if each.field.type == "number"), separator, report)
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
        if field.type in ("choice", "flag"):
            return read_choice(cell, field, target.means)
        value = read_cell(cell, field, target.unit, at, self.numbers, self.dates)
        return value[:LONGEST_CELL] if field.type == "text" else value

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
