"""The page of one test, and the parts of it that other pages share."""

from collections.abc import Sequence

from apps.domain.measures.words import day_text
from apps.domain.specifications.charts import charts_with_limits

from . import blocks, verdicts
from .blocks import Block, Pair, Section
from .notes import OUTSIDE_MARK, remarks_on
from .readings import ReadingSheet, result_blocks, result_tables
from .records import LabTestRecord, ProjectRecord, SampleRecord


def project_facts(project: ProjectRecord) -> list[Pair]:
    return [
        ("Project", f"{project.code}  {project.name}"),
        ("Site", project.site),
        ("Client", project.client),
        ("Client contact", project.client_contact),
    ]


def sample_facts(project: ProjectRecord, sample: SampleRecord) -> list[Pair]:
    return [
        ("Lab number", sample.number),
        ("Reference", sample.reference),
        ("Location, depth", sample.place(project)),
        ("Sample type", sample.type),
        ("Description", sample.description),
        ("Sampled", day_text(sample.sampled_on)),
        ("Received", day_text(sample.received_on)),
    ]


def sheet_of(project: ProjectRecord, test: LabTestRecord) -> Section:
    kind, calculation, units = test.kind, test.calculation, project.units
    readings = ReadingSheet(kind, test.typed, calculation, units)
    headline, results = result_blocks(kind, calculation, units)
    headline["items"] += verdicts.verdict_figure(test)
    notes = [*verdicts.verdict_notes(test), *readings.origins(), *remarks_on(test, units)]
    about = [
        *project_facts(project),
        ("Tested at", place_of(test)),
        *test.position.facts(project),
        ("Test record", test.id[:8] + (f", revision {test.revision}" if test.revision else "")),
        *sample_facts(project, test.sample),
    ]
    particulars = blocks.facts(about)
    tables = list(result_tables(kind, calculation, units))
    # An outside laboratory's curve is both its reading and its result.
    repeated = [each["heads"] for each in tables] if test.outside_lab else []
    below = [
        verdicts.verdict_block(test),
        results,
        *tables,
        *(each for each in readings.as_blocks() if each.get("heads") not in repeated),
        blocks.notes("Notes", [*notes, ("Sample remarks", test.sample.remarks)]),
    ]
    drawn = charts_with_limits(kind, calculation, test.judgement, units)
    charts = blocks.charts(drawn, blocks.chart_height([particulars, *below]))
    return Section(
        title=kind.label,
        subtitle=calculation.method,
        entry=f"{test.sample.number} ({test.sample.place(project) or test.sample.reference}): {kind.label}",
        blocks=[*stale_alert([test]), particulars, headline, *charts, *below],
        signatures=[
            ("Tested by", _signed(test.tester, day_text(test.tested_on)) or "Not recorded"),
            ("Approved by", approval_of(test)),
        ],
    )


def stale_alert(tests: Sequence[LabTestRecord]) -> list[Block]:
    count = sum(test.stale for test in tests)
    which = "This test is" if len(tests) == 1 else f"{count} of these tests {'is' if count == 1 else 'are'}"
    words = f'{which} stale, and may change when amended. See "Out of date" in the notes.'
    return [blocks.alert("Do not rely on this yet.", words)] if count else []


def place_of(test: LabTestRecord) -> str:
    if test.outside_lab:
        return f"{OUTSIDE_MARK} Outside laboratory: {test.outside_lab}"
    return "The site" if test.kind.in_place else "The laboratory named above"


def _signed(name: str, when: str) -> str:
    return ", ".join(filter(None, (name, when)))


def approval_of(test: LabTestRecord) -> str:
    if test.outside_lab and not test.approved_by:
        return "Imported as reported; not checked here"
    return _signed(test.approved_by, day_text(test.approved_on)) if test.revision else "Not approved"
