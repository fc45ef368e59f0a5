"""Cells as numbers: the file's decimal mark, the column's unit, and the many ways of naming a sieve."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from itertools import pairwise
from typing import Any

from apps.domain.measures.quantities import parse_number, parse_quantity, split_unit
from apps.domain.measures.sieve_sizes import INCH, NUMBERED
from apps.domain.measures.units import spelling, unit_of

from .dates import MONTHS
from .fields import Field
from .grid import Cell, as_text, folded
from .headings import FRACTION, SIEVE_NUMBER, as_unit, fits, heading_key, read_heading
from .lines import is_pan
from .matching import Column
from .report import OpenQuestionError, Report, quoted

_THOUSAND = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_LAST_MARK = re.compile(r"[+-]?[\d., ]*([.,])\d+(?:[eE][+-]?\d+)?")
_DURATION = re.compile(r"(\d{1,3}):(\d\d):(\d\d)")
_MARKS = {"point": ".", "comma": ","}


def _plain_text(cell: str) -> str:
    """Full-width digits, no-break spaces, a typographic minus and Excel's own ="1.5" or '1.5 become ordinary."""
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", re.sub("(?=[¼½¾⅜⅝])", " ", cell))
    text = " ".join(text.translate({0x2212: "-", 0x2044: "/"}).split()).removeprefix("'")
    text = re.sub(r'^="(.*)"$', r"\1", text)
    return re.sub(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", re.sub(r"(?<=\d)['’](?=\d{3})", "", text))


def number_in(row: Mapping[str, Any], name: str) -> float | None:
    """Return a reading in its stored unit, or None if it is absent or no number."""
    try:
        return parse_quantity(row[name], name) if name in row else None
    except ValueError:
        return None


def loose_number(cell: Cell) -> float | None:
    """Return the digits of a figure that is only compared, and so is no reason to ask or refuse."""
    return _bare(cell.rstrip("% ") if isinstance(cell, str) else cell)


class Numbers:
    """Reads the numbers of one sheet. Its unambiguous ones show what 1,250 and 1.250 mean."""

    def __init__(self, cells: Iterable[Cell], separator: str, report: Report) -> None:
        self.report, self.shown, self.doubtful = report, set[str](), {".": 0, ",": 0}
        for cell in cells:
            if isinstance(cell, str) and (parts := split_unit(_plain_text(cell[:60]))):
                if either := _THOUSAND.fullmatch(parts[0]):
                    self.doubtful[either[1]] += 1
                elif (last := _LAST_MARK.fullmatch(parts[0])) and parts[0].count(last[1]) == 1:
                    self.shown.add(last[1])
        # A balance that reads to 1 mg gives three places throughout, and semicolons go with decimal commas.
        if separator == ";" and not self.shown and self.doubtful[","] > 5 and not self.doubtful["."]:
            self.shown.add(",")

    def _digits(self, digits: str, place: str) -> str:
        if not (either := _THOUSAND.fullmatch(digits)):
            parse_number(digits)
            if (last := _LAST_MARK.fullmatch(digits)) and digits.count(last[1]) == 1:
                return re.sub("[., ]", "", digits[: last.start(1)]) + "." + digits[last.end(1) :]
            return digits if digits.endswith(".") else re.sub("[., ]", "", digits)
        mark, whole, decimal = either[1], digits.replace(either[1], ""), digits.replace(",", ".")
        if mark == "." and "," not in self.shown and "decimal" not in self.report.options.answers:
            return digits
        default = next((name for name, each in _MARKS.items() if self.shown == {each}), "")
        message = f"{place}: {quoted(digits)} could be {whole} or {decimal}. Which is the file's decimal mark?"
        choices = {name: f"A {name}: it is {decimal if each == mark else whole}" for name, each in _MARKS.items()}
        first = "decimal" not in self.report.questions
        if not (answer := self.report.ask("decimal", message, choices, default)):
            raise OpenQuestionError
        if first and "decimal" not in self.report.options.answers:
            meant = decimal if _MARKS[answer] == mark else whole
            words = f"{place}: {quoted(digits)} was read as {meant}, since the file uses a decimal {answer}."
            self.report.say("info" if meant == decimal else "warning", "decimal_mark", words)
        return decimal if _MARKS[answer] == mark else whole

    def read(self, cell: Cell, field: Field, unit: str, place: str) -> str:
        """Return the cell as a technician would type it: its digits, with a unit unless that is the stored one."""
        text = _plain_text(as_text(cell))
        if "NP" in field.choices and re.fullmatch(r"n[./]?p\.?|non[ -]?plastic", text.lower()):
            return "NP"
        if field.name.endswith(("size_mm", "sieve_mm")) and (name := self._sieve_name(cell, text, unit, place)):
            text = name
        elif field.name.endswith("_min") and (isinstance(cell, time | timedelta) or ":" in text):
            text = _minutes(cell, text)
        elif not isinstance(cell, str | float):
            raise ValueError(f"{quoted(cell)} is a date or time, not a number. Did Excel convert it?")
        elif (parts := split_unit(text)) and not re.match(r"[\d -]+/", text):
            digits = self._digits(parts[0], place) if isinstance(cell, str) else text
            unit = parts[1] or unit
            if unit == FRACTION:
                digits, unit = as_text(float(digits) * 100), ""
            elif spelling(unit) == spelling(unit_of(field.name)) or (not unit_of(field.name) and fits(unit, field)):
                unit = ""
            text = f"{digits} {unit}".strip()
        parse_quantity(text, field.name)
        return text

    def _sieve_name(self, cell: Cell, text: str, unit: str, place: str) -> str:
        if fraction := _fraction_of_date(cell):
            self.report.say(
                "info", "sieve_name", f"{place}: the date {quoted(cell)} was read as the {fraction} in. sieve."
            )
            return f"{fraction} in"
        # "No. 4 (4.75 mm)" gives the same sieve twice.
        if (twice := re.fullmatch(r"(.+?) ?\((.+)\)", text)) and not as_unit(twice[2]):
            return self.read(min(twice.groups(), key=lambda part: "m" not in part), _SIZE, unit, place)
        if unit == SIEVE_NUMBER and (number := _bare(cell)) is not None:
            if not (name := _us_name(number)):
                raise ValueError(f"There is no No. {text} sieve. Give its opening in mm.")
            return name
        return f"No. {mesh[1]}" if (mesh := re.fullmatch(r"(\d+) ?(?:mesh|#)", text.lower())) else ""

    def unit_of_column(self, column: Column, field: Field) -> str:
        """Return the unit of a column whose heading may not say. Raises OpenQuestionError."""
        bare = [number for cell in column.filled if (number := _bare(cell)) is not None]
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
        cells = [cell for cell in column.filled if not is_pan(cell) and _bare(cell) != 0]
        bare = [number for cell in cells if (number := _bare(cell)) is not None]
        as_names, counted = all(map(_us_name, bare)), read_heading(column.title).counted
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
        quiet = Numbers((), "", Report())
        try:
            sizes = [parse_quantity(quiet.read(cell, _SIZE, unit, ""), "size_mm") for cell in cells]
        except ValueError:
            return False
        return all(coarse > fine for coarse, fine in pairwise(sizes))

    def _ask(self, column: Column, message: str, choices: dict[str, str], default: str = "") -> str:
        if answer := self.report.ask(f"unit of {heading_key(column.heading)}", message, choices, default):
            return answer
        raise OpenQuestionError


_SIZE = Field("size_mm", "Sieve", type="number")
_DENSITIES = {"Mg/m³": (0.5, 3), "kN/m³": (10, 26), "pcf": (60, 170), "kg/m³": (800, 3000)}  # of any soil
_OFTEN_SMALL = ("retained_pct", "coarse_pct", "linear_shrinkage_pct")
_INCH_NAMES = {3: "3", 2.5: "2 1/2", 2: "2", 1.5: "1 1/2", 1: "1", 0.75: "3/4", 0.5: "1/2", 0.375: "3/8", 0.25: "1/4"}


def _bare(cell: Cell) -> float | None:
    if isinstance(cell, str) and re.fullmatch(r"\d{1,9}([.,]\d{1,30})?", text := _plain_text(cell), re.ASCII):
        return float(text.replace(",", "."))
    return cell if isinstance(cell, float) else None


def _us_name(number: float) -> str:
    """In a column of sieve numbers, 1.5 and 0.375 are inches."""
    return f"No. {number:g}" if number in NUMBERED else f"{_INCH_NAMES[number]} in" if number in _INCH_NAMES else ""


def _fraction_of_date(cell: Cell) -> str:
    """Excel turns 3/4 into the 4th of March or the 3rd of April. Either way the smaller number is on top."""
    parts: tuple[int, ...] = ()
    if isinstance(cell, date):
        parts = (cell.day, cell.month)
    elif named := re.fullmatch(r"(\d\d?)[-. ]+([a-z]{3})|([a-z]{3})[- ](\d\d?)", folded(cell)):
        parts = (int(named[1] or named[4]), MONTHS.get(named[2] or named[3], 0))
    elif dated := re.fullmatch(r"(\d\d?)[/.](\d\d?)[/.]20\d\d|20\d\d-(\d\d)-(\d\d)(?: 00:00:00)?", folded(cell)):
        parts = tuple(int(each) for each in dated.groups() if each)
    fraction = "/".join(map(str, sorted(parts)))
    return fraction if fraction in INCH else ""


def _minutes(cell: Cell, text: str) -> str:
    if isinstance(cell, timedelta):
        return f"{as_text(cell.total_seconds())} s"
    if parts := _DURATION.fullmatch(text):
        return f"{int(parts[1]) * 3600 + int(parts[2]) * 60 + int(parts[3])} s"
    raise ValueError(f"{quoted(text)} could be hours or minutes. Write it as h:mm:ss, or match it to the clock time.")
