"""Keeping reference soils and proficiency rounds."""

from typing import Any

from django.db import transaction

from apps.accounts.access import ENGINEERS, require_role
from apps.accounts.definitions.selectors import kind_by_key
from apps.accounts.models import User
from apps.core.errors import InvalidError
from apps.core.history import attributed
from apps.core.services import save_checked
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.fields import is_blank, result_specs
from apps.domain.measures.quantities import parse_quantity
from apps.domain.quality.measure import Measure
from apps.domain.quality.watched import numeric_results
from apps.labtests.services import lock_test, require_standard

from .alerting import raise_alerts
from .charts import reference_charts
from .models import AssignedValue, Membership, ProficiencyRound, ReferenceSoil, Score

_DENSITIES = (0, 10)  # Mg/m³. A bare number in pcf, kN/m³ or kg/m³ lies beyond


@attributed
def save_soil(soil: ReferenceSoil, *, actor: User, **fields: Any) -> ReferenceSoil:
    require_role(actor, ENGINEERS, "keep reference soils")
    return save_checked(soil, **fields)


@attributed
def save_round(round: ProficiencyRound, *, actor: User, **fields: Any) -> ProficiencyRound:
    require_role(actor, ENGINEERS, "keep proficiency rounds")
    return save_checked(round, **fields)


@attributed
@transaction.atomic
def save_assigned_value(assigned: AssignedValue, *, actor: User, **fields: Any) -> AssignedValue:
    """A number is in the result's stored unit. Text may name another, as "118 pcf" does."""
    require_role(actor, ENGINEERS, "assign values")
    _set_subject(assigned, fields, "soil", "kind", "standard", "result")
    kind = kind_by_key(assigned.kind, "kind")
    require_standard(kind, assigned.standard)
    measure = _measure(kind, assigned.standard, assigned.result)
    save_checked(assigned, **_with_numbers(fields, measure, value="value", scatters=("deviation",)))
    raise_alerts(reference_charts([assigned.soil]))
    return assigned


@attributed
@transaction.atomic
def remove_assigned_value(assigned: AssignedValue, *, actor: User) -> None:
    require_role(actor, ENGINEERS, "assign values")
    assigned.delete()
    raise_alerts(reference_charts([assigned.soil]))


@attributed
@transaction.atomic
def save_score(score: Score, *, actor: User, **fields: Any) -> Score:
    """Its numbers are given as those of an assigned value are."""
    require_role(actor, ENGINEERS, "score proficiency rounds")
    _set_subject(score, fields, "test", "result")
    test = lock_test(score.test_id, version=None)  # so that its mark cannot change meanwhile
    if not (member := Membership.objects.filter(test=test).first()) or not member.round:
        raise InvalidError.at("test", f"{test} is not marked as a proficiency sample.")
    measure = _measure(test.declaration, test.standard, score.result)
    fields = _with_numbers(
        fields, measure, value="assigned", scatters=("deviation", "own_expanded", "assigned_expanded")
    )
    if all(fields.get(name, getattr(score, name)) is None for name in ("deviation", "assigned_expanded")):
        raise InvalidError.at("deviation", "Give the scheme's standard deviation for z, or its uncertainty for En.")
    return save_checked(score, round=member.round, **fields)


@attributed
def remove_score(score: Score, *, actor: User) -> None:
    require_role(actor, ENGINEERS, "score proficiency rounds")
    score.delete()


def _set_subject(record: AssignedValue | Score, fields: dict[str, Any], *names: str) -> None:
    """What the numbers are of cannot change, as they would be left in another result's unit."""
    for name in fields.keys() & set(names):
        if not record._state.adding and fields[name] != getattr(record, name):
            raise InvalidError.at(name, "This cannot change. Remove the record, and add another.")
        setattr(record, name, fields[name])


def _measure(kind: Kind, standard: str, result: str) -> Measure:
    if result not in numeric_results(kind):
        raise InvalidError.at("result", f"The results of this test are {', '.join(numeric_results(kind))}.")
    return Measure(kind, standard, result)


def _with_numbers(fields: dict[str, Any], measure: Measure, *, value: str, scatters: tuple[str, ...]) -> dict[str, Any]:
    numbers = {name: _number(fields[name], name, measure) for name in (value, *scatters) if name in fields}
    for name in scatters:
        scatter = numbers.get(name)
        may_be_nil = name == "assigned_expanded" and scatter == 0  # a scheme may call its uncertainty negligible
        if scatter is not None and scatter <= 0 and not may_be_nil:
            raise InvalidError.at(name, "This must be above zero.")
    possible = result_specs(measure.kind.results)[measure.result].possible
    if measure.unit.symbol == "Mg/m³":
        possible = _DENSITIES
    if (given := numbers.get(value)) is not None and possible and not possible[0] <= given <= possible[1]:
        raise InvalidError.at(value, f"{measure.label} cannot be {measure.text(given)}. Does it need its unit?")
    return fields | numbers


def _number(typed: Any, field: str, measure: Measure) -> float | None:
    if is_blank(typed):
        return None
    try:
        return parse_quantity(typed, measure.result)
    except ValueError as problem:
        raise InvalidError.at(field, str(problem)) from None
