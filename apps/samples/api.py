"""Samples by REST."""

from collections.abc import Callable
from functools import partial
from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import EVERYONE, STAFF, user_of
from apps.core.api import Quantity, RecordViewSet, StrictSerializer, VersionedSerializer
from apps.core.errors import InvalidError
from apps.core.feed import Mirrored
from apps.core.history.origin import LONGEST_REASON
from apps.core.long_lists import compress, takes_fields, wanted_fields
from apps.domain.registry import SUPPLIERS
from apps.projects.api import InProject
from apps.projects.days import Day

from .figures import COMPARISONS, PROPERTIES, SYSTEMS, with_figures
from .findings import findings_of
from .models import Sample
from .selectors import mirrored_samples, summary_for, visible_samples
from .services import save_sample
from .voiding import restore_sample, void_sample


class SampleSerializer(VersionedSerializer):
    depth_top_m = Quantity()
    depth_base_m = Quantity()
    sampled_on = Day()
    received_on = Day()
    classification = serializers.SerializerMethodField()
    properties = serializers.SerializerMethodField()
    peaks = serializers.SerializerMethodField(help_text="The Proctor peak that is used, for each effort.")
    findings = serializers.SerializerMethodField()
    void_reason = serializers.SerializerMethodField(help_text="Blank for a client.")
    disposal_method = serializers.CharField(read_only=True, help_text="Blank until it is disposed of.")
    governing = serializers.DictField(
        child=serializers.CharField(allow_null=True, max_length=36),
        required=False,
        help_text="The id of the test that counts, by kind. It replaces all earlier choices. Engineers only.",
    )

    class Meta:
        model = Sample
        exclude = ("summary", "approved_summary", "external", "disposed_by", "disposal_note")

    def project_lookup(self) -> dict[str, object]:
        return {"pk": self.instance.project_id if self.instance else self.initial_data.get("project")}

    def get_classification(self, sample: Sample) -> dict[str, Any]:
        return dict(summary_for(sample, self.context["request"].user)["classification"])

    def get_properties(self, sample: Sample) -> dict[str, Any]:
        return dict.fromkeys(SUPPLIERS) | dict(summary_for(sample, self.context["request"].user)["properties"])

    def get_void_reason(self, sample: Sample) -> str:
        return "" if self.context["request"].user.is_client else sample.void_reason

    def get_peaks(self, sample: Sample) -> list[dict[str, Any]]:
        return list(summary_for(sample, self.context["request"].user).get("peaks", ()))

    def get_findings(self, sample: Sample) -> list[dict[str, Any]]:
        return [dict(finding) for finding in findings_of(sample, self.context["request"].user)]


class SampleStepSerializer(StrictSerializer):
    version = serializers.IntegerField(required=False, help_text="If it is sent, it must be the one last read.")
    reason = serializers.CharField(max_length=LONGEST_REASON)


class FigureFilter(InProject, Mirrored):
    """Adds a filter for each system of classes, and four, such as `liquid_limit__gt`, for each of `figures`."""

    figures = PROPERTIES
    base_filters: dict[str, Any]

    def __init__(self, data: Any = None, *args: Any, **kwargs: Any) -> None:
        # Each request copies its filters, which for so many would take longer than the query.
        self.base_filters = {name: each for name, each in self.base_filters.items() if name in (data or ())}
        super().__init__(data, *args, **kwargs)

    @classmethod
    def get_filters(cls) -> dict[str, Any]:
        filters: dict[str, Any] = super().get_filters()
        limits = [f"{figure}__{comparison}" for figure in cls.figures for comparison in COMPARISONS]
        filters.update({name: django_filters.CharFilter(name, method="with_figure") for name in (*SYSTEMS, *limits)})
        return filters

    def with_figure(self, records: QuerySet[Any], name: str, value: Any) -> QuerySet[Any]:
        return with_figures(records, {name: value}, user_of(self.request))

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        for name in self.data:  # passing over a misspelt limit would answer with everything
            if name not in self.filters and ("__" in name or name.startswith(tuple(self.figures))):
                hint = f"Add __gt, __gte, __lt or __lte to one of {', '.join(self.figures)}."
                raise InvalidError.at(name, f"There is no such filter. {hint}", "unknown_field")
        return super().filter_queryset(queryset)


class SampleFilter(FigureFilter):
    location = django_filters.UUIDFilter()
    reference = django_filters.CharFilter()
    lab_number = django_filters.CharFilter()
    void = django_filters.BooleanFilter(
        "voided_at", "isnull", exclude=True, help_text="Void samples are listed only with this, or `updated_since`."
    )


class Samples(RecordViewSet):
    read_roles, write_roles = EVERYONE, STAFF
    queryset = Sample.objects.none()
    serializer_class = SampleSerializer
    filterset_class = SampleFilter
    selector = staticmethod(visible_samples)
    service = staticmethod(save_sample)

    def get_queryset(self) -> Any:
        user, asked = user_of(self.request), self.request.query_params
        if self.action == "list" and asked.get("updated_since"):
            samples = mirrored_samples(user)
        else:
            samples = visible_samples(user, void_too=self.action != "list" or bool(asked.get("void")))
        return samples.prefetch_related("project__specifications")

    def _step(self, service: Callable[..., Sample]) -> Response:
        sample_id, body = self.get_object().pk, SampleStepSerializer(data=self.request.data)
        body.is_valid(raise_exception=True)
        sample = service(sample_id=sample_id, actor=self.request.user, **body.validated_data)
        return Response(self.get_serializer(sample).data)

    @extend_schema(request=SampleStepSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        """Void a sample that was made in error, with its scheduled tests. 409 while it has any other test."""
        return self._step(void_sample)

    @extend_schema(request=SampleStepSerializer)
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, pk: str) -> Response:
        return self._step(restore_sample)

    @takes_fields(SampleSerializer, "ListedSample")
    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        samples: Any = self.get_serializer(many=True)
        fields = samples.child.fields
        wanted = wanted_fields(request, [name for name, field in fields.items() if not field.write_only])
        for name in set(fields) - set(wanted):
            del fields[name]
        page = self.paginate_queryset(self.filter_queryset(self.get_queryset()))
        response = self.get_paginated_response(samples.to_representation(page))
        response.add_post_render_callback(partial(compress, request))
        return response
