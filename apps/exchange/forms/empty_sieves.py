"""A form lists every sieve that the laboratory has, and many leave the mass blank where nothing was retained."""

from contextlib import suppress
from typing import Any

from apps.domain.measures.quantities import parse_quantity

from ..sheets.report import Report
from .outcomes import Problem, ReadTest

_QUESTION = "blanks"
_CHOICES = {"zero": "Nothing was retained", "unweighed": "They were not weighed"}
_CLOSES = 0.001  # of the dry mass: no more than this can have lain on the blank sieves


def fill_empty_sieves(test: ReadTest, report: Report, habits: dict[str, str], problems: list[Problem]) -> None:
    """Give them 0 if the masses add up without them, or the user says so. `habits` are the example's answers."""
    rows = test.readings.get("sieves") or []
    weighed = [number for number, row in enumerate(rows) if "retained_g" in row]
    if not weighed or test.readings.get("cumulative"):
        return
    blank = [row for row in rows[: weighed[-1]] if set(row) == {"size_mm"}]
    if not blank:
        return
    if _adds_up(test.readings):
        because = "the other masses add up to the dry mass"
    else:
        # A gap among weighed sieves is as likely a lost reading, so it is left for the technician.
        blank = [row for row in rows[: weighed[0]] if set(row) == {"size_mm"}]
        message = "The first sieves have no mass. What does that mean?"
        if not blank or report.ask(_QUESTION, message, _CHOICES, habits.get(_QUESTION, "")) != "zero":
            return
        because = "a blank there was said to mean that nothing was retained"
    for row in blank:
        row["retained_g"] = "0"
    key = test.keys[f"sieves.{weighed[0]}.retained_g"]
    if all("retained_g" in row for row in rows):
        problems[:] = [each for each in problems if (each.code, each.key) != ("blank", key)]
    message = f"The blank mass of {len(blank)} of the sieves was read as 0, because {because}."
    problems.append(Problem("warning", "empty_sieve", message, key))


def _adds_up(readings: dict[str, Any]) -> bool:
    with suppress(ValueError):
        dry = parse_quantity(readings.get("washed_dry_mass_g") or readings.get("dry_mass_g", "0"), "dry_mass_g")
        masses = [readings.get("pan_g", "0"), *(row.get("retained_g", "0") for row in readings["sieves"])]
        return abs(sum(parse_quantity(each, "retained_g") for each in masses) - dry) < _CLOSES * dry
    return False
