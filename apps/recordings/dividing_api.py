"""What `POST recordings/ID/stages/` takes and answers."""

import re
from dataclasses import replace
from typing import Any

from rest_framework import serializers

from apps.core.errors import InvalidError
from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.loading import STAGE_RECORDING, STAGES
from apps.domain.calculation.recording import Recording as Choice
from apps.domain.calculation.recording import as_entry, number_names
from apps.domain.calculation.shapes import shape_of
from apps.domain.measures.rounding import plain
from apps.domain.measures.shown_units import shown_unit

from .arrays import StoredTable
from .dividing import FALLS, GAUGE, STRESS, TIME, Division, Plan, chart_of, divide, gauge_unit, row_model_of
from .models import Recording
from .previewing import wanted
from .proposing import STAGE_HEADING, likely_columns, remembered
from .selectors import last_use, purpose_of
from .serializers import ChoiceRequestSerializer, WantedSerializer

_STRESS = re.compile(r"stress|pressure|sigma|σ|load|spannung|contrainte|tensi[oó]n", re.IGNORECASE)
_OTHER_STRESS = re.compile(r"pore|pwp|back|cell|horiz|radial|lateral|excess|base|air|time", re.IGNORECASE)


class DivisionRequestSerializer(ChoiceRequestSerializer):
    stage_column = serializers.CharField(
        required=False, allow_blank=True, max_length=500, help_text="The heading that numbers or names the stages."
    )
    stress_column = serializers.CharField(
        required=False, allow_blank=True, max_length=500, help_text="With no stage column, it also divides the file."
    )
    dial_falls = serializers.BooleanField(required=False, allow_null=True, help_text="Compression lowers the gauge.")
    dial_restarts = serializers.BooleanField(
        required=False, allow_null=True, help_text="The gauge is reset at each stage."
    )


class FoundStageSerializer(serializers.Serializer[Any]):
    stress = serializers.CharField(allow_blank=True, help_text="In `stress_unit`, as a worksheet's cell takes it.")
    rows = serializers.IntegerField()
    duration_min = serializers.FloatField()
    movement = serializers.CharField(help_text="Of the gauge, in `gauge_unit`.")
    entry = serializers.CharField(help_text="Its recording, as the worksheet holds it.")


class DivisionSerializer(serializers.Serializer[Any]):
    readings = serializers.DictField(allow_null=True, help_text="To put among a test's. Null while there is a problem.")
    problem = serializers.CharField(allow_blank=True)
    asks_direction = serializers.BooleanField(help_text="The problem is that `dial_falls` must be given.")
    notes = serializers.ListField(child=serializers.CharField())
    recording = serializers.DictField(help_text="The columns of the clock and the gauge, and any units given.")
    stage_column = serializers.CharField(allow_blank=True)
    stress_column = serializers.CharField(allow_blank=True)
    dial_restarts = serializers.BooleanField()
    wanted = WantedSerializer(many=True, help_text="The readings that a column is chosen for.")
    stages = FoundStageSerializer(many=True)
    initial_reading = serializers.CharField(help_text="In `gauge_unit`.")
    stress_unit = serializers.CharField()
    gauge_unit = serializers.CharField()
    charts = serializers.ListField(child=serializers.DictField())


def divided(stored: Recording, *, kind: Kind, units: str, **given: Any) -> dict[str, Any]:
    """Divide the file as `given` says, by the names of `Plan`. The rest of the plan is proposed."""
    if not kind.loading:
        raise InvalidError.at("kind", f"{kind.label} is not loaded in stages.")
    table = StoredTable(stored)
    offered = [wanted(row_model_of(kind), name, table) for name in (TIME, GAUGE)]
    offered.append(wanted(shape_of(kind.readings, STAGES).model, STRESS, table))
    plan = replace(_proposed(stored, table, kind, offered[-1].fitting), **given)
    division = divide(table, kind, plan)
    return {
        "readings": division.readings,
        "problem": division.problem,
        "asks_direction": division.problem == FALLS,
        "notes": division.notes,
        "recording": plan.recording.model_dump(exclude_defaults=True),
        "stage_column": plan.stage_column,
        "stress_column": plan.stress_column,
        "dial_restarts": division.dial_restarts,
        "wanted": offered,
        "charts": [chart.as_json() for chart in chart_of(division, gauge_unit(kind, units))],
    } | _in_units(division, kind, units)


def _in_units(division: Division, kind: Kind, units: str) -> dict[str, Any]:
    stress, gauge = shown_unit(STRESS, units), gauge_unit(kind, units)
    stages = [
        {
            "stress": "" if stage.stress_kpa is None else plain(stress.of(stage.stress_kpa), 5),
            "rows": len(stage.minutes),
            "duration_min": float(stage.minutes[-1]),
            "movement": plain(round(gauge.of(moved), 5), 4),
            "entry": as_entry(stage.recording.model_dump(exclude_defaults=True)),
        }
        for stage, moved in zip(division.stages, division.movements_mm, strict=True)
    ]
    initial = plain(gauge.of(division.initial_reading_mm))
    return {"stages": stages, "initial_reading": initial, "stress_unit": stress.symbol, "gauge_unit": gauge.symbol}


def _proposed(stored: Recording, table: StoredTable, kind: Kind, in_stress_units: list[str]) -> Plan:
    rows = row_model_of(kind)
    use = last_use(stored, purpose_of(kind.name, STAGE_RECORDING))
    recalled = remembered(stored, use, number_names(rows), table) if use else None
    choice = recalled or Choice(id=str(stored.pk), columns=likely_columns(stored.columns, rows, [TIME, GAUGE]))
    choice = choice.model_copy(update={"where": {}, "zeroed": []})
    others = [each for each in stored.columns if each["varies"] or each["words"]]
    others = [each for each in others if each["heading"] not in choice.columns.values()]
    marks = [each["heading"] for each in others if STAGE_HEADING.search(each["heading"]) and not each["unit"]]
    marks = [each for each in marks if not _OTHER_STRESS.search(each) and not re.search("stress|press", each, re.I)]
    stresses = [
        each["heading"]
        for each in others
        if each["has_numbers"] and each["heading"] not in marks and not _OTHER_STRESS.search(each["heading"])
        if each["heading"] in in_stress_units or (not each["unit"] and _STRESS.search(each["heading"]))
    ]
    # What the frame was told to apply is free of noise.
    stresses.sort(key=lambda each: (each not in in_stress_units, not re.search("target|nominal|set", each, re.I)))
    return Plan(choice, next(iter(marks), ""), next(iter(stresses), ""))
