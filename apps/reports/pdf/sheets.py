"""The page of one test, and the parts of it that other pages share."""

from collections.abc import Iterator

from apps.domain.specification import OUTCOMES, with_acceptance_zone

from . import blocks
from .blocks import Block, Pair, Section
from .readings import ReadingSheet, result_blocks, result_tables, with_unit
from .records import LabTestRecord, ProjectRecord, SampleRecord, day

SELF_APPROVED = "Submitted and approved by the same person, as the laboratory's manager allows."
STALE = "A test or calibration that it draws on has changed since it was approved."


def project_facts(project: ProjectRecord) -> list[Pair]:
    return [
        ("Project", f"{project.code}  {project.name}"),
        ("Site", project.site),
        ("Client", project.client),
        ("Client contact", project.client_contact),
    ]


def sample_facts(project: ProjectRecord, sample: SampleRecord) -> list[Pair]:
    place = (sample.location, with_unit(sample.depth(project), project.unit("depth_m")))
    return [
        ("Lab number", sample.number),
        ("Reference", sample.reference),
        ("Location, depth", ", ".join(filter(None, place))),
        ("Sample type", sample.type),
        ("Description", sample.description),
        ("Condition", sample.condition),
        ("Sampled", ", ".join(filter(None, (day(sample.sampled_on), sample.sampling)))),
        ("Received", day(sample.received_on)),
    ]


def sheet_of(project: ProjectRecord, test: LabTestRecord) -> Section:
    kind, calculation, units = test.kind, test.calculation, project.units
    readings = ReadingSheet(kind, test.typed, calculation, units)
    headline, results = result_blocks(kind, calculation, units)
    if test.verdict:
        headline["items"].append(("Specification", OUTCOMES[test.verdict["outcome"]], ""))
    about = [
        *project_facts(project),
        ("Test", test.number + (f", revision {test.revision}" if test.revision > 1 else "")),
        ("Retest of", test.retest_of),
        ("Tested at", test.outside_lab or ("" if test.standing == "imported" else _where(test))),
        *test.place.items(),
        *sample_facts(project, test.sample),
    ]
    charts = kind.charts(calculation, units)
    return Section(
        title=kind.label,
        subtitle=calculation.method,
        entry=f"{test.sample.number} ({test.sample.reference}): {kind.label}",
        blocks=[
            blocks.facts(about),
            headline,
            *blocks.charts(with_acceptance_zone(charts, calculation, test.verdict, units)),
            results,
            *result_tables(kind, calculation, units),
            *_verdict(test),
            *readings.as_blocks(),
            blocks.notes("Notes", [*readings.origins(), *remarks_on(test), ("Sample remarks", test.sample.remarks)]),
        ],
        signatures=[
            ("Tested by", _signed(test.tested_by, day(test.tested_on)) or "Not recorded"),
            ("Approved by", approval_of(test)),
        ],
    )


def _where(test: LabTestRecord) -> str:
    return "The site" if test.kind.in_place else "The laboratory named above"


def _signed(name: str, when: str) -> str:
    return ", ".join(filter(None, (name, when)))


def approval_of(test: LabTestRecord) -> str:
    if test.standing == "approved":
        return _signed(test.approved_by, day(test.approved_on))
    return "Imported, not reviewed here" if test.standing == "imported" else "Not approved"


def _verdict(test: LabTestRecord) -> Iterator[Block]:
    if test.verdict:
        rows = [(check["rule"], check["value"], OUTCOMES[check["outcome"]]) for check in test.verdict["checks"]]
        heads = [("Requirement", ""), ("Result", ""), ("Verdict", "")]
        yield blocks.table(f"Specification: {test.specification}", heads, rows, words=[0])


def remarks_on(test: LabTestRecord) -> Iterator[Pair]:
    """Yield all that a reader must know to rely on the test's results."""
    if test.outside_lab or test.standing == "imported":
        yield "Outside result", f"Supplied by {test.outside_lab or 'another source'}, not measured by this laboratory."
    yield "Departure from the method", test.departures
    for finding in test.calculation.findings:
        yield {"info": "Note", "warning": "Warning", "error": "Error"}[finding["level"]], finding["message"]
    yield "Amended", test.amendment
    yield "Out of date", STALE if test.stale else ""
    yield "Self-approved", SELF_APPROVED if test.self_approved else ""
    yield "Decision rule", test.verdict["decision_rule"] if test.verdict else ""
    yield "Remarks", test.remarks
