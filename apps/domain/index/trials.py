"""What tests of several determinations have in common."""

import math
from collections.abc import Callable, Mapping, Sequence
from statistics import fmean, median
from typing import Any

from ..calculation.fields import Readings, reading_specs
from ..calculation.sheet import Sheet
from ..calculation.slips import Slip, best_slip, within
from ..measures.messages import say
from ..measures.rounding import difference, exact, plain

_OF_SLIPS = ("unusual", "inconsistent", "repeatability", "off_line")
# Works out one row, given with its sheet and its path.
Work = Callable[[Any, Sheet, str], Any]


def row_name(word: str, path: str) -> str:
    """Return such as "Trial 2" for "trials.1"."""
    return f"{word} {int(path.rpartition('.')[2]) + 1}"


def needed(row: Readings, sheet: Sheet, path: str, name: str, *keys: str) -> list[float] | None:
    """Return the row's readings called `keys`, or tell the sheet which are missing."""
    if missing := [key for key in keys if getattr(row, key) is None]:
        labels = ", ".join(reading_specs(type(row))[key].label.lower() for key in missing)
        sheet.incomplete(f"{name} needs: {labels}.", f"{path}.{missing[0]}".lstrip("."))
        return None
    return [getattr(row, key) for key in keys]


def mean_of(sheet: Sheet, key: str, label: str, values: Sequence[float]) -> float | None:
    if not values:
        return None
    numbers = {f"x{number}": value for number, value in enumerate(values, 1)}
    total = " + ".join(f"{{{name}}}" for name in numbers)
    return sheet.step(key, label, f"({total}) / {len(values)}" if values[1:] else total, fmean(values), **numbers)


def check_spread(sheet: Sheet, what: str, values: Sequence[float], allowed: float, path: str = "trials") -> None:
    if facts := _spread(what, values, allowed):
        sheet.warn("repeatability", f"{facts} Check them or repeat.", path)


def _spread(what: str, values: Sequence[float], allowed: float) -> str:
    """Say by how much the values differ, or nothing if they agree."""
    spread = plain(difference(max(values), min(values)), 3) if values else "0"
    if exact(float(spread)) <= exact(allowed):
        return ""
    return f"The {what} differ by {spread}, more than {plain(allowed, 3)}."


def work_out(sheet: Sheet, rows: Mapping[str, Readings], work: Work) -> dict[str, Any]:
    """Return the value of each row that has one, by the row's path."""
    return {path: value for path, row in rows.items() if (value := work(row, sheet, path)) is not None}


def check_repeats(
    sheet: Sheet, what: str, rows: Mapping[str, Readings], values: Mapping[str, float], allowed: float, work: Work
) -> None:
    """Warn of repeats that disagree, at the cell whose slip would explain it if there is one."""
    if not (facts := _spread(what, list(values.values()), allowed)):
        return
    middle = median(values.values())
    suspects = list(values) if len(values) == 2 else [max(values, key=lambda path: abs(values[path] - middle))]
    if any(is_doubted(sheet, path) for path in suspects):
        return
    # Within twice the limit the cause is as likely to be the soil, and some slip would always seem to fit.
    if max(values.values()) - min(values.values()) > 2 * allowed:

        def miss(path: str, value: float) -> float:
            return max(abs(value - other) for at, other in values.items() if at != path)

        if slip := slip_in_rows(sheet, {path: rows[path] for path in suspects}, work, miss, allowed):
            sheet.warn("repeatability", say(f"{facts} ", slip.message), slip.path)
            return
    sheet.warn("repeatability", f"{facts} Check them or repeat.", suspects[0].rpartition(".")[0])


def is_doubted(sheet: Sheet, path: str) -> bool:
    """Whether a cell of the row or table has been queried as a likely slip."""
    start = f"{sheet.prefix}{path}."
    slips = (each for each in sheet.findings if each["code"] in _OF_SLIPS)
    return any((each["field"] or "").startswith(start) for each in slips)


def slip_in_rows(
    sheet: Sheet, rows: Mapping[str, Readings], work: Work, miss: Callable[[str, Any], float], allowed: float
) -> Slip | None:
    """Work the rows out again with each likely slip undone. `miss` says how far off a row's new value is."""
    if not sheet.is_shown:
        return None

    def miss_with(cell: str, meant: float) -> float:
        path, _, name = cell.rpartition(".")
        usual = reading_specs(type(rows[path]))[name].usual
        if usual and not within(usual)(meant):
            return math.inf
        try:
            value = work(rows[path].model_copy(update={name: meant}), Sheet(sheet.standard, sheet.sources), path)
        except ArithmeticError:
            return math.inf
        return math.inf if value is None else miss(path, value)

    cells = {
        f"{path}.{name}": value
        for path, row in rows.items()
        for name, value in row
        if isinstance(value, int | float) and name != "temperature_c"  # too weak an effect to explain anything
    }
    return best_slip(cells, miss_with, allowed)


def check_count(sheet: Sheet, what: str, count: int, least: int, path: str = "trials") -> None:
    if 0 < count < least:
        sheet.warn("few_trials", f"The method asks for at least {least} {what}; this test has {count}.", path)


def measured_or_typed(
    sheet: Sheet, key: str, label: str, measured: float | None, typed: float | None, agreement: float
) -> float | None:
    """Return what the trials give, or without them the value typed at `key`."""
    if measured is None:
        return None if typed is None else sheet.step(key, label, "{typed}", typed, typed=typed)
    if typed is not None and abs(typed - measured) > agreement:
        message = f"{label}: the trials give {plain(measured, 4)}, but {plain(typed)} was typed. The trials are used."
        sheet.warn("inconsistent", message, key)
    return measured


def check_least_mass(
    sheet: Sheet, path: str, mass_g: float, size_mm: float, least_g: Mapping[float, float], sized: str = "particles"
) -> None:
    """Warn of a specimen too small for its largest particle. `least_g` runs from fine to coarse."""
    least = next((mass for size, mass in least_g.items() if size_mm <= size), max(least_g.values(), default=0))
    if mass_g < least:
        message = f"With {sized} of {plain(size_mm)} mm the specimen should weigh at least {plain(least)} g"
        sheet.warn("small_specimen", f"{message}; it weighs {plain(mass_g)} g.", path)
