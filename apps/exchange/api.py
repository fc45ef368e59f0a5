"""Imports and exports by REST."""

from typing import Any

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
from apps.core.files import read_file
from apps.core.jobs import JobSerializer
from apps.core.uploads import content_of, download
from apps.projects.api import InProject
from apps.projects.models import Project

from .formats import FORMATS
from .models import Export, Import
from .selectors import file_of, visible_exports, visible_imports
from .services import confirm_import, request_export, request_import

_A_FILE = {(200, "*/*"): OpenApiTypes.BINARY}


def original_response(job: Import) -> FileResponse:
    return download(read_file(job.file), name=job.name, content_type="application/octet-stream")


def export_response(job: Export) -> FileResponse:
    return download(file_of(job), name=job.name, content_type=FORMATS[job.format].content_type)


class NewImportSerializer(StrictSerializer):
    file = serializers.FileField(allow_empty_file=True, help_text="AGS, edition 3 or 4.")
    project = by_id(Project.objects.all(), required=False, allow_null=True)
    dry_run = serializers.BooleanField(default=False, help_text="Say what would happen, and store no record.")
    soundings = serializers.BooleanField(
        default=False, help_text="Also take soundings, such as DCP tests, and give each a sample of its own."
    )


class ImportSerializer(JobSerializer):
    class Meta:
        model = Import
        fields = (
            *JobSerializer.Meta.fields,
            *("project", "name", "size_bytes", "dry_run", "soundings", "preview"),
            *("heading", "counts", "findings", "unread_groups", "changes"),
        )
        read_only_fields = fields


class NewExportSerializer(StrictSerializer):
    project = serializers.UUIDField()
    format = serializers.ChoiceField(list(FORMATS))


class ExportSerializer(JobSerializer):
    name = serializers.CharField(read_only=True)

    class Meta:
        model = Export
        fields = (*JobSerializer.Meta.fields, "project", "format", "name", "findings")
        read_only_fields = fields


class _JobsWithFile(WithFiles, viewsets.ReadOnlyModelViewSet[Any]):
    filterset_class = InProject


class Imports(_JobsWithFile):
    read_roles = write_roles = STAFF
    queryset = Import.objects.none()
    serializer_class = ImportSerializer
    parser_classes = (MultiPartParser,)

    def get_queryset(self) -> QuerySet[Import]:
        return visible_imports(user_of(self.request))

    @extend_schema(request=NewImportSerializer, responses={202: ImportSerializer})
    def create(self, request: Request) -> Response:
        asked = NewImportSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        upload = asked.validated_data.pop("file")
        job = request_import(
            actor=user_of(request), name=upload.name, content=content_of(upload), **asked.validated_data
        )
        return Response(ImportSerializer(job).data, status=202)

    @extend_schema(request=None, responses={202: ImportSerializer})
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Import the file of this dry run, as a new job."""
        job = confirm_import(preview_id=self.get_object().pk, actor=user_of(request))
        return Response(ImportSerializer(job).data, status=202)

    @extend_schema(responses=_A_FILE)
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        """The file as it was received."""
        return original_response(self.get_object())


class Exports(_JobsWithFile):
    read_roles = write_roles = EVERYONE
    queryset = Export.objects.none()
    serializer_class = ExportSerializer

    def get_queryset(self) -> QuerySet[Export]:
        return visible_exports(user_of(self.request))

    @extend_schema(request=NewExportSerializer, responses={202: ExportSerializer})
    def create(self, request: Request) -> Response:
        asked = NewExportSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        job = request_export(actor=user_of(request), **asked.validated_data)
        return Response(ExportSerializer(job).data, status=202)

    @extend_schema(responses=_A_FILE)
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        return export_response(self.get_object())
