"""Samples by REST."""

from typing import Any

import django_filters
from rest_framework import serializers

from apps.accounts.access import EVERYONE, STAFF
from apps.core.api import Quantity, RecordSerializer, RecordViewSet
from apps.projects.api import InProject

from .models import Sample
from .selectors import summary_for, visible_samples
from .services import save_sample


class SampleSerializer(RecordSerializer):
    depth_top_m = Quantity()
    depth_base_m = Quantity()
    classification = serializers.SerializerMethodField()
    properties = serializers.SerializerMethodField()

    class Meta:
        model = Sample
        exclude = ("summary", "approved_summary", "external")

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
