"""The job that imports many files. One that is refused does not stop the others."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from apps.core.errors import FileStoreError, InvalidError, RefusalError, UnavailableError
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
    files = members(stored_file(job.file))
    intake = Intake(job.project, job.created_by, dry_run=job.dry_run, add_samples=job.add_samples)
    lines, tests = list[Line](), 0
    for done, member in enumerate(files):
        progress(100 * done // len(files))
        lines.append(_line_of(member, forms, job.answers, intake, room=MOST_TESTS - tests))
        tests += sum(each["outcome"] == "added" for each in lines[-1]["tests"])
    job.lines = lines
    job.counts = {"files": len(lines), "added": 0, "unchanged": 0, "refused": 0} | Counter(e["outcome"] for e in lines)
    differences = sum(len(test["differences"]) for line in lines for test in line["tests"])
    job.counts |= {"tests": tests, "samples": len(intake.new_samples), "differences": differences}


def _line_of(
    member: Member, forms: Sequence[TaughtForm], answers: Mapping[str, str], intake: Intake, room: int
) -> Line:
    line: Line = {
        "file": member.name,
        "outcome": "refused",
        "form": "",
        "form_name": "",
        "tests": [],
        "reason": "",
        "code": "",
        "questions": [],
        "warnings": [],
    }
    try:
        content = member.read()
        reading = _sound(read_file(content, forms, answers), line)
        if len(reading.tests) > room:
            raise InvalidError.at("file", f"One import adds at most {MOST_TESTS:,} tests. Import these files again.")
        line["tests"] = intake.take(reading, member.name, content)
    except (FileStoreError, UnavailableError):
        raise
    except RefusalError as refusal:
        line["reason"] = str(refusal)
        line["code"] = refusal.faults[0][1] if isinstance(refusal, InvalidError) else refusal.code
    else:
        line["outcome"] = "added" if any(each["outcome"] == "added" for each in line["tests"]) else "unchanged"
    return line


def _sound(reading: FormReading | None, line: Line) -> FormReading:
    if reading is None:
        raise InvalidError.at("file", "It is like none of the taught forms.", "no_form")
    if reading.form:
        line["form"], line["form_name"] = str(reading.form.pk), reading.form.name
    line["warnings"] = [each.message for each in reading.problems if each.level == "warning"]
    line["questions"] = reading.open_questions
    if not reading.is_sound:
        code = "question" if reading.open_questions else reading.errors[0].code
        raise InvalidError.at("file", " ".join(reading.obstacles[:_MOST_REASONS]), code)
    return reading
