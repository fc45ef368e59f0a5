"""One test's readings from a file."""

from contextlib import suppress
from typing import Any

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.fields import owner_of, shape_of
from apps.domain.calculation.paths import leaves, set_at
from apps.domain.calculation.recording import takes_recordings
from apps.domain.calculation.sheet import Sheet
from apps.domain.calculation.validation import read
from apps.domain.measures.quantities import parse_quantity

from .building import Registered
from .drafts import read_tests
from .fields import kind_fields
from .lines import counts
from .report import ALL, Options, Report, quoted, some
from .table import Table, read_table

MOST_MB = 10


def read_one_test(
    content: bytes, kind: Kind, options: Options, units: str = "mg_m3", registered: Registered = lambda *_: False
) -> tuple[Table, dict[str, Any]]:
    """Return the readings as typed. They are empty while a question is open, or when the file holds none."""
    logged = takes_recordings(kind.readings)
    table = read_table(content, kind_fields(kind.name, units), options, holds="test", logged=logged)
    report, before = table.report, len(table.report.findings)
    drafts = read_tests(table, kind, registered)
    if len(drafts) > 1:
        names = {draft.name: draft.name for draft in drafts}
        message = f"The file holds {len(drafts)} tests: {some([quoted(name) for name in names], 6)}. Which one is this?"
        # "Specimen 1, 2, 3", with one weighing each, are the trials of one test.
        trials = counts(list(names)) and all(len(draft.readings.get("trials", ())) == 1 for draft in drafts)
        answer = report.ask("test", message, names | {ALL: "All the rows are one test"}, ALL if trials else "")
        report.keep_first(before)  # what was said of the other tests does not count
        if trials and "test" not in options.answers:
            report.say("warning", "row_numbers", f"Samples 1 to {len(names)} were read as the trials of one test.")
        drafts = read_tests(table, kind, registered, only=answer) if answer else []
    if report.open_questions:
        return table, {}
    if not drafts:
        tell_of_no_readings(table)
        return table, {}
    checks = Sheet("astm")
    read(kind.readings, drafts[0].readings, checks)
    told = bool(report.errors)
    for finding in checks.findings:
        if not (told and finding["code"] in ("invalid", "ambiguous")):
            report.say("error", finding["code"], finding["message"], finding["field"])
    if not report.errors:
        _tell_of_misfits(kind, drafts[0].readings, report)
    return table, drafts[0].readings


def _tell_of_misfits(kind: Kind, readings: dict[str, Any], report: Report) -> None:
    """Readings that cannot be, or a gap beside a column that was not read, may mean that the file was misread."""
    unread = any(each["code"] == "unread_column" and each["level"] == "warning" for each in report.findings)
    findings = evaluate(kind, readings).findings
    misfits = [each for each in findings if each["level"] == "error" or each["code"] == "mass_balance"]
    gaps = [each for each in findings if unread and each["code"] == "incomplete"]
    for each in misfits[:3] + gaps[:1]:
        report.say("warning", each["code"], f"As read: {each['message']}", each["field"])


def tell_of_no_readings(table: Table) -> None:
    numbers = [each for each in table.fields if each.type == "number" and not each.rare and each.path[0] != "@"]
    wanted = dict.fromkeys(quoted(each.heading) for each in sorted(numbers, key=lambda each: not each.table))
    message = (
        f"No readings were found. Match the columns, or put rows under headings such as {', '.join(list(wanted)[:4])}."
    )
    table.report.say("error", "no_readings", message)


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
