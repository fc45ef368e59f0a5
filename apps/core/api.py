"""What every API view shares: no unknown fields, and refusals as statuses."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from django.db.models import QuerySet
from drf_standardized_errors.handler import ExceptionHandler
from rest_framework import exceptions, mixins, serializers, viewsets
from rest_framework.fields import _UnvalidatedField
from rest_framework.renderers import JSONRenderer

from apps.domain.measures.quantities import parse_quantity

from .capping import MOST_FAULTS, Fault, capped
from .errors import BusyError, InvalidError, RefusalError, StaleVersionError
from .history.origin import LONGEST_REASON, acting
from .history.triggers import Tracked, models_with
from .refusals import as_refusal

_MOST_ENTRIES = 1000  # of a list or a map whose field states no limit


def _validation_error(faults: Iterable[Fault]) -> exceptions.ValidationError:
    details: dict[str, Any] = {}
    for field, code, message in faults:
        details.setdefault(field or "non_field_errors", []).append(exceptions.ErrorDetail(message, code))
    return exceptions.ValidationError(details)


def _faults_in(detail: Any, path: str = "") -> Iterator[Fault]:
    if isinstance(detail, exceptions.ErrorDetail):
        yield path, detail.code or "invalid", str(detail)
        return
    for key, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
        is_message = isinstance(detail, list) and isinstance(inner, str)
        yield from _faults_in(inner, path if is_message else f"{path}.{key}".removeprefix("."))


class RefusalHandler(ExceptionHandler):
    def convert_known_exceptions(self, exc: Exception) -> Exception:
        exc = as_refusal(exc)
        if isinstance(exc, InvalidError):
            return _validation_error(exc.told)
        if isinstance(exc, exceptions.ValidationError) and len(faults := list(_faults_in(exc.detail))) > MOST_FAULTS:
            return _validation_error(capped(faults, len(faults)))
        if isinstance(exc, RefusalError):
            refusal = exceptions.APIException(str(exc), exc.code)
            refusal.status_code = exc.status
            refusal.wait = exc.retry_after_seconds  # type: ignore[attr-defined]
            return refusal
        return super().convert_known_exceptions(exc)

    def report_exception(self, exc: exceptions.APIException, response: Any) -> None:
        if exc.get_codes() != BusyError.code:  # a traceback for each retry would flood the log
            super().report_exception(exc, response)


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
            faults = ((name, "unknown_field", "There is no such field.") for name in unknown)
            raise _validation_error(capped(faults, len(unknown)))
        if isinstance(data, Mapping):
            self._refuse_overlong(data)
        return super().to_internal_value(data)

    def _refuse_overlong(self, data: Mapping[str, Any]) -> None:
        """A list or a map is otherwise measured only after each of its entries has been checked."""
        for name, entries in data.items():
            field = self.fields[name]
            child = None if field.read_only else getattr(field, "child", None)
            checks_each = child is not None and not isinstance(child, _UnvalidatedField)
            most = getattr(field, "max_length", None) or _MOST_ENTRIES
            if checks_each and isinstance(entries, list | dict) and len(entries) > most:
                raise _validation_error([(name, "max_length", f"Give at most {most:,} entries.")])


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
