"""Recordings by REST."""

from typing import Any

import django_filters
from django.db.models import Exists, OuterRef, QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import EVERYONE, STAFF, user_of
from apps.core.api import StrictSerializer, WithFiles
from apps.core.encodings import ENCODINGS
from apps.core.files import checksum_of, read_file
from apps.core.parsers import BoundedJSONParser
from apps.core.uploads import MOST_UPLOAD_MB, content_of, download
from apps.domain.registry import KINDS

from .dividing_api import DivisionRequestSerializer, DivisionSerializer, divided
from .hints import DECIMAL_MARKS, MOST_ROWS, Hints
from .models import Recording, Use
from .selectors import visible_recordings
from .serializers import ChoiceRequestSerializer, WantedSerializer
from .services import add_recording, delete_recording


class StageSerializer(serializers.Serializer[Any]):
    value = serializers.JSONField(help_text="A number or a name, for `where`.")
    rows = serializers.IntegerField()


class ColumnSerializer(serializers.Serializer[Any]):
    heading = serializers.CharField()
    unit = serializers.CharField(allow_blank=True, help_text="As the file gives it.")
    has_numbers = serializers.BooleanField()
    stages = StageSerializer(many=True, help_text="Its values, if it could number or name the stages.")


class RecordingSerializer(serializers.ModelSerializer[Recording]):
    sha256 = serializers.SerializerMethodField()
    columns = serializers.SerializerMethodField(help_text="The headings, in the file's order.")
    column_details = ColumnSerializer(many=True, source="columns")
    notes = serializers.ListField(child=serializers.CharField(), help_text="What was left out, or may be misread.")
    added_by = serializers.CharField(source="added_by.username")

    class Meta:
        model = Recording
        exclude = ("file", "arrays", "layout", "updated_at")

    def get_sha256(self, recording: Recording) -> str:
        return checksum_of(recording.file)

    def get_columns(self, recording: Recording) -> list[str]:
        return [each["heading"] for each in recording.columns]


class NewRecordingSerializer(StrictSerializer):
    file = serializers.FileField(help_text=f"Delimited text or XLSX: at most {MOST_UPLOAD_MB} MB, {MOST_ROWS:,} rows.")
    decimal = serializers.ChoiceField(list(DECIMAL_MARKS), required=False, help_text="Settles a number such as 1,250.")
    heading_line = serializers.IntegerField(required=False, min_value=0, max_value=5000, help_text="0 if it has none.")
    sheet = serializers.CharField(required=False, max_length=100, help_text="Of a workbook.")
    encoding = serializers.ChoiceField(list(ENCODINGS), required=False, help_text="Of text that is not Unicode.")


class PreviewRequestSerializer(ChoiceRequestSerializer):
    at = serializers.CharField(
        max_length=200, source="path", help_text='Its path in the readings, such as "specimens.0.recording".'
    )
    without = serializers.ListField(
        child=serializers.CharField(), default=list, max_length=50, help_text="Readings to propose no column for."
    )


class PreviewSerializer(serializers.Serializer[Any]):
    readings = WantedSerializer(many=True)
    recording = serializers.SerializerMethodField(help_text="The choice, as readings hold it.")
    entry = serializers.CharField(help_text="The same, as the worksheet holds it.")
    remembered = serializers.BooleanField(help_text="It was made for an earlier file with the same headings.")
    rows = serializers.IntegerField()
    problem = serializers.CharField(allow_blank=True, help_text="Why it cannot be used as it stands.")
    charts = serializers.SerializerMethodField()

    def get_recording(self, shown: Any) -> dict[str, Any]:
        return dict(shown.choice.model_dump(exclude_defaults=True))

    def get_charts(self, shown: Any) -> list[dict[str, Any]]:
        return [chart.as_json() for chart in shown.charts]


class RecordingFilter(django_filters.FilterSet):
    test = django_filters.UUIDFilter(method="used_by", label="Those that this test uses, or once did")

    def used_by(self, recordings: QuerySet[Recording], _: str, test: Any) -> QuerySet[Recording]:
        uses = Use.objects.filter(recording=OuterRef("pk"), test=test)
        return recordings.filter(Exists(uses))


class Recordings(WithFiles, viewsets.ReadOnlyModelViewSet[Recording]):
    read_roles, write_roles = EVERYONE, STAFF
    queryset = Recording.objects.none()
    serializer_class = RecordingSerializer
    filterset_class = RecordingFilter
    parser_classes = (BoundedJSONParser, MultiPartParser)
    stores_nothing = False

    def get_queryset(self) -> QuerySet[Recording]:
        return visible_recordings(user_of(self.request)).select_related("added_by")

    @extend_schema(request={"multipart/form-data": NewRecordingSerializer}, responses={201: RecordingSerializer})
    def create(self, request: Request) -> Response:
        """Read a logger's file and keep it. Until a test uses it, only its uploader sees it."""
        body = NewRecordingSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        upload = body.validated_data.pop("file")
        recording = add_recording(
            name=upload.name, content=content_of(upload), actor=user_of(request), hints=Hints(**body.validated_data)
        )
        return Response(RecordingSerializer(recording).data, status=201)

    def destroy(self, request: Request, pk: str) -> Response:
        """Delete one that no test has used. Any other is kept, with 409."""
        delete_recording(recording_id=self.get_object().pk, actor=user_of(request))
        return Response(status=204)

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        """The file as it was uploaded."""
        recording = self.get_object()
        return download(read_file(recording.file), name=recording.name, content_type="application/octet-stream")

    @extend_schema(request={"application/json": PreviewRequestSerializer}, responses=PreviewSerializer)
    @action(detail=True, methods=["post"], stores_nothing=True)
    def preview(self, request: Request, pk: str) -> Response:
        """Propose the columns and the stage for a kind of test, or try a choice of them. Nothing is stored."""
        from .previewing import preview

        recording = self.get_object()
        body = PreviewRequestSerializer(data=request.data, context={"id": str(recording.pk)})
        body.is_valid(raise_exception=True)
        asked = dict(body.validated_data)
        kind, choice = KINDS[asked.pop("kind")], asked.pop("recording", None)
        return Response(PreviewSerializer(preview(recording, kind=kind, choice=choice, **asked)).data)

    @extend_schema(request={"application/json": DivisionRequestSerializer}, responses=DivisionSerializer)
    @action(detail=True, methods=["post"], stores_nothing=True)
    def stages(self, request: Request, pk: str) -> Response:
        """Divide a file that holds all the stages of a test, and give the readings that use them. Nothing is stored."""
        recording = self.get_object()
        body = DivisionRequestSerializer(data=request.data, context={"id": str(recording.pk)})
        body.is_valid(raise_exception=True)
        asked = dict(body.validated_data)
        return Response(DivisionSerializer(divided(recording, kind=KINDS[asked.pop("kind")], **asked)).data)
