"""An approved test as its client reads it: what was found, without the weighings or the laboratory's own notes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

from apps.domain.across_tests.together import CONFLICT, standing_of, without_settled
from apps.domain.calculation.certificate import Curves
from apps.domain.measures.spelling import spelt
from apps.domain.measures.words import day_text
from apps.domain.presentation.display import Shown
from apps.domain.presentation.transcript import Transcript
from apps.domain.registry import IN_PLACE, declaration_of
from apps.domain.specifications.charts import charts_with_limits
from apps.domain.specifications.decisions import decision_words
from apps.domain.specifications.verdicts import how_judged
from apps.labtests.models import LabTest, Status
from apps.labtests.pages.rows import depth_of
from apps.reports.gathering import project_record
from apps.reports.pdf.blocks import Block, Pair, respelt
from apps.reports.pdf.notes import notes_on
from apps.reports.pdf.parts import Certified
from apps.reports.pdf.records import LabTestRecord, Position, ProjectRecord, SampleRecord

STALE = "A test, calibration or specification that this result draws on has changed since it was approved."
DISPUTED = "Another test of this sample disagrees with this one, and the laboratory has yet to say which counts."
SET_ASIDE = "Another test of this sample disagrees with this one, and the laboratory chose that one."


@dataclass(frozen=True)
class Result:
    method: str
    cautions: list[Pair]  # why the figures may not be the last word
    headlines: list[Shown]
    lists: list[Block]  # of labelled figures
    checks: list[tuple[str, str, str]]  # each rule, the figure that it judged, and the outcome in words
    decision_rule: str
    charts: dict[str, dict[str, Any]]  # by the id of the element that holds each
    tables: list[Block]
    particulars: list[Pair]
    notes: list[Pair]


def result_of(test: LabTest) -> Result:
    """Describe a test that has been through `as_seen_by`, in the words and the order of its certificate."""
    project, judgement, record = project_record(test.project), test.judgement, _record_of(test)
    certified = Certified(project, record)
    parts = [part for part in test.declaration.certificate.parts if not isinstance(part, Curves)]
    shown = [respelt(each) if project.us_spelling else each for each in _flat(certified.blocks_of(parts))]
    charts = charts_with_limits(test.declaration, record.calculation, judgement, project.units)
    return Result(
        method=project.spelt(record.calculation.method),
        cautions=list(_cautions(test)),
        headlines=[replace(each, label=project.spelt(each.label)) for each in certified.headline_figures()],
        lists=[each for each in shown if each["type"] == "facts"],
        checks=[(each["rule"], each["value"], decision_words(each)) for each in test.checks],
        decision_rule=how_judged(judgement) if judgement else "",
        charts={f"chart-{number}": chart.as_json() for number, chart in enumerate(charts)},
        tables=[each for each in shown if each["type"] == "table"],
        particulars=[(label, text) for label, text in _particulars(test, project) if text],
        notes=list(_notes(record, project)),
    )


def _record_of(test: LabTest) -> LabTestRecord:
    """Take the test alone: another that once completed it may not be approved."""
    calculation = without_settled(test.calculation, test.sample.approved_summary.get("findings", ()))
    return LabTestRecord(
        id=str(test.pk),
        kind_name=test.kind,
        definition=test.definition,
        sample=SampleRecord(test.sample.lab_number, test.sample.reference),
        typed=test.readings,
        calculation=replace(calculation, whole={}),
        revision=test.version,
        departures=test.departures,
        judgement=test.judgement,
    )


def _flat(blocks: Iterable[Block]) -> Iterator[Block]:
    """Yield those that hold something, one after another where paper has them side by side."""
    for block in blocks:
        if block["type"] == "abreast":
            yield from _flat(block["items"])
        elif block["items"]:
            yield block


def _cautions(test: LabTest) -> Iterator[Pair]:
    if test.stale:
        yield "This result may change.", STALE
    if test.verdict == "pass" and (failing := _failing_beside(test)):
        yield "This sample fails the specification.", f"This test passes, but another fails: {failing}."
    if standing := standing_of(str(test.pk), test.sample.approved_summary.get("findings", ())):
        if standing["code"] == CONFLICT:
            yield "Do not rely on this yet.", DISPUTED
        else:
            yield "This result does not count for its sample.", SET_ASIDE


def _failing_beside(test: LabTest) -> str:
    """Name the kinds of the sample's other tests that count and fail. A field test answers only for its own spot."""
    if test.declaration.in_place:
        return ""
    counted = test.sample.tests.filter(pk__in=test.sample.approved_summary.get("counted", ())).exclude(pk=test.pk)
    kinds = counted.filter(standing__verdict="fail").exclude(kind__in=IN_PLACE).values_list("kind", "definition")
    return ", ".join(sorted({spelt(declaration_of(*each).label, test.dialect) for each in kinds}))


def _notes(record: LabTestRecord, project: ProjectRecord) -> Iterator[Pair]:
    """Yield the notes that no certificate may leave out. Which others a client reads is the engineer's choice there."""
    if assumed := Transcript(record.kind, record.typed, record.calculation, project.units).assumed():
        yield "Assumed, not measured", project.spelt(assumed)
    yield from ((note.lead, note.words) for note in notes_on(record, project.units) if note.prints == "always")


def _particulars(test: LabTest, project: ProjectRecord) -> Iterator[Pair]:
    sample = test.sample
    yield "Lab number", sample.lab_number
    yield "Reference", sample.reference
    yield "Location", sample.location.name if sample.location else ""
    yield "Depth", depth_of(sample)
    position = Position(**{each.name: getattr(test, each.name) for each in fields(Position)})
    yield from position.facts(project)
    yield "Material", sample.material
    yield "Sampled", day_text(sample.sampled_on)
    yield "Received", day_text(sample.received_on)
    yield "Tested", day_text(test.tested_on)
    yield "Tested by", test.outside_lab or test.declaration.subcontractor(test.calculation) or str(test.tested_by or "")
    if test.status != Status.IMPORTED:
        yield "Approved by", str(test.approved_by or "")
    if test.standing and test.standing.number > 1:
        yield "Revision", str(test.standing.number)
