"""A stored test's budget, as it is worked out and as it is frozen."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from apps.domain.measures.words import in_sentence
from apps.domain.uncertainty import Budget, Row

CAUSE_ENDS = ": "  # in a row's label, after the instrument or test that it shares with other rows
# The words that a precision row's key may hold.
PUBLISHED, WITH_SAMPLING = "published", "sampling"
NOT_SET_UP = "The laboratory has given no uncertainty for this test's equipment, and no precision for its method."


@dataclass(frozen=True)
class Omission:
    """Something that moves a result, and whose uncertainty is not known."""

    label: str
    why: str
    results: list[str]  # the paths of those that it moves
    from_elsewhere: bool = False  # it is another test's result, or stands in for one. A certificate names these


@dataclass(frozen=True)
class LabTestBudget:
    results: dict[str, Budget] = field(default_factory=dict)  # by the result's path
    omissions: list[Omission] = field(default_factory=list)
    problem: str = ""  # why there are no results

    @property
    def known(self) -> dict[str, Budget]:
        """The budgets that have a row. One without says only what it leaves out."""
        return {path: budget for path, budget in self.results.items() if budget.rows}

    def omitted_from(self, result: str) -> list[Omission]:
        return [each for each in self.omissions if result in each.results]

    def missing_from_elsewhere(self, result: str) -> list[str]:
        """Return the labels, as they stand in a sentence, of what a certificate or a verdict must say is left out."""
        return list(dict.fromkeys(in_sentence(each.label) for each in self.omitted_from(result) if each.from_elsewhere))

    def of(self, result: str, value: object) -> Budget | None:
        """Return a result's budget, if it is the budget of this very value."""
        budget = self.results.get(result)
        return budget if budget and is_same(budget.value, value) else None

    def stored(self) -> dict[str, Any]:
        """Return its figures as JSON. Most results share their inputs, so each is kept once, and rows point to it."""
        terms: dict[tuple[tuple[str, Any], ...], int] = {}
        results = []
        for budget in self.results.values():
            stored, rows = budget.stored(), []
            for row in stored["rows"]:
                sensitivity = row.pop("sensitivity")
                rows.append([terms.setdefault(tuple(row.items()), len(terms)), sensitivity])
            results.append(stored | {"rows": rows})
        omissions = [asdict(each) for each in self.omissions]
        return {"terms": [*map(dict, terms)], "results": results, "omissions": omissions}

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any], problem: str = "") -> Self:
        results = {}
        for budget in stored["results"]:
            rows = [stored["terms"][term] | {"sensitivity": sensitivity} for term, sensitivity in budget["rows"]]
            results[budget["result"]] = Budget.from_stored(budget | {"rows": rows})
        return cls(results, [Omission(**each) for each in stored["omissions"]], problem)


def is_same(value: float, other: object) -> bool:
    return isinstance(other, int | float) and math.isclose(value, other, rel_tol=1e-9)


def cause_of(row: Row) -> str:
    return row.label.rpartition(CAUSE_ENDS)[0] or row.label


def precision_is(budget: Budget, word: str) -> bool:
    """Whether the budget's precision is `PUBLISHED`, or `WITH_SAMPLING`."""
    return any(row.origin == "precision" and word in row.key.split() for row in budget.rows)
