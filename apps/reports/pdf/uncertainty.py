"""± U beside a result on paper, and the note that says what it means."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from apps.domain.measures.rounding import plain
from apps.domain.measures.scientific import typeset
from apps.domain.measures.words import in_sentence, listed
from apps.domain.presentation.display import Shown
from apps.domain.quality.watched import charted_results
from apps.domain.uncertainty import Budget
from apps.uncertainty.records import PUBLISHED, WITH_SAMPLING, precision_is
from apps.uncertainty.showing import expanded_text

from .blocks import LEAST_CHART_HEIGHT, Pair
from .records import LabTestRecord, ProjectRecord

_ROOM_FOR_NOTE = 36  # points: four lines


def least_chart_height(tests: Sequence[LabTestRecord]) -> float:
    """On a full page the chart gives way to the note, so that the page does not run over."""
    return LEAST_CHART_HEIGHT - (_ROOM_FOR_NOTE if any(test.budget for test in tests) else 0)


@dataclass
class StatedUncertainties:
    """Those of one page. It remembers what it has printed, so ask for the note last."""

    project: ProjectRecord
    _stated: list[tuple[str, Budget]] = field(default_factory=list)
    _unstated: list[str] = field(default_factory=list)
    _left_out: list[str] = field(default_factory=list)

    def in_unit(self, shown: Shown, value: object, tests: Sequence[LabTestRecord]) -> Shown:
        """For a figure that stands apart from its unit, as a headline's does."""
        spread = self._spread(shown, value, tests)
        return replace(shown, unit=f"{spread} {shown.unit}".strip()) if spread else shown

    def in_text(self, shown: Shown, value: object, tests: Sequence[LabTestRecord]) -> Shown:
        """For a figure in a table, whose unit is in the heading."""
        spread = self._spread(shown, value, tests)
        return replace(shown, text=f"{shown.text} {spread}") if spread else shown

    def _spread(self, shown: Shown, value: object, tests: Sequence[LabTestRecord]) -> str:
        """Only a main result has one, from the first of `tests` whose budget is of this very `value`."""
        if not (isinstance(value, float) and shown.text[-1:].isdecimal()):
            return ""
        label = in_sentence(shown.label)
        for test in (each for each in tests if shown.headline or shown.key in charted_results(each.kind)):
            if test.budget and (budget := test.budget.of(shown.key, value)) and budget.is_reportable:
                self._stated.append((label, budget))
                self._left_out += test.budget.missing_from_elsewhere(shown.key)
                return f"±\u00a0{typeset(expanded_text(test.kind, budget, self.project.units))}"
        if shown.headline:
            self._unstated.append(label)
        return ""

    def note(self) -> Pair:
        return "Uncertainty", self.project.spelt(" ".join(filter(None, self._sentences()))) if self._stated else ""

    def _sentences(self) -> Iterator[str]:
        coverages = sorted({budget.coverage_pct for _, budget in self._stated})
        coverage = " to ".join(map(str, dict.fromkeys((coverages[0], coverages[-1]))))
        yield f"± is the expanded uncertainty, for a coverage of about {coverage} %, with k = {self._factors()}."
        yield self._said_of(WITH_SAMPLING, "Sampling is included") or "Sampling is not included."
        yield self._said_of(PUBLISHED, "The precision is a published figure")
        if self._left_out:
            yield f"It leaves out some or all of the uncertainty of the {_listed(self._left_out)}."
        if self._unstated:
            some = set(self._unstated) & {label for label, _ in self._stated}
            yield "A result without ± has none stated." if some else f"None is stated for {_listed(self._unstated)}."

    def _factors(self) -> str:
        """One k if they all share it. Otherwise each result has its own, or in a table of tests its range."""
        by_label: dict[str, set[float]] = {}
        for label, budget in self._stated:
            by_label.setdefault(label, set()).add(budget.k)
        spans = {label: " to ".join(map(plain, dict.fromkeys((min(ks), max(ks))))) for label, ks in by_label.items()}
        if len(set(spans.values())) == 1:
            return next(iter(spans.values()))
        return _listed([f"{span} ({label})" for label, span in spans.items()])

    def _said_of(self, word: str, statement: str) -> str:
        """Return the statement as a sentence, naming the results that it holds for unless it holds for all."""
        labels = [label for label, budget in self._stated if precision_is(budget, word)]
        if not labels:
            return ""
        return f"{statement}." if len(labels) == len(self._stated) else f"{statement} only for {_listed(labels)}."


def _listed(words: Sequence[str]) -> str:
    return str(listed(list(dict.fromkeys(words))))
