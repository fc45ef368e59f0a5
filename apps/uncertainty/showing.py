"""Budgets as the text that pages and PDFs print, in a project's units."""

import math
from dataclasses import dataclass

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.fields import reading_specs, result_specs
from apps.domain.calculation.outcome import Calculation
from apps.domain.calculation.paths import value_at
from apps.domain.calculation.shapes import owner_of
from apps.domain.measures.rounding import figures, nearest, plain
from apps.domain.measures.scientific import scientific
from apps.domain.measures.shown_units import ShownUnit, shown_unit
from apps.domain.measures.spelling import spelt
from apps.domain.measures.units import unit_of
from apps.domain.presentation.display import label_of, show_result
from apps.domain.presentation.tree import unit_shown
from apps.domain.uncertainty import Budget, Row, to_two_figures

from .records import WITH_SAMPLING, LabTestBudget, Omission, cause_of, precision_is

_SMALLEST_IN_FULL = 1e-5


@dataclass(frozen=True)
class ShownRow:
    label: str
    source: str
    contribution: str  # in the result's unit
    share_pct: float
    standard: str = ""  # with its unit
    sensitivity: str = ""

    @property
    def share(self) -> str:
        return "< 0.1" if self.share_pct < 0.05 else nearest("0.1")(self.share_pct)


@dataclass(frozen=True)
class ShownBudget:
    budget: Budget
    label: str
    text: str  # the result, as its standard rounds it
    unit: str
    headline: bool
    expanded: str
    standard: str
    causes: list[ShownRow]  # one for each instrument, linked test and precision, the largest first
    rows: list[ShownRow]
    omissions: list[Omission]

    @property
    def stated(self) -> str:
        return f"{self.text} {self.spread}".strip()

    @property
    def spread(self) -> str:
        """Where nothing is known, "± 0" would say the opposite."""
        if not self.rows:
            return f"{self.unit} (± not known)".strip()
        return f"± {self.expanded} {self.unit}".strip()

    @property
    def k(self) -> str:
        return plain(self.budget.k)

    @property
    def degrees(self) -> str:
        return nearest("1")(self.budget.degrees) if self.budget.degrees else "Many"

    @property
    def includes_sampling(self) -> bool:
        return precision_is(self.budget, WITH_SAMPLING)


def result_unit(kind: Kind, path: str, units: str) -> ShownUnit:
    owner, name = owner_of(kind.results, path)
    return unit_shown(name, result_specs(owner)[name], units)


def expanded_text(kind: Kind, budget: Budget, units: str) -> str:
    """Return U to two figures, in the unit that the project shows its result in."""
    unit = result_unit(kind, budget.result, units)
    return to_two_figures(unit.of(budget.value), unit.of(budget.expanded), budget.result)[1]


def show_budgets(
    kind: Kind, calculation: Calculation, whole: LabTestBudget, units: str, dialect: str
) -> list[ShownBudget]:
    """Return the budgets that have anything to say, the headlines first."""
    calculation, shown = calculation.as_whole(), []
    for path, budget in whole.results.items():
        result = show_result(kind.results, path, calculation.results, calculation.reported, calculation.standard, units)
        omissions, unit = whole.omitted_from(path), result_unit(kind, path, units)
        if budget.rows or omissions:
            shown.append(
                ShownBudget(
                    budget,
                    label=spelt(_label(kind, calculation, path), dialect),
                    text=result.text,
                    unit=result.unit,
                    headline=result.headline and "." not in path,
                    expanded=expanded_text(kind, budget, units),
                    standard=_number(unit.of(budget.standard), 3),
                    causes=_causes(budget, unit),
                    rows=[_row(kind, budget, row, unit, units) for row in budget.rows],
                    omissions=omissions,
                )
            )
    return sorted(shown, key=lambda each: not each.headline)


def _label(kind: Kind, calculation: Calculation, path: str) -> str:
    if "." not in path:
        return label_of(kind, calculation, path)
    sieve = value_at(calculation.results, path.rpartition(".")[0])
    return f"Passing {plain(sieve['size_mm'], 3)} mm"


def _causes(budget: Budget, unit: ShownUnit) -> list[ShownRow]:
    by_cause: dict[str, list[Row]] = {}
    for row in budget.rows:
        by_cause.setdefault(cause_of(row), []).append(row)
    causes = []
    for cause, rows in by_cause.items():
        label = rows[0].label if len(rows) == 1 else f"{cause}: {len(rows)} inputs"
        contribution = _number(unit.of(math.hypot(*(row.contribution for row in rows))))
        source = ". ".join(dict.fromkeys(row.source for row in rows))
        causes.append(ShownRow(label, source, contribution, sum(map(budget.share_pct, rows))))
    return sorted(causes, key=lambda each: -each.share_pct)


def _row(kind: Kind, budget: Budget, row: Row, unit: ShownUnit, units: str) -> ShownRow:
    if row.origin == "input":
        own = _input_unit(kind, row, units)
    else:
        own = unit if row.unit == unit_of(budget.result) else shown_unit(row.key, units)
    standard = f"{_number(own.of(row.standard))} {own.symbol}".strip()
    sensitivity, contribution = _number(unit.of(row.sensitivity) * own.size), _number(unit.of(row.contribution))
    return ShownRow(row.label, row.source, contribution, budget.share_pct(row), standard, sensitivity)


def _input_unit(kind: Kind, row: Row, units: str) -> ShownUnit:
    """A row's key is the path of its reading, or else a name that ends in its unit."""
    try:
        owner, name = owner_of(kind.readings, row.key.replace("*", "0"))
        return unit_shown(name, reading_specs(owner)[name], units)
    except KeyError:
        return shown_unit(row.key, units)


def _number(value: float, count: int = 2) -> str:
    return scientific(count)(value) if 0 < abs(value) < _SMALLEST_IN_FULL else figures(count)(value)
