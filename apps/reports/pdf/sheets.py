"""A test's certificate: the common frame around what its kind declares."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial

from apps.domain.measures.words import day_text

from . import blocks, verdicts
from .blocks import Pair, Section
from .field_sheet import field_sheet_of
from .notes import FAILS, OUTSIDE_MARK, notes_on, notes_on_supporting
from .particulars import (
    named_method,
    place_of,
    project_facts,
    sample_facts,
    scope_mark,
    scope_notes,
    signatures_of,
    spelt_remarks,
    stale_alert,
)
from .parts import Certified
from .readings import ReadingSheet, weighings_of
from .records import LabTestRecord, ProjectRecord
from .small_tests import small_tests


def sheets_of(project: ProjectRecord, tests: Sequence[LabTestRecord]) -> Iterator[tuple[Section, int]]:
    """Yield the certificates of a report's tests, each with how many of the tests have been dealt with.

    Small tests share one, and so do the parts of a sample's grading.
    """
    small = [test for test in tests if test.kind.certificate.shares_table]
    reported = {test.id for test in tests}
    printed: set[tuple[str, int]] = set()
    if len(small) > 1:
        printed = {(test.id, test.revision) for test in small}
        yield small_tests(project, small), 0
    for done, test in enumerate(tests, 1):
        if (test.id, test.revision) in printed:
            continue
        if test.kind.certificate.whole_curve:
            certified = Certified(project, test)
            printed |= {(part.id, part.revision) for part in certified.tests}
            yield _certificate(certified, reported), done
        else:
            yield sheet_of(project, test), done


def sheet_of(project: ProjectRecord, test: LabTestRecord) -> Section:
    if test.kind.in_place:
        return field_sheet_of(project, test)
    return _certificate(Certified(project, test), {test.id})


def _certificate(certified: Certified, reported: Collection[str]) -> Section:
    """`reported` holds the ids of the tests that the report was asked for."""
    project, test, parts = certified.project, certified.test, certified.tests
    sample, title = test.sample, certified.certificate.title or test.label
    places = "; ".join(dict.fromkeys(map(place_of, parts)))
    about = [*project_facts(project), ("Tested at", places), *test.position.facts(project)]
    titled = certified.certificate.title  # which then does not name the kinds
    methods = (named_method(part, ": ") if titled else part.method + scope_mark(part) for part in parts)
    named, further = f"{sample.number} ({sample.place(project) or sample.reference})", certified.further_charts()
    return Section(
        title=title,
        subtitle="\n".join(dict.fromkeys(methods)),
        entry=f"{named}: {title}",
        blocks=[
            *stale_alert([*parts, *certified.cited]),
            blocks.two_lists(about, sample_facts(project, sample)),
            certified.headline(),
            *certified.body(),
            blocks.notes("Notes", _notes(certified, reported)),
        ],
        signatures=signatures_of(parts),
        overleaf=[blocks.facts([("Sample", named)], columns=1), *further] if further else [],
        weighings=partial(weighings_of, project, parts),
    )


def _notes(certified: Certified, reported: Collection[str]) -> Iterator[Pair]:
    project, parts, cited = certified.project, certified.tests, certified.cited
    yield from scope_notes([*parts, *cited])
    if certified.judgement and not certified.unlisted_checks:  # no list of checks is headed with its name
        name = certified.judgement["specification"]["name"]
        yield "Specification", f"{name}. The verdict is on the tests named on this page."
    yield from (note for test in parts for note in verdicts.verdict_notes(test))
    yield certified.uncertainties.note()
    for part in parts:
        alone = replace(part, beside=())
        if part.id not in reported:  # the engineer was not shown its optional notes
            alone = replace(alone, chosen_notes={note.key: False for note in notes_on(alone, project.units)})
        assumed = ReadingSheet(part.kind, part.typed, part.calculation, project.units).assumed()
        own = [("Assumed, not measured", project.spelt(assumed)), *spelt_remarks(project, alone)]
        which = f" ({part.label})" if len(parts) > 1 else ""
        yield from ((lead, words + which) for lead, words in own if words)
    for note in (note for test in cited for note in notes_on_supporting(test, project.units)):
        if not (note.lead == FAILS and certified.judgement):  # a failure is then among the checks
            yield note.lead, note.words
    yield "From the sample's other tests", "; ".join(_citation(test) for test in cited) + "." * bool(cited)
    yield "Sample remarks", certified.test.sample.remarks


def _citation(test: LabTestRecord) -> str:
    mark = f"\u00a0{OUTSIDE_MARK}" if test.outside_lab else ""
    when = f", tested {day_text(test.tested_on)}" if test.tested_on else ""
    return f"{named_method(test)}{mark}{when}"
