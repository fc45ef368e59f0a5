"""The history of records and the stale list by REST."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import STAFF, user_of
from apps.core.errors import InvalidError
from apps.core.history.reading import Entry
from apps.core.models import Event
from apps.labtests.api.history import ChangeSerializer
from apps.labtests.models import LabTest
from apps.projects.api import InProject

from .forms import HistoryFilters
from .history import TEST, history_of, model_of, read, type_choices
from .stale import shift_of, stale_tests


class DifferenceSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()


class HistoryEntrySerializer(ChangeSerializer):
    type = serializers.CharField()
    record = serializers.CharField()
    subject = serializers.CharField()
    differences = DifferenceSerializer(many=True, help_text="As the pages word them.")

    def values_of(self, entry: Entry) -> dict[str, Any]:
        source = entry.source
        if isinstance(source, Event):
            values = {name: getattr(source, name) for name in ("record", "before", "after")}
            values |= self.heading_of(source) | {"type": model_of(source.table)._meta.model_name, "overwritten": {}}
        else:
            values = super().values_of(source) | {"type": TEST, "record": source.test_id}
        return values | {"subject": entry.subject, "differences": entry.rows}


class History(generics.GenericAPIView[Event]):
    read_roles = STAFF
    queryset = Event.objects.none()
    filter_backends = ()
    serializer_class = HistoryEntrySerializer

    @extend_schema(
        responses=HistoryEntrySerializer(many=True),
        parameters=[
            OpenApiParameter(
                "type", enum=[name for name, _ in type_choices()], description="Without it: all but tests."
            ),
            OpenApiParameter("record", description="An id of that type. Only a manager may leave it out."),
            OpenApiParameter("who", int, description="A user's id."),
        ],
    )
    def get(self, request: Request) -> Response:
        """Every change, oldest first."""
        filters = HistoryFilters(request.query_params)
        if not filters.is_valid():
            raise InvalidError([(name, "invalid", str(errors[0])) for name, errors in filters.errors.items()])
        page = self.paginate_queryset(history_of(user_of(request), **filters.cleaned_data)) or []
        return self.get_paginated_response(self.get_serializer(read(page), many=True).data)


class StaleTestSerializer(serializers.Serializer[Any]):
    test = serializers.UUIDField(source="test.pk")
    causes = serializers.ListField(child=serializers.CharField())
    differences = DifferenceSerializer(source="values", many=True, help_text="As approved, and as amending would give.")
    verdict_before = serializers.CharField()
    verdict_after = serializers.CharField()
    now_fails = serializers.BooleanField(help_text="A pass has become a fail.")

    def to_representation(self, instance: LabTest) -> dict[str, Any]:
        return super().to_representation(shift_of(instance))


class StaleTests(generics.ListAPIView[LabTest]):
    """Approved tests that rest on something since corrected or voided."""

    read_roles = STAFF
    queryset = LabTest.objects.none()
    serializer_class = StaleTestSerializer
    filterset_class = InProject

    def get_queryset(self) -> Any:
        return stale_tests(user_of(self.request))
