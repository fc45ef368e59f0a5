"""A sample's classes that its tests' uncertainties leave too close to call."""

from apps.domain.across_tests.repeats import alike, standings
from apps.domain.calculation.paths import value_at
from apps.domain.calculation.sheet import Source
from apps.domain.classification import PROJECT_SYSTEMS
from apps.domain.mechanics.grading import SETTLED, SIEVED
from apps.domain.registry import SUPPLIERS
from apps.domain.uncertainty import Budget, CloseCall, close_calls_of_sample
from apps.labtests.sources import live_tests
from apps.samples.models import Sample

from .working_out import Budgeting

_CLASSIFYING = (*SIEVED, *SETTLED, *(kind.name for kind in SUPPLIERS["liquid_limit"]))


def close_calls_on(sample: Sample) -> list[CloseCall]:
    """Return those in the project's own systems. A laboratory that has set up no uncertainty pays one query."""
    budgeting = Budgeting.current()
    if not budgeting.is_set_up:
        return []
    leading: dict[tuple[str, ...], Source] = {}
    for standing in standings(*live_tests(sample.pk, _CLASSIFYING)):
        leading.setdefault(alike(standing.counts.kind), standing.counts)
    sources = {source.kind: source for source in leading.values()}
    budgets: dict[str, dict[str, Budget]] = {}
    for kind, source in sources.items():
        _, whole = budgeting.of_source(source)
        budgets[kind] = {
            path: each for path, each in whole.results.items() if whole.of(path, value_at(source.results, path))
        }
    return close_calls_of_sample(sources, budgets, PROJECT_SYSTEMS[sample.project.standard]) if sources else []
