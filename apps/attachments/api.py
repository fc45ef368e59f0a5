"""Attachments by REST."""

from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import EVERYONE, STAFF, user_of
from apps.core.api import StrictSerializer, WithFiles, by_id
from apps.core.files import checksum_of
from apps.core.parsers import BoundedJSONParser
from apps.core.uploads import content_of
from apps.labtests.models import LabTest
from apps.samples.models import Sample

from .models import MOST_MB, Attachment
from .selectors import visible_attachments
from .services import attach, change_attachment, remove_attachment
from .views import file_response


class AttachmentSerializer(serializers.ModelSerializer[Attachment]):
    sha256 = serializers.SerializerMethodField()
    added_by = serializers.CharField(source="added_by.username", read_only=True)
    removed_by = serializers.CharField(source="removed_by.username", read_only=True, allow_null=True)

    class Meta:
        model = Attachment
        exclude = ("file", "thumbnail")

    def get_sha256(self, attachment: Attachment) -> str:
        return checksum_of(attachment.file)


class NewAttachmentSerializer(StrictSerializer):
    file = serializers.FileField(help_text=f"At most {MOST_MB} MB.")
    sample = by_id(Sample.objects.all(), required=False)
    test = by_id(LabTest.objects.all(), required=False)
    caption = serializers.CharField(max_length=200, allow_blank=True, default="")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if bool(attrs.get("sample")) == bool(attrs.get("test")):
            raise serializers.ValidationError({"sample": "Name either a sample or a test."})
        return attrs


class AttachmentChangeSerializer(StrictSerializer):
    caption = serializers.CharField(max_length=200, allow_blank=True, required=False)
    shared = serializers.BooleanField(required=False)


class RemovalSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=2000)


class AttachmentFilter(django_filters.FilterSet):
    project = django_filters.UUIDFilter("sample__project")
    sample = django_filters.UUIDFilter()
    test = django_filters.UUIDFilter()


def _asked(request: Request, shape: type[StrictSerializer], **how: Any) -> dict[str, Any]:
    body = shape(data=request.data, **how)
    body.is_valid(raise_exception=True)
    return dict(body.validated_data)


class Attachments(WithFiles, viewsets.ReadOnlyModelViewSet[Attachment]):
    read_roles, write_roles = EVERYONE, STAFF
    queryset = Attachment.objects.none()
    serializer_class = AttachmentSerializer
    filterset_class = AttachmentFilter
    parser_classes = (BoundedJSONParser, MultiPartParser)

    def get_queryset(self) -> QuerySet[Attachment]:
        return visible_attachments(user_of(self.request))

    @extend_schema(request={"multipart/form-data": NewAttachmentSerializer}, responses={201: AttachmentSerializer})
    def create(self, request: Request) -> Response:
        asked = _asked(request, NewAttachmentSerializer)
        attachment = attach(
            to=asked.get("test") or asked["sample"],
            name=asked["file"].name,
            content=content_of(asked["file"], most_mb=MOST_MB),
            caption=asked["caption"],
            actor=user_of(request),
        )
        return Response(AttachmentSerializer(attachment).data, status=201)

    @extend_schema(request={"application/json": AttachmentChangeSerializer})
    def partial_update(self, request: Request, pk: str) -> Response:
        asked = _asked(request, AttachmentChangeSerializer, partial=True)
        attachment = change_attachment(attachment_id=self.get_object().pk, actor=user_of(request), **asked)
        return Response(AttachmentSerializer(attachment).data)

    @extend_schema(request={"application/json": RemovalSerializer})
    @action(detail=True, methods=["post"])
    def remove(self, request: Request, pk: str) -> Response:
        """Take it out of view. Staff still see the record and its file."""
        asked = _asked(request, RemovalSerializer)
        attachment = remove_attachment(attachment_id=self.get_object().pk, actor=user_of(request), **asked)
        return Response(AttachmentSerializer(attachment).data)

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        return file_response(self.get_object())
