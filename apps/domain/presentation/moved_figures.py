"""What a correction changed, for the person who must decide whether it matters."""

from ..calculation.declaration import Calculator
from ..calculation.outcome import Calculation
from ..measures.spelling import spelt
from .display import Moved, moved_results
from .result_tables import tables_of

MOST_FROM_TABLES = 20


def moved_figures(calculator: Calculator, then: Calculation, now: Calculation | None, units: str) -> list[Moved]:
    """Return the results that moved. Where none did, return the first figures that moved in the tables.

    A CBR stays as it is when its mould is measured again, but its specimen's density, which is printed too, does not.
    """
    moved = moved_results(calculator, then, now, units)
    if moved or not now:
        return moved
    after = _table_figures(calculator, now, units)
    for path, (label, before) in _table_figures(calculator, then, units).items():
        if before != (text := after.get(path, ("", ""))[1]):
            moved.append(Moved(spelt(label, now.standard), before, text))
    return moved[:MOST_FROM_TABLES]


def _table_figures(calculator: Calculator, calculation: Calculation, units: str) -> dict[str, tuple[str, str]]:
    """Return the label and the text of each figure, by its path."""
    figures = {}
    for table in tables_of(calculator, calculation, units):
        for number, row in enumerate(table.rows, 1):
            place = f"{row[0].label} {number}" if table.numbered else f"{table.title}, row {number}"
            for cell in row[1:] if table.numbered else row:
                figures[cell.key] = (f"{place}: {cell.label}", cell.text and f"{cell.text} {cell.unit}".strip())
    return figures
