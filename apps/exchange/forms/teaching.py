"""Trying what was pointed at on the example, which is also how a form is learnt."""

from collections.abc import Iterator
from collections.abc import Mapping as Answers
from copy import deepcopy
from dataclasses import replace
from itertools import pairwise
from typing import Any

from apps.domain.measures.sieve_sizes import NUMBERED
from apps.domain.presentation.tree import locate, readings_tree
from apps.domain.registry import KINDS

from ..sheets.grid import address, as_text
from ..sheets.numbers import loose_number
from ..sheets.report import Report, quoted
from ..sheets.units import FRACTION, SIEVE_NUMBER
from ..tables.reading.signs import is_pan
from .layout.learning import Lesson, Table, learn
from .layout.page import Page
from .layout.pattern import Label, Pattern
from .layout.texts import is_figure, unit_named
from .mapping import Mapping, parse_cells
from .outcomes import FormReading, Problem
from .reading import calculate_alone, impossible_readings, open_pages, read_tests, report_with
from .targets import EACH, Target
from .values import Values, size_of

_MOST_CALCULATED = 20


def try_form(
    *,
    content: bytes,
    kind: str,
    cells: Any,
    standard: str = "astm",
    units: str = "mg_m3",
    answers: Answers[str, str] | None = None,
) -> FormReading:
    """Read the example by `cells`, storing nothing. `cells` may be unfinished or partly wrong: the rest is still read.

    Each test has its typed `readings`, its `details`, its `calculation` (the first twenty) and its `comparisons` with
    the sheet's own answers. Each problem has the `key` of its entry of `cells`, and the cell that it is `at`. A form
    can be saved once the reading `is_sound`. `labels` has the texts by which each entry will be found again.
    Raises a refusal only for a file that cannot be opened.
    """
    return teach(content, kind, cells, standard, units, answers)[0]


def teach(
    content: bytes, kind: str, cells: Any, standard: str, units: str, answers: Answers[str, str] | None
) -> tuple[FormReading, Pattern]:
    report = report_with(answers)
    pages, cells = open_pages(content, report), deepcopy(cells)
    mapping, lesson, notes = _lesson(pages, kind, cells)
    pattern = lesson.pattern
    pattern.cells = cells
    reading = read_tests([lesson.placement], mapping, pattern, report)
    _keep_habits(lesson, mapping, report)
    unread = {each.at for each in reading.errors}
    reading.problems += [*mapping.problems, *(each for each in lesson.problems if each.at not in unread - {""}), *notes]
    for test in reading.tests[:_MOST_CALCULATED]:
        calculate_alone(test, standard)
        reading.problems += impossible_readings(test, units)
    if not reading.tests and not reading.errors:
        reading.problems.append(Problem("error", "no_readings", "Point at the readings, on an example that has some."))
    reading.labels = {key: [each.words for each in labels] for key, labels in _labels(pattern).items()}
    return reading, pattern


def _lesson(pages: list[Page], kind: str, cells: Any) -> tuple[Mapping, Lesson, list[Problem]]:
    """Learn the form, and write into `cells` what the example implies."""
    mapping = parse_cells(kind, cells)
    lesson = learn(pages, mapping.targets)
    for target in lesson.narrowed:
        _amend(cells, target, at=f"{target.sheet}!{target.area}".removeprefix("!"))
    notes = [note for table in lesson.tables for note in _closing_lines(table, mapping, cells)]
    if lesson.narrowed or any(note.code == "pan" for note in notes):
        mapping = parse_cells(kind, cells)
        lesson = learn(pages, mapping.targets)
    labels, units = _labels(lesson.pattern), {s.key: s.unit for sheet in lesson.pattern.sheets for s in sheet.singles}
    for index, target in enumerate(mapping.targets):
        if target.field.type == "number" and target.area:
            texts = [units.get(target.key, ""), *(text for label in labels.get(target.key, ()) for text in label.texts)]
            unit = _settle_unit(target, texts, lesson, notes)
            if unit != target.unit:
                mapping.targets[index] = replace(target, unit=unit)
                _amend(cells, target, unit=unit)
    return mapping, lesson, notes


def _entry(cells: Any, target: Target) -> Any:
    return cells["more"][target.entry - 1]["cells"] if target.entry else cells


def _amend(cells: Any, target: Target, **options: str) -> None:
    own = _entry(cells, target)
    spec = own[target.name]
    own[target.name] = (spec if isinstance(spec, dict) else {"at": spec}) | options


def _labels(pattern: Pattern) -> dict[str, list[Label]]:
    found: dict[str, list[Label]] = {}
    for sheet in pattern.sheets:
        found |= {each.key: [each.label, *filter(None, [each.heading])] for each in sheet.singles}
        found |= {strip.key: [strip.label] for block in sheet.blocks for strip in block.strips}
    return found


def _closing_lines(table: Table, mapping: Mapping, cells: Any) -> Iterator[Problem]:
    """A range may have been drawn over the pan and the total. The pan is a reading of its own."""
    slots, view = table.slots, table.slots.view
    for line in (each for each in range(table.lines[-1] + 1, min(table.last, view.lines) + 1) if slots.shape(each)):
        texts = [view.page.texts[place] for place in (*slots.texts_within(line), *slots.texts_beside(line))]
        named_pan = any(map(is_pan, texts)) or (slots.is_like_a_trial(line) and slots.is_zero(line))
        taught = {each.area[:2] for each in mapping.targets if each.area and not each.is_range}
        for target in (each for each in table.targets if each.role == "reading" and each.key in slots.shape(line)):
            place = view.place(line, slots.of[target.key])
            at, pan = view.page.address(place), _pan_of(target, mapping.kinds[target.entry])
            if place in taught or (named_pan and target.key == slots.leading):
                continue
            if named_pan and pan and pan not in _entry(cells, target):
                sheet = f"{target.sheet}!" if target.sheet else ""
                _entry(cells, target)[pan] = {"at": sheet + address(*place), "unit": target.unit}
                yield Problem("info", "pan", f"{at} was read as the pan.", target.key, at)
            else:
                name = f", beside {quoted(texts[0])}," if texts else ""
                yield Problem(
                    "warning", "unread_row", f"{at}{name} is no row of the table, and is not read.", target.key, at
                )


def _pan_of(target: Target, kind: str) -> str:
    table = target.table.removesuffix(f".{EACH}")
    place = locate(readings_tree(KINDS[kind].readings), table) if table else None
    name = place.node.spec.last_row.get(target.field.name, "") if place else ""
    return name and f"{table.rpartition('.')[0]}.{name}".lstrip(".")


def _settle_unit(target: Target, texts: list[str], lesson: Lesson, notes: list[Problem]) -> str:
    """With no unit given, the label's holds, and else the one that the reading's name ends in."""
    field = target.field
    named = next(filter(None, (unit_named(text, field) for text in texts if text)), "")
    differs = bool(named) and size_of(named, target) != size_of(target.unit, target)
    if differs and target.unit and target.unit not in (FRACTION, SIEVE_NUMBER):
        message = f"{field.label} is taught in {target.unit}, but its label says {named}."
        notes.append(Problem("warning", "unit", message, target.key))
    elif differs and not target.unit:
        notes.append(Problem("info", "unit", f"{field.label} is read in {named}, as its label says.", target.key))
        return named
    elif field.name == "size_mm" and not (named or target.unit):
        cells = [page.at(place) for key, page, place in lesson.placement.cells() if key == target.key]
        bare = [number for cell in cells if is_figure(cell) and (number := loose_number(cell)) is not None]
        if len(bare) > 1 and set(bare) <= set(NUMBERED) and all(a < b for a, b in pairwise(bare)):
            message = (
                f'Are {as_text(bare[0])} to {as_text(bare[-1])} sieve numbers? Set the unit: "{SIEVE_NUMBER}" or "mm".'
            )
            notes.append(Problem("error", "unit", message, target.key))
    return target.unit


def _keep_habits(lesson: Lesson, mapping: Mapping, report: Report) -> None:
    """Keep the example's decimal mark and order of day and month, for files that do not show their own."""
    pattern = lesson.pattern
    values = Values(lesson.placement, {each.key: each for each in mapping.targets}, pattern, Report())
    said = {name: question["answer"] for name, question in report.questions.items()}
    pattern.answers = said
    marks, orders = values.numbers.shown, values.dates.shown
    pattern.decimal_mark = {"point": ".", "comma": ","}.get(
        said.get("decimal", ""), min(marks) if len(marks) == 1 else ""
    )
    pattern.date_order = said.get("dates") or (min(orders) if len(orders) == 1 else "")
