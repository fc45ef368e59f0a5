"""What the teaching page shows of the example, as read by what has been taught so far."""

from collections.abc import Iterator, Mapping
from typing import Any

from apps.domain.calculation.paths import value_at
from apps.domain.measures.spelling import spelt
from apps.domain.measures.units import unit_of
from apps.domain.presentation.display import show_results
from apps.domain.presentation.restating import restate_finding
from apps.domain.registry import KINDS

from ..forms.comparing import as_shown
from ..forms.mapping import parse_cells
from ..forms.outcomes import FormReading, Problem, ReadTest
from ..forms.reading import name_of
from ..forms.targets import Target
from ..forms.teaching import teach
from ..sheets.grid import as_text
from .examples import Example

_MOST_VALUES = 500
_MOST_DOUBTS = 4  # of one test


def trial_of(example: Example, kind: str, cells: Any, answers: Mapping[str, str]) -> dict[str, Any]:
    reading, pattern = teach(example.content, kind, cells, example.standard, example.units, answers)
    targets = parse_cells(kind, pattern.cells).targets  # with the units that the example's labels gave
    calculated = [test for test in reading.tests if test.calculation]
    first_of_each = {test.entry: test for test in reversed(calculated)}
    entries = {target.key: target.entry for target in targets}
    problems = [(each, entries.get(each.key)) for each in reading.problems if not _goes_without_saying(each)]
    problems += [(doubt, entry) for entry, test in first_of_each.items() for doubt in _doubts(test, example)]
    return {
        "read": {target.key: _read(target, reading, example) for target in targets},
        "problems": [
            {"level": each.level, "message": spelt(each.message, example.standard), "key": each.key, "entry": entry}
            for each, entry in problems
        ],
        "questions": reading.questions,
        "tests": [_shown(test, example) for test in calculated],
        "count": len(reading.tests),
    }


def _goes_without_saying(problem: Problem) -> bool:
    """Every lesson starts with no readings, and the unit that a label gave is shown beside its reading."""
    return problem.code == "no_readings" or (problem.code, problem.level) == ("unit", "info")


def _read(target: Target, reading: FormReading, example: Example) -> dict[str, Any]:
    if target.area and target.field.type in ("choice", "flag"):  # the form's own word, to be given its meaning
        grid = next((each for each in example.grids if each.name == target.sheet), example.grids[0])
        values = [as_text(grid.at(target.area.first_row, target.area.first_column))]
    else:
        values = [value for test in reading.tests if test.entry == target.entry for value in _values(target, test)]
    unit = (target.unit or unit_of(target.field.name)) if target.field.type == "number" else ""
    return {
        "values": [value.removesuffix(f" {unit}") for value in values[:_MOST_VALUES]],
        "unit": unit,
        "label": ", ".join(reading.labels.get(target.key, ()))[:60],
    }


def _values(target: Target, test: ReadTest) -> list[str]:
    if target.role == "answer":
        return [as_shown(each) for each in test.answers if each.key == target.key]
    if target.role == "detail":
        detail = test.details.get(target.field.name, "")
        return [f"{detail.day} {detail:%b %Y}" if target.field.type == "date" else str(detail)] if detail else []
    values = (value_at(test.readings, path) for path, key in test.keys.items() if key == target.key)
    return [str(each) for each in values if each is not None]


def _doubts(test: ReadTest, example: Example) -> Iterator[Problem]:
    """The calculation's warnings stand at their readings, and what it still lacks is said beside the results."""
    findings = test.calculation.findings if test.calculation else []
    warnings = [each for each in findings if each["level"] == "warning" and each["code"] != "incomplete"]
    warnings = list({each["code"]: each for each in warnings}.values())  # one of each sort
    for finding in warnings[:_MOST_DOUBTS] + [each for each in findings if each["code"] == "incomplete"][:1]:
        message = restate_finding(KINDS[test.kind], finding, example.units)["message"]
        key = test.keys.get((finding["field"] or "").removeprefix("readings."), "")
        yield Problem("warning" if finding in warnings else "info", finding["code"], message, key)


def _shown(test: ReadTest, example: Example) -> dict[str, Any]:
    kind, calculation = KINDS[test.kind], test.calculation
    assert calculation
    return {
        "title": name_of(test),
        "entry": test.entry,
        "method": calculation.method,
        "results": [vars(each) for each in show_results(kind, calculation, example.units)],
        "charts": [each.as_json() for each in kind.charts(calculation, example.units)[:1]],
        "comparisons": test.comparisons,
    }
