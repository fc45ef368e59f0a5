"""What every API view shares: no unknown fields, and refusals as statuses."""

from collections.abc import Callable, Mapping
from typing import Any

from django.db.models import QuerySet
from drf_standardized_errors.handler import ExceptionHandler
from rest_framework import exceptions, mixins, serializers, viewsets
from rest_framework.renderers import JSONRenderer

from apps.domain.measures.quantities import parse_quantity

from .errors import InvalidError, RefusalError, StaleVersionError
from .history.origin import LONGEST_REASON, acting
from .history.triggers import Tracked, models_with
from .refusals import as_refusal


class RefusalHandler(ExceptionHandler):
    def convert_known_exceptions(self, exc: Exception) -> Exception:
        exc = as_refusal(exc)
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


class Quantity(serializers.FloatField):
    """An optional number in the unit of its name, or text with another unit, such as "5 ft"."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, allow_null=True, **options)

    def to_internal_value(self, data: Any) -> float:
        try:
            return parse_quantity(data, self.field_name or "")
        except ValueError as problem:
            raise serializers.ValidationError(str(problem)) from None


class Reason(serializers.CharField):
    def __init__(self) -> None:
        told = "Why, for the history."
        super().__init__(required=False, allow_blank=True, write_only=True, max_length=LONGEST_REASON, help_text=told)


class StrictSerializer(serializers.Serializer[Any]):
    """Refuses a field that it does not know: a misspelt name must not lose its value."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            raise serializers.ValidationError({name: ["There is no such field."] for name in unknown}, "unknown_field")
        return super().to_internal_value(data)


class RecordSerializer(StrictSerializer, serializers.ModelSerializer[Any]):
    def get_validators(self) -> list[Any]:
        return []  # the service checks the whole record

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | ({"reason": Reason()} if self.Meta.model in models_with(Tracked) else {})


class VersionedSerializer(RecordSerializer):
    version = serializers.IntegerField(required=False, help_text="If a PATCH sends it, it must be the one last read.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in attrs.items() if self.instance or name != "version"}


class WithFiles:
    """For a view that hands out files: whatever type of file is asked for, refusals are JSON."""

    def perform_content_negotiation(self, request: Any, force: bool = False) -> Any:
        return JSONRenderer(), JSONRenderer.media_type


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
        fields = dict(serializer.validated_data)
        with acting(why=fields.pop("reason", "")):
            serializer.instance = self.service(record, actor=self.request.user, **fields)
        serializer.instance.refresh_from_db(fields=["updated_at"])  # the database has the last word on it

    def perform_update(self, serializer: Any) -> None:
        """A caller who names no version means the latest, so a rival's save is built on and not overwritten."""
        while True:
            try:
                return self.perform_create(serializer)
            except StaleVersionError:
                if "version" in serializer.validated_data:
                    raise
                serializer.instance = self.get_object()


def by_id(records: QuerySet[Any], **options: Any) -> Any:
    """Return a field that takes one of `records` by its UUID, and refuses anything else as bad input."""
    return serializers.PrimaryKeyRelatedField(queryset=records, pk_field=serializers.UUIDField(), **options)
