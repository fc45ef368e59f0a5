"""Samples by REST."""

from typing import Any

import django_filters
from rest_framework import serializers

from apps.accounts.access import EVERYONE, STAFF
from apps.core.api import RecordSerializer, RecordViewSet
from apps.domain.quantities import parse_quantity
from apps.projects.api import InProject

from .models import Sample
from .selectors import summary_for, visible_samples
from .services import save_sample


class Quantity(serializers.FloatField):
    """A number in the unit of its name, or text with another unit, such as "5 ft"."""

    def to_internal_value(self, data: Any) -> float:
        try:
            return parse_quantity(data, self.field_name or "")
        except ValueError as problem:
            raise serializers.ValidationError(str(problem)) from None


class SampleSerializer(RecordSerializer):
    depth_top_m = Quantity(required=False, allow_null=True)
    depth_base_m = Quantity(required=False, allow_null=True)
    classification = serializers.SerializerMethodField()
    properties = serializers.SerializerMethodField()

    class Meta:
        model = Sample
        exclude = ("summary", "approved_summary")

    def get_classification(self, sample: Sample) -> dict[str, Any]:
        return dict(summary_for(sample, self.context["request"].user)["classification"])

    def get_properties(self, sample: Sample) -> dict[str, Any]:
        return dict(summary_for(sample, self.context["request"].user)["properties"])


class SampleFilter(InProject):
    location = django_filters.UUIDFilter()
    reference = django_filters.CharFilter()
    lab_number = django_filters.CharFilter()


class Samples(RecordViewSet):
    read_roles, write_roles = EVERYONE, STAFF
    queryset = Sample.objects.none()
    serializer_class = SampleSerializer
    filterset_class = SampleFilter
    selector = staticmethod(visible_samples)
    service = staticmethod(save_sample)
