"""Equipment and calibrations by REST."""

from typing import Any

import django_filters
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import STAFF, user_of
from apps.core.api import RecordSerializer, RecordViewSet, StrictSerializer, VersionedSerializer
from apps.core.history import acting

from . import selectors, services
from .models import Calibration, Item
from .uncertainties import STATED


class ItemSerializer(VersionedSerializer):
    status = serializers.SerializerMethodField(help_text=f"Today, one of {', '.join(selectors.STATUSES)}.")

    class Meta:
        model = Item
        exclude = ("key",)

    def get_status(self, item: Item) -> str:
        return selectors.status_on(item, timezone.localdate())


class CalibrationSerializer(RecordSerializer):
    recorded_by: Any = serializers.SlugRelatedField("username", read_only=True)
    voided_by: Any = serializers.SlugRelatedField("username", read_only=True, allow_null=True)

    class Meta:
        model = Calibration
        exclude = ("updated_at",)
        read_only_fields = ("voided_at", "void_reason")


class VoidCalibrationSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=2000)


class CalibrationUncertaintySerializer(RecordSerializer):
    class Meta:
        model = Calibration
        fields = STATED


class ItemFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(
        choices=list(selectors.STATUSES.items()), method=lambda items, _, status: selectors.with_status(items, status)
    )

    class Meta:
        model = Item
        fields = ("type", "code")


class Equipment(RecordViewSet):
    read_roles = write_roles = STAFF
    queryset = Item.objects.none()
    serializer_class = ItemSerializer
    filterset_class = ItemFilter
    selector = staticmethod(selectors.visible_items)
    service = staticmethod(services.save_item)


class Calibrations(RecordViewSet):
    read_roles = write_roles = STAFF
    http_method_names = ("get", "post", "head", "options")  # type: ignore[assignment]
    queryset = Calibration.objects.none()
    serializer_class = CalibrationSerializer
    filterset_fields = ("item",)
    selector = staticmethod(selectors.visible_calibrations)
    service = staticmethod(services.add_calibration)

    @extend_schema(request=CalibrationUncertaintySerializer, responses=CalibrationSerializer)
    @action(detail=True, methods=["post"])
    def uncertainty(self, request: Request, pk: str) -> Response:
        """Add or correct the certificate's uncertainty. What is not sent stays."""
        calibration, body = self.get_object(), CalibrationUncertaintySerializer(data=request.data)
        body.is_valid(raise_exception=True)
        with acting(why=body.validated_data.pop("reason", "")):
            calibration = services.state_uncertainty(calibration, actor=user_of(request), **body.validated_data)
        return Response(CalibrationSerializer(calibration).data)

    @extend_schema(request=VoidCalibrationSerializer, responses=CalibrationSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        calibration, body = self.get_object(), VoidCalibrationSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        services.void_calibration(calibration, actor=user_of(request), **body.validated_data)
        return Response(CalibrationSerializer(calibration).data)
