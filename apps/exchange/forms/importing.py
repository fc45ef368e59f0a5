"""The job that imports many files. One that is refused does not stop the others."""

import logging
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from apps.core.errors import InvalidError, RefusalError, TooLargeError, UnavailableError
from apps.core.files import read_file as stored_file
from apps.core.jobs import JobError

from .bundle import Member, members
from .lines import Line
from .models import FormImport, TaughtForm
from .outcomes import FormReading
from .recognising import read_file
from .selectors import forms_in_use
from .storing import Intake

MOST_TESTS = 10_000
_MOST_REASONS = 3


def run_import(job: FormImport, progress: Callable[[int], None]) -> None:
    if not (forms := forms_in_use()):
        raise JobError("No form has been taught yet. Teach one on any of these files, and import them again.")
    files, readings = members(stored_file(job.file)), list[FormReading | None]()
    lines, room = [_new_line(each.name) for each in files], MOST_TESTS
    # All are read before any is stored, which locks the project.
    for done, (member, line) in enumerate(zip(files, lines, strict=True)):
        progress(40 * done // len(files))
        readings.append(None)
        with _refusals_on(line):
            readings[-1] = sound = _sound(_read(member, forms, job.answers), line, room)
            room -= len(sound.tests)
    intake = Intake(job.project, job.created_by, dry_run=job.dry_run, add_samples=job.add_samples)
    for done, (member, line, reading) in enumerate(zip(files, lines, readings, strict=True)):
        progress(40 + 60 * done // len(files))
        if reading:
            with _refusals_on(line):
                line["tests"] = intake.take(reading, member.name, member.read())
                line["outcome"] = "added" if any(each["outcome"] == "added" for each in line["tests"]) else "unchanged"
            reading.tests.clear()  # and with them their calculations, which are large
    tests = [test for line in lines for test in line["tests"]]
    job.lines = lines
    job.counts = {"files": len(lines), "added": 0, "unchanged": 0, "refused": 0} | Counter(e["outcome"] for e in lines)
    job.counts["tests"] = sum(each["outcome"] == "added" for each in tests)
    job.counts |= {"samples": len(intake.new_samples), "differences": sum(len(each["differences"]) for each in tests)}


def _new_line(name: str) -> Line:
    return {
        "file": name,
        "outcome": "refused",
        "form": "",
        "form_name": "",
        "tests": [],
        "reason": "",
        "code": "",
        "questions": [],
        "warnings": [],
    }


@contextmanager
def _refusals_on(line: Line) -> Iterator[None]:
    try:
        yield
    except UnavailableError:
        raise
    except RefusalError as refusal:
        line["reason"] = str(refusal)
        line["code"] = refusal.faults[0][1] if isinstance(refusal, InvalidError) else refusal.code


def _read(member: Member, forms: Sequence[TaughtForm], answers: Mapping[str, str]) -> FormReading | None:
    try:
        return read_file(member.read(), forms, answers)
    except RefusalError:
        raise
    except Exception as error:
        logging.getLogger(__name__).exception("A file could not be read by its form")
        cause = f"GeoLab met a fault of its own in this file ({type(error).__name__}). The server's log has it."
        raise InvalidError.at("file", cause, "fault") from None


def _sound(reading: FormReading | None, line: Line, room: int) -> FormReading:
    if reading is None:
        raise InvalidError.at("file", "It is like none of the taught forms.", "no_form")
    if reading.form:
        line["form"], line["form_name"] = str(reading.form.pk), reading.form.name
    line["warnings"] = [each.message for each in reading.problems if each.level == "warning"]
    line["questions"] = reading.open_questions
    if not reading.is_sound:
        code = "question" if reading.open_questions else reading.errors[0].code
        raise InvalidError.at("file", " ".join(reading.obstacles[:_MOST_REASONS]), code)
    if len(reading.tests) > room:
        raise TooLargeError(f"One import takes at most {MOST_TESTS:,} tests. Import this file in another.")
    return reading
