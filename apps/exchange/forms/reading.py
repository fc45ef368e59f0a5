"""Reading a file's tests by one form, and calculating them. Nothing here needs the database."""

from collections import Counter
from collections.abc import Mapping as Answers
from typing import Any, cast

from apps.core.errors import TooLargeError
from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.sheet import Level
from apps.domain.measures.standards import Standard
from apps.domain.presentation.entries import without_blanks
from apps.domain.presentation.restating import restate_finding
from apps.domain.registry import KINDS

from ..sheets.opening import open_grids
from ..sheets.report import Options, Report, quoted
from .assembling import MOST_TESTS, Assembly
from .comparing import compare
from .empty_sieves import fill_empty_sieves
from .layout.page import Page, pages_of
from .layout.pattern import Pattern, Placement
from .mapping import Mapping
from .outcomes import FormReading, Problem, ReadTest
from .values import Values

MOST_MB = 10
MOST_CELLS = 400_000
_MOST_PROBLEMS = 20


def report_with(answers: Answers[str, str] | None) -> Report:
    return Report(Options(answers=answers or {}))


def open_pages(content: bytes, report: Report) -> list[Page]:
    """Raises a refusal for a file that is no spreadsheet, or is too large."""
    if len(content) > MOST_MB * 2**20:
        raise TooLargeError(f"A form's file may hold at most {MOST_MB} MB.")
    return pages_of(open_grids(content, report, MOST_CELLS))


def read_tests(placements: list[Placement], mapping: Mapping, pattern: Pattern, report: Report) -> FormReading:
    """Return the tests of each copy of the form. A copy that was never filled in gives none."""
    reading, counts = FormReading(), Counter[str]()
    for placement in placements:
        problems = list(placement.warnings)
        tests = _tests_of_copy(placement, mapping, pattern, report, problems)
        if tests or len(placements) == 1:
            reading.problems += problems
        for test in tests:
            counts[test.kind] += 1
            test.part = str(counts[test.kind])
            if len(placements) > 1:
                test.place = ", ".join(filter(None, (placement.cells()[0][1].name, test.place)))
        reading.tests += tests
        if len(reading.tests) > MOST_TESTS:
            raise TooLargeError(f"A file may hold at most {MOST_TESTS:,} tests. Split it.")
    errors_first = sorted(dict.fromkeys(reading.problems), key=lambda each: each.level != "error")
    reading.problems = errors_first[:_MOST_PROBLEMS]
    return with_report(reading, report)


def _tests_of_copy(
    placement: Placement, mapping: Mapping, pattern: Pattern, report: Report, problems: list[Problem]
) -> list[ReadTest]:
    values = Values(placement, {each.key: each for each in mapping.targets}, pattern, report)
    tests, shared = list[ReadTest](), dict[str, Any]()
    for entry, kind in enumerate(mapping.kinds):
        own = [each for each in mapping.targets if each.entry == entry]
        assembly = Assembly(kind, entry, own, values, problems)
        tests += assembly.build(placement, shared)
        if entry == 0 and assembly.tests:
            single = {each.field.name for each in own if not each.is_range}
            shared = {name: value for name, value in assembly.tests[0].details.items() if name in single}
    for test in tests:
        test.readings = without_blanks(test.readings)
        fill_empty_sieves(test, report, pattern.answers, problems)
    return tests


def with_report(reading: FormReading, report: Report) -> FormReading:
    """Add what opening the file and reading its numbers had to say or to ask."""
    said = [Problem(each["level"], each["code"], each["message"]) for each in report.findings]
    reading.problems += [each for each in said if each not in reading.problems]
    reading.questions = list(report.questions.values())
    return reading


def calculate_alone(test: ReadTest, standard: str) -> None:
    """Calculate a test that belongs to no sample yet, and so draws on no other test and no calibration."""
    take_calculation(test, evaluate(KINDS[test.kind], test.readings, cast("Standard", standard)))


def take_calculation(test: ReadTest, calculation: Calculation) -> None:
    test.calculation, test.comparisons = calculation, compare(test.answers, calculation)


def impossible_readings(test: ReadTest, units: str, level: Level = "error") -> list[Problem]:
    """Return the calculation's errors, each with the cell that its reading came from."""
    problems = []
    for finding in test.calculation.errors if test.calculation else ():
        path = (finding["field"] or "").removeprefix("readings.")
        own = next((each for each in test.keys if each == path or each.startswith(f"{path}.")), "")
        at, message = test.cells.get(own, ""), restate_finding(KINDS[test.kind], finding, units)["message"]
        problems.append(
            Problem(level, finding["code"], f"{at}: {message}" if at else message, test.keys.get(own, ""), at)
        )
    return problems


def name_of(test: ReadTest) -> str:
    """Return what tells a test from the others of its kind in the file."""
    return " · ".join(filter(None, (test.sample, str(test.details.get("test", "")), test.place))) or "unnamed"


def no_readings(name: str) -> Problem:
    return Problem("error", "no_readings", f"This is the form {quoted(name)}, but no readings are filled in.")
