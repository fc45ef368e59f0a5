"""Which taught form a file is, and what that form reads from it."""

from collections.abc import Mapping as Answers
from collections.abc import Sequence
from dataclasses import dataclass

from ..sheets.report import Report, quoted, some
from .layout.following import Fit, follow, is_near, labels_found
from .layout.page import Page
from .models import TaughtForm
from .outcomes import FormReading, MisfitError, Problem
from .reading import no_readings, open_pages, read_tests, report_with, with_report

NO_FORM = "none"  # as the answer to "form": leave the file to the guesser


@dataclass
class _Candidate:
    form: TaughtForm
    fit: Fit
    reading: FormReading


def read_file(
    content: bytes, forms: Sequence[TaughtForm], answers: Answers[str, str] | None = None
) -> FormReading | None:
    """Return what the file's form reads from it, or None if it is like none of `forms`, which are the newest first.

    A file that is like a form but does not fit it gets an error, and must not be guessed at. The answer "form" picks
    one by its id. Raises a refusal for a file that cannot be opened.
    """
    chosen = (answers or {}).get("form", "")
    if not forms or chosen == NO_FORM:
        return None
    pages, opening = _opened(content, forms, answers or {})
    picked = [form for form in forms if str(form.pk) == chosen]
    fitting, near = list[_Candidate](), list[tuple[TaughtForm, MisfitError]]()
    for form in picked or forms:
        try:
            fit = follow(pages, form.learnt)
        except MisfitError as misfit:
            near += [(form, misfit)] if picked or is_near(pages, form.learnt) else []
        else:
            fitting.append(_Candidate(form, fit, _read(form, fit, opening, picked=bool(picked))))
    if not fitting and not near:
        return None
    near.sort(key=lambda each: -len(labels_found(pages, each[0].learnt)))
    if not fitting:
        return _refused(*near[0], opening)
    best, rivals = _best(fitting), _nearer(near, fitting, pages)
    if best and not rivals:
        if picked:
            best.reading.questions += _question(picked, "The form was chosen by hand.", opening).questions[-1:]
        return best.reading
    names = some([quoted(each.form.name) for each in fitting], 5)
    message = f"This file fits the forms {names}, which read it differently. Which is it?"
    if rivals:
        message = f"This file fits {names}, but is more like {quoted(rivals[0][0].name)}. {rivals[0][1]} Which is it?"
    return _question([each.form for each in fitting], message, opening)


def _opened(content: bytes, forms: Sequence[TaughtForm], answers: Answers[str, str]) -> tuple[list[Page], Report]:
    """A text file that does not name its alphabet is in that of the form whose labels it then has."""
    report = report_with(answers)
    pages = open_pages(content, report)
    if "encoding" in report.questions and "encoding" not in answers:
        for encoding in dict.fromkeys(filter(None, (form.learnt.answers.get("encoding") for form in forms))):
            other = report_with({**answers, "encoding": encoding})
            decoded, own = (
                open_pages(content, other),
                [f for f in forms if f.learnt.answers.get("encoding") == encoding],
            )
            if not other.errors and any(is_near(decoded, form.learnt) for form in own):
                return decoded, other
    return pages, report


def _read(form: TaughtForm, fit: Fit, opening: Report, *, picked: bool) -> FormReading:
    report = Report(opening.options, questions=dict(opening.questions))
    report.repeat(opening.findings)
    reading = read_tests(fit.placements, form.mapping, form.learnt, report)
    reading.form = form
    reading.problems += fit.warnings
    if not reading.tests and reading.is_sound:
        reading.problems.append(no_readings(form.name))
    if fit.lost_titles:
        lost = (
            f"The title {quoted((fit.other_titles or fit.lost_titles)[0])} of the form {quoted(form.name)} is missing."
        )
        # A fixed value, such as the effort of a Proctor test, may hold only under that title.
        if not picked and any(each.value is not None for each in form.mapping.targets):
            reading.questions += _question([form], f"{lost} Do its fixed values hold for this file?", report).questions[
                -1:
            ]
        elif fit.other_titles:
            reading.problems.append(Problem("warning", "other_title", f"{lost} Check that this is the same test."))
    return reading


def _refused(form: TaughtForm, misfit: MisfitError, report: Report) -> FormReading:
    problem = misfit.problem
    message = f"This file is like the form {quoted(form.name)}, but no longer fits it. {problem.message}"
    return with_report(
        FormReading(form, problems=[Problem("error", "misfit", message, problem.key, problem.at)]), report
    )


def _question(forms: list[TaughtForm], message: str, opening: Report) -> FormReading:
    report = Report(opening.options)
    report.ask("form", message, {str(form.pk): form.name for form in forms} | {NO_FORM: "No taught form"})
    return FormReading(questions=list(report.questions.values()))


def _best(fitting: list[_Candidate]) -> _Candidate | None:
    """A form wins over one that reads the same, or whose labels and titles are only some of its own."""

    def beats(one: _Candidate, other: _Candidate) -> bool:
        if _contents(one.reading) == _contents(other.reading):
            return len(one.fit.lost_titles) <= len(other.fit.lost_titles)
        if one.fit.lost_titles:
            return False
        return one.fit.evidence > other.fit.evidence or (
            bool(other.fit.lost_titles) and one.fit.evidence >= other.fit.evidence
        )

    return next((one for one in fitting if all(beats(one, other) for other in fitting)), None)


def _contents(reading: FormReading) -> object:
    tests = [(test.kind, test.readings, test.details, len(test.answers)) for test in reading.tests]
    return tests, [each.at for each in reading.errors]


def _nearer(
    near: list[tuple[TaughtForm, MisfitError]], fitting: list[_Candidate], pages: list[Page]
) -> list[tuple[TaughtForm, MisfitError]]:
    """A fuller form that fails at one label is likelier to be meant than a slight one that fits by chance."""
    fitted = [labels_found(pages, each.form.learnt) for each in fitting]
    return [each for each in near if all(labels_found(pages, each[0].learnt) > labels for labels in fitted)]
