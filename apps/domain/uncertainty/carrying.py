"""Carrying a precision on to the results that follow from it, as a plasticity index does from its two limits."""

from collections.abc import Mapping
from dataclasses import replace

from ..calculation.fields import result_specs
from .budget import Budget, Row
from .measurement import Measurement, Place
from .nudged_sheet import ESTIMATE, Shift

_STEP = 1e-3  # of the precision


def with_carried_precision(measurement: Measurement, budget: Budget, others: Mapping[str, Budget]) -> Budget:
    """Give a result that has no precision of its own that of the results which it follows from, if each has one."""
    names = measurement.kind.precision_from.get(budget.result, ())
    if not (names and budget.instruments_only):
        return budget
    carried = [_carried(measurement, others[name], budget.result) if name in others else [] for name in names]
    if not all(carried):
        return budget
    rows = [*budget.rows, *(row for each in carried for row in each)]
    whole = Budget.of(budget.result, budget.value, rows, gaps=budget.gaps)
    return replace(whole, draws=budget.draws, coverage_pct=budget.coverage_pct)


def _carried(measurement: Measurement, basis: Budget, result: str) -> list[Row]:
    """Return only its precision. Its instruments are in the other result's budget already."""
    terms = [row for row in basis.rows if row.origin == "precision" and row.contribution]
    if not (terms and (slope := _slope(measurement, basis.result, result, _STEP * terms[0].standard))):
        return []
    label = f"Precision of the {result_specs(measurement.kind.results)[basis.result].label.lower()}"
    return [replace(row, label=label, sensitivity=slope, key=f"{row.key} {basis.result}".strip()) for row in terms]


def _slope(measurement: Measurement, basis: str, result: str, step: float) -> float:
    for nudge in (step, -step):
        changes = measurement.changes({Place("sheet", ESTIMATE + basis, 1.0): Shift(nudge)}) or {}
        if result in changes:
            return changes[result] / nudge
    return 0.0
