"""The `uncertainties` and `precision` of `calculate/KIND/`, and the budgets that answer them."""

from collections.abc import Mapping
from typing import Any

from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from rest_framework import serializers

from apps.core.api import StrictSerializer
from apps.core.errors import InvalidError
from apps.domain.calculation.paths import set_at
from apps.domain.measures.quantities import LARGEST
from apps.domain.measures.units import unit_of
from apps.domain.uncertainty import (
    Budget,
    Input,
    Measurement,
    Move,
    Precision,
    UncertaintyError,
    budgets,
    to_two_figures,
)

MOST_VALUES = 500
MOST_WORK = 150_000  # uncertainties times the numbers in the test, each of which is calculated again for each
_GIVEN = "Given in the request"


class StandardUncertaintiesField(serializers.DictField):
    """Numbers by path. Each refusal names its path."""

    def __init__(self, *, help_text: str) -> None:
        number = serializers.FloatField(min_value=0, max_value=LARGEST)
        super().__init__(child=number, required=False, allow_null=True, help_text=help_text)

    def run_child_validation(self, data: Any) -> dict[str, float]:
        name = self.field_name or ""
        if len(data) > MOST_VALUES:
            raise InvalidError.at(name, f"There are {len(data):,} values, more than the {MOST_VALUES} allowed.")
        faults = [
            (f"{name}.{path[:80]}", "invalid", f'The standard uncertainty of "{path[:80]}" {fault}.')
            for path, value in data.items()
            if (fault := _fault_of(value))
        ]
        if faults:
            raise InvalidError(faults)
        return {path: float(value) for path, value in data.items()}


def _fault_of(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "must be a number, in the unit that its name ends in"
    if value < 0:
        return "cannot be negative"
    return "" if value <= LARGEST else "is far outside anything that a laboratory measures"


class BudgetRowSerializer(StrictSerializer):
    input = serializers.CharField(help_text="The path that was given, or the name of a term.")
    origin = serializers.ChoiceField(("input", "precision", "method", "jumps"))
    standard = serializers.FloatField(help_text="Of the input, in `unit`.")
    unit = serializers.CharField()
    sensitivity = serializers.FloatField()
    contribution = serializers.FloatField(help_text="In the result's unit.")
    share_pct = serializers.FloatField(help_text="Of the variance.")


class BudgetSerializer(StrictSerializer):
    standard = serializers.FloatField(help_text="The combined standard uncertainty, in the result's unit.")
    expanded = serializers.FloatField(help_text="`k` times `standard`.")
    k = serializers.FloatField()
    coverage_pct = serializers.IntegerField()
    instruments_only = serializers.BooleanField(help_text="It has no precision term, and so understates.")
    reported = serializers.CharField(help_text='Such as "20.0 ± 1.0".')
    budget = BudgetRowSerializer(many=True, help_text="The largest contribution first.")
    draws = serializers.IntegerField(help_text="How many random draws it rests on. 0 unless the result jumps.")
    gaps = serializers.ListField(child=serializers.CharField(), help_text="What could not be carried through.")


class BudgetsField(serializers.DictField):
    """Budgets, nested as the results are."""


class BudgetsSchema(OpenApiSerializerFieldExtension):  # type: ignore[no-untyped-call]
    target_class = BudgetsField

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        budget = auto_schema.resolve_serializer(BudgetSerializer(), direction).ref
        group = {"type": "object", "description": "A group of results, or a row of a table: budgets by name."}
        return {"type": "object", "additionalProperties": {"anyOf": [budget, group, {"type": "array", "items": group}]}}


def uncertainty_of(
    measurement: Measurement, uncertainties: Mapping[str, float], precision: Mapping[str, float]
) -> dict[str, Any]:
    """Return each result's budget, nested as the results are."""
    if len(uncertainties) * measurement.size > MOST_WORK:
        facts = f"A test of this size takes at most {MOST_WORK // measurement.size} uncertainties."
        raise InvalidError.at("uncertainties", f'{facts} One path with "*" for the row moves a whole column.')
    faults = []
    for path in uncertainties:
        try:
            measurement.places(Move(path))
        except UncertaintyError as problem:
            faults.append((f"uncertainties.{path[:80]}", "unknown_field", problem.message))
    faults += [
        (f"precision.{path[:80]}", "unknown_field", f'There is no numerical result called "{path[:80]}".')
        for path in precision
        if not measurement.has_result(path)
    ]
    if faults:
        raise InvalidError(faults)
    inputs = [Input(path, _GIVEN, value, (Move(path),), unit=unit_of(path)) for path, value in uncertainties.items()]
    terms = [Precision(path, value, source=_GIVEN) for path, value in precision.items()]
    nested: dict[str, Any] = {}
    for path, budget in budgets(measurement, inputs, terms).items():
        set_at(nested, path, budget_json(budget))
    return nested


def budget_json(budget: Budget) -> dict[str, Any]:
    rows = [
        {
            "input": row.label,
            "origin": row.origin,
            "standard": row.standard,
            "unit": row.unit,
            "sensitivity": row.sensitivity,
            "contribution": row.contribution,
            "share_pct": budget.share_pct(row),
        }
        for row in budget.rows
    ]
    return {
        "standard": budget.standard,
        "expanded": budget.expanded,
        "k": budget.k,
        "coverage_pct": budget.coverage_pct,
        "instruments_only": budget.instruments_only,
        "reported": " ± ".join(to_two_figures(budget.value, budget.expanded, budget.result)),
        "budget": rows,
        "draws": budget.draws,
        "gaps": list(budget.gaps),
    }
