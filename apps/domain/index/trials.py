"""What tests of several determinations have in common."""

from collections.abc import Mapping, Sequence
from statistics import fmean

from ..fields import Readings, reading_specs
from ..rounding import difference, exact, plain
from ..sheet import Sheet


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
    if values and exact(spread := difference(max(values), min(values))) > exact(allowed):
        message = f"The {what} differ by {plain(spread, 3)}, more than {plain(allowed, 2)}. Check them or repeat."
        sheet.warn("repeatability", message, path)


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


def check_least_mass(sheet: Sheet, path: str, mass_g: float, size_mm: float, least_g: Mapping[float, float]) -> None:
    """Warn of a specimen too small for its largest particle. `least_g` runs from fine to coarse."""
    least = next((mass for size, mass in least_g.items() if size_mm <= size), max(least_g.values(), default=0))
    if mass_g < least:
        message = f"With particles of {plain(size_mm)} mm the specimen should weigh at least {plain(least)} g"
        sheet.warn("small_specimen", f"{message}; it weighs {plain(mass_g)} g.", path)
