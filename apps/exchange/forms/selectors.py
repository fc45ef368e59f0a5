"""The taught forms, and files as they read them."""

from collections.abc import Mapping

from django.db.models import Count, QuerySet

from apps.accounts.models import User
from apps.core.errors import InvalidError, TooLargeError
from apps.domain.calculation.declaration import Kind

from ..sheets.report import Report, quoted, some
from .comparing import in_words
from .models import TaughtForm
from .outcomes import FormReading, Problem
from .reading import calculate_alone, impossible_readings, name_of, report_with
from .recognising import read_file


def all_forms() -> QuerySet[TaughtForm]:
    """Return every form, retired ones too, each with the number of `tests` that it has given."""
    return TaughtForm.objects.select_related("created_by").defer("pattern").annotate(tests=Count("sources"))


def forms_in_use(kind: str = "") -> list[TaughtForm]:
    """Return the forms that are not retired, the last taught first; with `kind`, those that give such a test."""
    forms = TaughtForm.objects.filter(retired=False).order_by("-created_at")
    return [form for form in forms if not kind or kind in form.kinds]


def read_one_by_form(
    *,
    user: User,
    content: bytes,
    kind: Kind,
    answers: Mapping[str, str] | None = None,
    standard: str = "astm",
    units: str = "mg_m3",
) -> FormReading | None:
    """Read one test for a worksheet. None means that the file is like no form of this kind, so it may be guessed at.

    If the reading `is_sound`, `tests` holds just that test, calculated. Otherwise it has errors, or open questions:
    "form" (an id, or "none" for the guesser), "test", "decimal", "dates" or "encoding". Differences from the sheet's
    own answers are among its problems, as warnings. A client has no forms.
    """
    try:
        reading = None if user.is_client else read_file(content, forms_in_use(kind.name), answers)
    except (InvalidError, TooLargeError):
        return None  # the guesser says why it cannot be opened
    if not reading or not reading.form or any(each.code == "misfit" for each in reading.errors):
        return reading
    _keep_one(reading, kind, report_with(answers))
    for test in reading.tests if reading.is_sound else ():
        calculate_alone(test, standard)
        reading.problems += impossible_readings(test, units, "warning")
        reading.problems += [
            Problem("warning", "differs", in_words(each), each["key"], each["at"]) for each in test.differences
        ]
    return reading


def _keep_one(reading: FormReading, kind: Kind, report: Report) -> None:
    """Faults in the file's other tests, and in its date, do not stand in this one's way."""
    tests, names = [each for each in reading.tests if each.kind == kind.name], list[str]()
    for test in tests:
        names.append(f"{name_of(test)} ({len(names) + 1})" if name_of(test) in names else name_of(test))
    if len(tests) > 1:
        message = f"The file holds {len(tests)} tests: {some([quoted(name) for name in names], 6)}. Which one is this?"
        answer = report.ask("test", message, {name: name for name in names})
        reading.questions += report.questions.values()
        tests = [test for test, name in zip(tests, names, strict=True) if name == answer]
    elif not tests and reading.is_sound:
        reading.problems.append(Problem("error", "no_readings", f"The file has no {kind.label.lower()} readings."))
    others = {at for test in reading.tests if not any(test is each for each in tests) for at in test.cells.values()}
    others -= {at for test in tests for at in test.cells.values()}
    reading.problems = [each for each in reading.problems if each.at not in others and "@" not in each.key]
    if not any(key.endswith("_at") for test in tests for key in test.keys):
        reading.questions = [each for each in reading.questions if each["name"] != "dates"]
    reading.tests = tests
