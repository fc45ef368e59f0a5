"""One test's readings from a file."""

import re
from contextlib import suppress
from typing import Any

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.paths import leaves, set_at
from apps.domain.calculation.recording import takes_recordings
from apps.domain.calculation.shapes import owner_of, shape_of
from apps.domain.calculation.sheet import Sheet
from apps.domain.calculation.validation import read
from apps.domain.measures.quantities import parse_quantity
from apps.exchange.sheets.grid import as_text
from apps.exchange.sheets.report import ALL, TEACH, Options, Report, quoted, some
from apps.exchange.sheets.units import fits

from .blocks import Column
from .building import Registered
from .choosing import is_a_water_content
from .drafts import read_tests
from .fields import DROPS, kind_fields
from .grouping import disagree
from .headings import best_fields, read_heading
from .signs import counts, is_value
from .table import Table, read_table

MOST_MB = 10
_MOST_ERRORS = 3


def read_one_test(
    content: bytes, kind: Kind, options: Options, units: str = "mg_m3", registered: Registered = lambda *_: False
) -> tuple[Table, dict[str, Any]]:
    """Return the readings as typed. They are empty while a question is open, or when the file holds none."""
    logged = takes_recordings(kind.readings)
    table = read_table(content, kind_fields(kind.name, units), options, holds="test", logged=logged)
    report, before = table.report, len(table.report.findings)
    asked = dict(report.questions)
    drafts = read_tests(table, kind, registered)
    if len(drafts) > 1:
        names = {draft.name: draft.name for draft in drafts}
        message = f"The file holds {len(drafts)} tests: {some([quoted(name) for name in names], 6)}. Which one is this?"
        # "Specimen 1, 2, 3", with one weighing each, are the trials of one test.
        trials = counts(list(names)) and all(len(draft.readings.get("trials", ())) == 1 for draft in drafts)
        trials = trials and not disagree([row for sheet in table.sheets for rows in sheet.rows for row in rows])
        report.questions = asked
        answer = report.ask("test", message, names | {ALL: "All the rows are one test"}, ALL if trials else "")
        report.keep_first(before)  # what was said of the other tests does not count
        if trials and "test" not in options.answers:
            report.say("warning", "row_numbers", f"Samples 1 to {len(names)} were read as the trials of one test.")
        drafts = read_tests(table, kind, registered, only=answer) if answer else []
    if report.open_questions:
        return table, {}
    if not drafts:
        if not any(each["code"] in ("unsure", "uncalculated") for each in report.errors):
            tell_of_no_readings(table)
        _tell_one_cause(report)
        return table, {}
    checks = Sheet("astm")
    read(kind.readings, drafts[0].readings, checks)
    told = bool(report.errors)
    for finding in checks.findings:
        if not (told and finding["code"] in ("invalid", "ambiguous")):
            report.say("error", finding["code"], finding["message"], finding["field"])
    if not report.errors:
        _ask_about_liquid_limit(table, units)
        _tell_of_misfits(kind, drafts[0].readings, table)
    _tell_one_cause(report)
    return table, {} if report.open_questions else drafts[0].readings


def _tell_one_cause(report: Report) -> None:
    """Many errors mean that the layout was not understood, and the first says enough."""
    errors = report.errors
    causes = [each for code in ("uncalculated", "column_twice", "unsure") for each in errors if each["code"] == code]
    if causes or len(errors) > _MOST_ERRORS:
        others = [each for each in report.findings if each["level"] != "error"]
        report.keep_first(0)
        report.repeat(others + causes[:1])
        if not causes:
            report.doubt(f"The layout was not understood: {len(errors)} things do not fit. {errors[0]['message']}")


def _ask_about_liquid_limit(table: Table, units: str) -> None:
    """The tins of a liquid limit look like any others, but do not hold the soil's natural water content."""
    if not is_a_water_content(table.fields):
        return
    limits = kind_fields("atterberg", units)
    for block in (each for each in table.blocks if not each.is_notes):
        for column in (each for each in block.columns if each.filled and each.is_unread):
            named = {each.name for each in best_fields(column.title, limits)[1]}
            if named & set(DROPS) and not counts(column.cells):
                message = f"With {quoted(column.heading)}, these seem to be the tins of a liquid limit test."
                table.report.ask("unread", f"{message} Read them all the same?", {"skip": "Yes, as water contents"})


def _tell_of_misfits(kind: Kind, readings: dict[str, Any], table: Table) -> None:
    """Readings that cannot be, or a gap beside a column that was not read, may mean that the file was misread."""
    report, findings = table.report, evaluate(kind, readings).findings
    errors = [each for each in findings if each["level"] == "error"]
    guesses = [each for each in report.findings if each["code"] == "nearest"]
    clashes = errors + [each for each in report.findings if each["code"] == "inconsistent"]
    if clashes and (guesses or len(errors) > _MOST_ERRORS or (errors and readings.get("cumulative"))):
        report.doubt(" ".join([*(each["message"] for each in guesses[:1]), f"As read: {clashes[0]['message']}"]))
        return
    for each in [*errors, *(each for each in findings if each["code"] == "mass_balance")][:3]:
        report.say("warning", each["code"], f"As read: {each['message']}", each["field"])
    for gap in (each for each in findings if each["code"] == "incomplete"):
        if unread := [quoted(each.heading) for each in _could_fill(gap["field"] or "", readings, table)]:
            message = f"As read: {gap['message']} Not read: {some(unread, 3)}. Match it, or teach GeoLab this form."
            if report.ask("unread", f"{message} Or go on without it?", {"skip": "Go on without it"}):
                report.say("warning", "incomplete", f"As read: {gap['message']}", gap["field"])
            return


def _could_fill(path: str, readings: dict[str, Any], table: Table) -> list[Column]:
    """Return the unread columns of numbers that might hold a reading which the test lacks throughout."""
    path = re.sub(r"\.\d+", "", path.removeprefix("readings."))
    lacking = next((each for each in table.fields if each.path == path and each.type == "number"), None)
    if not lacking or any(re.sub(r"\.\d+", "", each) == path for each, _ in leaves(readings)):
        return []
    found = []
    for block in table.blocks:
        for column in (each for each in block.columns if each.filled and each.is_unread):
            heading, is_constant = read_heading(column.title), len(set(column.filled)) == 1
            is_unknown = not best_fields(column.title, table.fields)[1] and all(map(is_value, column.filled))
            could_be = fits(heading.unit, lacking) if heading.unit else heading.weighed and path.endswith("_g")
            if lacking.table:  # whole numbers with no unit only count things
                is_measured = heading.unit or any(re.search(r"\d[.,]\d", as_text(cell)) for cell in column.filled)
                could_be = block.table == lacking.table and bool(could_be or is_measured)
            if is_unknown and could_be and (lacking.table or is_constant):
                found.append(column)
    return found


def tell_of_no_readings(table: Table) -> None:
    numbers = [each for each in table.fields if each.type == "number" and not each.rare and not each.is_detail]
    wanted = dict.fromkeys(quoted(each.heading) for each in sorted(numbers, key=lambda each: not each.table))
    message = (
        f"No readings were found. Match the columns, or put rows under headings such as {', '.join(list(wanted)[:4])}."
    )
    table.report.say("error", "no_readings", f"{message} {TEACH}")


def as_numbers(kind: Kind, typed: dict[str, Any]) -> dict[str, Any]:
    """Return readings with each number in its stored unit. What is no number stays as it was written."""
    readings: dict[str, Any] = {}
    for path, value in leaves(typed):
        owner, name = owner_of(kind.readings, path)
        if shape_of(owner, name).number:
            with suppress(ValueError):
                value = parse_quantity(value, name)
        set_at(readings, path, value)
    return readings
