"""From inputs and precision terms to the budget of each result."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..measures.units import unit_of
from .budget import COVERAGE_PCT, Budget, Row
from .inputs import Input, Precision
from .measurement import Measurement
from .nudging import Lever, Slopes, slopes_of
from .numbers import matching

if TYPE_CHECKING:
    from .drawing import Drawn

_MOST_LOST_PCT = 50  # of the draws. Those that are left then say too little


def budgets(
    measurement: Measurement,
    inputs: Sequence[Input] = (),
    precision: Sequence[Precision] = (),
    *,
    results: Collection[str] | None = None,
) -> dict[str, Budget]:
    """Return the budget of each result that has a number, by its path. The same arguments give the same budgets.

    The kind's own open choices, such as a Proctor's curve, are always among the rows. `results` limits the answer to
    those paths, in which `*` stands for every row. A precision term for a result that this test lacks is passed over.
    UncertaintyError is raised for an input that moves no number of the test.
    """
    wanted = list(measurement.results)
    if results is not None:
        wanted = list(dict.fromkeys(path for pattern in results for path in matching(pattern, measurement.results)))
    levers = [Lever.of(each, measurement) for each in inputs]
    if not wanted:
        return {}
    levers += map(Lever.of_choice, measurement.kind.open_choices(measurement.calculated.model_dump()))
    slopes = [slopes_of(lever, measurement, wanted) for lever in levers if lever.input.standard]
    drawn = {}
    if free := [each for each in slopes if each.is_free]:
        from .drawing import drawn_where_jumping

        drawn = drawn_where_jumping(measurement, free, wanted)
    terms: dict[str, list[Row]] = {path: [] for path in wanted}
    for term in precision:
        for path in matching(term.result, terms):
            terms[path].append(_precision_row(term, path, measurement.results[path]))
    return {path: _budget(path, measurement.results[path], slopes, terms[path], drawn.get(path)) for path in wanted}


def _precision_row(term: Precision, path: str, value: float) -> Row:
    standard = term.standard * abs(value) if term.relative else term.standard
    return Row(term.label, term.source, standard, 1.0, "precision", term.degrees, unit_of(path), term.key)


def _budget(path: str, value: float, slopes: Sequence[Slopes], terms: Sequence[Row], drawn: "Drawn | None") -> Budget:
    free: list[Row] = []
    others, gaps = list(terms), []
    for each in slopes:
        given, origin = each.lever.input, each.lever.origin
        if path not in each.of:
            gaps.append(f"{given.label} is left out: any change to it leaves this result undetermined.")
        elif slope := each.of[path]:
            row = Row(given.label, given.source, given.standard, slope, origin, given.degrees, given.unit, given.key)
            (free if each.is_free else others).append(row)
    if drawn and drawn.lost_pct > _MOST_LOST_PCT:
        gaps.append(f"This result jumps, and {drawn.lost_pct:.0f} % of the random draws left it undetermined.")
    elif drawn:
        budget = Budget.of(path, value, [*_as_drawn(free, drawn, path), *others], gaps=gaps)
        held = drawn.share_within(budget.expanded, _combined(others))
        return replace(budget, draws=drawn.count, coverage_pct=min(round(100 * held), COVERAGE_PCT))
    return Budget.of(path, value, [*free, *others], gaps=gaps)


def _combined(rows: Sequence[Row]) -> float:
    return math.hypot(*(row.contribution for row in rows))


def _as_drawn(rows: Sequence[Row], drawn: "Drawn", path: str) -> list[Row]:
    """Return rows that add up to the spread of the draws. Nudges across a jump each see all of it, and overstate."""
    linear = _combined(rows)
    if linear and drawn.standard <= linear:
        return [replace(row, sensitivity=row.sensitivity * drawn.standard / linear) for row in rows]
    excess = math.sqrt(drawn.standard**2 - linear**2)
    return [*rows, Row("Jumps in the result", f"{drawn.count} random draws", excess, 1.0, "jumps", unit=unit_of(path))]
