"""What a test takes from other tests brings its uncertainty along."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from apps.domain.calculation.paths import value_at
from apps.domain.calculation.sheet import Input as Origin
from apps.domain.calculation.sheet import Source
from apps.domain.measures.rounding import plain
from apps.domain.measures.units import unit_of
from apps.domain.uncertainty import Budget, Input, Move

from .readings import Reading
from .records import CAUSE_ENDS, NOT_SET_UP, LabTestBudget, is_same


@dataclass(frozen=True)
class Unknown:
    """Numbers whose uncertainty the budget lacks, wholly or in part."""

    label: str
    why: str
    moves: tuple[Move, ...]
    from_elsewhere: bool = False


@dataclass
class Drawn:
    """The inputs that one linked test gives."""

    source: Source
    name: str
    budget: LabTestBudget
    inputs: list[Input] = field(default_factory=list)
    unknown: list[Unknown] = field(default_factory=list)
    understated: list[Unknown] = field(default_factory=list)  # these keep the results that they move off reports

    def take(self, readings: Sequence[Reading], origins: Mapping[str, Origin]) -> None:
        """`readings` are the blank ones that the source filled. A grading's whole curve is taken too."""
        curve = self.source.results.get("passing") or ()
        for reading in readings:
            name = reading.path.rpartition(".")[2]
            if curve and name not in self.source.results:
                continue  # it is read off the curve, and moves with that
            self._add(reading.label, self._budget_of(name, origins[reading.path]["value"]), Move(reading.path))
        for index, row in enumerate(curve):
            path = f"passing.{index}.passing_pct"
            if isinstance(row.get("passing_pct"), float):
                budget = self.budget.of(path, row["passing_pct"])
                self._add(
                    f"Passing {plain(row['size_mm'], 3)} mm", budget, Move(path, of=self.source.kind), "Grading curve"
                )

    def _budget_of(self, name: str, value: object) -> Budget | None:
        """The source's result of the same name, or else the one that has this value."""
        if name in self.budget.results:
            return self.budget.of(name, value_at(self.source.results, name))
        return next((each for each in self.budget.results.values() if is_same(each.value, value)), None)

    def _add(self, label: str, budget: Budget | None, move: Move, part_of: str = "") -> None:
        if not budget:
            unknown = Unknown(part_of or label, f"{self.name} has no budget for it.", (move,), True)
            self.unknown.append(unknown)
            if self.budget.problem == NOT_SET_UP and not part_of:  # which is less still than instruments only
                self.understated.append(unknown)
            return
        if not budget.is_reportable:
            why = f"{self.name} has no precision for it, so only its instruments are counted."
            why = why if budget.instruments_only else f"{self.name} has a gap in its budget for it."
            # A result that stays off reports must not reach one, or a verdict, by way of another test.
            (self.unknown if part_of else self.understated).append(Unknown(part_of or label, why, (move,), True))
        label, source = f"{self.name}{CAUSE_ENDS}{label}", "That test's own budget"
        key = move.path.rpartition(".")[2] if move.of else move.path
        self.inputs.append(Input(label, source, budget.standard, (move,), budget.degrees, unit_of(key), key))
