"""Cells as numbers: the file's decimal mark, the column's unit, and the many ways of naming a sieve."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from typing import Any

from apps.domain.measures.quantities import parse_number, parse_quantity, split_unit
from apps.domain.measures.sieve_sizes import INCH, NUMBERED
from apps.domain.measures.units import spelling, unit_of

from .dates import MONTHS
from .field import Field
from .grid import Cell, as_text, folded
from .report import OpenQuestionError, Report, quoted
from .units import FRACTION, SIEVE_NUMBER, as_unit, fits

_THOUSAND = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_LAST_MARK = re.compile(r"[+-]?[\d., ]*([.,])\d+(?:[eE][+-]?\d+)?")
_DURATION = re.compile(r"(\d{1,3}):(\d\d):(\d\d)")
_MARKS = {"point": ".", "comma": ","}
SIEVE_SIZE = Field("size_mm", "Sieve", type="number")
_INCH_NAMES = {3: "3", 2.5: "2 1/2", 2: "2", 1.5: "1 1/2", 1: "1", 0.75: "3/4", 0.5: "1/2", 0.375: "3/8", 0.25: "1/4"}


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
    return bare_number(cell.rstrip("% ") if isinstance(cell, str) else cell)


class NumberReader:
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
            return self.read(min(twice.groups(), key=lambda part: "m" not in part), SIEVE_SIZE, unit, place)
        if unit == SIEVE_NUMBER and (number := bare_number(cell)) is not None:
            if not (name := us_sieve_name(number)):
                raise ValueError(f"There is no No. {text} sieve. Give its opening in mm.")
            return name
        return f"No. {mesh[1]}" if (mesh := re.fullmatch(r"(\d+) ?(?:mesh|#)", text.lower())) else ""


def bare_number(cell: Cell) -> float | None:
    """Return a number that stands alone in its cell, with no sign or unit."""
    if isinstance(cell, str) and re.fullmatch(r"\d{1,9}([.,]\d{1,30})?", text := _plain_text(cell), re.ASCII):
        return float(text.replace(",", "."))
    return cell if isinstance(cell, float) else None


def us_sieve_name(number: float) -> str:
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
