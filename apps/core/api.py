"""What every API view shares: bounded input, no unknown fields, and refusals as statuses."""

from collections.abc import Callable, Mapping
from io import BytesIO
from typing import IO, Any

from drf_standardized_errors.handler import ExceptionHandler
from rest_framework import exceptions, mixins, parsers, serializers, viewsets

from .errors import InvalidError, RefusalError, TooLargeError

MOST_JSON_BYTES = 1_000_000
_MOST_DEPTH = 12


class BoundedJSONParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        body = stream.read(MOST_JSON_BYTES + 1)
        if len(body) > MOST_JSON_BYTES:
            raise TooLargeError("A request may hold at most 1 MB of JSON.")
        try:
            data = super().parse(BytesIO(body), media_type, parser_context)
        except RecursionError:
            raise exceptions.ParseError("The JSON is nested too deeply.") from None
        _require_plain(data)
        return data


def _require_plain(data: Any, depth: int = 0) -> None:
    if depth > _MOST_DEPTH:
        raise exceptions.ParseError("The JSON is nested too deeply.")
    if isinstance(data, dict | list):
        for each in (*data, *data.values()) if isinstance(data, dict) else data:
            _require_plain(each, depth + 1)
    elif isinstance(data, str) and any("\ud800" <= char <= "\udfff" for char in data):
        raise exceptions.ParseError("The JSON holds half of a surrogate pair, which is not text.")


class RefusalHandler(ExceptionHandler):
    def convert_known_exceptions(self, exc: Exception) -> Exception:
        if isinstance(exc, InvalidError):
            details: dict[str, Any] = {}
            for field, code, message in exc.faults:
                details.setdefault(field or "non_field_errors", []).append(exceptions.ErrorDetail(message, code))
            return exceptions.ValidationError(details)
        if isinstance(exc, RefusalError):
            refusal = exceptions.APIException(str(exc), exc.code)
            refusal.status_code = exc.status
            return refusal
        return super().convert_known_exceptions(exc)


class StrictSerializer(serializers.Serializer[Any]):
    """Refuses a field that it does not know: a misspelt name must not lose its value."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            raise serializers.ValidationError({name: ["There is no such field."] for name in unknown}, "unknown_field")
        return super().to_internal_value(data)


class RecordSerializer(StrictSerializer, serializers.ModelSerializer[Any]):
    def get_validators(self) -> list[Any]:
        return []  # the service checks the whole record


class RecordViewSet(
    mixins.CreateModelMixin,
    mixins.ListModelMixin,
    mixins.RetrieveModelMixin,
    mixins.UpdateModelMixin,
    viewsets.GenericViewSet[Any],
):
    """A table that is read through one selector and written through one service."""

    http_method_names = ("get", "post", "patch", "head", "options")
    selector: Callable[..., Any]
    service: Callable[..., Any]

    def get_queryset(self) -> Any:
        return self.selector(self.request.user)

    def perform_create(self, serializer: Any) -> None:
        record = serializer.instance or serializer.Meta.model()
        serializer.instance = self.service(record, actor=self.request.user, **serializer.validated_data)

    perform_update = perform_create
