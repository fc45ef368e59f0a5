"""A test's readings and results as blocks, derived from its kind's declaration."""

from collections.abc import Collection, Iterator, Sequence

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.outcome import Calculation
from apps.domain.measures.spelling import spelt
from apps.domain.presentation.display import show_results
from apps.domain.presentation.result_tables import tables_of
from apps.domain.presentation.transcript import Table, Transcript, with_unit
from apps.domain.presentation.tree import readings_tree, walk

from . import blocks
from .blocks import Block, Pair
from .records import LabTestRecord, ProjectRecord


def result_blocks(kind: Kind, calculation: Calculation, units: str) -> tuple[Block, Block]:
    """Return the headline results, which show even when undetermined, and the other determined ones."""
    results = show_results(kind, calculation, units)
    figures = [(r.label, r.text or "–", r.unit if r.text else "") for r in results if r.headline]
    others = [(r.label, with_unit(r.text, r.unit)) for r in results if not r.headline]
    return blocks.headline(figures), _ruled("Results", others)


def result_tables(kind: Kind, calculation: Calculation, units: str) -> Iterator[Block]:
    for each in tables_of(kind, calculation, units):
        heads = [(cell.label, cell.unit) for cell in each.rows[0]]
        table = Table(each.title, heads, [[cell.text for cell in row] for row in each.rows], words=[])
        yield _table(table.fitted() if each.numbered else table)


def _ruled(title: str, pairs: list[Pair]) -> Block:
    longest = max((len(text) for _, text in pairs), default=0)
    return blocks.facts(pairs, title=title, columns=3 if longest <= 22 else 2, ruled=longest <= 40)


def _table(table: Table) -> Block:
    """A long, narrow table of figures is folded, to keep a test on one page."""
    block = blocks.table(table.title, table.heads, table.rows, words=table.words)
    heads, rows = block["heads"], block["items"]
    if len(heads) > 3 or len(rows) < 6 or any(len(cell) > 10 for row in rows for cell in row):
        return block
    return blocks.folded(table.title, heads, rows, 3 if len(heads) == 3 else 4)


class ReadingSheet(Transcript):
    rounds_conversions = True

    def as_blocks(self, left_out: Collection[str] = ()) -> list[Block]:
        """A group of readings, such as the oversize, stands under its own title."""
        places = list(walk(readings_tree(self.model)))
        groups = {place.path: place.node.label for place in places if place.is_group and "." not in place.path}
        grouped = {place.path for place in places if place.path.partition(".")[0] in groups}
        pairs, tables = self.contents({*left_out, *grouped})
        page = [_ruled("", pairs), *map(_table, tables)]
        for group, label in groups.items():
            others = {place.path for place in places if place.path.partition(".")[0] != group}
            pairs, tables = self.contents({*left_out, *others})
            title = spelt(label, self.standard)
            page.append(_ruled(title, [(name.removeprefix(f"{title}: "), text) for name, text in pairs]))
            page += map(_table, tables)
        return page


def weighings_of(project: ProjectRecord, tests: Sequence[LabTestRecord]) -> list[Block]:
    """Return the page of raw readings that may follow a certificate. Another laboratory's tests have none."""
    page = []
    for test in (each for each in tests if not each.outside_lab):
        certificate = test.kind.certificate
        readings = ReadingSheet(test.kind, test.typed, test.calculation, project.units)
        results = show_results(test.kind, test.calculation, project.units)
        worked_out = [(r.label, with_unit(r.text, r.unit)) for r in results if r.key in certificate.with_weighings]
        origins = [(lead, project.spelt(words, _sources(test))) for lead, words in readings.origins()]
        own = [block for block in readings.as_blocks(certificate.bench_only) if block["items"]]
        if own:
            page += [blocks.heading(f"Readings: {test.name}"), *own]
            page += [_ruled("Worked out", worked_out), blocks.notes("", origins)]
    return page


def _sources(test: LabTestRecord) -> list[str]:
    """Return each word in the names of its sources that is not a plain one, such as an item's code."""
    words = (word for given in test.calculation.inputs.values() for word in given["label"].split())
    return [word for word in words if not word.isalpha()]
