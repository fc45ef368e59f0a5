"""Retention and disposal by REST."""

from datetime import date
from functools import cached_property
from typing import Any

import django_filters
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import STAFF, user_of
from apps.core.api import StrictSerializer
from apps.core.history.origin import LONGEST_REASON
from apps.projects.api import InProject
from apps.samples.models import DisposalMethod, Sample

from . import selectors, services


class StoredSampleSerializer(serializers.Serializer[Sample]):
    sample = serializers.UUIDField(source="pk")
    lab_number = serializers.CharField()
    project = serializers.UUIDField(source="project_id")
    keep_until = serializers.SerializerMethodField(help_text="Null where no retention period is set.")
    has_open_tests = serializers.BooleanField()
    disposed_on = serializers.DateField(allow_null=True)
    disposed_by = serializers.CharField(source="disposed_by.username", allow_null=True)
    method = serializers.CharField(source="disposal_method")
    note = serializers.CharField(source="disposal_note")

    @cached_property
    def _usual_days(self) -> int | None:
        return selectors.usual_days()

    def get_keep_until(self, sample: Sample) -> date | None:
        return selectors.kept(sample, self._usual_days).until


class DisposedSerializer(serializers.Serializer[Any]):
    results = StoredSampleSerializer(many=True)


class DisposalSerializer(StrictSerializer):
    samples = serializers.ListField(child=serializers.UUIDField(), min_length=1, max_length=services.MOST_AT_ONCE)
    method = serializers.ChoiceField(DisposalMethod.choices)
    disposed_on = serializers.DateField(required=False, help_text="Today, unless it is given.")
    note = serializers.CharField(required=False, allow_blank=True, max_length=services.LONGEST_NOTE)
    anyway = serializers.BooleanField(required=False, help_text="Even with open tests, or within the retention period.")


class UndoDisposalSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=LONGEST_REASON)


class DisposalFilter(InProject):
    sample = django_filters.UUIDFilter("pk")


class Disposals(mixins.ListModelMixin, viewsets.GenericViewSet[Sample]):
    """The record of disposal. Each row goes by its sample's id."""

    read_roles = write_roles = STAFF
    queryset = Sample.objects.none()
    serializer_class = StoredSampleSerializer
    filterset_class = DisposalFilter

    def get_queryset(self) -> Any:
        if self.action == "due":
            return selectors.past_retention(timezone.localdate(), selectors.usual_days())
        return selectors.samples_to_list() if self.action == "undo" else selectors.disposed_of()

    @extend_schema(request=DisposalSerializer, responses={201: DisposedSerializer})
    def create(self, request: Request) -> Response:
        """Dispose of all these samples, or of none. 409 `still_needed` asks for `anyway`."""
        body = DisposalSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        gone = services.dispose(actor=user_of(request), **body.validated_data)
        return Response(DisposedSerializer({"results": gone}).data, status.HTTP_201_CREATED)

    @extend_schema(responses=StoredSampleSerializer(many=True))
    @action(detail=False)
    def due(self, request: Request) -> Response:
        """List the samples in store that are past their retention date."""
        return self.list(request)

    @extend_schema(request=UndoDisposalSerializer)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: str) -> Response:
        sample_id, body = self.get_object().pk, UndoDisposalSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        sample = services.undo_disposal(sample_id=sample_id, actor=user_of(request), **body.validated_data)
        return Response(self.get_serializer(sample).data)
