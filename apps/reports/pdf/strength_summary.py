"""The strength and consolidation tests in a project's summary report: their columns, and their charts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from apps.domain.across_tests.consolidation_charts import consolidation_charts
from apps.domain.across_tests.overlays import Result, Specimen
from apps.domain.across_tests.strength_charts import NotedChart, strength_charts
from apps.domain.across_tests.strengths import Strength
from apps.domain.calculation.declaration import FAMILIES
from apps.domain.measures.words import count_of
from apps.domain.presentation.dialect import spelt_chart
from apps.domain.registry import KINDS
from apps.reports.columns import STRENGTH, name_column, strength_cells, summary_columns

from . import blocks
from .blocks import Block, Section
from .particulars import project_facts
from .records import LabTestRecord, ProjectRecord

NAMING = ("location", "depth_m", "sample", "reference")
_CHART_HEIGHT = 235


def strength_table(project: ProjectRecord, lines: Sequence[tuple[Mapping[str, str], Strength]]) -> list[Block]:
    """Each line comes with its sample's cells. A page is too narrow for all columns, so each family has a table."""
    by_family = {family: [each for each in lines if KINDS[each[1]["kind"]].family == family] for family in FAMILIES}
    return [_table(project, FAMILIES[family], own) for family, own in by_family.items() if own]


def _table(project: ProjectRecord, title: str, lines: Sequence[tuple[Mapping[str, str], Strength]]) -> Block:
    naming = [each for each in summary_columns(project.standard) if each.key in NAMING]
    columns = [*naming, name_column([line for _, line in lines]), *STRENGTH]
    rows = [{**sample, **strength_cells(line, project.standard, project.units)} for sample, line in lines]
    return blocks.table(
        title,
        [(column.head, column.unit(project.units)) for column in columns],
        [[row[column.key] for column in columns] for row in rows],
        words=[index for index, column in enumerate(columns) if column.words],
        width=blocks.WIDE_PAGE_WIDTH,
    )


def strength_section(
    project: ProjectRecord, samples: Iterable[tuple[Specimen, Sequence[LabTestRecord]]]
) -> list[Section]:
    """Repeated tests are all drawn, as on the project's Charts page, so that both fit the same line."""
    charted = [
        (each, [test for test in tests if test.kind.in_project and not test.set_aside]) for each, tests in samples
    ]
    sections = []
    for family, title in FAMILIES.items():
        specimens = [
            replace(specimen, tests=[_result(test) for test in tests if test.kind.family == family])
            for specimen, tests in charted
        ]
        drawn = consolidation_charts(specimens, project.units)
        if drawn := drawn + strength_charts(specimens, project.standard, project.units):
            sections.append(_section(project, f"{title} charts", drawn, sum(bool(each.tests) for each in specimens)))
    return sections


def _section(project: ProjectRecord, title: str, drawn: Sequence[NotedChart], count: int) -> Section:
    charts = [spelt_chart(each.chart, project.standard) for each in drawn]
    content = [
        blocks.facts(project_facts(project)),
        *blocks.charts(charts, _CHART_HEIGHT),
        blocks.notes("Notes", [(chart.title, _note(each)) for chart, each in zip(charts, drawn, strict=True)]),
    ]
    return Section(title, count_of(count, "sample"), content)


def _note(drawn: NotedChart) -> str:
    """On paper a chart of one series has no legend to say what sort of test it shows."""
    names = {each.name for each in drawn.chart.series}
    return f"Every point: {names.pop()}. {drawn.note}".strip() if len(names) == 1 else drawn.note


def _result(test: LabTestRecord) -> Result:
    source, reported = test.source, test.calculation.reported
    variant = test.kind.variant(source)
    return Result(source.kind, source.standard, source.results, reported, approved=source.approved, variant=variant)
