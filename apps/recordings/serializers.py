"""What the requests that try a choice of columns share."""

from typing import Any

from pydantic import ValidationError
from rest_framework import serializers

from apps.core.api import StrictSerializer
from apps.domain.calculation.recording import Recording as Choice
from apps.domain.measures.shown_units import UNIT_SYSTEMS
from apps.domain.registry import KINDS


class ChoiceRequestSerializer(StrictSerializer):
    kind = serializers.CharField(max_length=40)
    units = serializers.ChoiceField(list(UNIT_SYSTEMS), default="mg_m3", help_text="Those of the charts.")
    recording = serializers.DictField(required=False, help_text="The choice to try. Without it, one is proposed.")

    def validate_kind(self, kind: str) -> str:
        if kind not in KINDS:
            raise serializers.ValidationError(f"The kinds of test are {', '.join(KINDS)}.")
        return kind

    def validate_recording(self, sent: dict[str, Any]) -> Choice:
        try:
            return Choice.model_validate(sent | {"id": self.context["id"]})
        except ValidationError as problem:
            fault = problem.errors()[0]
            raise serializers.ValidationError(f"{str(fault['loc'][0])[:60]}: {fault['msg']}.") from None


class WantedSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    help = serializers.CharField(allow_blank=True)
    units = serializers.ListField(child=serializers.CharField(), help_text="The usual ones.")
    fitting = serializers.ListField(child=serializers.CharField(), help_text="The headings whose own unit suits it.")
