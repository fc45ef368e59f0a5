"""The defined and the chemical tests in a project's summary report."""

from collections.abc import Iterator, Mapping, Sequence

from apps.domain.across_tests.defined import Figure, by_heading, headings_of
from apps.domain.measures.spelling import Verbatim
from apps.reports.columns import summary_columns

from . import blocks
from .blocks import Block
from .records import ProjectRecord
from .strength_summary import NAMING

_MOST_ACROSS = 6


def defined_tables(
    project: ProjectRecord, samples: Sequence[tuple[Mapping[str, str], Sequence[Figure]]]
) -> Iterator[Block]:
    """Each sample comes with its cells. Results that one table has no room for go on in another."""
    naming = [each for each in summary_columns(project.standard) if each.key in NAMING]
    headings = headings_of(figure for _, figures in samples for figure in figures)
    lines = [([cells[each.key] for each in naming], by_heading(figures)) for cells, figures in samples]
    for start in range(0, len(headings), _MOST_ACROSS):
        some = headings[start : start + _MOST_ACROSS]
        yield blocks.table(
            "Other tests, continued" if start else "Other tests",
            [*((each.head, each.unit(project.units)) for each in naming), *((Verbatim(n), unit) for n, unit in some)],
            [[*names, *(own.get(each, "") for each in some)] for names, own in lines if own.keys() & some],
            words=range(len(naming)),
            width=blocks.WIDE_PAGE_WIDTH,
        )
