"""The page of one test, and the parts of it that other pages share."""

from apps.domain.specifications.charts import charts_with_limits

from . import blocks, verdicts
from .blocks import Section
from .notes import remarks_on
from .particulars import place_of, project_facts, sample_facts, signatures_of, stale_alert
from .readings import ReadingSheet, result_blocks, result_tables
from .records import LabTestRecord, ProjectRecord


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
    charts = blocks.filling_charts(drawn, 135)
    return Section(
        title=kind.label,
        subtitle=calculation.method,
        entry=f"{test.sample.number} ({test.sample.place(project) or test.sample.reference}): {kind.label}",
        blocks=[*stale_alert([test]), particulars, headline, *charts, *below],
        signatures=signatures_of([test]),
    )
