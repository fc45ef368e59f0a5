"""The unit of a column whose heading names none: told by the size and order of its numbers, or else asked."""

from itertools import pairwise

from apps.domain.measures.quantities import parse_quantity, split_unit
from apps.domain.measures.sieve_sizes import NUMBERED
from apps.domain.measures.units import spelling, unit_of
from apps.exchange.sheets.field import Field
from apps.exchange.sheets.grid import Cell, as_text
from apps.exchange.sheets.numbers import SIEVE_SIZE, NumberReader, bare_number, us_sieve_name
from apps.exchange.sheets.report import OpenQuestionError, Report, quoted
from apps.exchange.sheets.units import FRACTION, SIEVE_NUMBER, fits

from .blocks import Column
from .headings import heading_key, read_heading
from .signs import is_pan

_DENSITIES = {"Mg/m³": (0.5, 3), "kN/m³": (10, 26), "pcf": (60, 170), "kg/m³": (800, 3000)}  # of any soil
_OFTEN_SMALL = ("retained_pct", "coarse_pct", "linear_shrinkage_pct")


class Numbers(NumberReader):
    """Reads the numbers of a sheet that nobody has given the units of."""

    def unit_of_column(self, column: Column, field: Field) -> str:
        """Return the unit of a column whose heading may not say. Raises OpenQuestionError."""
        bare = [number for cell in column.filled if (number := bare_number(cell)) is not None]
        doubt = f"What unit is {quoted(column.heading)} in?"
        if field.name == "size_mm" and not column.unit and any(bare):
            return self._unit_of_sieves(column, doubt)
        could_be_fraction = field.name.endswith("_pct") and field.name not in _OFTEN_SMALL
        if could_be_fraction and not column.unit and len(bare) == len(column.filled) and 0 < max(bare, default=0) <= 1:
            example = as_text(max(bare))
            choices = {"%": f"Percent: {example} %", FRACTION: f"A fraction: {as_text(max(bare) * 100)} %"}
            return self._ask(column, f"{doubt} No value is above 1.", choices)
        if field.name.endswith("_mg_m3") and not column.unit and len(bare) == len(column.filled) > 0:
            unit = next((unit for unit, (low, high) in _DENSITIES.items() if low <= min(bare) <= max(bare) <= high), "")
            if unit not in ("", field.unit):
                self.report.say("warning", "unit", f"{quoted(column.heading)} names no unit; by its size it is {unit}.")
                return unit
        if not column.unit and field.unit and bare and not column.chosen:
            stated = [parts[1] for cell in column.filled if (parts := split_unit(as_text(cell))) and parts[1]]
            others = {unit: unit for unit in stated if fits(unit, field) and spelling(unit) != spelling(field.unit)}
            if others:
                return self._ask(column, f"{doubt} Only some cells say.", {field.unit: field.unit} | others)
            if read_heading(column.title).aside or field.unit != unit_of(field.name):
                self.report.say("info", "unit", f"{quoted(column.heading)} names no known unit; read as {field.unit}.")
        return column.unit or field.unit

    def _unit_of_sieves(self, column: Column, doubt: str) -> str:
        cells = [cell for cell in column.filled if not is_pan(cell) and bare_number(cell) != 0]
        bare = [number for cell in cells if (number := bare_number(cell)) is not None]
        as_names, counted = all(map(us_sieve_name, bare)), read_heading(column.title).counted
        if not as_names or (len(bare) == len(cells) and not any(number in NUMBERED for number in bare)):
            if counted and all(number.is_integer() for number in bare):
                return SIEVE_NUMBER  # the row that is no sieve gets named
            if len(bare) == len(cells) and min(bare) >= 20 and max(bare) >= 250:
                self.report.say("warning", "unit", f"{quoted(column.heading)} names no unit; by its size it is µm.")
                return "µm"
            return "mm"
        if counted and any(number in NUMBERED for number in bare):
            return SIEVE_NUMBER
        # A stack runs from coarse to fine, so 4, 10, 40, 200 are sieve numbers, and 20, 10, 4, 2 are millimetres.
        falls = {unit: self._falls(cells, unit) for unit in ("mm", SIEVE_NUMBER)}
        if falls["mm"] and not falls[SIEVE_NUMBER] and max(bare) < 140:
            return "mm"
        default = SIEVE_NUMBER if falls[SIEVE_NUMBER] and not falls["mm"] and max(bare) >= 100 else ""
        choices = {"mm": "Openings in mm", SIEVE_NUMBER: "US sieve numbers", "µm": "Openings in µm"}
        unit = self._ask(column, doubt, choices, default)
        if unit == default:
            self.report.say("info", "unit", f"{quoted(column.heading)} was read as US sieve numbers.")
        return unit

    def _falls(self, cells: list[Cell], unit: str) -> bool:
        quiet = NumberReader((), "", Report())
        try:
            sizes = [parse_quantity(quiet.read(cell, SIEVE_SIZE, unit, ""), "size_mm") for cell in cells]
        except ValueError:
            return False
        return all(coarse > fine for coarse, fine in pairwise(sizes))

    def _ask(self, column: Column, message: str, choices: dict[str, str], default: str = "") -> str:
        if answer := self.report.ask(f"unit of {heading_key(column.heading)}", message, choices, default):
            return answer
        raise OpenQuestionError
