"""The laboratory's precision, by method and by operator."""

from dataclasses import dataclass
from datetime import date

from apps.accounts.models import User
from apps.domain.quality.measure import Measure
from apps.domain.quality.precision import Precision, precision_of
from apps.domain.quality.watched import charted_results, is_relative

from .pairs import MOST_PAIRS, Pair, approved_pairs, by_method, by_procedure, ranges_of


@dataclass(frozen=True)
class OperatorPrecision:
    """From the pairs of which this person ran one test, or both."""

    operator: User
    precision: Precision
    text: str


@dataclass(frozen=True)
class MethodPrecision:
    measure: Measure
    precision: Precision
    operators: list[OperatorPrecision]  # those who have enough pairs

    @property
    def text(self) -> str:
        """The standard deviation with its unit, such as "2.10 % of the mean"."""
        return self.measure.range_text(self.precision.deviation)


def precision_in(pairs: list[Pair], result: str) -> Precision | None:
    ranges = ranges_of(pairs, result)
    return precision_of(ranges, relative=is_relative(result)) if ranges else None


def method_precisions(*, kind_key: str = "", standard: str = "", until: date | None = None) -> list[MethodPrecision]:
    """Return the precision of each charted result that has a pair, in two queries."""
    pairs = approved_pairs(kind_key=kind_key, standard=standard, until=until, newest=MOST_PAIRS)
    people = list(User.objects.filter(pk__in={pk for pair in pairs for pk in pair.operators}).order_by("username"))
    found = []
    for own in by_method(pairs):
        for result in charted_results(own[-1].kind):
            for procedure, alike in by_procedure(own, result, newest=MOST_PAIRS).items():
                measure = Measure(own[-1].kind, own[-1].standard, result, own[-1].units, procedure)
                if precision := precision_in(alike, result):
                    found.append(MethodPrecision(measure, precision, _by_operator(alike, measure, people)))
    return found


def _by_operator(pairs: list[Pair], measure: Measure, people: list[User]) -> list[OperatorPrecision]:
    found = []
    for person in people:
        precision = precision_in([pair for pair in pairs if person.pk in pair.operators], measure.result)
        if precision and precision.is_enough:
            found.append(OperatorPrecision(person, precision, measure.range_text(precision.deviation)))
    return found
