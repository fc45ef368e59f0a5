"""What the OpenAPI schema says of every route."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers

KEY_PATTERN = "^[ -~]{0,255}$"


class FaultSerializer(serializers.Serializer[Any]):
    attr = serializers.CharField(allow_null=True, help_text="The path of the field at fault.")
    code = serializers.CharField()
    detail = serializers.CharField()


class RefusalSerializer(serializers.Serializer[Any]):
    type = serializers.CharField()
    errors = FaultSerializer(many=True)  # type: ignore[assignment, unused-ignore]


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        if self.method != "POST":
            return []
        about = "A repeat with the same key gets the first answer, and is not done again."
        return [OpenApiParameter("Idempotency-Key", str, "header", description=about, pattern=KEY_PATTERN)]

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        # One shape for all refusals: a fault's path, such as a reading's, cannot be listed in advance.
        if operation := super().get_operation(*args, **kwargs):
            content = {"application/json": {"schema": self.resolve_serializer(RefusalSerializer(), "response").ref}}
            operation["responses"]["4XX"] = {"description": "Refused, with each cause.", "content": content}
        return operation
