"""An approved test as its client reads it: what was found, without the weighings or the laboratory's own notes."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

from apps.domain.across_tests.together import CONFLICT, standing_of
from apps.domain.measures.words import day_text
from apps.domain.presentation.display import Shown, show_results
from apps.domain.presentation.result_tables import ResultTable, tables_of
from apps.domain.presentation.transcript import Transcript
from apps.domain.specifications.charts import charts_with_limits
from apps.domain.specifications.verdicts import OUTCOMES, how_judged
from apps.labtests.models import LabTest, Status
from apps.labtests.pages.rows import depth_of
from apps.reports.gathering import project_record
from apps.reports.pdf.notes import notes_on
from apps.reports.pdf.records import LabTestRecord, Position, ProjectRecord, SampleRecord

Pair = tuple[str, str]

STALE = "A test, calibration or specification that this result draws on has changed since it was approved."
DISPUTED = "Another test of this sample disagrees with this one, and the laboratory has yet to say which counts."
SET_ASIDE = "Another test of this sample disagrees with this one, and the laboratory chose that one."


@dataclass(frozen=True)
class Result:
    method: str
    cautions: list[Pair]  # why the figures may not be the last word
    headlines: list[Shown]
    others: list[Shown]
    checks: list[tuple[str, str, str]]  # each rule, the figure that it judged, and the outcome in words
    decision_rule: str
    charts: dict[str, dict[str, Any]]  # by the id of the element that holds each
    tables: list[ResultTable]
    particulars: list[Pair]
    notes: list[Pair]


def result_of(test: LabTest) -> Result:
    """Describe a test that has been through `as_seen_by`."""
    kind, calculation, judgement, units = test.declaration, test.calculation, test.judgement, test.project.units
    project = project_record(test.project)
    unreported = {*kind.certificate.with_weighings, *kind.certificate.bench_only}
    shown = (each for each in show_results(kind, calculation, units) if each.key not in unreported)
    figures = [replace(each, label=project.spelt(each.label)) for each in shown]
    charts = charts_with_limits(kind, calculation, judgement, units)
    return Result(
        method=project.spelt(calculation.method),
        cautions=list(_cautions(test)),
        headlines=[each for each in figures if each.headline],
        others=[each for each in figures if each.text and not each.headline],
        checks=[(each["rule"], each["value"], OUTCOMES[each["outcome"]]) for each in judgement.get("checks", ())],
        decision_rule=how_judged(judgement) if judgement else "",
        charts={f"chart-{number}": chart.as_json() for number, chart in enumerate(charts)},
        tables=list(tables_of(kind, calculation, units)),
        particulars=[(label, text) for label, text in _particulars(test, project) if text],
        notes=list(_notes(test, project)),
    )


def _cautions(test: LabTest) -> Iterator[Pair]:
    if test.stale:
        yield "This result may change.", STALE
    if standing := standing_of(str(test.pk), test.sample.approved_summary.get("findings", ())):
        if standing["code"] == CONFLICT:
            yield "Do not rely on this yet.", DISPUTED
        else:
            yield "This result does not count for its sample.", SET_ASIDE


def _notes(test: LabTest, project: ProjectRecord) -> Iterator[Pair]:
    """Yield the notes that no certificate may leave out. Which others a client reads is the engineer's choice there."""
    sample = SampleRecord(test.sample.lab_number, test.sample.reference)
    record = LabTestRecord(str(test.pk), test.kind, sample, test.readings, test.calculation)
    if test.departures:
        yield "Departure from the method", test.departures
    if assumed := Transcript(test.declaration, test.readings, test.calculation, project.units).assumed():
        yield "Assumed, not measured", project.spelt(assumed)
    yield from (("Note", note.words) for note in notes_on(record, project.units) if note.prints == "always")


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
    yield "Tested by", test.outside_lab or str(test.tested_by or "")
    if test.status != Status.IMPORTED:
        yield "Approved by", str(test.approved_by or "")
    if test.standing and test.standing.number > 1:
        yield "Revision", str(test.standing.number)
