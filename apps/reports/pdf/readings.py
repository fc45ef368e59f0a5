"""A test's readings and results as blocks, derived from its kind's declaration."""

from collections.abc import Iterator

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.outcome import Calculation
from apps.domain.presentation.display import show_result_tables, show_results
from apps.domain.presentation.transcript import Transcript, with_unit

from . import blocks
from .blocks import Block, Pair


def result_blocks(kind: Kind, calculation: Calculation, units: str) -> tuple[Block, Block]:
    """Return the headline results, which show even when undetermined, and the other determined ones."""
    results = show_results(kind, calculation, units)
    figures = [(r.label, r.text or "–", r.unit if r.text else "") for r in results if r.headline]
    others = [(r.label, with_unit(r.text, r.unit)) for r in results if not r.headline]
    return blocks.headline(figures), _ruled("Results", others)


def result_tables(kind: Kind, calculation: Calculation, units: str) -> Iterator[Block]:
    for title, rows in show_result_tables(kind, calculation, units).items():
        heads = [(cell.label, cell.unit) for cell in rows[0]]
        yield _table(title, heads, [[cell.text for cell in row] for row in rows], [])


def _ruled(title: str, pairs: list[Pair]) -> Block:
    longest = max((len(text) for _, text in pairs), default=0)
    return blocks.facts(pairs, title=title, columns=3 if longest <= 22 else 2, ruled=longest <= 40)


def _table(title: str, heads: list[Pair], rows: list[list[str]], words: list[int]) -> Block:
    """A long, narrow table of figures is folded, to keep a test on one page."""
    block = blocks.table(title, heads, rows, words=words)
    heads, rows = block["heads"], block["items"]
    if len(heads) > 3 or len(rows) < 6 or any(len(cell) > 10 for row in rows for cell in row):
        return block
    folds = 3 if len(heads) == 3 else 4
    height = -(-len(rows) // folds)
    rows += [[""] * len(heads)] * (height * folds - len(rows))
    folded = [[cell for part in rows[index::height] for cell in part] for index in range(height)]
    return blocks.table(title, heads * folds, folded) | {"fold": len(heads)}


class ReadingSheet(Transcript):
    def as_blocks(self) -> list[Block]:
        pairs, tables = self.contents()
        laid_out = [_table(each.title, each.heads, each.rows, each.words) for each in tables]
        return [_ruled("Details" if tables else "Readings", pairs), *laid_out]
