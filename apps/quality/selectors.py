"""Reading quality control's records, and what other apps ask of it."""

from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from apps.domain.quality.precision import Precision
from apps.domain.quality.watched import numeric_results

from .charts import ControlChart, range_charts, reference_charts
from .models import Alert, ProficiencyRound, ReferenceSoil
from .pairs import MOST_PAIRS, approved_pairs, by_procedure
from .precisions import MethodPrecision, method_precisions, precision_in
from .scores import ScoredRound, scored_rounds


def precision_from_duplicates(
    *, kind_key: str, standard: str, until: date | None = None
) -> dict[tuple[str, str], Precision]:
    """Return the laboratory's precision for a method, by each result and procedure that has enough approved pairs.

    `kind_key` is a test's `kind_key`, and `until` leaves out the duplicates tested after that day. It takes one query.
    `precision.at(value)` is the standard uncertainty to put in the budget of a result of that size.
    """
    pairs = approved_pairs(kind_key=kind_key, standard=standard, until=until, newest=MOST_PAIRS)
    found = {
        (result, procedure): precision_in(alike, result)
        for result in (numeric_results(pairs[-1].kind) if pairs else ())
        for procedure, alike in by_procedure(pairs, result, newest=MOST_PAIRS).items()
    }
    return {key: precision for key, precision in found.items() if precision and precision.is_enough}


def results_with_enough_duplicates() -> set[tuple[str, str, str]]:
    """Return the kind's key, the standard and the name of each charted result whose duplicates budgets use."""
    measures = (each.measure for each in method_precisions() if each.precision.is_enough)
    return {(measure.kind.key, measure.standard, measure.result) for measure in measures}


def alerts() -> QuerySet[Alert]:
    """Return the alerts, the latest first."""
    bulky = ("test__readings", "test__calculated", "test__sample__summary", "test__sample__approved_summary")
    found = Alert.objects.select_related("test__sample", "answered_by").defer(*bulky)
    return found.order_by("-tested_on", "-created_at")


def open_alerts() -> QuerySet[Alert]:
    """Return the alerts for which the manager has not yet recorded what was done."""
    return alerts().filter(answered_at=None)


def control_charts(*, since: date | None = None, until: date | None = None) -> list[ControlChart]:
    """Return the range charts and then the reference soils' charts, each with a period's points and at least one."""
    every = [*range_charts(), *reference_charts(list(ReferenceSoil.objects.all()))]
    return [within for chart in every if (within := chart.between(since, until)).points]


@dataclass(frozen=True)
class QualityRecord:
    """What an assessor is shown of a period."""

    precisions: list[MethodPrecision]  # as they stood on its last day
    charts: list[ControlChart]  # each has a `title`, a `drawing` and a `caption`
    alerts: list[Alert]  # oldest first: `tested_on`, `chart`, `words`, and `action` once it is answered
    rounds: list[ScoredRound]


def quality_record(*, since: date, until: date) -> QualityRecord:
    """Return the record of the days from `since` to `until`, both included."""
    rounds = ProficiencyRound.objects.filter(held_on__range=(since, until)).order_by("held_on")
    return QualityRecord(
        precisions=method_precisions(until=until),
        charts=control_charts(since=since, until=until),
        alerts=list(alerts().filter(tested_on__range=(since, until)).reverse()),
        rounds=scored_rounds(list(rounds)),
    )
