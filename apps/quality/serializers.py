"""The shapes of quality control on the wire. Numbers are in each result's stored unit."""

from math import isfinite
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core.api import Reason, RecordSerializer, StrictSerializer, VersionedSerializer, by_id
from apps.domain.quality.chart import Point
from apps.domain.quality.watched import is_relative
from apps.labtests.models import Control, LabTest

from .charts import ControlChart
from .models import LONGEST_ACTION, Alert, AssignedValue, ProficiencyRound, ReferenceSoil, Score
from .scores import scored


class Typed(serializers.FloatField):
    """A number, or text with a unit. Only the service knows the result, and so the unit, that it must come to."""

    def to_internal_value(self, data: Any) -> Any:
        return data


def _optional() -> Typed:
    return Typed(required=False, allow_null=True)


class DuplicateSerializer(StrictSerializer):
    version = serializers.IntegerField(required=False)


class MarkSerializer(StrictSerializer):
    version = serializers.IntegerField()
    control = serializers.ChoiceField(Control.choices, allow_blank=True, help_text="Blank for the client's test.")
    duplicate_of = by_id(LabTest.objects.all(), required=False, allow_null=True)
    soil = by_id(ReferenceSoil.objects.all(), required=False, allow_null=True)
    round = by_id(ProficiencyRound.objects.all(), required=False, allow_null=True)
    reason = Reason()


class ReferenceSoilSerializer(VersionedSerializer):
    class Meta:
        model = ReferenceSoil
        fields = "__all__"


class AssignedValueSerializer(VersionedSerializer):
    soil = by_id(ReferenceSoil.objects.all())
    value = Typed()
    deviation = _optional()

    class Meta:
        model = AssignedValue
        fields = "__all__"


class ProficiencyRoundSerializer(VersionedSerializer):
    class Meta:
        model = ProficiencyRound
        fields = "__all__"


class ScoreOutcomeSerializer(StrictSerializer):
    result = serializers.FloatField(allow_null=True, help_text="The approved result, as it is reported.")
    expanded = serializers.FloatField(allow_null=True, help_text="The laboratory's U, typed or from the budget.")
    z = serializers.FloatField(source="z.value", allow_null=True)
    z_verdict = serializers.CharField(source="z.verdict", allow_null=True)
    en = serializers.FloatField(source="en.value", allow_null=True)
    en_verdict = serializers.CharField(source="en.verdict", allow_null=True)
    note = serializers.CharField()


class ScoreListSerializer(serializers.ListSerializer[Any]):
    def to_representation(self, data: Any) -> list[Any]:
        """A page's budgets are read together."""
        context: Any = self.context
        context["scored"] = {line.score.pk: line for line in scored(list(data))}
        return super().to_representation(data)


class ScoreSerializer(VersionedSerializer):
    test = by_id(LabTest.objects.all())
    assigned = Typed()
    deviation, assigned_expanded, own_expanded = _optional(), _optional(), _optional()
    outcome = serializers.SerializerMethodField()

    class Meta:
        model = Score
        fields = "__all__"
        read_only_fields = ("round",)
        list_serializer_class = ScoreListSerializer

    @extend_schema_field(ScoreOutcomeSerializer)
    def get_outcome(self, score: Score) -> Any:
        line = self.context.get("scored", {}).get(score.pk) or scored([score])[0]
        return ScoreOutcomeSerializer(line).data


class AlertSerializer(RecordSerializer):
    answered_by: Any = serializers.SlugRelatedField("username", read_only=True, allow_null=True)
    level = serializers.CharField(help_text="warning or action.")

    class Meta:
        model = Alert
        fields = "__all__"


class AnswerSerializer(StrictSerializer):
    action = serializers.CharField(max_length=LONGEST_ACTION, help_text="What was found, and what was done.")


class PeriodSerializer(serializers.Serializer[Any]):
    since = serializers.DateField(required=False)
    until = serializers.DateField(required=False)


class _OfMeasure(StrictSerializer):
    kind = serializers.CharField(source="measure.kind.key")
    standard = serializers.CharField(source="measure.standard")
    result = serializers.CharField(source="measure.result")
    procedure = serializers.CharField(source="measure.procedure", help_text='Such as "cup", or blank.')


class _WithPrecision(StrictSerializer):
    deviation = serializers.FloatField(source="precision.deviation", help_text="Of one result.")
    relative = serializers.BooleanField(source="precision.relative", help_text="It is a fraction of the result.")
    pairs = serializers.IntegerField(source="precision.pairs")
    degrees_of_freedom = serializers.IntegerField(source="precision.degrees_of_freedom")


class OperatorPrecisionSerializer(_WithPrecision):
    operator = serializers.CharField(source="operator.username")


class MethodPrecisionSerializer(_OfMeasure, _WithPrecision):
    enough = serializers.BooleanField(source="precision.is_enough", help_text="Budgets may use it.")
    operators = OperatorPrecisionSerializer(many=True)


class ControlPointSerializer(StrictSerializer):
    test = serializers.UUIDField(source="test_id")
    tested_on = serializers.DateField(source="day")
    value = serializers.FloatField()
    rule = serializers.SerializerMethodField(help_text="action, two_of_three, warning, rising, falling or null.")

    def get_rule(self, point: Point) -> str | None:
        return point.rule.name.lower() if point.rule else None


class _Bounds(serializers.ListField):
    child = serializers.FloatField(allow_null=True)

    def to_representation(self, data: Any) -> list[float | None]:
        return [bound if isfinite(bound) else None for bound in data]


class ControlLimitsSerializer(StrictSerializer):
    centre = serializers.FloatField()
    deviation = serializers.FloatField()
    warning = _Bounds(help_text="The lower and the upper.")
    action = _Bounds()
    set_by = serializers.IntegerField(help_text="How many of the first points set them; 0 if they were assigned.")


class ControlChartSerializer(_OfMeasure):
    title = serializers.CharField()
    soil = serializers.UUIDField(source="soil.pk", allow_null=True, help_text="Null on a range chart.")
    relative = serializers.SerializerMethodField(help_text="Its ranges are fractions of each pair's mean.")
    limits = ControlLimitsSerializer(allow_null=True)
    points = ControlPointSerializer(many=True)

    def get_relative(self, chart: ControlChart) -> bool:
        return not chart.soil and is_relative(chart.measure.result)


class PrecisionListSerializer(StrictSerializer):
    next = serializers.URLField(allow_null=True)
    results = MethodPrecisionSerializer(many=True)


class ControlChartListSerializer(StrictSerializer):
    next = serializers.URLField(allow_null=True)
    results = ControlChartSerializer(many=True)
