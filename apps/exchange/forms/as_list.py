"""A list import whose file is a taught form: all of its tests of that kind, or none."""

from django.db import transaction

from apps.core.errors import InvalidError, RefusalError, TooLargeError, UnavailableError
from apps.domain.registry import KINDS

from ..sheets.report import Report, quoted, some
from ..tables.models import TableImport
from .comparing import in_words
from .lines import TestLine
from .outcomes import FormReading
from .reading import report_with
from .recognising import read_file
from .selectors import forms_in_use
from .storing import Intake


def import_by_form(job: TableImport, content: bytes) -> list[dict[str, str]] | None:
    """Return the job's rows, and give it its findings and questions. None leaves the file to the guesser."""
    answers = job.corrections.get("answers", {})
    if not job.kind or job.corrections.get("columns") or job.corrections.get("units"):
        return None
    try:
        reading = read_file(content, forms_in_use(job.kind), answers)
    except (InvalidError, TooLargeError):
        return None  # a list may be larger than a form, and the guesser says why a file cannot be opened
    if not reading:
        return None
    report, lines = report_with(answers), list[TestLine]()
    report.repeat(reading.findings)
    report.questions = {each["name"]: each for each in reading.questions}
    if reading.form and reading.is_sound:
        report.say("info", "form", f"It was read by the form {quoted(reading.form.name)}.")
        with transaction.atomic():
            lines = _take(job, reading, content, report)
            transaction.set_rollback(bool(report.errors or report.open_questions))
    job.findings, job.questions = report.findings, list(report.questions.values())
    return [
        {
            "place": each["place"] or job.name,
            "record": each["sample"],
            "outcome": each["outcome"],
            "detail": _detail(each),
        }
        for each in lines
    ]


def _take(job: TableImport, reading: FormReading, content: bytes, report: Report) -> list[TestLine]:
    assert job.project
    if others := list(dict.fromkeys(KINDS[each.kind].label for each in reading.tests if each.kind != job.kind)):
        report.say(
            "warning", "other_kinds", f"The form also gives: {some(others)}. Import many files to take those too."
        )
    reading.tests = [each for each in reading.tests if each.kind == job.kind]
    if not reading.tests:
        report.say("error", "no_readings", f"The file has no {job.label.lower()}.")
    try:
        lines = Intake(job.project, job.created_by, dry_run=job.dry_run, add_samples=True).take(
            reading, job.name, content
        )
    except UnavailableError:
        raise
    except RefusalError as refusal:
        report.say("error", "invalid", str(refusal))
        return []
    if new := list(dict.fromkeys(quoted(each["sample"]) for each in lines if each["new_sample"])):
        report.ask(
            "samples", f"The project has no sample {some(new, 6)}. Add {len(new)} to it?", {"add": "Yes, add them"}
        )
    for line in lines:
        for difference in line["differences"]:
            report.say("warning", "differs", f"{quoted(line['sample'])}: {in_words(difference)}")
    return lines


def _detail(line: TestLine) -> str:
    return (
        "Imported before"
        if line["outcome"] == "unchanged"
        else " · ".join(line["results"] + line["warnings"][:1])[:200]
    )
