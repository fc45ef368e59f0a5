"""A test's readings and results as blocks, derived from its kind's declaration."""

from collections.abc import Iterator

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.outcome import Calculation
from apps.domain.presentation.display import show_results
from apps.domain.presentation.result_tables import tables_of
from apps.domain.presentation.transcript import Table, Transcript, with_unit

from . import blocks
from .blocks import Block, Pair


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
    folds = 3 if len(heads) == 3 else 4
    height = -(-len(rows) // folds)
    rows += [[""] * len(heads)] * (height * folds - len(rows))
    folded = [[cell for part in rows[index::height] for cell in part] for index in range(height)]
    return blocks.table(table.title, heads * folds, folded) | {"fold": len(heads)}


class ReadingSheet(Transcript):
    def as_blocks(self) -> list[Block]:
        pairs, tables = self.contents()
        return [_ruled("Details" if tables else "Readings", pairs), *map(_table, tables)]
