"""A proficiency round's z and En, from its tests' approved results."""

from collections.abc import Sequence
from dataclasses import dataclass

from apps.domain.measures.rounding import nearest
from apps.domain.presentation.display import show_result
from apps.domain.quality.measure import Measure
from apps.domain.quality.proficiency import SCORE_STEP, Verdict, en_number, en_verdict, z_score, z_verdict
from apps.domain.quality.watched import number_in
from apps.labtests.models import LabTest, Status
from apps.labtests.uncertainties import ResultUncertainty, uncertainties_of

from .models import ProficiencyRound, Score


@dataclass(frozen=True)
class Judged:
    value: float
    verdict: Verdict

    @property
    def text(self) -> str:
        return nearest(SCORE_STEP)(self.value)


@dataclass(frozen=True)
class Scored:
    """One line of a round. Its numbers are in the result's stored unit, and `measure.text` writes them."""

    score: Score
    measure: Measure
    result: float | None  # as the laboratory reports it, which is what the scheme is sent
    expanded: float | None  # the laboratory's U: the typed one, or else that of the frozen budget
    z: Judged | None = None
    en: Judged | None = None
    note: str = ""  # why a score is missing

    @property
    def result_text(self) -> str:
        return self._text(self.result)

    @property
    def assigned_text(self) -> str:
        return self._text(self.score.assigned)

    @property
    def scheme_text(self) -> str:
        """The scheme's σ and U, without which nobody could check a score."""
        given = {"σ": self.score.deviation, "U": self.score.assigned_expanded}
        return ", ".join(f"{name} = {self._text(value)}" for name, value in given.items() if value is not None)

    @property
    def expanded_text(self) -> str:
        return self._text(self.expanded)

    def _text(self, value: float | None) -> str:
        return "" if value is None else self.measure.text(value)


@dataclass(frozen=True)
class ScoredRound:
    round: ProficiencyRound
    lines: list[Scored]

    @property
    def verdict(self) -> Verdict | None:
        """The worst of its scores."""
        given = {each.verdict for line in self.lines for each in (line.z, line.en) if each}
        worst_first: tuple[Verdict, ...] = ("unsatisfactory", "questionable", "satisfactory")
        return next((verdict for verdict in worst_first if verdict in given), None)


WITH_TEST = ("test__standing", "test__project", "test__sample")  # what `scored` reads of each score


def scored_rounds(rounds: Sequence[ProficiencyRound]) -> list[ScoredRound]:
    lines = scored(list(Score.objects.filter(round__in=rounds).select_related(*WITH_TEST).order_by("created_at")))
    return [ScoredRound(each, [line for line in lines if line.score.round_id == each.pk]) for each in rounds]


def scored(scores: Sequence[Score]) -> list[Scored]:
    """A test that is being amended gives no budget, as that would be of readings that nobody has approved."""
    approved = {score.test for score in scores if score.test.status == Status.APPROVED}
    budgets = uncertainties_of(list(approved)) if approved else {}
    return [_scored(score, budgets.get(score.test_id, {}).get(score.result)) for score in scores]


def _scored(score: Score, budget: ResultUncertainty | None) -> Scored:
    test = score.test
    measure = Measure(test.declaration, (test.standing or test).standard, score.result, test.project.units)
    expanded = score.own_expanded or (budget.expanded if budget and not budget.instruments_only else None)
    if (result := _reported(test, measure)) is None:
        return Scored(score, measure, None, expanded, note=_why_no_result(test))
    z = None
    if score.deviation:
        value = z_score(result, score.assigned, score.deviation)
        z = Judged(value, z_verdict(value))
    if score.assigned_expanded is None:
        return Scored(score, measure, result, expanded, z)
    if not expanded:
        return Scored(score, measure, result, None, z, note="No budget with a precision term gives U. Type it for En.")
    value = en_number(result, score.assigned, expanded, score.assigned_expanded)
    en = Judged(value, en_verdict(value))
    return Scored(score, measure, result, expanded, z, en)


def _reported(test: LabTest, measure: Measure) -> float | None:
    if not test.standing:
        return None
    approved = test.standing.calculation
    if (unrounded := number_in(approved.results, measure.result)) is None:
        return None
    stored = approved.results, approved.reported, approved.standard, measure.units
    try:
        return float(show_result(measure.kind.results, measure.result, *stored).text) * measure.unit.size
    except ValueError:  # it is reported as a bound, or not at all
        return unrounded


def _why_no_result(test: LabTest) -> str:
    if test.status == Status.VOID:
        return "The test is void."
    return "The test gives no number for this." if test.standing_id else "The test is not approved yet."
