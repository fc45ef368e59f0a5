"""From inputs and precision terms to the budget of each result."""

from collections.abc import Collection, Sequence

from ..measures.units import unit_of
from .budget import Budget, Row
from .inputs import Input, Precision
from .measurement import Measurement, matching
from .nudging import Lever, Slopes, slopes_of


def budgets(
    measurement: Measurement,
    inputs: Sequence[Input] = (),
    precision: Sequence[Precision] = (),
    *,
    results: Collection[str] | None = None,
) -> dict[str, Budget]:
    """Return the budget of each result that has a number, by its path. The same arguments give the same budgets.

    `results` limits it to those paths, in which `*` stands for every row. A precision term for a result that this
    test lacks is passed over. UncertaintyError is raised for an input that moves no number of the test.
    """
    wanted = list(measurement.results)
    if results is not None:
        wanted = list(dict.fromkeys(path for pattern in results for path in matching(pattern, measurement.results)))
    levers = [Lever.of(each, measurement) for each in inputs]
    slopes = [slopes_of(lever, measurement, wanted) for lever in levers if lever.input.standard and wanted]
    terms: dict[str, list[Row]] = {path: [] for path in wanted}
    for term in precision:
        for path in matching(term.result, terms):
            terms[path].append(_precision_row(term, path, measurement.results[path]))
    return {path: _budget(path, measurement.results[path], slopes, terms[path]) for path in wanted}


def _precision_row(term: Precision, path: str, value: float) -> Row:
    standard = term.standard * abs(value) if term.relative else term.standard
    return Row(term.label, term.source, standard, 1.0, "precision", term.degrees, unit_of(path), term.key)


def _budget(path: str, value: float, slopes: Sequence[Slopes], terms: Sequence[Row]) -> Budget:
    rows, gaps = [], []
    for each in slopes:
        given = each.lever.input
        if path not in each.of:
            gaps.append(f"{given.label} is left out: any change to it leaves this result undetermined.")
        elif slope := each.of[path]:
            rows.append(
                Row(given.label, given.source, given.standard, slope, "input", given.degrees, given.unit, given.key)
            )
    return Budget.of(path, value, [*rows, *terms], gaps=gaps)
